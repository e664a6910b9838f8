//! How a heuristic makes the states of a search out of the nodes of a graph.

use std::ops::Range;

use crate::model::{Heuristic, Network, Stop, bytes};
use crate::runtime::Monitor;

#[derive(Clone, Copy)]
pub enum Guide<'a> {
    /// A state is a node, and an arc costs what its edge does. Nodes without a vector are left out.
    Nodes(Option<&'a Heuristic>),
    /// A state is a pair (s, h). An arc leads to each (s', h') with h ⪯ c + h', which is
    /// path-consistent selection, and costs c + h' - h: the amount by which f grows along it.
    Pairs(&'a Heuristic),
}

impl<'a> Guide<'a> {
    pub fn heuristic(self) -> Option<&'a Heuristic> {
        match self {
            Self::Nodes(heuristic) => heuristic,
            Self::Pairs(heuristic) => Some(heuristic),
        }
    }

    /// With the heuristic of an implicit graph as it now is, if there is one.
    #[inline(always)]
    pub fn with(self, growth: &'a Option<Box<Growth>>) -> Self {
        match (self, growth) {
            (_, None) => self,
            (Self::Nodes(_), Some(growth)) => Self::Nodes(Some(&growth.heuristic)),
            (Self::Pairs(_), Some(growth)) => Self::Pairs(&growth.heuristic),
        }
    }

    /// The keys of the states of `node`.
    #[inline(always)]
    pub fn keys(self, node: u32) -> Range<u32> {
        match self {
            Self::Pairs(heuristic) => heuristic.span(node),
            Self::Nodes(Some(heuristic)) if heuristic.span(node).is_empty() => 0..0,
            Self::Nodes(_) => node..node + 1,
        }
    }

    pub fn num_keys(self, graph: &dyn Network) -> usize {
        match self {
            Self::Nodes(_) => graph.num_nodes(),
            Self::Pairs(heuristic) => heuristic.size(),
        }
    }
}

/// What a search has learnt of an implicit graph.
pub struct Growth {
    pub heuristic: Heuristic,
    /// By node.
    expanded: Vec<bool>,
    graph_bytes: usize,
}

impl Growth {
    pub fn new(heuristic: &Heuristic) -> Box<Self> {
        Box::new(Self { heuristic: heuristic.clone(), expanded: Vec::new(), graph_bytes: 0 })
    }

    /// Makes the edges of `node` and the vectors of their heads ready. It is false if they were.
    pub fn expand(
        &mut self,
        graph: &dyn Network,
        node: u32,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        self.expanded.resize(self.heuristic.num_nodes, false);
        if std::mem::replace(&mut self.expanded[node as usize], true) {
            return Ok(false);
        }
        let (graph, mut stop) = (graph.implicit().expect("only such a graph grows"), Ok(()));
        let go_on = &mut |bytes| {
            stop = monitor.fits(bytes).and_then(|()| monitor.look());
            stop.is_ok()
        };
        let bytes = graph.expand(node, go_on);
        self.graph_bytes = stop.and(bytes.ok_or(Stop::Interrupted))?;
        self.heuristic.grow(graph);
        // Nothing tells how long that has taken.
        monitor.make_due();
        Ok(true)
    }

    pub fn bytes(&self) -> usize {
        self.graph_bytes + self.heuristic.bytes() + bytes(&self.expanded)
    }
}
