//! A hierarchy in flat arrays, made from its outline and checked against its graph on the way.

use std::ops::Range;

use super::distances::Distances;
use super::outline::Outline;
use crate::model::{EdgeList, Error, MAX_COST, NONE, Network, Stop, bytes, push};
use crate::reduce::core::Core;
use crate::reduce::edges::each_edge;
use crate::reduce::ways::Ways;
use crate::runtime::Monitor;
use crate::sets::prefetch;

/// The arcs between each contracted node and those above it, in one direction. Nodes go by rank.
/// Parallel arcs are a *bundle*.
#[derive(Default)]
pub struct Side {
    /// By rank, its first bundle.
    first: Vec<u32>,
    /// By bundle: the rank at the other end and its first arc, with one more at the end.
    bundles: Vec<[u32; 2]>,
    /// By bundle, the least costs of its arcs.
    pub apexes: Vec<u64>,
    pub costs: Vec<u64>,
    pub ways: Vec<u32>,
}

impl Side {
    #[inline(always)]
    pub fn bundles(&self, rank: u32) -> Range<usize> {
        self.first[rank as usize] as usize..self.first[rank as usize + 1] as usize
    }

    #[inline(always)]
    pub fn other(&self, bundle: usize) -> u32 {
        self.bundles[bundle][0]
    }

    #[inline(always)]
    pub fn arcs(&self, bundle: usize) -> Range<usize> {
        self.bundles[bundle][1] as usize..self.bundles[bundle + 1][1] as usize
    }

    /// Asks for what a query will soon read of the node of this `rank`.
    #[inline(always)]
    pub fn prefetch(&self, rank: u32, width: usize) {
        let first = self.first[rank as usize] as usize;
        prefetch(&self.bundles[first]);
        self.apexes.get(first * width).into_iter().for_each(prefetch);
    }

    /// Each arc is its lower rank, its higher one and its way.
    fn new(ranks: usize, mut arcs: Vec<[u32; 3]>, priced: &Priced) -> Self {
        arcs.sort_unstable_by_key(|&[low, high, way]| {
            (u64::from(low) << 32 | u64::from(high), way)
        });
        let mut side = Self { first: vec![0; ranks + 1], ..Self::default() };
        side.costs.reserve_exact(arcs.len() * priced.width);
        for bundle in arcs.chunk_by(|a, b| a[..2] == b[..2]) {
            let costs = || bundle.iter().map(|arc| priced.cost(arc[2]));
            side.first[bundle[0][0] as usize + 1] += 1;
            side.bundles.push([bundle[0][1], side.ways.len() as u32]);
            side.apexes.extend((0..priced.width).filter_map(|i| costs().map(|cost| cost[i]).min()));
            side.costs.extend(costs().flatten());
            side.ways.extend(bundle.iter().map(|arc| arc[2]));
        }
        side.bundles.push([NONE, side.ways.len() as u32]);
        (1..=ranks).for_each(|rank| side.first[rank] += side.first[rank - 1]);
        side
    }
}

/// The ends and the costs of every way.
struct Priced {
    width: usize,
    ends: Vec<[u32; 2]>,
    costs: Vec<u64>,
}

impl Priced {
    /// Adds the shortcuts that are made of these `pairs` of ways.
    fn add(&mut self, pairs: &[[u32; 2]], monitor: &mut Monitor) -> Result<(), Error> {
        let edges = self.ends.len();
        self.costs.reserve_exact(pairs.len() * self.width);
        let mut lengths = vec![1u32; edges];
        for &[a, b] in pairs {
            monitor.poll(0, || 0)?;
            let (Some(&[tail, middle]), Some(&[also, head])) =
                (self.ends.get(a as usize), self.ends.get(b as usize))
            else {
                return Err(Error::Hierarchy("a shortcut is made of a later one"));
            };
            let length = lengths[a as usize].saturating_add(lengths[b as usize]);
            // With edges that cost nothing, a shortcut may pass a node more than once.
            if middle != also || length as usize > 4 * edges {
                return Err(Error::Hierarchy("a shortcut is no path"));
            }
            self.ends.push([tail, head]);
            lengths.push(length);
            (0..self.width).for_each(|i| {
                self.costs.push(self.cost(a)[i].saturating_add(self.cost(b)[i]).min(MAX_COST))
            });
        }
        Ok(())
    }

    fn cost(&self, way: u32) -> &[u64] {
        &self.costs[way as usize * self.width..][..self.width]
    }
}

