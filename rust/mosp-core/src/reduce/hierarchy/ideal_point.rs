//! The ideal point of a query's space, without a queue. Only the core has cycles, so one sweep up from
//! the sink and one down to the source do for the rest.

use super::space::{SINK, Space};
use crate::bounds::UNREACHED;
use crate::model::{EdgeList, Heuristic, MAX_COST, Network};

/// A core is swept too if it has at most this many edges for each bundle, and settles in so many passes.
const CORE_EDGES: usize = 4;
const PASSES: usize = 16;

/// For the `graph` that has the nodes of `space` by these `names`, unless its `core` is too large.
pub fn ideal_point(
    graph: &dyn Network,
    (space, names): (&Space, &[u32]),
    core: &EdgeList,
) -> Option<Heuristic> {
    match graph.num_objectives() {
        2 => of_width::<2>(graph, (space, names), core),
        3 => of_width::<3>(graph, (space, names), core),
        _ => of_width::<0>(graph, (space, names), core),
    }
}

/// `WIDTH` is the number of objectives, or 0 for any.
fn of_width<const WIDTH: usize>(
    graph: &dyn Network,
    (space, names): (&Space, &[u32]),
    core: &EdgeList,
) -> Option<Heuristic> {
    if core.tails.len().max(core.num_nodes) > CORE_EDGES * space.bundles.len() && space.touches_core
    {
        return None;
    }
    // A core that is out of reach may be large, and takes no room.
    let first = if space.touches_core { 0 } else { core.num_nodes };
    let width = if WIDTH == 0 { graph.num_objectives() } else { WIDTH };
    let at = |node: u32| names[node as usize] as usize - first;
    let mut least = vec![UNREACHED; (graph.num_nodes() - first) * width];
    let sweep = |least: &mut [u64], bundles: &[_]| {
        for &(tail, head, kind) in bundles.iter().rev() {
            let apex = space.apex(kind, width);
            relax(least, (at(tail), at(head), width), |i| apex[i]);
        }
    };
    // One pass of Bellman and Ford's algorithm. Every other one runs backward.
    let improves = |least: &mut [u64], pass: usize| {
        let (edges, columns) = (core.tails.len(), &core.costs[..width]);
        let in_turn = |it: usize| if pass.is_multiple_of(2) { edges - 1 - it } else { it };
        (0..edges).map(in_turn).fold(false, |any, it| {
            let (tail, head) = (core.tails[it] as usize, core.heads[it] as usize);
            any | relax(least, (tail, head, width), |i| columns[i][it])
        })
    };
    let (up, down) = space.bundles.split_at(space.first_down);
    least[at(SINK) * width..][..width].fill(0);
    sweep(&mut least, down);
    if space.touches_core {
        (0..PASSES).find(|&pass| !improves(&mut least, pass))?;
    }
    sweep(&mut least, up);
    let mut heuristic = Heuristic::empty(graph, names[SINK as usize]);
    heuristic.values.reserve(least.len());
    heuristic.nodes.reserve(least.len() / width);
    for (node, vector) in (first as u32..).zip(least.chunks_exact(width)) {
        if vector.iter().all(|&cost| cost <= MAX_COST) {
            heuristic.values.extend_from_slice(vector);
            heuristic.assign(node);
        }
    }
    Some(heuristic.known_consistent())
}

/// Says whether the way on from `head` improves `tail` in any objective.
#[inline(always)]
fn relax(
    least: &mut [u64],
    (tail, head, width): (usize, usize, usize),
    cost: impl Fn(usize) -> u64,
) -> bool {
    (0..width).fold(false, |improved, i| {
        let through = least[head * width + i].saturating_add(cost(i));
        let known = &mut least[tail * width + i];
        improved | (through < std::mem::replace(known, through.min(*known)))
    })
}
