//! The small graph on which a hierarchy answers one query, and the way back from its paths.

use super::layout::Hierarchy;
use super::space::{Kind, Ramp, SINK, SOURCE, Space};
use super::sweeps::Sweeps;
use crate::model::{Direction, Edges, Extended, Hop, Link, NONE, Paths, Problem, Stop};
use crate::runtime::Monitor;

/// The core, and the arcs that the query can use beside it. Its edges are numbered as those of the
/// core, then the ways, then the ramps.
pub struct View<'a> {
    hierarchy: &'a Hierarchy,
    pub graph: Extended<'a>,
    pub source: u32,
    pub sink: u32,
    ramps: Vec<Ramp>,
}

impl<'a> View<'a> {
    /// The graph of `problem` is that of `hierarchy`, or that with several ends joined.
    pub fn new(hierarchy: &'a Hierarchy, problem: &Problem) -> Self {
        let target = problem.target.expect("a hierarchy serves queries with two ends");
        let mut ramps = ramps_from(hierarchy, problem, Direction::Forward);
        let entries = ramps.len();
        ramps.extend(
            ramps_from(hierarchy, problem, Direction::Backward)
                .into_iter()
                .filter(|it| it.node != NONE),
        );
        let space = Space::new(hierarchy, ramps, entries);
        let mut graph = Extended::new(&hierarchy.core, space.ranks.len());
        let (source, sink) = (graph.add_node(problem.origin), graph.add_node(target));
        let mut view = Self { hierarchy, graph, source, sink, ramps: Vec::new() };
        match problem.objectives() {
            2 => view.add_arcs::<2>(&space, 2),
            3 => view.add_arcs::<3>(&space, 3),
            width => view.add_arcs::<0>(&space, width),
        }
        Self { ramps: space.ramps, ..view }
    }

    #[inline(always)]
    fn add_arcs<const WIDTH: usize>(&mut self, space: &Space, width: usize) {
        let (hierarchy, (first_way, first_ramp)) = (self.hierarchy, self.firsts());
        let sweeps = (!space.touches_core).then(|| Sweeps::new(space, width));
        let admit = |ends: (u32, u32), cost: &[u64]| {
            sweeps.as_ref().is_none_or(|it| it.admit::<WIDTH>(ends, cost))
        };
        let mut names = vec![NONE; space.ranks.len()];
        (names[SOURCE as usize], names[SINK as usize]) = (self.source, self.sink);
        for &(tail, head, kind) in &space.bundles {
            if !admit((tail, head), space.apex(kind, width)) {
                continue;
            }
            let [from, to] = [tail, head].map(|node| {
                let (name, rank) = (&mut names[node as usize], space.ranks[node as usize]);
                if *name == NONE {
                    let in_core = rank.checked_sub(hierarchy.contracted() as u32);
                    *name = in_core
                        .unwrap_or_else(|| self.graph.add_node(hierarchy.nodes[rank as usize]));
                }
                *name
            });
            let (costs, ways) = space.arcs(kind, width);
            for (cost, &way) in
                costs.chunks_exact(width).zip(ways).filter(|it| admit((tail, head), it.0))
            {
                let edge = match kind {
                    Kind::Bundle(..) => first_way + way,
                    Kind::Ramp(ramp) => first_ramp + ramp,
                    Kind::Turn => NONE,
                };
                self.graph.add_edge([from, to, edge], cost);
            }
        }
    }

    /// The numbers of the first edge that is a way, and of the first that is a ramp.
    fn firsts(&self) -> (u32, u32) {
        let Hierarchy { core_ways, ways, .. } = self.hierarchy;
        (core_ways.len() as u32, (core_ways.len() + ways.edges.len() + ways.pairs.len()) as u32)
    }

    /// Rewrites the paths of a front of this graph in the nodes and edges of the problem's.
    pub fn unpack(&self, paths: &mut Paths, monitor: &mut Monitor) -> Result<(), Stop> {
        let (hierarchy, (first_way, first_ramp)) = (self.hierarchy, self.firsts());
        let packed = std::mem::replace(&mut paths.hops, Vec::with_capacity(1024));
        let (mut lasts, mut stack, mut links) =
            (Vec::with_capacity(packed.len()), Vec::new(), Vec::new());
        for &Hop { previous, edge, node } in &packed {
            let mut last = lasts.get(previous as usize).copied().unwrap_or(NONE);
            let reached = match (node as usize).checked_sub(hierarchy.core.num_nodes()) {
                Some(new) => self.graph.originals[new],
                None => hierarchy.nodes[hierarchy.contracted() + node as usize],
            };
            links.clear();
            match edge {
                NONE if [self.source, self.sink].contains(&node) => {
                    last = paths.hop(last, NONE, reached)
                }
                NONE => {}
                _ if edge >= first_ramp => {
                    links.extend_from_slice(&self.ramps[(edge - first_ramp) as usize].links)
                }
                _ => {
                    let way = edge
                        .checked_sub(first_way)
                        .unwrap_or_else(|| hierarchy.core_ways[edge as usize]);
                    hierarchy.ways.unpack(way, &mut links, &mut stack);
                }
            }
            if paths.backward && !links.is_empty() {
                // Each link names the node after it, and going backward a hop names the one before.
                (1..links.len()).rev().for_each(|i| links[i].head = links[i - 1].head);
                links[0].head = reached;
                links.reverse();
            }
            lasts.push(links.iter().fold(last, |last, link| paths.hop(last, link.edge, link.head)));
            monitor.poll(links.len(), || 0)?;
        }
        paths.steps.iter_mut().for_each(|step| step.hop = lasts[step.hop as usize]);
        Ok(())
    }
}

/// The ways from one end of `problem` to the hierarchy. They pass only the nodes that join several
/// ends, and so are short.
fn ramps_from(hierarchy: &Hierarchy, problem: &Problem, direction: Direction) -> Vec<Ramp> {
    let ends = [problem.origin, problem.target.expect("it has two ends")];
    let [near, far] = if direction == Direction::Forward { ends } else { [ends[1], ends[0]] };
    let (mut ramps, mut scratch) = (Vec::new(), Edges::default());
    let mut open =
        vec![Ramp { node: near, cost: vec![0; problem.objectives()], links: Vec::new() }];
    while let Some(ramp) = open.pop() {
        if (ramp.node as usize) < hierarchy.nodes.len() {
            ramps.extend((!problem.graph.is_zone(ramp.node)).then_some(ramp));
        } else if ramp.node == far {
            ramps.push(Ramp { node: NONE, ..ramp });
        } else {
            for (link, cost) in problem.graph.edges_at(direction, ramp.node, &mut scratch) {
                let cost = ramp.cost.iter().zip(cost).map(|(a, b)| a.saturating_add(*b)).collect();
                let links = match direction {
                    Direction::Forward => [&ramp.links[..], &[link]].concat(),
                    Direction::Backward => {
                        [&[Link { head: ramp.node, ..link }], &ramp.links[..]].concat()
                    }
                };
                open.push(Ramp { node: link.head, cost, links });
            }
        }
    }
    ramps
}
