//! The order of contraction. Each round takes the nodes that are cheaper to contract than all their
//! neighbours.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::layout::{Hierarchy, Side};
use super::outline::Outline;
use crate::model::{Error, NONE, Network, Stop, Tuning, bytes};
use crate::reduce::edges::has_thin_nodes;
use crate::reduce::remainder::{Remainder, bits_for_shortcuts, drop_chosen};
use crate::reduce::shortcuts::Shortcuts;
use crate::reduce::witness::Witnesses;
use crate::runtime::{Monitor, Pool, Progress};
use crate::search::{Halt, Start, in_lanes};
use crate::sets::Cost;

/// The priorities from which a round takes its bar.
const SAMPLE: usize = 256;
/// About what laying out the hierarchy takes for each arc.
const WIND_UP: Duration = Duration::from_nanos(400);
/// Ways are numbered in 32 bits, with room for the edges of the core beside them.
const MOST_WAYS: u32 = 1 << 30;

/// Contracts as far as it pays, or until a limit is met. Progress counts nodes as `solutions`.
///
/// It is empty, and queries use the graph itself, if there is little to contract.
pub fn prepare(
    graph: &dyn Network,
    workers: usize,
    monitor: &mut Monitor,
) -> Result<Hierarchy, Error> {
    prepare_with(graph, workers, &Tuning::DEFAULT, monitor)
}

/// [`prepare`] by other numbers.
pub fn prepare_with(
    graph: &dyn Network,
    workers: usize,
    tuning: &Tuning,
    monitor: &mut Monitor,
) -> Result<Hierarchy, Error> {
    build(graph, Plan { tuning, pool: &Pool::new(workers), earlier: None }, monitor)
}

impl Hierarchy {
    /// The hierarchy of a `graph` that differs from this one's in its costs or its closed edges. It
    /// keeps the order, since finding that is most of the work of [`prepare`].
    pub fn for_changed(
        &self,
        graph: &dyn Network,
        workers: usize,
        tuning: &Tuning,
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let earlier = (self.nodes.len() == graph.num_nodes()).then_some(self);
        build(graph, Plan { tuning, pool: &Pool::new(workers), earlier }, monitor)
    }

    /// Where `node` came in the order, and the pairs of arcs that then led through it.
    fn turn_of(&self, node: u32) -> Option<(u32, f64)> {
        let rank =
            Some(self.ranks[node as usize]).filter(|&it| (it as usize) < self.contracted())?;
        let arcs = |side: &Side| side.bundles(rank).map(|it| side.arcs(it).len()).sum::<usize>();
        Some((rank, (arcs(&self.sides[0]) * arcs(&self.sides[1])) as f64))
    }
}

#[derive(Clone, Copy)]
struct Plan<'a> {
    tuning: &'a Tuning,
    pool: &'a Pool,
    /// The hierarchy whose order is kept.
    earlier: Option<&'a Hierarchy>,
}

fn build(graph: &dyn Network, plan: Plan, monitor: &mut Monitor) -> Result<Hierarchy, Error> {
    let (contract, _) = in_lanes(&Contractor, graph.num_objectives(), bits_for_shortcuts(graph));
    let (outline, stopped) = match contract(graph, plan, monitor) {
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
    type Output = fn(&dyn Network, Plan, &mut Monitor) -> Contracted;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
        Ok(contract::<C>)
    }
}

fn contract<C: Cost>(
    graph: &dyn Network,
    Plan { tuning, pool, earlier }: Plan,
    monitor: &mut Monitor,
) -> Contracted {
    if !has_thin_nodes(graph, 3, tuning) {
        return Ok(Default::default());
    }
    let (left, nodes) = (Remainder::<C>::new(graph, monitor)?, graph.num_nodes());
    let ranks = vec![Rank::default(); nodes];
    let mut contraction =
        Contraction { left, ranks, outline: Outline::default(), tuning, pool, earlier };
    let stopped = contraction.run(monitor).err();
    let Contraction { left, mut outline, .. } = contraction;
    let edges = left.ways.edges.len();
    if left.arcs.len() as f64 > tuning.no_gain * edges as f64 && 5 * left.len() > nodes {
        return Ok((Outline::default(), stopped));
    }
    outline.arcs.extend(left.arcs.iter().map(|arc| arc.way));
    outline.pairs = left.ways.pairs;
    outline.prune(edges);
    Ok((outline, stopped))
}

/// Where a node stands in the order.
#[derive(Clone, Copy, Default)]
struct Rank {
    /// `NONE` keeps it in the core, for now.
    priority: u32,
    /// The most contracted nodes on a way up to it.
    level: u32,
    /// Whether `priority` is of its present arcs.
    is_weighed: bool,
}

struct Contraction<'a, C> {
    left: Remainder<C>,
    ranks: Vec<Rank>,
    outline: Outline,
    tuning: &'a Tuning,
    pool: &'a Pool,
    earlier: Option<&'a Hierarchy>,
}

