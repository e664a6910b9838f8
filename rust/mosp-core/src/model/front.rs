//! What a search returns.

use super::edges::Link;
use super::error::Stop;
use super::memory::bytes;
use super::network::Network;
use super::paths::Paths;
use super::stats::Stats;

/// Why a front that no limit has stopped may still be less than was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// No `max_solutions` paths cover the front within eps.
    TooFew,
    /// These do not, or are not proven to. Others might.
    Unproven,
    /// A path that was found costs less from this node on than its heuristic allows.
    Inadmissible(u32),
    /// The search of an implicit graph needs consistency, and ended at this node for the lack of it.
    Inconsistent(u32),
}

/// Solutions in lexicographic order of cost, each with a path.
#[derive(Clone, Debug, Default)]
pub struct Front {
    pub objectives: usize,
    /// One row of `objectives` values a solution.
    pub costs: Vec<u64>,
    /// For each solution, its last step in `paths`.
    pub leaves: Vec<u32>,
    pub paths: Paths,
    pub stats: Stats,
    /// Why the front is incomplete, if it is.
    pub stopped: Option<Stop>,
    pub caveat: Option<Caveat>,
    /// Proven: each Pareto-optimal cost c has a solution of at most (1 + eps) c.
    pub eps: f64,
    /// At most every cost, or empty.
    pub(crate) ideal: Vec<u64>,
    /// Whether its paths need not be Pareto-optimal, and so may come back to a node.
    pub(crate) loops: bool,
    /// Whether `paths` is known to hold nothing but the solutions.
    pub(crate) pruned: bool,
}

impl Front {
    pub(crate) fn empty(graph: &dyn Network, stopped: Option<Stop>) -> Self {
        let front = Self { objectives: graph.num_objectives(), ..Self::default() };
        stopped.into_iter().fold(front, Self::stopped_by)
    }

    pub(crate) fn stopped_by(mut self, stop: Stop) -> Self {
        self.stop(stop);
        self
    }

    pub(crate) fn stop(&mut self, stop: Stop) {
        (self.stopped, self.eps) = (Some(stop), f64::INFINITY);
    }

    /// Adds the path that follows `links` from `root`.
    pub(crate) fn add_path(&mut self, cost: &[u64], root: u32, links: &[Link]) {
        self.costs.extend_from_slice(cost);
        self.leaves.push(self.paths.add(root, links));
    }

    /// Adds the solutions of `other`, in no order.
    pub(crate) fn append(&mut self, other: &Self) {
        for solution in 0..other.len() {
            let (root, mut links) = other.links(solution);
            let mut last = root;
            if self.paths.backward {
                links.iter_mut().for_each(|link| std::mem::swap(&mut link.head, &mut last));
                links.reverse();
            }
            self.add_path(other.cost(solution), last, &links);
        }
    }

    /// Where a solution starts, and its links from there.
    pub(crate) fn links(&self, solution: usize) -> (u32, Vec<Link>) {
        let (nodes, edges) = self.path(solution);
        (nodes[0], nodes[1..].iter().zip(edges).map(|(&head, edge)| Link { head, edge }).collect())
    }

    pub fn len(&self) -> usize {
        self.leaves.len()
    }

    pub fn is_empty(&self) -> bool {
        self.leaves.is_empty()
    }

    pub fn cost(&self, solution: usize) -> &[u64] {
        &self.costs[solution * self.objectives..][..self.objectives]
    }

    /// The nodes and edges of a solution, from its start.
    pub fn path(&self, solution: usize) -> (Vec<u32>, Vec<u32>) {
        self.paths.view().trace(self.leaves[solution]).expect("a search links its steps in order")
    }

    /// The node at which the search found a solution.
    pub fn node(&self, solution: usize) -> u32 {
        self.paths.walk_back(self.leaves[solution]).next().expect("a path has a root").node
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes(&self.costs) + bytes(&self.leaves) + self.paths.bytes()
    }

    /// Names its nodes and edges as in the user's graph, which `graph` may have states of.
    pub(crate) fn restore(&mut self, graph: &dyn Network) {
        if graph.has_states() {
            self.paths.restore(graph, &mut self.leaves);
        }
    }

    /// Drops all that is not on the path of a solution.
    pub(crate) fn prune(&mut self) {
        if !std::mem::replace(&mut self.pruned, true) {
            self.paths.prune(&mut self.leaves);
        }
    }

    pub(crate) fn select(&mut self, solutions: &[u32]) {
        self.pruned &= solutions.len() == self.len();
        self.costs = solutions.iter().flat_map(|&i| self.cost(i as usize)).copied().collect();
        self.leaves = solutions.iter().map(|&i| self.leaves[i as usize]).collect();
    }

    /// Restores the lexicographic order after a search that reordered the objectives.
    pub(crate) fn sort(&mut self) {
        let mut solutions: Vec<u32> = (0..self.len() as u32).collect();
        solutions.sort_unstable_by_key(|&i| self.cost(i as usize));
        self.select(&solutions);
    }
}
