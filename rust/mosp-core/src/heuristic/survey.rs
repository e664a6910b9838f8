//! What the shortest paths in each objective tell of a query.

use std::borrow::Cow;

use super::Heuristic;
use crate::graph::{Graph, Link};
use crate::monitor::{Monitor, Stop};
use crate::paths::NONE;
use crate::search::Problem;
use crate::sparse::Sparse;

pub struct Survey<'a> {
    pub ideal: Cow<'a, Heuristic>,
    /// For each objective, the cost of a path that is shortest in it. Empty if none is known.
    pub extremes: Vec<Vec<u64>>,
    /// The mean number of edges on those paths.
    pub edges: usize,
}

impl<'a> Survey<'a> {
    /// `paths` has the edges of one path for each objective, or of none.
    pub(super) fn new(graph: &Graph, ideal: Cow<'a, Heuristic>, paths: &[Vec<u32>]) -> Self {
        let edges = paths.iter().map(Vec::len).sum::<usize>() / graph.num_objectives();
        Self { ideal, extremes: paths.iter().map(|path| cost_of(graph, path)).collect(), edges }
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
        Ok(Self::new(problem.graph, Cow::Borrowed(given), &paths.unwrap_or_default()))
    }

    /// The memory that the survey has added.
    pub fn bytes(&self) -> usize {
        if let Cow::Owned(ideal) = &self.ideal { ideal.bytes() } else { 0 }
    }
}

pub(super) fn cost_of(graph: &Graph, edges: &[u32]) -> Vec<u64> {
    let sum = |i: usize| edges.iter().map(|&edge| graph.costs(i)[edge as usize]).sum();
    (0..graph.num_objectives()).map(sum).collect()
}

/// The edges of a path to the goal along which `objective` of h falls by all that each edge costs.
fn tight_path(
    &Problem { graph, direction, origin, .. }: &Problem,
    heuristic: &Heuristic,
    objective: usize,
    monitor: &mut Monitor,
) -> Result<Option<Vec<u32>>, Stop> {
    let h = |node: u32| heuristic.vectors(node).next().map(|h| h[objective]);
    let mut back = Sparse::new(graph.num_nodes(), Link { head: NONE, edge: NONE });
    back.slot(origin).head = origin;
    let (mut reached, mut next) = (vec![origin], 0);
    while let Some(&node) = reached.get(next).filter(|_| back[heuristic.goal()].head == NONE) {
        next += 1;
        let links =
            if node == origin || !graph.is_zone(node) { graph.links(direction, node) } else { &[] };
        monitor.poll(links.len(), || back.bytes())?;
        for &Link { head, edge } in links {
            let through = h(head).map(|h| h.saturating_add(graph.costs(objective)[edge as usize]));
            if through.is_some() && through == h(node) && back[head].head == NONE {
                *back.slot(head) = Link { head: node, edge };
                reached.push(head);
            }
        }
    }
    let last = Some(back[heuristic.goal()]).filter(|link| link.head != NONE);
    let links = std::iter::successors(last, |link| Some(back[link.head]));
    Ok(last.map(|_| links.map(|link| link.edge).take_while(|&edge| edge != NONE).collect()))
}