impl<C: Cost> Contraction<'_, C> {
    /// Goes on until no node is cheap.
    fn run(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        while (self.outline.order.len() as f64) < self.tuning.most_contracted
            && self.left.ways.len() <= MOST_WAYS
        {
            monitor.reserve(WIND_UP * (self.left.arcs.len() + self.outline.arcs.len()) as u32);
            monitor.tell(Progress { solutions: self.outline.order.len(), ..Progress::default() });
            match self.earlier {
                Some(earlier) => self.follow(earlier),
                None => monitor.holding(self.bytes() + self.left.bytes(), |m| self.weigh(m))?,
            }
            let chosen = self.choose();
            if !chosen.contains(&true) {
                break;
            }
            monitor.poll(self.left.arcs.len() / 4, || 0)?;
            self.remove(&chosen, monitor)?;
        }
        Ok(())
    }

    /// Sets the priorities that are out of date. Nodes that add few arcs go first, and so do those low in
    /// the hierarchy, which keeps it shallow.
    fn weigh(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let Self { left, ranks, tuning, pool, .. } = self;
        let entering = left.entering();
        let arcs = |node: usize| (f64::from(entering[node]), left.out(node as u32).len() as f64);
        let is_dense = |node: usize| arcs(node).0 * arcs(node).1 > tuning.most_pairs;
        let is_tried = |node: u32| !ranks[node as usize].is_weighed && !is_dense(node as usize);
        let added: Vec<_> = ranks.iter().map(|_| AtomicU32::new(0)).collect();
        left.by_tails(pool, monitor, |tails, monitor| {
            let (mut shortcuts, mut witnesses) = (Shortcuts::new(), Witnesses::new());
            for tail in tails {
                let bundles = left.out(tail).chunk_by(|a, b| a.head == b.head);
                for bundle in bundles.filter(|bundle| is_tried(bundle[0].head)) {
                    shortcuts.all.clear();
                    bundle.iter().for_each(|arc| shortcuts.join(left, tail, arc));
                    shortcuts.drop_dominated(monitor)?;
                    let around = (|node| node == bundle[0].head, tuning.weighing_effort as usize);
                    witnesses.refute(&mut shortcuts, (left, tail), around, monitor)?;
                    added[bundle[0].head as usize].fetch_add(shortcuts.all.len() as u32, Relaxed);
                }
                monitor.poll(0, || 0)?;
            }
            Ok(())
        })?;
        for (node, rank) in ranks.iter_mut().enumerate().filter(|it| !it.1.is_weighed) {
            let (added, removed) =
                (f64::from(added[node].load(Relaxed)), arcs(node).0 + arcs(node).1);
            let priority = tuning.arc_weight * added / (removed + 1.0) + f64::from(rank.level);
            let is_cheap = !is_dense(node) && added <= removed + tuning.most_gained;
            rank.priority = if is_cheap { (100.0 * priority) as u32 } else { NONE };
            rank.is_weighed = true;
        }
        Ok(())
    }

    /// Gives each node its rank in an `earlier` hierarchy, unless new costs have made it much denser.
    fn follow(&mut self, earlier: &Hierarchy) {
        let Self { left, ranks, tuning, .. } = self;
        let entering = left.entering();
        for (node, rank) in (0..).zip(ranks).filter(|it| !it.1.is_weighed) {
            let pairs = f64::from(entering[node as usize]) * left.out(node).len() as f64;
            let is_cheap = |it: &(u32, f64)| pairs <= tuning.kept_growth * it.1 + tuning.kept_pairs;
            let turn = earlier.turn_of(left.nodes[node as usize]).filter(is_cheap);
            (rank.priority, rank.is_weighed) = (turn.map_or(NONE, |it| it.0), true);
        }
    }

    /// By node, whether it is among the cheapest and comes before all its neighbours.
    fn choose(&self) -> Vec<bool> {
        let priorities = || self.ranks.iter().map(|rank| rank.priority);
        let able = || priorities().filter(|&it| it != NONE);
        let mut sample: Vec<u32> = able().step_by(able().count() / SAMPLE + 1).collect();
        sample.sort_unstable();
        let place = (sample.len() as f64 * self.tuning.cheapest) as usize;
        let bar = sample.get(place).or(sample.last()).copied().unwrap_or(0);
        let bar = if self.earlier.is_some() { NONE - 1 } else { bar };
        let mut chosen: Vec<bool> = priorities().map(|it| it <= bar).collect();
        // Ties are broken by a scramble, or a chain would lose one node a round.
        let key = |node: u32| (self.ranks[node as usize].priority, node.wrapping_mul(0x9e37_79b9));
        for (tail, arc) in self.left.all() {
            chosen[if key(tail) < key(arc.head) { arc.head } else { tail } as usize] = false;
        }
        chosen
    }

    /// Moves the `chosen` nodes and their arcs to the outline.
    fn remove(&mut self, chosen: &[bool], monitor: &mut Monitor) -> Result<(), Stop> {
        let is_chosen = |node: &u32| chosen[*node as usize];
        let all = 0..self.left.len() as u32;
        let nodes: Vec<u32> =
            all.filter(is_chosen).map(|it| self.left.nodes[it as usize]).collect();
        let mut ways = Vec::new();
        for (tail, arc) in self.left.all().filter(|it| is_chosen(&it.0) || is_chosen(&it.1.head)) {
            let [low, high] = if is_chosen(&tail) { [tail, arc.head] } else { [arc.head, tail] };
            let level = self.ranks[high as usize].level.max(self.ranks[low as usize].level + 1);
            self.ranks[high as usize] = Rank { level, ..Rank::default() };
            ways.push(arc.way);
        }
        let Tuning { kept_effort, witness_effort, .. } = *self.tuning;
        let round = (chosen, self.earlier.map_or(witness_effort, |_| kept_effort) as usize);
        monitor.holding(self.bytes(), |monitor| self.left.contract(round, self.pool, monitor))?;
        drop_chosen(&mut self.ranks, chosen);
        self.outline.order.extend(nodes);
        self.outline.arcs.extend(ways);
        Ok(())
    }

    /// All but `left`, with the room that laying out the hierarchy will take.
    fn bytes(&self) -> usize {
        bytes(&self.ranks) + self.left.ways.len() as usize * (24 + 3 * size_of::<C>())
    }
}
