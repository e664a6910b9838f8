//! The one place where a search gets its cost type: the narrowest lanes that may do, and wider
//! ones if a cost overflows them.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::apex::{Apex, Role};
use super::l_namoa_dr_mvh::LNamoaDrMvh;
use super::namoa::Namoa;
use super::namoa_dr::NamoaDr;
use super::running::{Halt, Search};
use crate::bounds::{Sieve, WeightedSums};
use crate::model::{Front, Heuristic, Problem, Stats, Stop};
use crate::runtime::Monitor;
use crate::sets::Cost;

#[derive(Clone, Copy)]
pub enum Method<'a> {
    /// Algorithm 1, with either kind of consistent heuristic.
    NamoaDr(&'a Heuristic),
    /// Algorithm 1 without a target or a heuristic, from each of these vectors.
    Sweep(&'a Heuristic),
    LNamoaDrMvh(&'a Heuristic),
    Namoa(&'a Heuristic),
    Apex {
        heuristic: Option<&'a Heuristic>,
        eps: &'a [f64],
        role: Role,
    },
}

impl<'a> Method<'a> {
    fn start<C: Cost>(self, problem: &Problem<'a>) -> Result<Box<dyn Search + 'a>, Halt> {
        Ok(match self {
            Self::NamoaDr(h) => Box::new(NamoaDr::<C>::guided(problem, h)?),
            Self::Sweep(seeds) => Box::new(NamoaDr::<C>::sweep(problem, seeds)?),
            Self::LNamoaDrMvh(h) => Box::new(LNamoaDrMvh::<C>::new(problem, h)?),
            Self::Namoa(h) => Box::new(Namoa::<C>::new(problem, h)?),
            Self::Apex { heuristic, eps, role } => {
                Box::new(Apex::<C>::new(problem, heuristic, eps, role)?)
            }
        })
    }

    fn heuristic(self) -> Option<&'a Heuristic> {
        match self {
            Self::NamoaDr(h) | Self::LNamoaDrMvh(h) | Self::Namoa(h) => Some(h),
            Self::Apex { heuristic, .. } => heuristic,
            Self::Sweep(_) => None,
        }
    }

    /// A guess at the largest value that a lane will hold. A low one costs only a restart.
    fn expected_cost(self, problem: &Problem) -> u64 {
        // Without a heuristic the search reaches every node, and nothing tells how far that is.
        let Some(heuristic) = self.heuristic() else { return u16::MAX.into() };
        let largest = heuristic.vectors(problem.origin).flatten().max().unwrap_or(&0);
        // Algorithm 1 holds only the excess of f over the origin's h.
        if matches!(self, Self::NamoaDr(_)) { *largest } else { largest.saturating_mul(2) }
    }
}

/// Starts a search in lanes of at least `bits`, and returns their width with it.
fn start<'a>(problem: &Problem<'a>, method: Method<'a>, bits: u32) -> (Box<dyn Search + 'a>, u32) {
    let (search, bits) = match (problem.objectives(), bits) {
        (..=2, ..=32) => (method.start::<[u32; 2]>(problem), 32),
        (..=2, _) => (method.start::<[u64; 2]>(problem), 64),
        (..=4, ..=16) => (method.start::<[u16; 4]>(problem), 16),
        (..=4, ..=32) => (method.start::<[u32; 4]>(problem), 32),
        (..=4, _) => (method.start::<[u64; 4]>(problem), 64),
        (..=8, ..=16) => (method.start::<[u16; 8]>(problem), 16),
        (..=8, ..=32) => (method.start::<[u32; 8]>(problem), 32),
        (..=8, _) => (method.start::<[u64; 8]>(problem), 64),
        (..=16, ..=32) => (method.start::<[u32; 16]>(problem), 32),
        (_, ..=32) => (method.start::<[u32; 32]>(problem), 32),
        (_, _) => (method.start::<[u64; 32]>(problem), 64),
    };
    match search {
        Ok(search) => (search, bits),
        Err(_) => widen(problem, method, bits),
    }
}

fn widen<'a>(problem: &Problem<'a>, method: Method<'a>, bits: u32) -> (Box<dyn Search + 'a>, u32) {
    assert!(bits < 64, "max_costs keeps every f within 63 bits");
    start(problem, method, 2 * bits)
}

/// A search that can be paused and resumed.
pub struct Run<'a> {
    problem: Problem<'a>,
    method: Method<'a>,
    search: Box<dyn Search + 'a>,
    bits: u32,
    /// What had been found before the lanes overflowed, in case a limit stops the restart sooner.
    overflowed: Option<Front>,
    /// What a restart needs for a new sieve.
    sieve: Option<(Rc<WeightedSums>, usize)>,
    stopped: Option<Stop>,
    over: bool,
    elapsed: Duration,
}

