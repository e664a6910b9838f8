//! What a search learns of an implicit graph as it goes.

use super::consistency::Consistency;
use super::guide::Guide;
use super::running::Halt;
use crate::model::{Edges, Heuristic, Network, Problem, Stop, bytes};
use crate::runtime::Monitor;

pub struct Growth {
    heuristic: Option<Heuristic>,
    /// If the search needs it, with whether each node has been checked.
    consistency: Option<(Consistency, Vec<bool>)>,
    graph_bytes: usize,
}

impl Growth {
    /// `None` unless the graph is implicit.
    pub fn new(problem: &Problem, guide: Guide) -> Option<Box<Self>> {
        problem.graph.implicit()?;
        let consistency = matches!(guide, Guide::Pairs(_))
            .then(|| (Consistency::new(problem.isa, problem.objectives()), Vec::new()));
        Some(Box::new(Self { heuristic: guide.heuristic().cloned(), consistency, graph_bytes: 0 }))
    }

    /// `guide`, with its heuristic as it now is.
    #[inline(always)]
    pub fn update<'a>(growth: &'a Option<Box<Self>>, guide: Guide<'a>) -> Guide<'a> {
        match (guide, growth.as_ref().and_then(|it| it.heuristic.as_ref())) {
            (_, None) => guide,
            (Guide::Nodes(_), grown) => Guide::Nodes(grown),
            (Guide::Pairs(_), Some(grown)) => Guide::Pairs(grown),
        }
    }

    /// Makes the edges of `node` and the vectors of their heads ready, and counts the new vectors.
    pub fn expand(
        &mut self,
        graph: &dyn Network,
        node: u32,
        monitor: &mut Monitor,
    ) -> Result<usize, Stop> {
        let (graph, mut stop) = (graph.implicit().expect("only such a graph grows"), Ok(()));
        let go_on = &mut |bytes| {
            stop = monitor.fits(bytes).and_then(|()| monitor.look());
            stop.is_ok()
        };
        let bytes = graph.expand(node, go_on);
        self.graph_bytes = stop.and(bytes.ok_or(Stop::Interrupted))?;
        // Nothing tells how long that has taken.
        monitor.make_due();
        Ok(self.heuristic.as_mut().map_or(0, |heuristic| heuristic.grow(graph)))
    }

    /// Ends a search that needs consistency if `edges`, which leave `node`, lack it.
    pub fn check(&mut self, node: u32, edges: &Edges) -> Result<(), Halt> {
        let (Some(h), Some((consistency, checked))) = (&self.heuristic, &mut self.consistency)
        else {
            return Ok(());
        };
        checked.resize(h.num_nodes, false);
        // The check of the limits that is due is left to the search, which knows its memory.
        let holds = std::mem::replace(&mut checked[node as usize], true)
            || consistency.holds_at(h, node, (edges, &[]), |_| Ok(()))?;
        if holds { Ok(()) } else { Err(Halt::Inconsistent(node)) }
    }

    pub fn bytes(&self) -> usize {
        let checked = self.consistency.as_ref().map_or(0, |it| bytes(&it.1));
        self.graph_bytes + self.heuristic.as_ref().map_or(0, Heuristic::bytes) + checked
    }
}
