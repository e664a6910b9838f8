//! Whether a heuristic is consistent on a whole graph, and how to make it so.

use super::rows::Rows;
use crate::model::{Direction, Edges, Error, Heuristic, Isa, Network, Problem, Stop};
use crate::runtime::Monitor;
use crate::search::{Consistency, Method, Run};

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
        let (mut consistency, mut edges) =
            (Consistency::new(isa, self.objectives), Edges::default());
        for node in 0..graph.num_nodes() as u32 {
            edges.clear();
            graph.list(Direction::Forward, &[node], 0..self.objectives, &mut edges);
            let poll = |work| monitor.poll(work, || 0);
            if !consistency.holds_at(self, node, (&edges, graph.zones()), poll)? {
                return Ok(false);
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
