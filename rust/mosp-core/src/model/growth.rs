//! The heuristic of an implicit graph, which grows with it.

use super::dominance::keep_nondominated;
use super::heuristic::Heuristic;
use super::memory::reserve;
use super::network::Implicit;
use super::paths::Paths;

impl Heuristic {
    /// That of the nodes which `graph` has so far. If `single`, a node has only the apex of its vectors.
    pub(crate) fn implicit(graph: &dyn Implicit, goal: u32, single: bool) -> Self {
        let mut heuristic = Self { num_nodes: 0, single, ..Self::empty(graph, goal) };
        heuristic.grow(graph);
        heuristic
    }

    /// That of the nodes on `paths` alone.
    pub(crate) fn along(graph: &dyn Implicit, goal: u32, paths: &Paths) -> Self {
        let mut heuristic = Self::empty(graph, goal);
        for hop in &paths.hops {
            if heuristic.span(hop.node).is_empty() {
                heuristic.take_in(graph, hop.node);
            }
        }
        heuristic
    }

    /// Takes in the nodes that `graph` has added, and counts their vectors.
    pub(crate) fn grow(&mut self, graph: &dyn Implicit) -> usize {
        let (known, size) =
            (std::mem::replace(&mut self.num_nodes, graph.num_nodes()), self.size());
        self.spans.grow(self.num_nodes);
        (known as u32..self.num_nodes as u32).for_each(|node| self.take_in(graph, node));
        self.size() - size
    }

    fn take_in(&mut self, graph: &dyn Implicit, node: u32) {
        let (first, d) = (self.values.len(), self.objectives);
        reserve(&mut self.nodes, 1);
        reserve(&mut self.values, d);
        graph.estimate(node, &mut self.values);
        if self.values.len() > first + d {
            let given = self.values.split_off(first);
            let mut rows: Vec<&[u64]> = given.chunks_exact(d).collect();
            if self.single {
                self.values.extend((0..d).filter_map(|i| rows.iter().map(|h| h[i]).min()));
            } else {
                keep_nondominated(&mut rows, |row| row);
                self.values.extend(rows.into_iter().flatten());
            }
        }
        if self.values.len() > first {
            self.assign(node);
        }
    }
}
