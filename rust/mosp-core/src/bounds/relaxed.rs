//! A query and its sets of nodes, between a graph and its [`Relaxation`].

use super::stepping::Stepping;
use crate::model::{NodeSet, Problem, Relaxation, Stop};
use crate::runtime::Monitor;

pub fn problem<'a>(problem: &Problem<'a>, relaxation: Relaxation<'a>) -> Problem<'a> {
    let (origin, target) =
        (relaxation.node(problem.origin), problem.target.map(|it| relaxation.node(it)));
    Problem { graph: relaxation.graph, origin, target, ..problem.clone() }
}

fn states(cell: u32, problem: &Problem, relaxation: Relaxation) -> impl Iterator<Item = u32> {
    let nodes = problem.graph.num_nodes() as u32;
    relaxation.states.of(cell).take_while(move |&it| it < nodes)
}

/// The cells of these `nodes`, if it has all the states of each.
pub fn cells_of(nodes: &NodeSet, problem: &Problem, relaxation: Relaxation) -> Option<NodeSet> {
    let (mut cells, mut count) = (NodeSet::new(relaxation.graph.num_nodes()), 0);
    for cell in nodes.nodes.iter().map(|&it| relaxation.node(it)) {
        if !cells.has(cell) {
            cells.add(cell);
            count += states(cell, problem, relaxation).count();
        }
    }
    (count == nodes.len()).then_some(cells)
}

/// The states of the cells that a path can pass within a `limit` on an `objective`, unless they are over
/// `most`. `rest` is a consistent bound by cell.
pub fn ellipse(
    (problem, relaxation): (&Problem, Relaxation),
    (objective, rest, limit): (usize, impl Fn(u32) -> u64, u64),
    most: usize,
    monitor: &mut Monitor,
) -> Result<Option<NodeSet>, Stop> {
    let (graph, origin) = (relaxation.graph, relaxation.node(problem.origin));
    let mut nodes = NodeSet::new(problem.graph.num_nodes());
    let admit = |cell: u32, key: u64| {
        if key <= limit {
            states(cell, problem, relaxation).for_each(|state| nodes.add(state));
        }
        key <= limit
    };
    let done =
        |it: &Stepping| it.radius() > limit || it.scanned() * relaxation.states.ways() > most;
    let mut search = Stepping::new(graph.num_nodes(), problem.direction, objective, origin);
    search.run_guided(graph, (None, rest), done, admit, monitor)?;
    Ok((search.radius() > limit).then_some(nodes))
}
