//! The core of a road network, which a graph keeps for its long queries. Bypassing the thin nodes takes
//! about as long as a few shortest-path searches, and leaves a tenth to a quarter of the nodes. It is the
//! idea of Dibbelt, Strasser and Wagner's TopoCore.
//!
//! Whether a query uses it follows from the query alone, so no answer depends on those before it.

use std::sync::TryLockError;
use std::time::Duration;

use super::chains::{Arcs, bypass};
use super::core::Core;
use super::edges::{edges_of, has_thin_nodes};
use super::ways::Ways;
use crate::model::{Direction, EdgeList, Edges, Network, NodeSet, Problem, Stop, Tuning};
use crate::runtime::Monitor;

/// It is made only with this much time left for each node, which is several times what it takes.
const TIME: Duration = Duration::from_micros(2);
const WAIT: Duration = Duration::from_millis(1);

/// The core of `graph`, if the query of `problem` gains by it and the limits allow.
pub fn core_for<'a>(
    graph: &'a dyn Network,
    problem: &Problem,
    monitor: &mut Monitor,
) -> Option<&'a Core> {
    let kept = graph.kept_core()?;
    // The inner `None` is for a graph that has no core worth having.
    let made = || kept.get::<Option<Core>>();
    let sizes = problem.tuning.core_from..problem.tuning.core_until;
    let may_have = sizes.contains(&(graph.num_nodes() as f64)) && !matches!(made(), Some(None));
    if !(may_have && is_long(problem, monitor).ok()?) {
        return None;
    }
    while made().is_none() && monitor.has_time(TIME * graph.num_nodes() as u32) {
        let turn = kept.making.try_lock();
        if let Err(TryLockError::WouldBlock) = turn {
            std::thread::sleep(WAIT);
            monitor.look().ok()?;
        } else if made().is_none() {
            kept.keep(make(graph, problem.tuning, monitor).ok()?);
        }
    }
    made()?.as_ref()
}

fn is_long(problem: &Problem, monitor: &mut Monitor) -> Result<bool, Stop> {
    let (graph, mut edges) = (problem.graph, Edges::default());
    let (mut seen, mut scanned) = ([(); 2].map(|()| NodeSet::new(graph.num_nodes())), [0; 2]);
    seen.iter_mut().zip([Some(problem.origin), problem.target]).for_each(|(seen, end)| {
        seen.add(end.expect("it is a query"));
    });
    while seen[0].len() + seen[1].len()
        < (graph.num_nodes() as f64 * problem.tuning.core_seen) as usize
    {
        let side = usize::from(seen[1].len() < seen[0].len());
        let level = &seen[side].nodes[std::mem::replace(&mut scanned[side], seen[side].len())..];
        if level.is_empty() || level.iter().any(|&node| seen[1 - side].has(node)) {
            return Ok(false);
        }
        edges.clear();
        graph.list([Direction::Forward, Direction::Backward][side], level, 0..1, &mut edges);
        edges.links.iter().for_each(|link| seen[side].add(link.head));
        monitor.poll(edges.links.len() / 4, || 0)?;
    }
    Ok(true)
}

fn make(graph: &dyn Network, tuning: &Tuning, monitor: &mut Monitor) -> Result<Option<Core>, Stop> {
    // A grid keeps half its nodes and all its arcs, which on a large one is not worth the memory.
    let neighbours = if graph.num_nodes() as f64 > tuning.core_grid_until { 3 } else { 4 };
    if !has_thin_nodes(graph, neighbours, tuning) {
        return Ok(None);
    }
    let (count, width) = (graph.num_nodes(), graph.num_objectives());
    let Edges { from, links, costs } = edges_of(graph, monitor)?;
    let (mut first_out, mut free) = (vec![0; count + 1], Vec::new());
    for ((tail, link), cost) in from.into_iter().zip(&links).zip(costs.chunks_exact(width)) {
        first_out[tail as usize + 1] += 1;
        if cost.iter().all(|&cost| cost == 0) {
            free.extend([tail, link.head]);
        }
    }
    (1..=count).for_each(|node| first_out[node] += first_out[node - 1]);
    let heads = links.iter().map(|link| link.head).collect();
    let mut arcs = Arcs { first_out, heads, costs, way_of: Vec::new() };
    let mut ways = Ways { edges: links, pairs: Vec::new() };
    let ceilings: Vec<u64> = (0..width).map(|i| graph.ceiling(i)).collect();
    let nodes = bypass((&mut arcs, &mut ways), (free, &ceilings), monitor)?;
    if nodes.len() == count || nodes.len() as f64 > tuning.core_worth * count as f64 {
        return Ok(None);
    }
    let tails = (0..nodes.len() as u32).flat_map(|node| arcs.of(node).map(move |_| node)).collect();
    let column = |i: usize| arcs.costs.iter().skip(i).step_by(width).copied().collect();
    let costs = (0..width).map(column).collect();
    let edges = EdgeList { tails, heads: arcs.heads, costs, ..EdgeList::default() };
    // Shortcuts overlap, so a path of them may cost more than any sum is allowed to.
    Ok(Core::new(graph, (nodes, edges), (arcs.way_of, ways)).ok())
}
