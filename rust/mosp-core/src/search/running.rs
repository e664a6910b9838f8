//! What every search offers while it runs.

use crate::model::{Front, Isa, Stop};
use crate::runtime::Monitor;
use crate::sets::{Cost, Loop, Scan, specialise};

/// Why a search cannot go on.
pub enum Halt {
    Stop(Stop),
    /// A cost did not fit its lane.
    Overflow,
    /// A search by windows keeps closing labels in the wrong order, or has too many in one window.
    Crowded,
    /// The heuristic of an implicit graph is not consistent at this node.
    Inconsistent(u32),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// A search whose loop is compiled for each instruction set.
pub trait MainLoop: Sized {
    /// [`Search::advance`]. It must be `#[inline(always)]`.
    fn run(&mut self, scan: impl Scan, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt>;

    fn specialised<C: Cost>(
        &mut self,
        (isa, objectives): (Isa, usize),
        budget: u64,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        specialise::<C, _>(isa, objectives, (self, budget, monitor))
    }
}

impl<T: MainLoop> Loop for (&mut T, u64, &mut Monitor<'_>) {
    type Output = Result<bool, Halt>;

    #[inline(always)]
    fn run<S: Scan>(self, scan: S) -> Self::Output {
        MainLoop::run(self.0, scan, self.1, self.2)
    }
}

/// A search in progress, with its cost type erased.
pub trait Search {
    /// Runs until `budget` labels have been expanded in all, and says whether it has finished.
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt>;
    /// How far the leading objective of f has risen, where that tells how much work is done.
    fn risen(&self) -> u64 {
        0
    }
    fn bytes(&self) -> usize;
    /// Its counters and its tree of paths so far.
    fn front(&self) -> &Front;
    fn into_front(self: Box<Self>) -> Front;
}
