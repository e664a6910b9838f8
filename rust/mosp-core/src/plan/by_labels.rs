//! The search for a cover or a least path in a region. Weighted sums discard its labels, and complete
//! a sample of them to new known paths.

use std::cell::RefCell;
use std::time::Instant;

use super::aims::Proof;
use super::brief::Brief;
use super::rules::{Rules, objectives_conflict};
use crate::bounds::{Aim, BackwardSearches, Incumbent, Known, Pruner};
use crate::model::{Algorithm, Found, Front, Region, Shade, Stats, Step, Stop};
use crate::runtime::{Monitor, Pool, Progress};
use crate::search::{Halt, Method, Run, bits_for_region, start_windows};

/// Rounds of exploring from the known paths, after each group of sums.
const GENERATIONS: usize = 6;
/// By the groups of sums that a search has paid for, how far a path of a small cover stands for
/// others, as a share of eps. What is left of eps is the slack that makes the proof quick.
const SPACING: [f64; 4] = [0.9, 0.9, 0.8, 0.7];
/// The share of that slack within which labels merge. More would leave the sums nothing to discard.
const MERGED: f64 = 0.5;
/// The share of eps within which they merge in A*pex, where the sums discard little.
const MERGED_IN_ORDER: f64 = 0.9;

pub struct Labels<'a, 'r> {
    pub pruner: RefCell<Pruner<'r>>,
    region: &'r Region,
    is_whole: bool,
    searches: &'a BackwardSearches<'a>,
    rules: Rules,
    /// Whether windows have failed here.
    crowded: bool,
}

/// One search in progress, and when it is to make way for another.
struct Round<'a> {
    known: &'a mut Known,
    /// How far its labels merge, by lane.
    merged: Option<Vec<f64>>,
    pause: &'a dyn Fn(&Known, u64) -> bool,
}

impl<'a, 'r> Labels<'a, 'r> {
    pub fn new(
        region: &'r Region,
        is_whole: bool,
        searches: &'a BackwardSearches<'a>,
        rules: Rules,
    ) -> Self {
        let pruner = RefCell::new(Pruner::new(region, searches.problem.isa));
        Self { pruner, region, is_whole, searches, rules, crowded: false }
    }

    fn wants_sums(&self, known: &Known) -> bool {
        let pruner = &mut *self.pruner.borrow_mut();
        let expanded = pruner.expanded;
        self.rules.adds_sums_for_labels(&pruner.completions().sum_bounds.sums, known, expanded)
    }

    /// Adds the groups of sums that the labels so far have paid for, and explores with them.
    pub fn add_sums(&self, known: &mut Known, monitor: &mut Monitor) -> Result<(), Stop> {
        while self.wants_sums(known) {
            let pruner = &mut *self.pruner.borrow_mut();
            let (paths, completions) =
                (self.rules.explored(pruner.expanded as f64), pruner.completions());
            completions.grow(known, objectives_conflict(self.region), monitor)?;
            completions.explore(known, (GENERATIONS, paths), monitor)?;
            if self.is_whole {
                known.spacing = SPACING[completions.sum_bounds.sums.groups()];
            }
        }
        Ok(())
    }

    /// Says whether it has met the aim of `known`. It pauses where the paths that it has found make a
    /// fresh choice or a smaller region worth their price. The least path goes to `found`.
    pub fn search(
        &mut self,
        (known, found): (&mut Known, &mut Front),
        (brief, proof): (&mut Brief, &mut Proof),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let (before, chosen) = (self.pruner.get_mut().expanded, known.chosen.len());
        let patience = proof.patience().filter(|_| !brief.want.fits(usize::MAX));
        let shrinks_from = self.rules.labels_per_region(self.region).max(proof.labels);
        let pause = |known: &Known, expanded: u64| match self.is_whole {
            _ if patience.is_some_and(|most| expanded - before > most) => true,
            true => brief.want.least().is_none() && self.wants_sums(known),
            false => expanded > shrinks_from && known.chosen.len() > chosen,
        };
        let (mut done, mut crowded) = (Stats::default(), self.crowded);
        let result = self.by_either(known, found, &pause, (&mut done, &mut crowded), monitor);
        done.course.iter().for_each(|step| brief.note(step));
        brief.done.add(&done);
        if done.course.contains(&"merging") {
            brief.done.algorithm = Algorithm::Apex;
        }
        (self.crowded, proof.labels) =
            (crowded, proof.labels + self.pruner.get_mut().expanded - before);
        result
    }

    /// By windows where they work, and otherwise in the order of f.
    fn by_either(
        &self,
        known: &mut Known,
        found: &mut Front,
        pause: &dyn Fn(&Known, u64) -> bool,
        (done, crowded): (&mut Stats, &mut bool),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let (aim, uses_sums) = (known.aim.clone(), known.is_tracked());
        let merged = |share: f64| match &aim {
            Aim::Cover { eps, .. } => {
                let free = self.searches.problem.mergeable(&vec![share; eps.len()]);
                Some(eps.iter().zip(free).map(|(eps, share)| eps * share).collect())
            }
            _ => None,
        };
        let slack =
            if let Aim::Cover { small: true, .. } = aim { 1.0 - known.spacing } else { 1.0 };
        done.course.extend(uses_sums.then_some("sieve"));
        // A search for one path is most often short, and in the order of f it ends at the first.
        let trial = self.rules.labels_in_order(self.region).filter(|_| !*crowded);
        if let (Aim::Least { .. }, Some(trial)) = (&aim, trial) {
            let pause = |known: &Known, expanded: u64| expanded > trial || pause(known, expanded);
            if self.in_order(Round { known, merged: None, pause: &pause }, found, done, monitor)? {
                return Ok(true);
            } else if self.pruner.borrow().expanded <= trial {
                return Ok(false);
            }
        }
        if uses_sums && !*crowded && self.rules.uses_windows() {
            let round = Round { known, merged: merged(MERGED * slack), pause };
            match self.by_windows(round, found, done, monitor) {
                Ok(met) => return Ok(met),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(_) => *crowded = true,
            }
        }
        self.in_order(Round { known, merged: merged(MERGED_IN_ORDER), pause }, found, done, monitor)
    }

