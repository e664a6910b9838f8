//! What a search returns.

use super::dominance::keep_nondominated;
use super::error::Stop;
use super::memory::bytes;
use super::network::{Direction, Link, Network};
use super::paths::{Hop, NONE, Paths};
use super::sparse::Sparse;
use super::stats::Stats;
use super::tolerance::Tolerance;
use super::tolerance::distinct_rows;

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
    /// Proven: each Pareto-optimal cost c has a solution of at most (1 + eps) c.
    pub eps: f64,
    /// At most every cost, or empty.
    pub(crate) ideal: Vec<u64>,
    /// Whether its paths need not be Pareto-optimal, and so may come back to a node.
    pub(crate) loops: bool,
}

impl Front {
    pub(crate) fn empty(graph: &dyn Network, stopped: Option<Stop>) -> Self {
        let front = Self { objectives: graph.num_objectives(), ..Self::default() };
        stopped.into_iter().fold(front, Self::stopped_by)
    }

    pub(crate) fn stopped_by(self, stop: Stop) -> Self {
        Self { stopped: Some(stop), eps: f64::INFINITY, ..self }
    }

    /// Adds the path that follows `links` from `root`.
    pub(crate) fn add_path(&mut self, cost: &[u64], root: u32, links: &[Link]) {
        let root = self.paths.hop(NONE, NONE, root);
        let last = links.iter().fold(root, |hop, link| self.paths.hop(hop, link.edge, link.head));
        self.costs.extend_from_slice(cost);
        self.leaves.push(self.paths.step(NONE, last));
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

    pub(crate) fn select(&mut self, solutions: &[u32]) {
        self.costs = solutions.iter().flat_map(|&i| self.cost(i as usize)).copied().collect();
        self.leaves = solutions.iter().map(|&i| self.leaves[i as usize]).collect();
    }

    /// Restores the lexicographic order after a search that reordered the objectives.
    pub(crate) fn sort(&mut self) {
        let mut solutions: Vec<u32> = (0..self.len() as u32).collect();
        solutions.sort_unstable_by_key(|&i| self.cost(i as usize));
        self.select(&solutions);
    }

    /// Drops the solutions that only the rounding of costs has made, at each node on its own.
    pub(crate) fn drop_noise(&mut self, tolerances: &[Tolerance], one_node: bool) {
        if tolerances.is_empty() {
            return;
        } else if one_node {
            return distinct_rows(&self.costs, tolerances)
                .iter()
                .for_each(|rows| self.select(rows));
        }
        let mut solutions: Vec<_> = (0..self.len()).map(|i| (self.node(i), i as u32)).collect();
        solutions.sort_unstable();
        let mut kept = Vec::new();
        for group in solutions.chunk_by(|a, b| a.0 == b.0) {
            let costs: Vec<_> =
                group.iter().flat_map(|&(_, i)| self.cost(i as usize)).copied().collect();
            match distinct_rows(&costs, tolerances) {
                Some(rows) => kept.extend(rows.iter().map(|&row| group[row as usize].1)),
                None => kept.extend(group.iter().map(|&(_, i)| i)),
            }
        }
        self.select(&kept);
    }

    /// Finishes an approximate front. Its paths can come back to a node, so loops are cut out, and
    /// then whatever has become dominated at its node is dropped.
    pub(crate) fn polish(&mut self, graph: &dyn Network) {
        self.cut_loops(graph);
        let mut solutions: Vec<u32> = (0..self.len() as u32).collect();
        solutions.sort_by_key(|&i| self.node(i as usize));
        let mut kept = Vec::new();
        for group in solutions.chunk_by(|&a, &b| self.node(a as usize) == self.node(b as usize)) {
            let mut group = group.to_vec();
            keep_nondominated(&mut group, |i| self.cost(i as usize));
            kept.append(&mut group);
        }
        self.select(&kept);
    }

    pub(crate) fn cut_loops(&mut self, graph: &dyn Network) {
        // By node, its place in `simple`, which counts only if the node is there.
        let (mut places, mut simple) = (Sparse::new(graph.num_nodes(), NONE), Vec::<Hop>::new());
        for solution in 0..self.len() {
            let mut looped = false;
            simple.clear();
            for hop in self.paths.walk_back(self.leaves[solution]) {
                // Walking back, the earlier arrival at a node replaces the later one and the loop.
                let place = places.slot(hop.node);
                if simple.get(*place as usize).is_some_and(|later| later.node == hop.node) {
                    simple.truncate(*place as usize);
                    looped = true;
                }
                *place = simple.len() as u32;
                simple.push(hop);
            }
            if looped {
                self.replace(graph, solution, &simple);
            }
        }
    }

    /// `hops` lead back from the end of the search to its root.
    fn replace(&mut self, graph: &dyn Network, solution: usize, hops: &[Hop]) {
        let links: Vec<_> =
            hops.iter().rev().map(|hop| Link { head: hop.node, edge: hop.edge }).collect();
        let direction = if self.paths.backward { Direction::Backward } else { Direction::Forward };
        let cost = graph.cost_along(direction, links[0].head, &links[1..]);
        self.costs[solution * self.objectives..][..self.objectives].copy_from_slice(&cost);
        let last = links.iter().fold(NONE, |hop, link| self.paths.hop(hop, link.edge, link.head));
        self.leaves[solution] = self.paths.step(NONE, last);
    }
}
