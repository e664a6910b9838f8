//! The order of contraction. Each round takes the nodes that are cheaper to contract than all their
//! neighbours. Those are tasks that do not depend on each other, so any threads give the same result.

use std::time::Duration;

use super::layout::Hierarchy;
use super::outline::Outline;
use super::remainder::{Arc, Remainder};
use super::witness::{Shortcut, Witnesses};
use crate::model::{Error, NONE, Network, Stop, Tuning, push};
use crate::reduce::edges::{edges_of, has_thin_nodes};
use crate::runtime::{Monitor, Pool, Progress};
use crate::search::{Halt, Start, bits_for, in_lanes};
use crate::sets::Cost;

/// The priorities from which a round takes its bar.
const SAMPLE: usize = 256;
/// The nodes of one task.
const TASK: usize = 32;
/// About what laying out the hierarchy takes for each arc.
const WIND_UP: Duration = Duration::from_nanos(400);
/// The labels of a witness search, to contract a node and to weigh it. More saves few arcs.
const EFFORT: usize = 400;
const WEIGHING_EFFORT: usize = 40;
/// A node stays in the core if it would add this many more arcs than it removes, or has this many
/// pairs of arcs. A smaller, denser core is slower to search.
const MOST_GAINED: usize = 10;
const MOST_PAIRS: usize = 40_000;
/// The levels of depth that weigh as much as one shortcut for each arc removed.
const ARC_WEIGHT: f64 = 4.0;
/// The share of the nodes, by priority, that a round chooses from. Fewer only makes more rounds.
const CHEAPEST: f64 = 0.4;
/// A large core with this share of the arcs of the graph is no quicker to search than the graph.
const NO_GAIN: f64 = 0.9;

/// Contracts as far as it pays, or until a limit is met. Progress counts nodes as `solutions`.
///
/// It is empty, and queries use the graph itself, if there is little to contract.
pub fn prepare(
    graph: &dyn Network,
    workers: usize,
    monitor: &mut Monitor,
) -> Result<Hierarchy, Error> {
    prepare_up_to(graph, workers, None, monitor)
}

/// Tests, whose graphs are too small to judge, give the number of nodes after which it is `forced`
/// to stop.
pub fn prepare_up_to(
    graph: &dyn Network,
    workers: usize,
    forced: Option<usize>,
    monitor: &mut Monitor,
) -> Result<Hierarchy, Error> {
    let ceiling = (0..graph.num_objectives()).map(|i| graph.ceiling(i)).max().unwrap_or(0);
    let (contract, _) = in_lanes(&Contractor, graph.num_objectives(), bits_for(ceiling).max(32));
    let (outline, stopped) = match contract(graph, forced, &Pool::new(workers), monitor) {
        Ok(result) => result,
        Err(stop) => (Outline::default(), Some(stop)),
    };
    if stopped == Some(Stop::Interrupted) {
        return Err(Stop::Interrupted.into());
    }
    let mut hierarchy = match monitor.unlimited(|monitor| Hierarchy::new(graph, outline, monitor)) {
        Err(Error::Overflow(_)) => {
            Hierarchy::new(graph, Outline::default(), &mut Monitor::default())?
        }
        other => other?,
    };
    hierarchy.stopped = stopped;
    Ok(hierarchy)
}

type Contracted = Result<(Outline, Option<Stop>), Stop>;

struct Contractor;

impl Start for Contractor {
    type Output = fn(&dyn Network, Option<usize>, &Pool, &mut Monitor) -> Contracted;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
        Ok(contract::<C>)
    }
}

