//! The heuristic of an implicit graph, which grows with it.

use super::dominance::keep_nondominated;
use super::edges::Edges;
use super::heuristic::Heuristic;
use super::memory::reserve;
use super::network::Implicit;

impl Heuristic {
    /// That of the nodes which `graph` has so far. If `single`, a node has only the apex of its vectors.
    pub(crate) fn implicit(graph: &dyn Implicit, goal: u32, single: bool) -> Self {
        let mut heuristic =
            Self { num_nodes: 0, single, foreign: true, ..Self::empty(graph, goal) };
        heuristic.grow(graph);
        heuristic
    }

    /// Takes in the nodes that `graph` has added.
    pub(crate) fn grow(&mut self, graph: &dyn Implicit) {
        let (known, d) =
            (std::mem::replace(&mut self.num_nodes, graph.num_nodes()), self.objectives);
        self.spans.grow(self.num_nodes);
        reserve(&mut self.nodes, self.num_nodes - known);
        for node in known as u32..self.num_nodes as u32 {
            let first = self.values.len();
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

    /// Whether it is consistent on `edges`, which are those of `node`.
    pub(crate) fn is_consistent_at(&self, node: u32, edges: &Edges) -> bool {
        let costs = edges.costs.chunks_exact(self.objectives);
        edges.links.iter().zip(costs).all(|(link, cost)| {
            self.vectors(link.head).all(|next| {
                let covers =
                    |h: &[u64]| (0..h.len()).all(|i| h[i] <= next[i].saturating_add(cost[i]));
                self.vectors(node).any(covers)
            })
        })
    }
}
