//! What contracting a whole graph begins with.

use crate::model::{Direction, Edges, Link, NONE, Network, Stop, Tuning};
use crate::runtime::Monitor;

/// The nodes that show whether a graph is worth contracting.
const SAMPLE: usize = 256;

/// Whether enough nodes have at `most` so many neighbours. Meshes and roadmaps have next to none, and
/// contracting those only adds arcs.
pub fn has_thin_nodes(graph: &dyn Network, most: usize, tuning: &Tuning) -> bool {
    let (nodes, mut edges) = (graph.num_nodes(), Edges::default());
    let mut neighbours = |node: u32| {
        edges.clear();
        for direction in [Direction::Forward, Direction::Backward] {
            graph.list(direction, &[node], 0..1, &mut edges);
        }
        // With turns, it is the user's graph that tells.
        let real = edges.links.iter().filter(|link| graph.original_edge(link.edge) != NONE);
        let mut heads: Vec<u32> = real.map(|link| graph.original_node(link.head)).collect();
        heads.sort_unstable();
        heads.chunk_by(|a, b| a == b).count()
    };
    // A prime stride falls on no one column of a grid.
    let sample = (0..SAMPLE.min(nodes) as u64)
        .map(|i| neighbours((i * 2_654_435_761 % nodes as u64) as u32));
    let (all, thin) = sample
        .filter(|&it| it > 0)
        .fold((0.0, 0.0), |(all, thin), it| (all + 1.0, thin + f64::from(it <= most)));
    nodes > 0 && thin >= tuning.core_thin * all
}

/// Gives `each` the edges that can lie inside a path, by tail: no loops, and none at a zone. It returns
/// the bytes that it holds.
pub fn each_edge(
    graph: &dyn Network,
    monitor: &mut Monitor,
    mut each: impl FnMut(u32, Link, &[u64]) -> usize,
) -> Result<(), Stop> {
    let (width, mut batch, mut held) = (graph.num_objectives(), Edges::default(), 0);
    let nodes: Vec<u32> =
        (0..graph.num_nodes() as u32).filter(|&node| !graph.is_zone(node)).collect();
    for nodes in nodes.chunks(256) {
        batch.clear();
        graph.list(Direction::Forward, nodes, 0..width, &mut batch);
        for ((&tail, &link), cost) in
            batch.from.iter().zip(&batch.links).zip(batch.costs.chunks_exact(width))
        {
            if link.head != tail && !graph.is_zone(link.head) {
                held = each(tail, link, cost);
            }
        }
        monitor.poll(batch.links.len() / 4, || held)?;
    }
    Ok(())
}
