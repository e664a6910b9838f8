//! Starts an algorithm in the narrowest lanes that may do, and in wider ones if a cost overflows.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::apex::{Allowance, Apex, Role};
use super::guide::Guide;
use super::l_namoa_dr_mvh::LNamoaDrMvh;
use super::lanes::{Start, bits_for, in_lanes};
use super::namoa::Namoa;
use super::namoa_dr::NamoaDr;
use super::running::{Halt, Search};
use super::space::Space;
use crate::bounds::Pruner;
use crate::model::{Caveat, Front, Heuristic, Problem, Stats, Stop, dominates};
use crate::runtime::Monitor;
use crate::sets::Cost;

#[derive(Clone, Copy)]
pub enum Method<'a, 'r> {
    /// Algorithm 1, with either kind of consistent heuristic.
    NamoaDr(&'a Heuristic),
    /// Algorithm 1 without a heuristic, from each of these vectors.
    Sweep(&'a Heuristic),
    /// Algorithm 1 on a graph of reduced costs, whose paths exceed `ideal` by about `extent`.
    Reduced {
        ideal: &'a [u64],
        extent: u64,
        pruning: Option<&'a RefCell<Pruner<'r>>>,
    },
    /// A*pex on the same, with an `eps` by lane.
    Merging {
        ideal: &'a [u64],
        extent: u64,
        eps: &'a [f64],
        pruning: &'a RefCell<Pruner<'r>>,
    },
    LNamoaDrMvh(&'a Heuristic),
    Namoa(&'a Heuristic),
    Apex {
        heuristic: Option<&'a Heuristic>,
        eps: &'a [f64],
        /// By objective, how much of a cost eps does not apply to, or empty.
        exempt: &'a [u64],
        role: Role,
    },
}

impl<'a> Start for (&Problem<'a>, Method<'a, '_>) {
    type Output = Box<dyn Search + 'a>;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
        let &(problem, method) = self;
        let (origin, zero) = (problem.origin, vec![0; problem.objectives()]);
        let by_nodes =
            |offset: &[u64]| Space::<C>::new(problem, Guide::Nodes(None), offset.to_vec());
        Ok(match method {
            Method::NamoaDr(h) => {
                // There is a root for each vector of the origin: with only one, solutions are lost.
                let within = |&key: &u32| dominates(h.vector(key), &problem.max_costs);
                let keys = || h.span(origin).filter(within);
                let least = |i: usize| keys().map(|key| h.vector(key)[i]).min().unwrap_or(0);
                let space =
                    Space::<C>::new(problem, Guide::Pairs(h), (0..zero.len()).map(least).collect());
                Box::new(NamoaDr::new(space, keys().map(|key| (origin, key, h.vector(key))), ())?)
            }
            Method::Sweep(seeds) => {
                let roots =
                    seeds.nodes().iter().flat_map(|&s| seeds.vectors(s).map(move |h| (s, s, h)));
                Box::new(NamoaDr::new(by_nodes(&zero), roots, ())?)
            }
            Method::Reduced { ideal, pruning: None, .. } => {
                Box::new(NamoaDr::new(by_nodes(ideal), [(origin, origin, ideal)], ())?)
            }
            Method::Reduced { ideal, pruning: Some(pruning), .. } => {
                Box::new(NamoaDr::new(by_nodes(ideal), [(origin, origin, ideal)], pruning)?)
            }
            Method::LNamoaDrMvh(h) => Box::new(LNamoaDrMvh::<C>::new(problem, h)?),
            Method::Namoa(h) => Box::new(Namoa::<C>::new(problem, h)?),
            Method::Apex { heuristic, eps, exempt, role } => {
                let allowance = Allowance::new(eps, &zero).exempting(exempt);
                Box::new(Apex::<C, _>::new(problem, heuristic, (allowance, role), ())?)
            }
            Method::Merging { ideal, eps, pruning, .. } => {
                let allowance = Allowance::new(eps, ideal);
                Box::new(Apex::<C, _>::new(problem, None, (allowance, Role::Solver), pruning)?)
            }
        })
    }
}

impl<'a> Method<'a, '_> {
    fn heuristic(self) -> Option<&'a Heuristic> {
        match self {
            Self::NamoaDr(h) | Self::LNamoaDrMvh(h) | Self::Namoa(h) => Some(h),
            Self::Apex { heuristic, .. } => heuristic,
            Self::Sweep(_) | Self::Reduced { .. } | Self::Merging { .. } => None,
        }
    }

