//! How a heuristic makes the states of a search out of the nodes of a graph.

use std::ops::Range;

use crate::model::{Heuristic, Network};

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