fn contract<C: Cost>(
    graph: &dyn Network,
    forced: Option<usize>,
    pool: &Pool,
    monitor: &mut Monitor,
) -> Contracted {
    let (nodes, width) = (graph.num_nodes(), graph.num_objectives());
    if forced.is_none() && !has_thin_nodes(graph, 3, &Tuning::DEFAULT) {
        return Ok(Default::default());
    }
    let edges = edges_of(graph, monitor)?;
    let ceilings: Vec<u64> = (0..width).map(|i| graph.ceiling(i)).collect();
    let mut remainder = Remainder::new(nodes, C::narrowed(&ceilings));
    for (way, ((&tail, link), cost)) in
        (0..).zip(edges.from.iter().zip(&edges.links).zip(edges.costs.chunks_exact(width)))
    {
        remainder.add(tail, Arc { cost: C::narrowed(cost), other: link.head, way });
        monitor.poll(2, || remainder.bytes())?;
    }
    let left: Vec<u32> = (0..nodes as u32).collect();
    remainder.tidy(&left, 0, monitor)?;
    let (ways, arcs) = (edges.links.len(), remainder.arcs);
    drop(edges);
    let mut contraction = Contraction {
        graph: remainder,
        outline: Outline::default(),
        edges: ways,
        left,
        priorities: vec![0; nodes],
        levels: vec![0; nodes],
        marked: vec![false; nodes],
    };
    let stopped = contraction.run(forced.unwrap_or(nodes), pool, monitor).err();
    let Contraction { graph: core, mut outline, left, .. } = contraction;
    // A search across a core with about as many arcs as the graph gains nothing.
    if forced.is_none() && core.arcs as f64 > NO_GAIN * arcs as f64 && 5 * left.len() > nodes {
        return Ok((Outline::default(), stopped));
    }
    outline.arcs.extend(core.ways());
    outline.prune(ways);
    Ok((outline, stopped))
}

struct Contraction<C> {
    graph: Remainder<C>,
    outline: Outline,
    /// The ways that are edges.
    edges: usize,
    left: Vec<u32>,
    /// By node. `NONE` keeps it in the core, for now.
    priorities: Vec<u32>,
    /// By node, the most contracted nodes on a way up to it.
    levels: Vec<u32>,
    /// Scratch space, all false between steps.
    marked: Vec<bool>,
}

struct Task<'a, C> {
    nodes: &'a [u32],
    /// For each node, where its shortcuts end, or `None` if it has too many arcs to try.
    ends: Vec<Option<usize>>,
    shortcuts: Vec<Shortcut<C>>,
}

impl<C: Cost> Contraction<C> {
    /// Goes on until `enough` nodes are contracted, or none is cheap.
    fn run(&mut self, enough: usize, pool: &Pool, monitor: &mut Monitor) -> Result<(), Stop> {
        let mut changed = self.left.clone();
        loop {
            monitor.reserve(WIND_UP * (self.graph.arcs + self.outline.arcs.len()) as u32);
            monitor.tell(Progress { solutions: self.outline.order.len(), ..Progress::default() });
            monitor.holding(self.bytes(), |monitor| self.weigh(&changed, pool, monitor))?;
            monitor.poll(self.left.len() / 4, || 0)?;
            let chosen = self.choose();
            // Ways are numbered in 32 bits, with room for the edges of the core beside them.
            if chosen.is_empty()
                || self.outline.order.len() >= enough
                || self.edges + self.outline.pairs.len() > 1 << 30
            {
                return Ok(());
            }
            chosen.iter().for_each(|&node| self.marked[node as usize] = true);
            let tasks = monitor.holding(self.bytes(), |m| {
                self.try_out(&chosen, (&self.marked, EFFORT, true), pool, m)
            });
            let tasks = tasks?;
            self.left.retain(|&node| !self.marked[node as usize]);
            chosen.iter().for_each(|&node| self.marked[node as usize] = false);
            changed = self.remove(&chosen);
            let first_new = (self.edges + self.outline.pairs.len()) as u32;
            for Shortcut { cost, tail, head, parts } in
                tasks.into_iter().flat_map(|task| task.shortcuts)
            {
                let way = self.edges as u32 + push(&mut self.outline.pairs, parts);
                self.graph.add(tail, Arc { cost, other: head, way });
            }
            self.graph.tidy(&changed, first_new, monitor)?;
        }
    }