    /// A guess at the largest value that a lane will hold. A low one costs only a restart.
    fn expected_cost(self, problem: &Problem) -> u64 {
        if let Self::Reduced { extent, .. } | Self::Merging { extent, .. } = self {
            return extent.saturating_mul(2);
        }
        // Nothing tells how far the nodes are, and most of the work of a search comes near its end.
        let Some(heuristic) = self.heuristic() else { return 0 };
        let largest = heuristic.vectors(problem.origin).flatten().max().unwrap_or(&0);
        // Algorithm 1 holds only the excess of f over the origin's h.
        if matches!(self, Self::NamoaDr(_)) { *largest } else { largest.saturating_mul(2) }
    }
}

/// A search that can be paused and resumed.
pub struct Run<'a, 'r> {
    problem: Problem<'a>,
    method: Method<'a, 'r>,
    search: Box<dyn Search + 'a>,
    bits: u32,
    /// What had been found before the lanes overflowed, in case a limit stops the restart sooner.
    overflowed: Option<Front>,
    /// The work before that. The paper's algorithms leave it out, so their counts are the paper's.
    discarded: Stats,
    stopped: Option<Stop>,
    caveat: Option<Caveat>,
    over: bool,
    elapsed: Duration,
}

impl<'a, 'r> Run<'a, 'r> {
    pub fn new(problem: &Problem<'a>, method: Method<'a, 'r>) -> Self {
        let began = Instant::now();
        let bits = bits_for(method.expected_cost(problem));
        let (search, bits) = in_lanes(&(problem, method), problem.objectives(), bits);
        let (problem, elapsed) = (problem.clone(), began.elapsed());
        Self {
            problem,
            method,
            search,
            bits,
            overflowed: None,
            discarded: Stats::default(),
            stopped: None,
            caveat: None,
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
                    Err(Halt::Stop(stop)) => {
                        self.stopped = Some(stop);
                        break true;
                    }
                    Err(Halt::Inconsistent(node)) => {
                        self.caveat = Some(Caveat::Inconsistent(node));
                        break true;
                    }
                    Err(Halt::Overflow | Halt::Crowded) => {
                        let (wider, bits) = in_lanes(
                            &(&self.problem, self.method),
                            self.problem.objectives(),
                            2 * self.bits,
                        );
                        let mut front = std::mem::replace(&mut self.search, wider).into_front();
                        front.paths.prune(&mut front.leaves);
                        if matches!(self.method, Method::Reduced { .. } | Method::Merging { .. }) {
                            self.discarded.add(&front.stats);
                        }
                        (self.overflowed, self.bits) = (Some(front), bits);
                    }
                }
            };
        self.elapsed += began.elapsed();
        self.over
    }

    /// For NAMOA*dr, how far the leading objective of f has risen above that of the origin.
    pub fn risen(&self) -> u64 {
        self.search.risen()
    }

    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes()
    }

    /// The counters and the tree of paths, since the last overflow.
    pub fn so_far(&self) -> &Front {
        self.search.front()
    }

    /// What has been found so far.
    pub fn into_front(self) -> Front {
        let began = Instant::now();
        let mut front = self.search.into_front();
        if let Some(earlier) = self.overflowed.filter(|_| self.stopped.is_some()) {
            let stats = front.stats.clone();
            front = std::cmp::max_by_key(earlier, front, Front::len);
            if matches!(self.method, Method::Reduced { .. } | Method::Merging { .. }) {
                front.stats = stats;
            }
        }
        front.stats.add(&self.discarded);
        front = self.stopped.into_iter().fold(front, Front::stopped_by);
        front.caveat = self.caveat;
        front.stats.heuristic_size += self.method.heuristic().map_or(0, Heuristic::size);
        front.stats.search_time = self.elapsed + began.elapsed();
        front
    }

    /// Runs to the end, or until the monitor stops it.
    pub fn finish(mut self, monitor: &mut Monitor) -> Front {
        self.advance(u64::MAX, monitor);
        self.into_front()
    }
}