impl<'a> Run<'a> {
    pub fn new(problem: &Problem<'a>, method: Method<'a>) -> Self {
        let began = Instant::now();
        let bits = u64::BITS - method.expected_cost(problem).saturating_add(1).leading_zeros();
        let (search, bits) = start(problem, method, bits);
        let (problem, elapsed) = (problem.clone(), began.elapsed());
        Self {
            problem,
            method,
            search,
            bits,
            overflowed: None,
            sieve: None,
            stopped: None,
            over: false,
            elapsed,
        }
    }

    /// Runs until `budget` labels have been expanded in all. Returns whether the search is over,
    /// which it also is when the monitor has stopped it.
    pub fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> bool {
        let began = Instant::now();
        self.over = self.over
            || loop {
                let kept = self.overflowed.as_ref().map_or(0, Front::bytes);
                match monitor.holding(kept, |monitor| self.search.advance(budget, monitor)) {
                    Ok(finished) => break finished,
                    // A sieve only saves work, so the search gets its room before it gives up.
                    Err(Halt::Stop(Stop::Memory)) if self.sieve.is_some() => {
                        self.sieve = None;
                        self.search.sift(None);
                    }
                    Err(Halt::Stop(stop)) => {
                        self.stopped = Some(stop);
                        break true;
                    }
                    Err(Halt::Overflow) => {
                        let (wider, bits) = widen(&self.problem, self.method, self.bits);
                        let mut front = std::mem::replace(&mut self.search, wider).into_front();
                        front.paths.prune(&mut front.leaves);
                        (self.overflowed, self.bits) = (Some(front), bits);
                        if let Some((sums, cells)) = self.sieve.take() {
                            self.sift(sums, cells);
                        }
                    }
                }
            };
        self.elapsed += began.elapsed();
        self.over
    }

    /// Gives NAMOA*dr a [`Sieve`] of up to `cells`. `sums` are those of its single-valued heuristic.
    pub fn sift(&mut self, sums: Rc<WeightedSums>, cells: usize) {
        self.search.sift(Some(Sieve::new(sums.clone(), cells)));
        self.sieve = Some((sums, cells));
    }

    /// For NAMOA*dr, how far the leading objective of f has risen above that of the origin.
    pub fn risen(&self) -> u64 {
        self.search.risen()
    }

    pub fn stats(&self) -> &Stats {
        self.search.stats()
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes()
    }

    /// What has been found so far.
    pub fn into_front(self) -> Front {
        let began = Instant::now();
        let mut front = self.search.into_front();
        if let Some(earlier) = self.overflowed.filter(|_| self.stopped.is_some()) {
            front = std::cmp::max_by_key(earlier, front, Front::len);
        }
        front.stopped = self.stopped;
        front.stats.heuristic_size = self.method.heuristic().map_or(0, Heuristic::size);
        front.stats.search_time = self.elapsed + began.elapsed();
        front
    }

    /// Runs to the end, or until the monitor stops it.
    pub fn finish(mut self, monitor: &mut Monitor) -> Front {
        self.advance(u64::MAX, monitor);
        self.into_front()
    }
}
