//! The searches of a region behind one interface. They run a round at a time, and between two rounds
//! trade samples of their labels for tighter bounds, by way of a [`Pruner`].

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::dispatch::Run;
use super::running::Halt;
use super::windows::Windows;
use crate::bounds::Pruner;
use crate::model::{Found, Region, Stats, Step};
use crate::runtime::{Monitor, Pool};

/// About what it takes to turn a step and a solution of an exact search into the result.
const WIND_UP: [Duration; 2] = [Duration::from_nanos(5), Duration::from_nanos(100)];

pub trait Rounds {
    /// Expands about `labels` more. Returns how many they were, and whether the search is over.
    fn round(&mut self, labels: u64, monitor: &mut Monitor) -> Result<(u64, bool), Halt>;
    /// A step of its tree, with an arc of the region as its hop.
    fn step(&self, step: u32) -> Step;
    /// No label that is left is below this in the first lane.
    fn risen(&self) -> u64;
    fn solutions(&self) -> usize;
    fn bytes(&self) -> usize;
    fn finish(self: Box<Self>) -> (Found, Stats);
}

/// In the order of f.
impl Rounds for Run<'_, '_> {
    fn round(&mut self, labels: u64, monitor: &mut Monitor) -> Result<(u64, bool), Halt> {
        let over = self.advance(self.so_far().stats.expanded + labels, monitor);
        self.stopped().map_or(Ok((labels, over)), |stop| Err(stop.into()))
    }

    fn step(&self, step: u32) -> Step {
        let paths = &self.so_far().paths;
        let Step { parent, hop } = paths.steps[step as usize];
        Step { parent, hop: paths.hops[hop as usize].edge }
    }

    fn risen(&self) -> u64 {
        Run::risen(self)
    }

    fn solutions(&self) -> usize {
        self.so_far().len()
    }

    fn bytes(&self) -> usize {
        Run::bytes(self)
    }

    fn finish(self: Box<Self>) -> (Found, Stats) {
        let mut front = self.into_front();
        let stats = std::mem::take(&mut front.stats);
        (front.into(), stats)
    }
}

pub struct ByWindows<'a, 'r> {
    pub windows: Box<dyn Windows + 'a>,
    pub region: &'a Region,
    pub pruner: &'a RefCell<Pruner<'r>>,
    /// The threads of an exact search. Any other takes one, so that its answer is the same for any.
    pub pool: Option<&'a Pool>,
    pub began: Instant,
}

impl Rounds for ByWindows<'_, '_> {
    fn round(&mut self, labels: u64, monitor: &mut Monitor) -> Result<(u64, bool), Halt> {
        let (windows, region, alone) = (&mut self.windows, self.region, Pool::new(1));
        let pruner = &mut *self.pruner.borrow_mut();
        let (before, recorded, mut over) =
            (windows.stats().expanded, windows.found().leaves.len(), false);
        windows.discard_under(&pruner.floors);
        while !over && windows.stats().expanded < before + labels {
            let (completions, pool) = (&*pruner.completions(), self.pool.unwrap_or(&alone));
            over = monitor.holding(completions.bytes(), |monitor| {
                windows.advance(&completions.sum_bounds, pool, monitor)
            })?;
            if pruner.stride > 0 {
                windows.sample(pruner.stride as usize, &mut |node, f, step| {
                    if node != region.target {
                        pruner.note((node, step), f.iter().copied());
                    }
                });
            }
            if let (Some(_), Found { leaves, steps, .. }) = (self.pool, windows.found()) {
                monitor.reserve(WIND_UP[0] * steps.len() as u32 + WIND_UP[1] * leaves.len() as u32);
            }
        }
        let Found { costs, leaves, .. } = windows.found();
        for (cost, &step) in costs.chunks_exact(region.lanes()).zip(leaves).skip(recorded) {
            pruner.note((region.target, step), cost.iter().copied());
        }
        pruner.apexes = windows.take_apexes();
        Ok((windows.stats().expanded - before, over))
    }

    fn step(&self, step: u32) -> Step {
        self.windows.found().steps[step as usize]
    }

    fn risen(&self) -> u64 {
        self.windows.risen()
    }

    fn solutions(&self) -> usize {
        self.windows.found().leaves.len()
    }

    fn bytes(&self) -> usize {
        self.windows.bytes()
    }

    fn finish(self: Box<Self>) -> (Found, Stats) {
        let stats = Stats { search_time: self.began.elapsed(), ..self.windows.stats() };
        (self.windows.into_found(), stats)
    }
}
