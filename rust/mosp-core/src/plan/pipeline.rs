//! The one way through a hard query: bound, shrink, and search what is left. The questions differ only
//! in their [aims](super::aims). `docs/algorithms.md` has the argument.

use super::aims::{Proof, next_aim};
use super::brief::{Brief, Want};
use super::labels::Labels;
use crate::bounds::{Aim, BackwardSearches, Gaps, GuidedSums, Known, Pruner};
use crate::finish::polish;
use crate::model::{Front, Region, Stop, Tuning};
use crate::reduce::{cut, explore, narrow, recombine};
use crate::runtime::Monitor;

pub struct Pipeline<'a> {
    searches: &'a BackwardSearches<'a>,
    tuning: &'a Tuning,
    brief: &'a mut Brief,
    /// A forecast of the labels that plain NAMOA*dr would expand.
    work: f64,
    sums: GuidedSums<'a>,
    known: Known,
    proof: Proof,
    /// The Pareto-optimal paths of the search that has got furthest.
    found: Front,
    is_answered: bool,
}

impl<'a> Pipeline<'a> {
    /// It takes over from a search that has found `first`.
    pub fn new(
        searches: &'a BackwardSearches<'a>,
        mut first: Front,
        work: f64,
        brief: &'a mut Brief,
    ) -> Self {
        let (mut known, tuning) = (Known::new(searches), searches.problem.tuning);
        known.is_tabled = tuning.uses_table(&known.range);
        first.paths.prune(&mut first.leaves);
        if !brief.is_exact() && first.paths.backward == known.paths.backward {
            known.keep_front(&first, &searches.problem.order);
        }
        let (sums, proof) = (GuidedSums::new(searches), Proof::new(searches));
        Self { searches, tuning, brief, work, sums, known, proof, found: first, is_answered: false }
    }

    /// The answer, or all that it has at a limit, which may have been met `before`.
    pub fn answer(mut self, before: Result<(), Stop>, monitor: &mut Monitor) -> Front {
        let stopped = before.and_then(|()| self.run(monitor)).err();
        self.into_front(stopped, monitor)
    }

    fn run(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        if let Want::Candidates = self.brief.want {
            return self.gather(monitor);
        }
        self.prove(monitor)?;
        // Sums alone can prove a few paths that are not nearly the best.
        if self.proof.few.is_some() && self.proof.stall(&self.sums) {
            self.recombine(monitor)?;
            self.is_answered = false;
        }
        self.prove(monitor)
    }

    fn prove(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        while !self.is_answered && self.take_aim(monitor)? {
            let gaps = Gaps::new(&mut self.known, &self.sums.sums, self.searches);
            self.proof.take_note(&self.known, gaps.factor, monitor);
            let held = self.known.bytes() + self.sums.bytes();
            if gaps.is_empty() && self.known.aim != Aim::Exact {
                self.proof.meet(&self.known, monitor);
            } else if let Some(weights) = self.next_weights(&gaps, monitor.room()) {
                self.brief.note("sums");
                self.sums.add(weights, &mut self.known, monitor)?;
            } else if self.proof.stall(&self.sums) {
                self.recombine(monitor)?;
            } else if let Some((region, is_whole)) =
                monitor.holding(held, |m| self.shrink(&gaps, m))?
            {
                let held = region.bytes() + self.sums.bytes();
                monitor.holding(held, |m| self.search(&region, is_whole, m))?;
            }
        }
        Ok(())
    }

    /// Takes the paths that weighted sums lead to, and searches no labels to prove them.
    fn gather(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let gaps = loop {
            self.take_aim(monitor)?;
            let gaps = Gaps::new(&mut self.known, &self.sums.sums, self.searches);
            self.proof.take_note(&self.known, gaps.factor, monitor);
            let Some(weights) = self.next_weights(&gaps, monitor.room()) else { break gaps };
            self.brief.note("sums");
            self.sums.add(weights, &mut self.known, monitor)?;
        };
        if self.sums.added() > 0 {
            return self.recombine(monitor);
        }
        match monitor.holding(self.known.bytes(), |m| self.shrink(&gaps, m))? {
            Some((region, _)) => explore(
                &region,
                (self.tuning.candidate_groups as usize, self.searches.problem.isa),
                &mut self.known,
                monitor,
            ),
            None => Ok(()),
        }
    }

    /// Chooses among the known paths for what is to be proven next, and says whether anything is.
    fn take_aim(&mut self, monitor: &mut Monitor) -> Result<bool, Stop> {
        let question = (&*self.brief, self.searches);
        let Some(aim) = next_aim(question, &mut self.known, &mut self.proof, monitor)? else {
            self.is_answered = true;
            return Ok(false);
        };
        let upper_bounds =
            if aim == Aim::Exact { 0 } else { self.tuning.most_upper_bounds as usize };
        self.known.aim(aim, upper_bounds, monitor).map(|()| true)
    }

