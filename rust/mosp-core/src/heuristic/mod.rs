//! Heuristics: for each node, a set of lower bounds on the cost of reaching a goal.

mod apex_mvh;
mod consistency;
mod dijkstra;
mod ideal_point;

use std::ops::Range;
use std::slice::ChunksExact;
use std::sync::OnceLock;

pub use apex_mvh::apex_mvh;
pub(crate) use apex_mvh::{for_every_start, for_one_start, per_objective};
pub use ideal_point::ideal_point;
pub(crate) use ideal_point::{Reach, ideal_point_near};

use crate::cost::keep_nondominated;
use crate::error::Error;
use crate::front::Front;
use crate::graph::{Graph, MAX_COST};
use crate::memory::bytes;
use crate::monitor::{Monitor, Stop};
use crate::sparse::Sparse;

/// A multi-valued heuristic. The vectors of a node are mutually non-dominated and in
/// lexicographic order, and the goal has only the zero vector. A node with none is never entered.
#[derive(Clone, Debug)]
pub struct Heuristic {
    goal: u32,
    start: Option<u32>,
    objectives: usize,
    num_nodes: usize,
    /// The nodes that have vectors, in the order of their vectors.
    nodes: Vec<u32>,
    spans: Sparse<[u32; 2]>,
    values: Vec<u64>,
    consistent: OnceLock<bool>,
    /// Unlike `consistent`, never learnt later: a search must not depend on what ran before it.
    monotone: bool,
}

impl Heuristic {
    fn empty(graph: &Graph, goal: u32) -> Self {
        Self {
            goal,
            start: None,
            objectives: graph.num_objectives(),
            num_nodes: graph.num_nodes(),
            nodes: Vec::new(),
            spans: Sparse::new(graph.num_nodes(), [0; 2]),
            values: Vec::new(),
            consistent: OnceLock::new(),
            monotone: false,
        }
    }

    /// Gives `node` the vectors that have been appended to `values` since the last call.
    fn assign(&mut self, node: u32) {
        let begin = self.nodes.last().map_or(0, |&last| self.spans[last][1]);
        *self.spans.slot(node) = [begin, self.size() as u32];
        self.nodes.push(node);
    }

    /// One zero vector, at `node`.
    pub(crate) fn zero_at(graph: &Graph, node: u32) -> Self {
        let mut heuristic = Self::empty(graph, node);
        heuristic.values.resize(heuristic.objectives, 0);
        heuristic.assign(node);
        heuristic
    }

    /// Row `i` of `values` is a vector of `nodes[i]`. The caller vouches for admissibility, and
    /// with a `start` for the vectors being those of a query-directed MVH.
    pub fn from_vectors(
        graph: &Graph,
        (start, goal): (Option<u32>, u32),
        nodes: &[u32],
        values: &[u64],
    ) -> Result<Self, Error> {
        let d = graph.num_objectives();
        nodes.iter().chain([&goal]).chain(&start).try_for_each(|&node| graph.check_node(node))?;
        if values.len() != nodes.len() * d {
            return Err(Error::Length("the list of vectors"));
        }
        if !nodes.iter().zip(values.chunks(d)).any(|(&n, h)| n == goal && h.iter().all(|&x| x == 0))
        {
            return Err(Error::GoalNotZero);
        }
        let values: Vec<u64> = values.iter().map(|&value| value.min(MAX_COST)).collect();
        let heuristic = Self::collect(graph, goal, nodes, &values, true, &mut Monitor::default())?;
        Ok(Self { start, monotone: start.is_some(), ..heuristic })
    }

    /// The labels of a search from `goal`, or why it stopped. Unless they are `unsorted`, they
    /// came in lexicographic order and none dominates another of its node.
    fn from_labels(
        graph: &Graph,
        goal: u32,
        mut labels: Front,
        unsorted: bool,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        labels.stopped.map_or(Ok(()), Err)?;
        let nodes: Vec<u32> = (0..labels.len()).map(|i| labels.node(i)).collect();
        if nodes.is_empty() {
            return Ok(Self::zero_at(graph, goal));
        }
        let values = std::mem::take(&mut labels.costs);
        drop(labels);
        Self::collect(graph, goal, &nodes, &values, unsorted, monitor)
    }

    fn collect(
        graph: &Graph,
        goal: u32,
        nodes: &[u32],
        values: &[u64],
        unsorted: bool,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let mut heuristic = Self::empty(graph, goal);
        let d = heuristic.objectives;
        let used = || 2 * (size_of_val(values) + size_of_val(nodes));
        // Threads the rows of each node into a list, to group them without a sort.
        let mut first = Sparse::new(graph.num_nodes(), u32::MAX);
        let mut next = vec![0; nodes.len()];
        for (row, &node) in nodes.iter().enumerate().rev() {
            monitor.poll(0, used)?;
            next[row] = std::mem::replace(first.slot(node), row as u32);
        }
        heuristic.values.reserve_exact(values.len());
        let vector = |row: u32| &values[row as usize * d..][..d];
        let mut rows = Vec::new();
        for (row, &node) in (0..).zip(nodes) {
            if first[node] != row {
                continue;
            }
            let follow = |&row: &u32| Some(next[row as usize]).filter(|&row| row != u32::MAX);
            rows.extend(std::iter::successors(Some(row), follow));
            monitor.poll(rows.len() * (1 + rows.len() / 16), used)?;
            if unsorted {
                keep_nondominated(&mut rows, vector);
            }
            for row in rows.drain(..) {
                heuristic.values.extend_from_slice(vector(row));
            }
            heuristic.assign(node);
        }
        Ok(heuristic)
    }

    fn known_consistent(self) -> Self {
        Self { consistent: true.into(), monotone: true, ..self }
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

    pub fn vectors(&self, node: u32) -> ChunksExact<'_, u64> {
        let Range { start, end } = self.span(node);
        let d = self.objectives;
        self.values[start as usize * d..end as usize * d].chunks_exact(d)
    }

    pub fn is_single_valued(&self) -> bool {
        self.size() == self.nodes.len()
    }

    /// Whether each vector that covers the rest of a Pareto-optimal path, extended by the edge
    /// before, is covered in turn at that edge's tail. If so, ChooseH may skip the vectors that
    /// would put a child's f below its parent's.
    pub(crate) fn is_monotone(&self) -> bool {
        self.monotone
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

    pub(crate) fn check_graph(&self, graph: &Graph) -> Result<(), Error> {
        let same = (self.num_nodes, self.objectives) == (graph.num_nodes(), graph.num_objectives());
        if same { Ok(()) } else { Err(Error::ForeignHeuristic) }
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes(&self.nodes) + self.spans.bytes() + bytes(&self.values)
    }
}
