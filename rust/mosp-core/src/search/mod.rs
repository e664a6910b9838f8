//! The searches, one file an algorithm, and what they share.

mod apex;
mod choose_h;
mod dispatch;
mod l_namoa_dr_mvh;
mod namoa;
mod namoa_dr;
mod sieve;
mod space;

pub use apex::Role;
pub use dispatch::{Method, Run};
pub use sieve::{MAX_SIFTED, WeightedSums};

use sieve::Sieve;

use crate::closed::{Isa, Loop, Scan, specialise};
use crate::cost::Cost;
use crate::front::{Front, Stats};
use crate::graph::{Direction, Graph, MAX_COST};
use crate::monitor::{Monitor, Stop};

/// What to search, and which way.
#[derive(Clone)]
pub struct Problem<'a> {
    pub graph: &'a Graph,
    pub direction: Direction,
    /// Where the search begins: going backward, the user's goal.
    pub origin: u32,
    /// Without a target, the search finds the front of every node.
    pub target: Option<u32>,
    /// The objective in each lane. The first one leads the lexicographic order.
    pub order: Vec<usize>,
    /// By objective, not by lane.
    pub max_costs: Vec<u64>,
    pub isa: Isa,
}

impl<'a> Problem<'a> {
    pub fn forward(graph: &'a Graph, origin: u32, target: Option<u32>, isa: Isa) -> Self {
        let order = (0..graph.num_objectives()).collect();
        let max_costs = vec![MAX_COST; graph.num_objectives()];
        Self { graph, direction: Direction::Forward, origin, target, order, max_costs, isa }
    }

    /// The same query from its other end.
    pub fn reversed(&self) -> Self {
        let target = self.target.expect("only a query with two ends can be reversed");
        let direction = self.direction.reversed();
        Self { direction, origin: target, target: Some(self.origin), ..self.clone() }
    }

    /// What the choice of kernels depends on.
    fn kernels(&self) -> (Isa, usize) {
        (self.isa, self.objectives())
    }

    pub fn objectives(&self) -> usize {
        self.order.len()
    }
}

/// Why a search cannot go on.
pub enum Halt {
    Stop(Stop),
    /// A cost did not fit its lane.
    Overflow,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// A search whose loop is compiled for each instruction set.
trait MainLoop: Sized {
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
trait Search {
    /// Runs until `budget` labels have been expanded in all, and says whether it has finished.
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt>;
    /// How far the leading objective of f has risen, where that tells how much work is done.
    fn risen(&self) -> u64 {
        0
    }
    /// Discards labels by this sieve from now on, or by none, if the search can.
    fn sift(&mut self, _: Option<Sieve>) {}
    fn stats(&self) -> &Stats;
    fn bytes(&self) -> usize;
    fn into_front(self: Box<Self>) -> Front;
}
