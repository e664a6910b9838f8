//! What a search returns.

use std::collections::HashMap;
use std::time::Duration;

use crate::dominance::keep_nondominated;
use crate::graph::Graph;
use crate::memory::bytes;
use crate::monitor::Stop;
use crate::paths::{Hop, NONE, Paths, Step};
use crate::solve::Algorithm;
use crate::tolerance::{Tolerance, distinct_rows};

/// The counters of a search. `docs/algorithms.md` defines each.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    /// The algorithm that ran: never [`Algorithm::Auto`] in a result.
    pub algorithm: Algorithm,
    pub expanded: u64,
    pub generated: u64,
    pub reinserted: u64,
    pub local_checks: u64,
    pub global_checks: u64,
    pub full_checks: u64,
    pub heuristic_size: usize,
    pub heuristic_time: Duration,
    pub search_time: Duration,
}

impl Stats {
    pub(crate) fn add_counts(&mut self, other: &Self) {
        self.expanded += other.expanded;
        self.generated += other.generated;
        self.reinserted += other.reinserted;
        self.local_checks += other.local_checks;
        self.global_checks += other.global_checks;
        self.full_checks += other.full_checks;
    }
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
}

impl Front {
    pub(crate) fn empty(graph: &Graph, stopped: Option<Stop>) -> Self {
        Self { objectives: graph.num_objectives(), stopped, ..Self::default() }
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
        self.paths.hops[self.paths.steps[self.leaves[solution] as usize].hop as usize].node
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes(&self.costs) + bytes(&self.leaves) + self.paths.bytes()
    }

    fn select(&mut self, solutions: &[u32]) {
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

    /// Finishes a forward A*pex front. A merge can give a label a path that comes back to a state,
    /// so loops are cut out, and then whatever has become dominated at its node is dropped.
    pub(crate) fn polish(&mut self, graph: &Graph) {
        let mut seen = vec![NONE; graph.num_nodes().min(self.paths.hops.len())];
        let mut ids = HashMap::new();
        let id_of_hop: Vec<usize> = (self.paths.hops.iter())
            .map(|hop| {
                let next = ids.len();
                *ids.entry(hop.node).or_insert(next)
            })
            .collect();
        for solution in 0..self.len() {
            let mut steps = self.paths.ancestors(self.leaves[solution]);
            let mut revisits = |step: Step| {
                let stamp = solution as u32;
                std::mem::replace(&mut seen[id_of_hop[step.hop as usize]], stamp) == stamp
            };
            if steps.any(&mut revisits) {
                drop(steps);
                self.cut_loops(graph, solution);
            }
        }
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

    fn cut_loops(&mut self, graph: &Graph, solution: usize) {
        let hop = |index: u32| -> Hop { self.paths.hops[index as usize] };
        let mut simple: Vec<u32> = Vec::new();
        for step in self.paths.ancestors(self.leaves[solution]) {
            // Walking back, the earlier arrival at a node replaces the later one and the loop.
            if let Some(later) = simple.iter().position(|&i| hop(i).node == hop(step.hop).node) {
                simple.truncate(later);
            }
            simple.push(step.hop);
        }
        for objective in 0..self.objectives {
            let edges = simple.iter().map(|&i| hop(i).edge).filter(|&edge| edge != NONE);
            let cost = edges.map(|edge| graph.costs(objective)[edge as usize]).sum();
            self.costs[solution * self.objectives + objective] = cost;
        }
        self.leaves[solution] = simple.iter().rfold(NONE, |parent, &i| self.paths.step(parent, i));
    }
}