    fn next_weights(&self, gaps: &Gaps, room: usize) -> Option<(Vec<f64>, f64)> {
        let pays = self.tuning.adds_guided_sum(self.searches, &self.sums, (&self.known, room));
        pays.then(|| gaps.next_weights(&self.known, &self.sums)).flatten()
    }

    fn recombine(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let Self { searches, sums, known, brief, .. } = self;
        let (held, searches) = (sums.bytes(), searches.clone());
        match monitor.holding(held, |m| recombine(searches, (sums, known), &brief.pool, m)) {
            Err(Stop::Memory) => Ok(()),
            result => result,
        }
    }

    /// The nodes that an uncovered path can pass, and whether they are the whole region of the query,
    /// which does for any aim. There is no region if no gap is left, or if the question would sooner settle for less.
    fn shrink(
        &mut self,
        gaps: &Gaps,
        monitor: &mut Monitor,
    ) -> Result<Option<(Region, bool)>, Stop> {
        self.brief.note("region");
        let mut searches = self.searches.clone();
        let patience = self.proof.patience(self.brief).filter(|_| self.sums.added() > 0);
        let wanted = patience
            .map_or(usize::MAX, |labels| (labels as f64 / self.tuning.region_price) as usize);
        let used = narrow(&mut searches, &self.sums, (gaps, &mut self.known), wanted, monitor)?;
        if searches.nodes_inside() > wanted {
            self.proof.lose_patience();
            return Ok(None);
        } else if searches.nodes_inside() == 0 {
            self.proof.meet(&self.known, monitor);
            return Ok(None);
        }
        let order = self.sums.mean_distances(&gaps.sums(), &searches, monitor)?;
        Ok(Some((cut(searches, order, &self.brief.pool, monitor)?, !used)))
    }

    /// Searches labels for the present aim, and for all that follow if the region `is_whole`.
    fn search(
        &mut self,
        region: &Region,
        is_whole: bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let Self { searches, work, tuning, .. } = *self;
        let pruner = Pruner::new(region, searches.problem.isa).into();
        let mut labels =
            Labels { pruner, region, is_whole, searches, tuning, work, crowded: false };
        let mut each_aim = || loop {
            if self.known.aim != Aim::Exact {
                labels.add_sums(&mut self.known, 0, monitor)?;
                if is_whole && !self.take_aim(monitor)? {
                    return Ok(());
                }
            }
            let Self { known, found, brief, proof, .. } = self;
            let met = labels.search((known, found), (brief, proof), monitor)?;
            if met {
                proof.meet(known, monitor);
            }
            if !is_whole || met && !self.take_aim(monitor)? {
                return Ok(());
            }
        };
        let result = each_aim();
        if !self.brief.is_exact() {
            let few = self.proof.few.iter().flat_map(|it| it.paths.clone());
            let wanted = [self.candidates().0, self.known.chosen.clone(), few.collect()].concat();
            labels.pruner.get_mut().completions().hand_over(&mut self.known, wanted);
        }
        result
    }

    /// The known paths from which the answer would be selected now, and the eps that they are proven in.
    fn candidates(&self) -> (Vec<u32>, f64) {
        let Known { aim, chosen, .. } = &self.known;
        let small = matches!(aim, Aim::Cover { small: true, .. });
        if small && self.proof.met.last() == Some(aim) && self.brief.want.fits(chosen.len()) {
            return (chosen.clone(), aim.eps());
        } else if let (Some(few), true) = (&self.proof.few, self.is_answered) {
            return (few.paths.clone(), few.eps);
        }
        let mut paths = self.known.best();
        paths.truncate(if self.brief.want.least().is_some() { 1 } else { usize::MAX });
        (paths, self.proof.eps)
    }

    fn into_front(self, stopped: Option<Stop>, monitor: &mut Monitor) -> Front {
        let (paths, eps) = self.candidates();
        let Self { searches, brief, sums, known, proof, found, .. } = self;
        let least = brief.want.least().is_some();
        let has_least = least && brief.want.is_precise() && !found.is_empty();
        if has_least || brief.is_exact() || proof.met.last() == Some(&Aim::Exact) {
            return stopped.into_iter().fold(found, Front::stopped_by);
        }
        let gap = match paths.first() {
            Some(&best) if least && stopped.is_some() => sums.gap(&known, best),
            Some(_) if least => known.aim.eps(),
            _ => 0.0,
        };
        let eps = match (paths.is_empty() && stopped.is_none(), &brief.want) {
            // Only a search of labels shows that no path is within the bounds.
            (true, Want::Candidates) => f64::INFINITY,
            (true, _) => 0.0,
            (false, _) => eps,
        };
        let mut front = known.into_front(&paths, &searches.problem.order);
        (front.stopped, front.eps, front.loops, front.stats.gap) = (stopped, eps, true, gap);
        polish(&mut front, searches.problem.graph, monitor);
        front
    }
}
