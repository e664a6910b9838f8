//! What can be asked of a search by windows.

use super::super::running::Halt;
use crate::bounds::SumBounds;
use crate::model::{Found, Stats};
use crate::runtime::{Monitor, Pool};

/// A search by windows, with its cost type erased.
pub trait Windows {
    /// Closes the next window, and says whether it was the last.
    fn advance(
        &mut self,
        sum_bounds: &SumBounds,
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt>;

    /// Gives every `stride`th label of the last window to `each`, as its node, its path's cost and
    /// its step.
    fn sample(&self, stride: usize, each: &mut dyn FnMut(u32, &[u64], u32));

    /// From now on, discards the labels that one of these vectors weakly dominates. They begin with
    /// those that it was given before.
    fn discard_under(&mut self, floors: &[u64]);

    /// No label that is left is below this in the first lane.
    fn risen(&self) -> u64;

    /// The solutions so far, in lexicographic order.
    fn found(&self) -> &Found;

    /// Where labels merge, the apex of each solution since the last call.
    fn take_apexes(&mut self) -> Vec<u64>;

    fn stats(&self) -> Stats;
    fn bytes(&self) -> usize;
    fn into_found(self: Box<Self>) -> Found;
}

/// How a search by windows goes.
#[derive(Clone, Copy)]
pub enum Manner<'e> {
    /// In so many bands, which may each have a thread.
    Exact(usize),
    /// In one band, for what the known paths leave uncovered. Labels may merge within an eps by lane.
    Uncovered(Option<&'e [f64]>),
}
