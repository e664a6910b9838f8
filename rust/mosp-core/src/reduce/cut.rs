//! Copies the [`Region`] of a query out of its graph.

use crate::bounds::{BackwardSearches, Stepping, UNREACHED};
use crate::model::{
    Direction, Edges, Link, MAX_COST, NONE, Network, Packed, Problem, Provenance, Region, Sparse,
    Stop, bytes, ranks_by_descending, reserve,
};
use crate::runtime::{Monitor, Pool};
use crate::search::bits_for;

/// Nodes whose edges are listed at once.
const BATCH: usize = 256;

/// The nodes that are inside `searches`, whose ideal point is within `max_costs`. A search under a
/// `mean` of its sums gives them a better order than the ideal point does.
pub fn cut(
    mut searches: BackwardSearches,
    mean: Option<Stepping>,
    pool: &Pool,
    monitor: &mut Monitor,
) -> Result<Region, Stop> {
    let Problem { graph, origin, target, .. } = searches.problem;
    let ends = [origin, target.expect("it is a query")];
    searches.inside.iter_mut().for_each(|inside| ends.iter().for_each(|&end| inside.add(end)));
    searches.complete(pool, monitor)?;
    let all = || (0..graph.num_nodes() as u32).collect();
    let mut nodes = searches.inside.take().map_or_else(all, |it| it.nodes);
    let leads_on = |node| (0..searches.ideal.len()).all(|i| searches.bound(node, i) != UNREACHED);
    nodes.retain(|&node| ends.contains(&node) || !graph.is_zone(node) && leads_on(node));
    monitor.poll(nodes.len() / 8, || 0)?;
    let copy = match searches.ideal.len() {
        2 => copy::<2>,
        3 => copy::<3>,
        _ => copy::<0>,
    };
    monitor.holding(searches.bytes(), |monitor| copy(&searches, &nodes, mean, monitor))
}

/// The region's nodes in their order.
struct Numbering {
    /// By node of the graph, and the other way round.
    ids: Sparse<u32>,
    nodes: Vec<u32>,
    /// By node of the region: its ideal point, by objective.
    bounds: Vec<u64>,
    distances: Vec<f32>,
}

/// `scale` is by objective.
fn number(
    searches: &BackwardSearches,
    nodes: &[u32],
    scale: &[f32],
    monitor: &mut Monitor,
) -> Result<Numbering, Stop> {
    let (width, lead) = (scale.len(), searches.problem.order[0]);
    monitor.fits(2 * nodes.len() * width * size_of::<u64>())?;
    let mut bounds = vec![0; nodes.len() * width];
    for objective in 0..width {
        for (bound, &node) in bounds.chunks_exact_mut(width).zip(nodes) {
            bound[objective] = searches.bound(node, objective).min(MAX_COST);
        }
        monitor.poll(nodes.len() / 8, || 0)?;
    }
    let distance = |bound: &[u64]| {
        bound.iter().zip(scale).map(|(&h, scale)| h as i64 as f32 * scale).sum::<f32>()
    };
    // The other lanes order the nodes that the first cannot tell apart.
    let key = |bound: &[u64]| bound[lead] as i64 as f32 * scale[lead] + 1e-3 * distance(bound);
    let keys: Vec<f32> = bounds.chunks_exact(width).map(key).collect();
    monitor.poll(nodes.len() / 8, || 0)?;
    let ranks = ranks_by_descending(&keys);
    drop(keys);
    let (mut ids, mut places) = (Sparse::new(searches.num_nodes(), NONE), vec![0u32; nodes.len()]);
    for (place, (&node, rank)) in (0..).zip(nodes.iter().zip(ranks)) {
        (*ids.slot(node), places[rank as usize]) = (rank, place);
        monitor.poll(0, || 0)?;
    }
    let mut sorted = Vec::with_capacity(bounds.len());
    for &place in &places {
        sorted.extend_from_slice(&bounds[place as usize * width..][..width]);
        monitor.poll(0, || 0)?;
    }
    let nodes = places.iter().map(|&place| nodes[place as usize]).collect();
    Ok(Numbering {
        ids,
        nodes,
        distances: sorted.chunks_exact(width).map(distance).collect(),
        bounds: sorted,
    })
}

/// `WIDTH` is the number of objectives, or 0 for any.
fn copy<const WIDTH: usize>(
    searches: &BackwardSearches,
    nodes: &[u32],
    mean: Option<Stepping>,
    monitor: &mut Monitor,
) -> Result<Region, Stop> {
    let Problem { graph, direction, origin, target, ref order, .. } = searches.problem;
    let (target, width) =
        (target.expect("it is a query"), if WIDTH == 0 { order.len() } else { WIDTH });
    let (range, max_costs, mut scale) =
        (searches.range(), searches.excess_bounds(), vec![0.0; width]);
    order.iter().zip(&range.extent).for_each(|(&i, &extent)| scale[i] = 1.0 / extent as f32);
    let Numbering { ids, nodes, bounds, distances } = number(searches, nodes, &scale, monitor)?;
    let distances = mean.map_or(distances, |search| {
        let distance = |&node: &u32| Some(search.distance(node)).filter(|&it| it != UNREACHED);
        nodes.iter().map(|node| distance(node).unwrap_or(0) as f32).collect()
    });
    let mut region = Region {
        origin: ids[origin],
        target: ids[target],
        first_out: vec![0; nodes.len() + 1],
        costs: Packed::new(width, bits_for(range.reach())),
        range,
        distances,
        ..Region::default()
    };
    let (mut edges, mut links, mut costs) = (Edges::default(), Vec::new(), Vec::new());
    for batch in nodes.chunks(BATCH) {
        edges.clear();
        graph.list(direction, batch, 0..width, &mut edges);
        monitor.poll(edges.links.len() / 2, || {
            region.bytes() + bytes(&links) + ids.bytes() + bytes(&bounds)
        })?;
        let (first, mut arc) = (region.heads.len(), region.heads.len());
        costs.resize(costs.len().max(edges.costs.len()), 0);
        resize(&mut region.heads, arc + edges.links.len(), 0);
        resize(&mut links, arc + edges.links.len(), Link::default());
        for ((&from, &link), cost) in
            edges.from.iter().zip(&edges.links).zip(edges.costs.chunks_exact(width))
        {
            let (tail, head) = (ids[from], ids[link.head]);
            if (head == NONE) | (head == tail) | (head == region.origin) | (tail == region.target) {
                continue;
            }
            let (h, next) = (
                &bounds[tail as usize * width..][..width],
                &bounds[head as usize * width..][..width],
            );
            let mut within = true;
            for (reduced, &i) in
                costs[(arc - first) * width..][..width].iter_mut().zip(&order[..width])
            {
                *reduced = cost[i].saturating_add(next[i]).saturating_sub(h[i]);
                within &= *reduced <= max_costs[i];
            }
            (region.heads[arc], links[arc]) = (head, link);
            region.first_out[tail as usize + 1] += u32::from(within);
            arc += usize::from(within);
        }
        region.costs.extend(&costs[..(arc - first) * width]);
        region.heads.truncate(arc);
        links.truncate(arc);
    }
    (1..region.first_out.len()).for_each(|i| region.first_out[i] += region.first_out[i - 1]);
    let backward = direction == Direction::Backward;
    region.provenance = Provenance { root: origin, backward, order: order.clone(), links };
    Ok(region)
}

fn resize<T: Copy>(items: &mut Vec<T>, len: usize, value: T) {
    reserve(items, len - items.len());
    items.resize(len, value);
}
