//! The one way in which searches reach a graph, whether its edges are stored or computed.

use std::ops::Range;

use super::edges::{Edges, Link};
use super::error::Error;
use super::heights::Heights;
use super::kept::Kept;
use super::sizes::MAX_COST;
use super::sparse::Sparse;
use super::states::{Slack, States};
use super::tolerance::Tolerance;

/// The nodes of a path whose edges are listed at once.
const FOLLOWED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// 0 going forward, and 1 going backward.
    pub(crate) fn side(self) -> usize {
        usize::from(self == Self::Backward)
    }

    pub fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// One objective of a stored graph, laid out for a search to read in place.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    /// By node, where its links begin.
    pub first_out: &'a [u32],
    pub links: &'a [Link],
    /// By link.
    pub costs: &'a [u32],
    /// By node, `NONE` unless a query has given it more edges.
    pub added: Option<&'a Sparse<u32>>,
}

/// How the nodes of a raster lie: row after row.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub rows: u32,
    pub columns: u32,
    /// The distance between rows, over that between columns.
    pub aspect: f64,
}

/// A raster without its bends, where no path costs more and all the states of a cell are one node.
#[derive(Clone, Copy)]
pub struct Relaxation<'a> {
    pub graph: &'a dyn Network,
    pub states: States,
    /// A bit for each objective in which the bends may change a distance.
    pub changed: u64,
}

impl Relaxation<'_> {
    #[inline(always)]
    pub fn node(&self, state: u32) -> u32 {
        self.states.place(state).0
    }
}

/// A graph of the nodes `0..num_nodes`, in which no simple path costs more than `MAX_COST`.
///
/// Edges are asked for in bulk, so a call through `dyn` costs little beside the work that it does.
pub trait Network: Sync {
    fn num_nodes(&self) -> usize;

    fn num_objectives(&self) -> usize;

    /// Appends the edges that leave `nodes`, or going backward those that enter them: node by node,
    /// and for one node in the same order every time.
    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges);

    /// The same edges for all nodes at once, if they are stored. The first call takes time and memory
    /// for each edge of the graph, so it is for a search that has proven long.
    fn column(&self, _direction: Direction, _objective: usize) -> Option<Column<'_>> {
        None
    }

    /// Where its core can be kept, if it is stored.
    fn kept_core(&self) -> Option<&Kept> {
        None
    }

    /// No simple path costs more in `objective`.
    fn ceiling(&self, _objective: usize) -> u64 {
        MAX_COST
    }

    /// If each edge costs just what it rises in `objective`, and nothing if it falls.
    fn heights(&self, _objective: usize) -> Option<Heights<'_>> {
        None
    }

    /// By node, whether it may begin or end a path but not lie inside one. It may stop short.
    fn zones(&self) -> &[bool] {
        &[]
    }

    /// By objective where costs were rounded, and otherwise empty.
    fn tolerances(&self) -> &[Tolerance] {
        &[]
    }

    /// Whether it has several *states* for a node of the user's graph, as turns and via points make.
    fn has_states(&self) -> bool {
        false
    }

    /// The node of the user's graph that `node` is at.
    fn original_node(&self, node: u32) -> u32 {
        node
    }

    /// The edge of the user's graph that `edge` follows, or `NONE` if it stays at a node.
    fn original_edge(&self, edge: u32) -> u32 {
        edge
    }

    /// Whether `node` is a zone only because the paths that pass it do so by its other states.
    fn is_split(&self, _node: u32) -> bool {
        false
    }

    /// A far smaller graph whose distances bound its own, if it has one.
    fn relaxation(&self) -> Option<Relaxation<'_>> {
        None
    }

    /// If the states of a cell can stand in for each other at a price in `objective`.
    fn slack(&self, _objective: usize) -> Option<Slack> {
        None
    }

    /// If the user's graph is a raster.
    fn lattice(&self) -> Option<Lattice> {
        None
    }

    fn implicit(&self) -> Option<&dyn Implicit> {
        None
    }
}

/// A graph that is never listed whole: its nodes come to light as a search expands them.
///
/// [`Network::num_nodes`] counts the nodes so far, and [`Network::list`] serves only those that have
/// been expanded, going forward.
pub trait Implicit: Network {
    /// Makes the edges of `node` ready, if they are not yet, and returns the memory that the graph now
    /// takes. Slow work tells `go_on` of that memory now and then. `None` ends the search.
    fn expand(&self, node: u32, go_on: &mut dyn FnMut(usize) -> bool) -> Option<usize>;

    /// Appends the vectors of an admissible H(`node`), end to end.
    fn estimate(&self, node: u32, out: &mut Vec<u64>);
}

impl dyn Network + '_ {
    #[inline]
    pub(crate) fn is_zone(&self, node: u32) -> bool {
        self.zones().get(node as usize) == Some(&true)
    }

    pub(crate) fn tolerance(&self, objective: usize) -> Tolerance {
        self.tolerances().get(objective).copied().unwrap_or(Tolerance::NONE)
    }

    pub(crate) fn check_node(&self, node: u32) -> Result<(), Error> {
        if (node as usize) < self.num_nodes() { Ok(()) } else { Err(Error::Node(node)) }
    }

    /// The edges of one node with all their costs, by way of `scratch`.
    #[inline]
    pub(crate) fn edges_at<'e>(
        &self,
        direction: Direction,
        node: u32,
        scratch: &'e mut Edges,
    ) -> impl Iterator<Item = (Link, &'e [u64])> + use<'e> {
        let objectives = self.num_objectives();
        scratch.clear();
        self.list(direction, &[node], 0..objectives, scratch);
        scratch.links.iter().copied().zip(scratch.costs.chunks_exact(objectives))
    }

    /// Tells `each` of `links`, which lead on from `node`, with its cost.
    pub(crate) fn follow(
        &self,
        direction: Direction,
        mut node: u32,
        links: &[Link],
        mut each: impl FnMut(Link, &[u64]),
    ) {
        let (width, mut edges, mut nodes) = (self.num_objectives(), Edges::default(), Vec::new());
        for links in links.chunks(FOLLOWED) {
            nodes.clear();
            nodes.extend(links.iter().map(|link| std::mem::replace(&mut node, link.head)));
            edges.clear();
            self.list(direction, &nodes, 0..width, &mut edges);
            let mut listed =
                edges.from.iter().zip(&edges.links).zip(edges.costs.chunks_exact(width));
            for step in nodes.iter().zip(links) {
                let found = listed.find(|it| it.0 == step);
                each(*step.1, found.expect("the links of a path are those of its graph").1);
            }
        }
    }

    /// The cost of following `links` from `node`.
    pub(crate) fn cost_along(&self, direction: Direction, node: u32, links: &[Link]) -> Vec<u64> {
        let mut sum = vec![0; self.num_objectives()];
        self.follow(direction, node, links, |_, cost| {
            sum.iter_mut().zip(cost).for_each(|(sum, cost)| *sum += cost);
        });
        sum
    }
}
