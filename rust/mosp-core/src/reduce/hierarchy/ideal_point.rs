//! The ideal point of a query's space, without a queue. Only the core has cycles, and a table has the
//! distances across it. So one sweep up from the sink and one down to the source do for the rest.

use super::space::{Bundle, SINK, Space};
use crate::bounds::UNREACHED;
use crate::model::{Heuristic, MAX_COST, Network};

/// For the `graph` of `space`, unless that has a core without a table.
pub fn ideal_point(graph: &dyn Network, space: &Space) -> Option<Heuristic> {
    match graph.num_objectives() {
        2 => of_width::<2>(graph, space),
        3 => of_width::<3>(graph, space),
        _ => of_width::<0>(graph, space),
    }
}

/// `WIDTH` is the number of objectives, or 0 for any.
fn of_width<const WIDTH: usize>(graph: &dyn Network, space: &Space) -> Option<Heuristic> {
    let (hierarchy, width) =
        (space.hierarchy, if WIDTH == 0 { graph.num_objectives() } else { WIDTH });
    let in_core = hierarchy.core.nodes.len();
    // A core that is out of reach may be large, and takes no room.
    let first = if space.touches_core { 0 } else { in_core };
    let across = if space.touches_core { Some(hierarchy.distances.as_ref()?) } else { None };
    let at = |node: u32| (node as usize - first) * width;
    let mut least = vec![UNREACHED; at(graph.num_nodes() as u32)];
    let follow = |least: &mut [u64], &Bundle { ends: [tail, head], apex, .. }: &Bundle| {
        for (i, cost) in apex[..width].iter().enumerate() {
            let through = least[at(head) + i].saturating_add(*cost);
            least[at(tail) + i] = through.min(least[at(tail) + i]);
        }
    };
    least[at(in_core as u32 + SINK)..][..width].fill(0);
    space.down.iter().for_each(|bundle| follow(&mut least, bundle));
    across.into_iter().for_each(|table| table.spread(&mut least[..in_core * width], width));
    space.up.iter().rev().for_each(|bundle| follow(&mut least, bundle));
    let mut heuristic = Heuristic::empty(graph, in_core as u32 + SINK);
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
