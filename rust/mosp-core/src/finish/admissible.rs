//! A heuristic of the user's cannot be proven admissible, but a path that was found can refute it.

use crate::model::{Direction, Edges, Front, Heuristic, Link, Network, dominates};
use crate::runtime::Monitor;

/// The edges and vectors that are looked at, or as many as the search has generated labels.
const LEAST_WORK: u64 = 200_000;
/// A prime, whose multiples visit all solutions in a scattered order.
const STRIDE: u64 = 4_294_967_291;

/// A node from which the rest of one of the paths is covered by none of the node's vectors.
pub fn refuting_node(
    front: &Front,
    heuristic: &Heuristic,
    graph: &dyn Network,
    monitor: &mut Monitor,
) -> Option<u32> {
    let (count, mut left) = (front.len() as u64, front.stats.generated.max(LEAST_WORK));
    let least_in = |i: usize| (0..front.len()).min_by_key(|&solution| front.cost(solution)[i]);
    let scattered = (0..count).map(|i| (i * STRIDE % count) as usize);
    let (mut scratch, mut most) = (Edges::default(), vec![0; front.objectives]);
    let tolerances: Vec<_> = (0..front.objectives).map(|i| graph.tolerance(i)).collect();
    for solution in (0..front.objectives).filter_map(least_in).chain(scattered) {
        let (mut rest, mut work) = (vec![0; front.objectives], 0);
        let hops = || front.paths.walk_back(front.leaves[solution]);
        for (hop, tail) in hops().zip(hops().skip(1).map(|it| it.node)) {
            let link = Link { head: hop.node, edge: hop.edge };
            let found =
                graph.edges_at(Direction::Forward, tail, &mut scratch).find(|it| it.0 == link);
            let (_, cost) = found.expect("it is a path of the graph");
            rest.iter_mut().zip(cost).for_each(|(rest, cost)| *rest += cost);
            (0..rest.len()).for_each(|i| most[i] = rest[i] + tolerances[i].at(rest[i]));
            // A query-directed MVH promises nothing for any other start.
            let binding = heuristic.start().is_none_or(|start| start == tail);
            if binding && !heuristic.vectors(tail).any(|h| dominates(h, &most)) {
                return Some(tail);
            }
            work += scratch.links.len() + heuristic.span(tail).len() / 2;
        }
        left = left.checked_sub(work as u64)?;
        monitor.poll(work, || 0).ok()?;
    }
    None
}
