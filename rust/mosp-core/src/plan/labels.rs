//! The search of a region for the paths that are not yet covered. Weighted sums discard its labels,
//! and complete a sample of them to new known paths.

use std::cell::RefCell;
use std::time::Duration;

use super::aims::Proof;
use super::brief::Brief;
use crate::bounds::{Aim, BackwardSearches, Incumbent, Known, Pruner, Uncovered};
use crate::model::{Algorithm, Front, Region, Shade, Stop, Tuning};
use crate::runtime::{Monitor, Progress};
use crate::search::{Halt, Manner, Method, Rounds, Run, Windows, bits_for};

/// A cover is chosen afresh, and its search begins again, with each of the first few groups.
const RESTARTS: usize = 3;
/// By the groups of sums that a search has paid for, how far a path of a small cover stands for
/// others, as a share of eps. What is left of eps is the slack that makes the proof quick.
const SPACING: [f64; RESTARTS + 1] = [0.9, 0.9, 0.8, 0.7];
/// Labels merge within that slack, and at most within this share of eps. More would leave the sums
/// nothing to discard.
const MERGED: f64 = 0.8;
/// The share of eps within which they merge in A*pex, and the same for a small cover without
/// upper bounds, which has nothing but the rest of eps to keep it small.
const MERGED_IN_ORDER: [f64; 2] = [0.9, 0.6];
/// About what it takes to turn a solution of NAMOA*dr into the result.
const WIND_UP: Duration = Duration::from_nanos(30);

/// Whether to pause after so many labels.
type Pause<'a> = &'a dyn Fn(&Known, u64) -> bool;

pub struct Labels<'a, 'r> {
    pub pruner: RefCell<Pruner<'r>>,
    pub region: &'r Region,
    /// Whether the region does for any aim, and not only for the gaps that it was drawn for.
    pub is_whole: bool,
    pub searches: &'a BackwardSearches<'a>,
    pub tuning: &'a Tuning,
    /// A forecast of the labels that plain NAMOA*dr would expand.
    pub work: f64,
    /// Whether windows have failed here.
    pub crowded: bool,
}

impl Labels<'_, '_> {
    /// Says whether it has met the aim of `known`. It pauses where the paths that it has found make a
    /// fresh choice worth its price. Pareto-optimal paths go to `found`.
    pub fn search(
        &mut self,
        (known, found): (&mut Known, &mut Front),
        (brief, proof): (&mut Brief, &mut Proof),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let (exact, least) = (known.aim == Aim::Exact, brief.want.least().is_some());
        let before = self.pruner.get_mut().expanded;
        let patience = proof.patience(brief);
        // A search for one path is most often short, and in the order of f it ends at the first.
        let trial = if least { self.tuning.labels_in_order(self.region) } else { 0 };
        let (mut bits, mut crowded) = (bits_for(self.region.range.reach()), self.crowded);
        let mut narrower = None;
        let result = loop {
            let may_use_windows = !crowded && self.tuning.uses_windows(self.region, known);
            let is_trial = may_use_windows && self.pruner.borrow().expanded < trial;
            let pause = |known: &Known, expanded: u64| {
                let is_long = patience.is_some_and(|most| expanded - before > most);
                let restarts = self.is_whole && !least && self.groups() < RESTARTS;
                !exact
                    && (is_long
                        || is_trial && expanded >= trial
                        || restarts && self.wants_sums(known, 0))
            };
            let windows = (may_use_windows && !is_trial)
                .then_some((&mut bits, narrower.as_ref().unwrap_or(self.tuning)));
            let result = self.attempt(windows, (known, found), brief, &pause, monitor);
            match result {
                Err(Halt::Overflow) => bits *= 2,
                Err(Halt::Crowded) if exact && narrower.is_none() => {
                    let fewest_windows = self.tuning.narrower * self.tuning.fewest_windows;
                    narrower = Some(Tuning { fewest_windows, ..self.tuning.clone() });
                }
                Err(Halt::Crowded) => crowded = true,
                Ok(false) if is_trial && self.pruner.borrow().expanded >= trial => {}
                Err(Halt::Stop(stop)) => break Err(stop),
                Err(Halt::Inconsistent(_)) => unreachable!("a region is not implicit"),
                Ok(met) => break Ok(met),
            }
        };
        if exact {
            monitor.reserve(Duration::ZERO);
        }
        self.crowded = crowded;
        proof.labels += self.pruner.get_mut().expanded - before;
        result
    }

