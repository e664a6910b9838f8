//! What is left of a graph once nodes have been contracted.

use super::ways::Ways;
use crate::model::{EdgeList, Error, Graph, Network};

/// Between any two of its nodes, it has the front of the whole graph.
#[derive(Debug)]
pub struct Core {
    pub(crate) graph: Graph,
    /// By node and by edge of the core, what they are in the whole graph.
    pub(crate) nodes: Vec<u32>,
    pub(crate) way_of: Vec<u32>,
    pub(crate) ways: Ways,
    /// By edge of the whole graph, whether it costs nothing and may lie inside a shortcut. It may stop
    /// short.
    pub(crate) free: Vec<bool>,
}

impl Core {
    pub(crate) fn new(
        whole: &dyn Network,
        (mut nodes, edges): (Vec<u32>, EdgeList),
        (way_of, mut ways): (Vec<u32>, Ways),
    ) -> Result<Self, Error> {
        nodes.shrink_to_fit();
        ways.edges.shrink_to_fit();
        ways.pairs.shrink_to_fit();
        let graph = Graph::new(EdgeList { num_nodes: nodes.len(), ..edges })?;
        let graph = match whole.tolerances() {
            [] => graph,
            tolerances => graph.with_tolerances(tolerances.to_vec())?,
        };
        Ok(Self { graph, nodes, way_of, ways, free: Vec::new() })
    }

    pub(crate) fn is_free(&self, edge: u32) -> bool {
        self.free.get(edge as usize) == Some(&true)
    }
}