    /// Gets ready for the next labels, none of which is below `risen`, and says how many they are.
    fn begin_round(
        &self,
        known: &mut Known,
        risen: u64,
        monitor: &mut Monitor,
    ) -> Result<u64, Stop> {
        self.add_sums(known, monitor)?;
        let pruner = &mut *self.pruner.borrow_mut();
        pruner.publish(known, risen, self.rules.sample_stride(pruner.expanded, true, false));
        Ok(self.rules.round(pruner.expanded, known.uncovered.size()))
    }

    /// A*pex if labels merge, and otherwise NAMOA*dr.
    fn in_order(
        &self,
        Round { known, merged, pause }: Round,
        found: &mut Front,
        done: &mut Stats,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let (region, pruning, zero) = (self.region, &self.pruner, vec![0; self.region.lanes()]);
        let (problem, extent) = (region.problem(self.searches.problem.isa), region.widest());
        let method = match &merged {
            Some(eps) => Method::Merging { ideal: &region.range.ideal, extent, eps, pruning },
            None => Method::Reduced { ideal: &zero, extent, pruning: Some(pruning) },
        };
        done.course.push(if merged.is_some() { "merging" } else { "budget" });
        pruning.borrow_mut().begin(merged.is_none().then(|| Incumbent::new(self.searches)));
        let (mut run, shade) = (Run::new(&problem, method), merged.clone().map(Shade::new));
        let mut rounds = || loop {
            let round =
                monitor.holding(run.bytes(), |m| self.begin_round(known, run.risen(), m))?;
            let budget = run.so_far().stats.expanded + round;
            let over = monitor.holding(known.bytes(), |monitor| run.advance(budget, monitor));
            let paths = &run.so_far().paths;
            let steps = |step: u32| {
                let Step { parent, hop } = paths.steps[step as usize];
                Step { parent, hop: paths.hops[hop as usize].edge }
            };
            pruning.borrow_mut().review(known, (&steps, shade.as_ref()), round, monitor)?;
            let expanded = pruning.borrow().expanded;
            if over || pause(known, expanded) {
                return Ok(over);
            }
        };
        let (result, searched) = (rounds(), run.into_front());
        done.add(&searched.stats);
        let result = searched.stopped.map_or(result, Err);
        if merged.is_none() && !searched.is_empty() {
            *found = region.front(searched.into(), true);
        }
        result
    }

    /// On one thread, so that the answer is the same for any number of workers.
    fn by_windows(
        &self,
        Round { known, merged, pause }: Round,
        found: &mut Front,
        done: &mut Stats,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let (region, pool, shade) = (self.region, Pool::new(1), merged.clone().map(Shade::new));
        let (eps, mut bits) = (merged.as_deref().unwrap_or_default(), bits_for_region(region));
        done.course.push("windows");
        loop {
            let (began, mut windows);
            (began, (windows, bits)) =
                (Instant::now(), start_windows(region, self.searches.problem.isa, (1, eps), bits));
            self.pruner.borrow_mut().begin(None);
            let (mut told, mut recorded) = (0, 0);
            let mut rounds = || loop {
                let round = monitor
                    .holding(windows.bytes(), |m| self.begin_round(known, windows.risen(), m))?;
                windows.discard_under(
                    &known.floors[std::mem::replace(&mut told, known.floors.len())..],
                );
                let (mut pruner, before, mut over) =
                    (self.pruner.borrow_mut(), windows.stats().expanded, false);
                while !over && windows.stats().expanded < before + round {
                    if windows.stats().expanded >= self.rules.labels_unmerged(region) {
                        windows.begin_merging();
                    }
                    let completions = &*pruner.completions();
                    let held = completions.bytes() + known.bytes();
                    over = monitor
                        .holding(held, |m| windows.advance(&completions.sum_bounds, &pool, m))?;
                    windows.sample(pruner.stride as usize, &mut |node, f, step| {
                        if node != region.target {
                            pruner.note((node, step), f.iter().copied());
                        }
                    });
                }
                let Found { costs, leaves, steps } = windows.found();
                for (cost, &step) in costs.chunks_exact(region.lanes()).zip(leaves).skip(recorded) {
                    pruner.note((region.target, step), cost.iter().copied());
                }
                recorded = leaves.len();
                let (steps, labels) =
                    (|step: u32| steps[step as usize], windows.stats().expanded - before);
                monitor.holding(windows.bytes(), |m| {
                    pruner.review(known, (&steps, shade.as_ref()), labels, m)
                })?;
                let expanded = pruner.expanded;
                monitor.tell(Progress {
                    solutions: known.chosen.len(),
                    labels: expanded,
                    eps: None,
                });
                drop(pruner);
                if over || pause(known, expanded) {
                    return Ok(over);
                }
            };
            let result = rounds();
            done.add(&Stats { search_time: began.elapsed(), ..windows.stats() });
            if merged.is_none() && !windows.found().leaves.is_empty() {
                *found = region.front(windows.into_found(), true);
            }
            match result {
                Err(Halt::Overflow) => bits *= 2,
                result => return result,
            }
        }
    }
}