    /// By `windows`, which have a tuning and lanes of at least so many bits. It sets the bits to those
    /// that it takes. Without, it is in the order of f: A*pex for a cover, and otherwise NAMOA*dr.
    fn attempt(
        &self,
        windows: Option<(&mut u32, &Tuning)>,
        (known, found): (&mut Known, &mut Front),
        brief: &mut Brief,
        pause: Pause,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let Self { region, pruner, searches, tuning, .. } = self;
        let (exact, isa, zero) =
            (known.aim == Aim::Exact, searches.problem.isa, vec![0; region.lanes()]);
        let merged = self.merged(known, windows.is_some());
        let incumbent = matches!(known.aim, Aim::Least { .. }).then(|| Incumbent::new(searches));
        pruner.borrow_mut().begin(incumbent);
        if exact {
            // An attempt before this one has made it forget the upper bounds that it had passed.
            let has_sums = self.groups() > 0 && windows.is_some();
            let upper_bounds = if has_sums { tuning.upper_bounds(self.work) } else { 0 };
            known.aim(Aim::Exact, upper_bounds, monitor)?;
            brief.done.algorithm = Algorithm::NamoaDr;
            pruner.borrow_mut().sums().given_up |= windows.is_none();
        }
        let extent = region.widest();
        let (step, mut search): (_, Box<dyn Rounds>) = match (windows, &merged) {
            (Some((bits, tuning)), eps) => {
                let manner = if exact {
                    Manner::Exact(&brief.pool)
                } else {
                    Manner::Uncovered(eps.as_deref())
                };
                let search;
                (search, *bits) = Windows { pruner, manner, isa, tuning }.start_in(*bits);
                ("windows", search)
            }
            (None, Some(eps)) => {
                let ideal = &region.range.ideal;
                let method = Method::Merging { ideal, extent, eps, pruning: pruner };
                brief.done.algorithm = Algorithm::Apex;
                ("merging", Box::new(Run::new(&region.problem(isa), method)))
            }
            (None, None) => {
                let pruning = (!exact).then_some(pruner);
                let method = Method::Reduced { ideal: &zero, extent, pruning };
                if exact {
                    monitor.reserve_for_each_solution(WIND_UP);
                    brief.done.course.push("plain");
                }
                let step = if exact { "plain" } else { "budget" };
                (step, Box::new(Run::new(&region.problem(isa), method)))
            }
        };
        let shade = merged.clone().map(Shade::new);
        let result = self.rounds(&mut *search, known, (shade.as_ref(), pause), monitor);
        let solutions = search.finish();
        brief.done.add(&solutions.stats);
        if known.is_tracked() {
            brief.note("sieve");
        }
        brief.note(step);
        let met = matches!(result, Ok(true));
        let enough = if exact && !met { found.len() } else { usize::from(!exact) };
        if merged.is_none() && solutions.len() >= enough {
            *found = region.unpack(solutions, met || !exact);
        }
        result
    }

    fn rounds(
        &self,
        search: &mut dyn Rounds,
        known: &mut Known,
        (merged, pause): (Option<&Shade>, Pause),
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let (tuning, mut labels, mut over) = (self.tuning, 0, false);
        while !over {
            monitor.holding(search.bytes(), |m| self.add_sums(known, search.solutions(), m))?;
            let mut expanded = self.pruner.borrow().expanded;
            if let Some(spacing) = tuning.denser_spacing(expanded).filter(|_| !self.is_whole) {
                monitor.holding(search.bytes(), |m| known.fill_in(spacing, m))?;
            }
            self.pruner.borrow_mut().publish(known, search.risen(), tuning.stride(known, expanded));
            known.adjust_slack(tuning.upper_bounds(expanded as f64), labels);
            let round = tuning.round(expanded, known.uncovered.size());
            (labels, over) = monitor.holding(known.bytes(), |m| search.round(round, m))?;
            let (steps, pruner) = (|it| search.step(it), || self.pruner.borrow_mut());
            monitor
                .holding(search.bytes(), |m| pruner().review(known, (&steps, merged), labels, m))?;
            expanded += labels;
            let solutions =
                if known.aim == Aim::Exact { search.solutions() } else { known.chosen.len() };
            monitor.tell(Progress { solutions, labels: expanded, eps: None });
            if pause(known, expanded) {
                break;
            }
        }
        Ok(over)
    }

    /// How far the labels of a cover merge, by lane.
    fn merged(&self, known: &Known, by_windows: bool) -> Option<Vec<f64>> {
        let Aim::Cover { eps, small, .. } = &known.aim else { return None };
        let slack = if *small { 1.0 - known.spacing } else { 1.0 };
        let in_order = MERGED_IN_ORDER[usize::from(*small && !known.is_tracked())];
        let share = if by_windows { MERGED.min(slack) } else { in_order };
        let shares = self.searches.problem.mergeable(&vec![share; eps.len()]);
        Some(eps.iter().zip(shares).map(|(eps, share)| eps * share).collect())
    }

    fn groups(&self) -> usize {
        self.pruner.borrow_mut().sums().groups()
    }

    fn wants_sums(&self, known: &Known, solutions: usize) -> bool {
        let pruner = &mut *self.pruner.borrow_mut();
        let done = (pruner.expanded, solutions);
        self.tuning.adds_sums(pruner.sums(), &known.aim, done, self.work)
    }

    /// Adds the groups of sums that a search with so many `solutions` pays for, and explores with them.
    pub fn add_sums(
        &self,
        known: &mut Known,
        solutions: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (exact, expanded) = (known.aim == Aim::Exact, self.pruner.borrow().expanded);
        if exact && known.is_tracked() && self.tuning.drops_sums(self.region, expanded, solutions) {
            (known.uncovered, self.pruner.borrow_mut().sums().given_up) = (Uncovered::All, true);
        }
        while self.wants_sums(known, solutions) {
            let pruner = &mut *self.pruner.borrow_mut();
            pruner.completions().grow(
                known,
                self.tuning.objectives_conflict(&self.region.range),
                monitor,
            )?;
            if exact && !known.is_tracked() {
                let work = self.work.max(self.tuning.ahead * expanded as f64);
                known.aim(Aim::Exact, self.tuning.upper_bounds(work), monitor)?;
            }
            let generations = if exact { 1 } else { self.tuning.generations as usize };
            let paths = self.tuning.explored(if exact { self.work } else { expanded as f64 });
            pruner.completions().explore(known, (generations, paths), monitor)?;
            if self.is_whole {
                known.spacing = SPACING[pruner.sums().groups().min(RESTARTS)];
            }
        }
        Ok(())
    }
}
