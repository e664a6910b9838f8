//! Heuristics: for each node, a set of lower bounds on the cost of reaching a goal.

use std::ops::Range;
use std::slice::ChunksExact;
use std::sync::OnceLock;

use super::error::Error;
use super::memory::bytes;
use super::network::Network;
use super::packed::Packed;
use super::sparse::Sparse;

/// A multi-valued heuristic. The vectors of a node are mutually non-dominated and in
/// lexicographic order, and the goal has only the zero vector. A node with none is never entered.
#[derive(Clone, Debug)]
pub struct Heuristic {
    pub(crate) goal: u32,
    pub(crate) start: Option<u32>,
    pub(crate) objectives: usize,
    pub(crate) num_nodes: usize,
    /// The nodes that have vectors, in the order of their vectors.
    pub(crate) nodes: Vec<u32>,
    pub(crate) spans: Sparse<[u32; 2]>,
    pub(crate) values: Vec<u64>,
    /// The same in narrow lanes, which ChooseH reads in place, or else empty.
    pub(crate) packed: Packed,
    pub(crate) consistent: OnceLock<bool>,
    /// Whether its vectors came from outside, so that nothing says that they are admissible.
    pub(crate) foreign: bool,
    /// Whether a node that it grows by gets only the apex of its vectors.
    pub(crate) single: bool,
}

impl Heuristic {
    pub(crate) fn empty(graph: &dyn Network, goal: u32) -> Self {
        Self {
            goal,
            start: None,
            objectives: graph.num_objectives(),
            num_nodes: graph.num_nodes(),
            nodes: Vec::new(),
            spans: Sparse::new(graph.num_nodes(), [0; 2]),
            values: Vec::new(),
            packed: Packed::default(),
            consistent: OnceLock::new(),
            foreign: false,
            single: false,
        }
    }

    /// For the same graph and ends.
    pub(crate) fn without_vectors(&self) -> Self {
        let (nodes, values, spans) = (Vec::new(), Vec::new(), Sparse::new(self.num_nodes, [0; 2]));
        Self {
            nodes,
            spans,
            values,
            packed: Packed::default(),
            consistent: OnceLock::new(),
            ..*self
        }
    }

    /// Gives `node` the vectors that have been appended to `values` since the last call.
    pub(crate) fn assign(&mut self, node: u32) {
        let begin = self.nodes.last().map_or(0, |&last| self.spans[last][1]);
        *self.spans.slot(node) = [begin, self.size() as u32];
        self.nodes.push(node);
    }

    /// One zero vector, at `node`.
    pub(crate) fn zero_at(graph: &dyn Network, node: u32) -> Self {
        let mut heuristic = Self::empty(graph, node);
        heuristic.values.resize(heuristic.objectives, 0);
        heuristic.assign(node);
        heuristic
    }

    /// Turns each f into its g, by taking away the single vector that `guide` has for the node.
    pub(crate) fn subtract(&mut self, guide: &Self) {
        let d = self.objectives;
        for &node in &self.nodes {
            let (Range { start, end }, h) = (self.span(node), guide.vector(guide.span(node).start));
            for f in self.values[start as usize * d..end as usize * d].chunks_exact_mut(d) {
                f.iter_mut().zip(h).for_each(|(f, h)| *f -= h);
            }
        }
    }

    /// For an MVH that may serve many searches. A search takes lanes that hold twice its start's vectors.
    pub(crate) fn with_packed(mut self) -> Self {
        let bits = 65 - self.values.iter().fold(0, |all, it| all | it).leading_zeros();
        if bits <= 32 && !self.is_single_valued() {
            self.packed = Packed::new(self.objectives, bits);
            self.packed.extend(&self.values);
        }
        self
    }

    pub(crate) fn known_consistent(self) -> Self {
        Self { consistent: true.into(), ..self }
    }

    pub fn goal(&self) -> u32 {
        self.goal
    }

    /// The only start that a query-directed MVH is valid for.
    pub fn start(&self) -> Option<u32> {
        self.start
    }

    /// The number of vectors.
    pub fn size(&self) -> usize {
        self.values.len() / self.objectives
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    #[inline]
    pub fn vectors(&self, node: u32) -> ChunksExact<'_, u64> {
        self.values_of(node).chunks_exact(self.objectives)
    }

    /// The vectors of `node`, end to end.
    #[inline]
    pub(crate) fn values_of(&self, node: u32) -> &[u64] {
        let Range { start, end } = self.span(node);
        &self.values[start as usize * self.objectives..end as usize * self.objectives]
    }

    pub fn is_single_valued(&self) -> bool {
        self.size() == self.nodes.len()
    }

    /// The indices of the vectors of `node`.
    #[inline]
    pub(crate) fn span(&self, node: u32) -> Range<u32> {
        let [begin, end] = self.spans[node];
        begin..end
    }

    #[inline]
    pub(crate) fn vector(&self, index: u32) -> &[u64] {
        &self.values[index as usize * self.objectives..][..self.objectives]
    }

    pub(crate) fn check_graph(&self, graph: &dyn Network) -> Result<(), Error> {
        let same = (self.num_nodes, self.objectives) == (graph.num_nodes(), graph.num_objectives());
        if same { Ok(()) } else { Err(Error::ForeignHeuristic) }
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes(&self.nodes) + self.spans.bytes() + bytes(&self.values) + self.packed.bytes()
    }
}
