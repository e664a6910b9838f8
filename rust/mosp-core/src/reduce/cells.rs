//! Joins the ends of a query to a core, as in overlay graphs. A path reaches the core from its start
//! within the start's *cell*: the contracted nodes that it can get to first. It leaves by the goal's.

use foldhash::{HashMap, HashMapExt};

use super::core::Core;
use super::view::View;
use crate::model::{Direction, Edges, Link, NodeSet, Problem, Stop, bytes};
use crate::runtime::Monitor;

/// The graph of `problem` is that of `core`, or that with several ends joined. The nodes of `core` are
/// in ascending order, and none is a zone.
pub fn view_by_cells<'a>(
    core: &'a Core,
    problem: &Problem,
    monitor: &mut Monitor,
) -> Result<View<'a>, Stop> {
    let (graph, ends) = (problem.graph, [problem.origin, problem.target.expect("it is a query")]);
    let in_core = |node: u32| core.nodes.binary_search(&node).ok().map(|it| it as u32);
    let mut cells = [(); 2].map(|()| NodeSet::new(graph.num_nodes()));
    let (mut arcs, mut costs, mut scratch) = (Vec::new(), Vec::new(), Edges::default());
    for (side, direction) in [Direction::Forward, Direction::Backward].into_iter().enumerate() {
        let (mut next, near) = (0, ends[side]);
        if in_core(near).is_none() {
            cells[side].add(near);
        }
        while let Some(&node) = cells[side].nodes.get(next) {
            next += 1;
            for (Link { head: other, edge }, cost) in graph.edges_at(direction, node, &mut scratch)
            {
                if graph.is_zone(other) && other != ends[1 - side] {
                    continue;
                } else if in_core(other).is_none() {
                    cells[side].add(other);
                }
                // The start's cell has all the edges that leave its nodes already.
                if side == 1 && cells[0].has(other) {
                    continue;
                }
                let [tail, head] = if side == 0 { [node, other] } else { [other, node] };
                arcs.push((tail, Link { head, edge }));
                costs.extend_from_slice(cost);
            }
            monitor.poll(scratch.links.len(), || 3 * bytes(&costs) + 8 * bytes(&arcs))?;
        }
    }
    let (mut view, mut names) = (View::new(core, cells[0].len() + cells[1].len()), HashMap::new());
    let mut name = |view: &mut View, node: u32| {
        *names
            .entry(node)
            .or_insert_with(|| in_core(node).unwrap_or_else(|| view.graph.add_node(node)))
    };
    [view.source, view.sink] = ends.map(|end| name(&mut view, end));
    for ((tail, link), cost) in arcs.into_iter().zip(costs.chunks_exact(problem.objectives())) {
        let edge = [name(&mut view, tail), name(&mut view, link.head), view.ramp(vec![link])];
        view.graph.add_edge(edge, cost);
    }
    Ok(view)
}
