//! The searches of a region behind one interface. They run a round at a time, and between two rounds
//! trade samples of their labels for tighter bounds, by way of a `Pruner`.

use super::dispatch::Run;
use super::running::Halt;
use crate::model::{Front, Step};
use crate::runtime::Monitor;

pub trait Rounds {
    /// Expands about `labels` more. Returns how many they were, and whether the search is over.
    fn round(&mut self, labels: u64, monitor: &mut Monitor) -> Result<(u64, bool), Halt>;
    /// A step of its tree, with an arc of the region as its hop.
    fn step(&self, step: u32) -> Step;
    /// No label that is left is below this in the first lane.
    fn risen(&self) -> u64;
    fn solutions(&self) -> usize;
    fn bytes(&self) -> usize;
    /// Its front, with arcs as hops.
    fn finish(self: Box<Self>) -> Front;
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

    fn finish(self: Box<Self>) -> Front {
        let mut front = self.into_front();
        let hops = std::mem::take(&mut front.paths.hops);
        front.paths.steps.iter_mut().for_each(|step| step.hop = hops[step.hop as usize].edge);
        front
    }
}