    /// Finds the shortcuts of `nodes`. Unless they are `needed`, a node with many arcs is left out.
    fn try_out<'n>(
        &self,
        nodes: &'n [u32],
        (avoided, effort, needed): (&[bool], usize, bool),
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<Vec<Task<'n, C>>, Stop> {
        let size = (nodes.len() / (8 * pool.workers())).clamp(1, 8 * TASK);
        let task = |nodes| Task { nodes, ends: Vec::new(), shortcuts: Vec::new() };
        let mut tasks: Vec<_> = nodes.chunks(size).map(task).collect();
        let work: usize = nodes.iter().map(|&node| self.graph.degree(node)).sum();
        pool.each(&mut tasks, work > 8 * TASK, monitor, &|task, monitor| {
            let mut witnesses = Witnesses::new();
            for &node in task.nodes {
                let pairs =
                    self.graph.out[node as usize].len() * self.graph.into[node as usize].len();
                if needed || pairs <= MOST_PAIRS {
                    witnesses.shortcuts(
                        &self.graph,
                        node,
                        (avoided, effort),
                        &mut task.shortcuts,
                        monitor,
                    )?;
                }
                task.ends.push((needed || pairs <= MOST_PAIRS).then_some(task.shortcuts.len()));
                monitor.poll(0, || 0)?;
            }
            if !needed {
                task.shortcuts = Vec::new();
            }
            Ok(())
        })?;
        Ok(tasks)
    }

    /// Sets the priorities of `nodes`: those that add few arcs go first, and so do those low in the
    /// hierarchy, which keeps it shallow.
    fn weigh(&mut self, nodes: &[u32], pool: &Pool, monitor: &mut Monitor) -> Result<(), Stop> {
        for Task { nodes, ends, .. } in
            self.try_out(nodes, (&[], WEIGHING_EFFORT, false), pool, monitor)?
        {
            let mut before = 0;
            for (&node, end) in nodes.iter().zip(ends) {
                let removed = self.graph.degree(node);
                let added = end.map(|end| end - std::mem::replace(&mut before, end));
                let priority = |added: usize| {
                    100.0
                        * (ARC_WEIGHT * added as f64 / (removed + 1) as f64
                            + f64::from(self.levels[node as usize]))
                };
                let cheap = added.filter(|&added| added <= removed + MOST_GAINED);
                self.priorities[node as usize] = cheap.map_or(NONE, |added| priority(added) as u32);
            }
        }
        Ok(())
    }

    /// The nodes, among the cheaper half, that come before all their neighbours.
    fn choose(&self) -> Vec<u32> {
        // Ties are broken by a scramble, or a chain would lose one node a round.
        let rank = |node: u32| (self.priorities[node as usize], node.wrapping_mul(0x9e37_79b9));
        let mut able: Vec<u32> =
            self.left.iter().copied().filter(|&node| rank(node).0 != NONE).collect();
        let mut sample: Vec<u32> =
            able.iter().step_by(able.len() / SAMPLE + 1).map(|&it| rank(it).0).collect();
        sample.sort_unstable();
        let bar = sample.get((sample.len() as f64 * CHEAPEST) as usize).copied().unwrap_or(0);
        able.retain(|&node| {
            rank(node).0 <= bar && self.graph.neighbours(node).all(|it| rank(node) < rank(it))
        });
        able
    }

    /// Takes `nodes` out of the graph, and returns their neighbours.
    fn remove(&mut self, nodes: &[u32]) -> Vec<u32> {
        let mut changed = Vec::new();
        for &node in nodes {
            for other in self.graph.neighbours(node) {
                self.levels[other as usize] =
                    self.levels[other as usize].max(self.levels[node as usize] + 1);
                changed.extend(
                    (!std::mem::replace(&mut self.marked[other as usize], true)).then_some(other),
                );
            }
            self.graph.remove(node, |way| self.outline.arcs.push(way));
            self.outline.order.push(node);
        }
        changed.iter().for_each(|&node| self.marked[node as usize] = false);
        changed.sort_unstable();
        changed
    }

    /// With the room that laying out the hierarchy will take.
    fn bytes(&self) -> usize {
        let ways = self.edges + self.outline.pairs.len();
        self.graph.bytes() + 16 * self.levels.len() + ways * (32 + 3 * size_of::<C>())
    }
}