pub struct Hierarchy {
    /// By rank, the node: first those that were contracted, then the core. Empty if none was.
    pub(super) nodes: Vec<u32>,
    pub(super) ranks: Vec<u32>,
    /// The arcs that leave each contracted node, and those that enter it.
    pub(super) sides: [Side; 2],
    pub(super) core: Core,
    /// Across the core, if it is small.
    pub(super) distances: Option<Distances>,
    /// Why contraction ended early, if it did.
    pub stopped: Option<Stop>,
}

impl Hierarchy {
    /// An outline that does not fit `graph` is refused.
    pub fn new(
        graph: &dyn Network,
        Outline { order, pairs, arcs }: Outline,
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let (contracted, width) = (order.len(), graph.num_objectives());
        let (nodes, ranks) = rank(order, if contracted == 0 { 0 } else { graph.num_nodes() })?;
        let mut priced = Priced { width, ends: Vec::new(), costs: Vec::new() };
        let (mut links, mut free) = (Vec::new(), Vec::new());
        if contracted > 0 {
            each_edge(graph, monitor, |tail, link, cost| {
                if cost.iter().all(|&cost| cost == 0) {
                    free.resize(free.len().max(link.edge as usize + 1), false);
                    free[link.edge as usize] = true;
                }
                links.push(link);
                priced.ends.push([tail, link.head]);
                priced.costs.extend_from_slice(cost);
                bytes(&priced.costs) + 2 * bytes(&links)
            })?;
        }
        priced.add(&pairs, monitor)?;
        let mut core = EdgeList { costs: vec![Vec::new(); width], ..EdgeList::default() };
        let (mut sides, mut core_ways) = ([Vec::new(), Vec::new()], Vec::new());
        for way in arcs {
            monitor.poll(0, || 0)?;
            let ends = priced.ends.get(way as usize).filter(|ends| ends[0] != ends[1]);
            let [tail, head] =
                ends.ok_or(Error::Hierarchy("an arc is no way"))?.map(|node| ranks[node as usize]);
            if (tail.min(head) as usize) < contracted {
                sides[usize::from(tail > head)].push([tail.min(head), tail.max(head), way]);
            } else {
                core.tails.push(tail - contracted as u32);
                core.heads.push(head - contracted as u32);
                core.costs
                    .iter_mut()
                    .zip(priced.cost(way))
                    .for_each(|(column, &cost)| column.push(cost));
                core_ways.push(way);
            }
        }
        let ways = (core_ways, Ways { edges: links, pairs });
        let core = Core { free, ..Core::new(graph, (nodes[contracted..].to_vec(), core), ways)? };
        let sides = sides.map(|arcs| Side::new(contracted, arcs, &priced));
        let distances = Distances::new(&core.graph);
        Ok(Self { nodes, ranks, sides, core, distances, stopped: None })
    }

    pub fn outline(&self) -> Outline {
        let arcs = [&self.sides[0].ways[..], &self.sides[1].ways, &self.core.way_of].concat();
        Outline {
            order: self.nodes[..self.contracted()].to_vec(),
            pairs: self.core.ways.pairs.clone(),
            arcs,
        }
    }

    pub fn outline_bytes(&self) -> usize {
        let arcs = self.sides[0].ways.len() + self.sides[1].ways.len() + self.core.way_of.len();
        4 * (self.contracted() + 2 * self.core.ways.pairs.len() + arcs)
    }

    /// The nodes that are not in the core.
    pub fn contracted(&self) -> usize {
        self.nodes.len() - self.core.nodes.len()
    }

    /// Whether it can answer queries on `graph`, as far as its size tells.
    pub(crate) fn serves(&self, graph: &dyn Network) -> bool {
        self.contracted() > 0
            && (self.nodes.len(), self.core.graph.num_objectives())
                == (graph.num_nodes(), graph.num_objectives())
    }
}

/// The nodes by rank and the ranks by node, given those that come first.
fn rank(mut nodes: Vec<u32>, count: usize) -> Result<(Vec<u32>, Vec<u32>), Error> {
    let mut ranks = vec![NONE; count];
    for (rank, &node) in (0..).zip(&nodes) {
        let unranked = ranks.get_mut(node as usize).filter(|rank| **rank == NONE);
        *unranked.ok_or(Error::Hierarchy("its order does not have each node once"))? = rank;
    }
    for (node, rank) in (0..).zip(&mut ranks).filter(|(_, rank)| **rank == NONE) {
        *rank = push(&mut nodes, node);
    }
    Ok((nodes, ranks))
}
