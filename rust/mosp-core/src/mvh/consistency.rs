//! Consistency of an MVH: for every edge (s, s') and every h' in H(s'), some h in H(s) has
//! h ⪯ c(s, s') + h'. The paper prints the two quantifiers the other way round.

use super::rows::Rows;
use crate::model::{
    Direction, Edges, Error, Heuristic, Isa, MAX_COST, MAX_OBJECTIVES, Network, Problem, Stop,
    dominates,
};
use crate::runtime::Monitor;
use crate::search::{Method, Run};
use crate::sets::{Call, Family, VectorSet};

/// Up to this many vectors, a scan beats building a set.
const FEW: usize = 8;

type Wide = [u64; MAX_OBJECTIVES];

impl Heuristic {
    /// The answer is remembered.
    pub fn is_consistent(
        &self,
        graph: &dyn Network,
        isa: Isa,
        monitor: &mut Monitor,
    ) -> Result<bool, Error> {
        self.check_graph(graph)?;
        if let Some(&known) = self.consistent.get() {
            return Ok(known);
        }
        let consistent = self.check_edges(graph, isa, monitor)?;
        Ok(*self.consistent.get_or_init(|| consistent))
    }

    fn check_edges(
        &self,
        graph: &dyn Network,
        isa: Isa,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let d = self.objectives;
        let mut family = Family::full(isa, d);
        let (mut through, mut scratch) = (Wide::default(), Edges::default());
        for node in 0..graph.num_nodes() as u32 {
            let mut set = VectorSet::default();
            if self.span(node).len() > FEW {
                for h in self.vectors(node) {
                    through[..d].copy_from_slice(h);
                    set.push(&mut family, &through);
                }
            }
            let edges = graph.edges_at(Direction::Forward, node, &mut scratch);
            for (link, cost) in
                edges.filter(|(link, _)| link.head == self.goal || !graph.is_zone(link.head))
            {
                monitor.poll(self.span(link.head).len(), || 0)?;
                for next in self.vectors(link.head) {
                    for i in 0..d {
                        through[i] = next[i].saturating_add(cost[i]);
                    }
                    // No simple path costs more than MAX_COST, so such a vector needs no cover.
                    let covered = through[..d].iter().any(|&cost| cost > MAX_COST)
                        || match set.len() {
                            0 => self.vectors(node).any(|h| dominates(h, &through)),
                            _ => set.find(Call, &family, &through, 0).is_some(),
                        };
                    if !covered {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// The paper's (C)-type: consistent, and so admissible for every start.
    ///
    /// c + h' joins H(s) whenever no vector of H(s) weakly dominates it; the paper's rule, only when
    /// it dominates one, loses solutions. The fixed point is what a backward label-setting search
    /// finds when it starts from every vector at once.
    pub fn make_consistent(
        &self,
        graph: &dyn Network,
        isa: Isa,
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        self.check_graph(graph)?;
        let direction = Direction::Backward;
        let problem = Problem { direction, ..Problem::forward(graph, self.goal, None, isa) };
        let run = Run::new(&problem, Method::Sweep(self));
        let labels = monitor.preparing(|monitor| run.finish(monitor));
        Ok(Self::from_labels(graph, self.goal, labels, Rows::Closed, monitor)?.known_consistent())
    }
}
