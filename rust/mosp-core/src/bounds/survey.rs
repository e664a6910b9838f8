//! What the shortest paths in each objective tell of a query.

use std::borrow::Cow;

use crate::model::{Edges, Heuristic, Link, NONE, Problem, Sparse, Stop};
use crate::runtime::Monitor;

pub struct Survey<'a> {
    pub ideal: Cow<'a, Heuristic>,
    /// For each objective, the cost of a path that is shortest in it. Empty if none is known.
    pub extremes: Vec<Vec<u64>>,
    /// The mean number of edges on those paths.
    pub edges: usize,
}

impl<'a> Survey<'a> {
    /// `paths` has the edges of one path for each objective, or of none.
    pub(super) fn new(ideal: Cow<'a, Heuristic>, problem: &Problem, paths: &[Vec<Link>]) -> Self {
        let edges = paths.iter().map(Vec::len).sum::<usize>() / problem.objectives();
        Self { ideal, extremes: paths.iter().map(|path| problem.cost_of(path)).collect(), edges }
    }

    /// Reads the paths off a consistent single-valued heuristic, which spares the Dijkstras. One
    /// that is looser than the ideal point shows none.
    pub fn along(
        problem: &Problem,
        given: &'a Heuristic,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let paths = (0..problem.objectives()).map(|i| tight_path(problem, given, i, monitor));
        let paths: Option<Vec<_>> = paths.collect::<Result<_, _>>()?;
        Ok(Self::new(Cow::Borrowed(given), problem, &paths.unwrap_or_default()))
    }

    /// The memory that the survey has added.
    pub fn bytes(&self) -> usize {
        if let Cow::Owned(ideal) = &self.ideal { ideal.bytes() } else { 0 }
    }
}

/// The edges of a path to the goal along which `objective` of h falls by all that each edge costs.
fn tight_path(
    &Problem { graph, direction, origin, .. }: &Problem,
    heuristic: &Heuristic,
    objective: usize,
    monitor: &mut Monitor,
) -> Result<Option<Vec<Link>>, Stop> {
    let h = |node: u32| heuristic.vectors(node).next().map(|h| h[objective]);
    let mut back = Sparse::new(graph.num_nodes(), Link { head: NONE, edge: NONE });
    back.slot(origin).head = origin;
    let (mut reached, mut next, mut scratch) = (vec![origin], 0, Edges::default());
    while let Some(&node) = reached.get(next).filter(|_| back[heuristic.goal()].head == NONE) {
        next += 1;
        let passable = node == origin || !graph.is_zone(node);
        monitor.poll(4, || back.bytes())?;
        for (Link { head, edge }, cost) in
            graph.edges_at(direction, node, &mut scratch).filter(|_| passable)
        {
            let through = h(head).map(|h| h.saturating_add(cost[objective]));
            if through.is_some() && through == h(node) && back[head].head == NONE {
                *back.slot(head) = Link { head: node, edge };
                reached.push(head);
            }
        }
    }
    let (mut path, mut node) = (Vec::new(), heuristic.goal());
    while node != origin {
        if back[node].head == NONE {
            return Ok(None);
        }
        path.push(Link { head: node, edge: back[node].edge });
        node = back[node].head;
    }
    path.reverse();
    Ok(Some(path))
}
