//! The core of a road network, which a graph keeps for its long queries. Bypassing the thin nodes takes
//! about as long as a few shortest-path searches, and leaves a tenth to a quarter of the nodes. It is the
//! idea of Dibbelt, Strasser and Wagner's TopoCore.
//!
//! Whether a query uses it follows from the query alone, so no answer depends on those before it.

use std::sync::TryLockError;
use std::time::Duration;

use super::core::Core;
use super::edges::has_thin_nodes;
use super::remainder::{Remainder, bits_for_shortcuts, drop_chosen};
use crate::model::{Direction, EdgeList, Edges, Network, NodeSet, Problem, Stop, Tuning};
use crate::runtime::{Monitor, Pool};
use crate::search::{Halt, Start, in_lanes};
use crate::sets::{Cost, Lane};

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
    let (make, _) = in_lanes(&Maker, graph.num_objectives(), bits_for_shortcuts(graph));
    make(graph, tuning, monitor)
}

struct Maker;

impl Start for Maker {
    type Output = fn(&dyn Network, &Tuning, &mut Monitor) -> Result<Option<Core>, Stop>;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
        Ok(bypass::<C>)
    }
}

/// Contracts thin nodes, with no search for witnesses.
fn bypass<C: Cost>(
    graph: &dyn Network,
    tuning: &Tuning,
    monitor: &mut Monitor,
) -> Result<Option<Core>, Stop> {
    let (mut left, count) = (Remainder::<C>::new(graph, monitor)?, graph.num_nodes());
    // Otherwise a Pareto-optimal path could pass a node twice, inside two shortcuts.
    let mut is_fixed = vec![false; count];
    for (tail, arc) in left.all().filter(|(_, arc)| arc.cost == C::ZERO) {
        (is_fixed[tail as usize], is_fixed[arc.head as usize]) = (true, true);
    }
    let scale = if graph.has_states() { tuning.turn_scale } else { 1.0 };
    while let Some(chosen) = thin_nodes(&left, is_fixed.clone(), (scale, tuning), monitor)? {
        left.contract((&chosen, 0), &Pool::new(1), monitor)?;
        drop_chosen(&mut is_fixed, &chosen);
    }
    if left.len() == count || left.len() as f64 > tuning.core_worth * count as f64 {
        return Ok(None);
    }
    let column = |i: usize| left.arcs.iter().map(|arc| arc.cost.lanes()[i].widen()).collect();
    let (tails, heads) = left.all().map(|(tail, arc)| (tail, arc.head)).unzip();
    let costs = (0..graph.num_objectives()).map(column).collect();
    let edges = EdgeList { tails, heads, costs, ..EdgeList::default() };
    let way_of = left.arcs.iter().map(|arc| arc.way).collect();
    left.arcs = Vec::new();
    // Shortcuts overlap, so a path of them may cost more than any sum is allowed to.
    Ok(Core::new(graph, (left.nodes, edges), (way_of, left.ways)).ok())
}

/// Nodes that few pairs of arcs lead through, and that are neither neighbours nor `blocked`, if they are
/// worth a round. Chains and dead ends go first, as bypassing a junction makes its neighbours denser.
fn thin_nodes<C: Cost>(
    left: &Remainder<C>,
    mut blocked: Vec<bool>,
    (scale, tuning): (f64, &Tuning),
    monitor: &mut Monitor,
) -> Result<Option<Vec<bool>>, Stop> {
    let (entering, mut chosen, mut count) = (left.entering(), vec![false; left.len()], 0.0);
    for most in [tuning.chain_pairs, tuning.junction_pairs].map(|it| (scale * it) as usize) {
        for node in 0..left.len() {
            let heads = || left.out(node as u32).iter().map(|arc| arc.head as usize);
            let is_thin = entering[node] as usize * heads().len() <= most;
            if is_thin && !blocked[node] && heads().all(|head| !chosen[head]) {
                (chosen[node], blocked[node], count) = (true, true, count + 1.0);
                heads().for_each(|head| blocked[head] = true);
            }
            monitor.poll(0, || 0)?;
        }
    }
    Ok((scale * count > tuning.round_worth * left.len() as f64).then_some(chosen))
}
