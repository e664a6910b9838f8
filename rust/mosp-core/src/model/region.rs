//! The part of a graph that one hard query needs, in flat arrays.

use std::ops::Range;

use super::cover::Shade;
use super::edges::{Edges, Link};
use super::front::Front;
use super::isa::Isa;
use super::memory::bytes;
use super::network::{Direction, Network};
use super::packed::Packed;
use super::paths::{NONE, Paths, Step, keep_ancestors};
use super::query::Problem;
use super::sizes::MAX_COST;
use super::sparse::Sparse;

/// Arcs lead the way of the search, and vectors are in the order of its lanes. Every cost is less
/// the ideal point: an arc costs the amount by which f grows along it, and a path its excess.
///
/// Nodes are numbered from the farthest to the target in the first lane. Its [`Paths`] have no `hops`:
/// the hop of a step is an arc, or `NONE` at the root.
#[derive(Clone, Default)]
pub struct Region {
    pub origin: u32,
    pub target: u32,
    pub first_out: Vec<u32>,
    pub heads: Vec<u32>,
    /// By arc.
    pub costs: Packed,
    /// By node, how far the target is in all lanes together.
    pub distances: Vec<f32>,
    pub range: CostRange,
    pub provenance: Provenance,
}

/// Where the costs of a query's front lie, by lane.
#[derive(Clone, Default)]
pub struct CostRange {
    /// The ideal point of the origin. The rest is in excess of it.
    pub ideal: Vec<u64>,
    pub max_costs: Vec<u64>,
    /// How far the paths that are shortest in one lane range in each. It is at least 1.
    pub extent: Vec<u64>,
    /// The lanes in which they differ at all. These come first.
    pub varied: usize,
}

impl CostRange {
    /// What every whole cost within `max_costs` is strictly below.
    pub fn top(&self) -> Vec<f64> {
        let whole = |(least, most): (&u64, &u64)| match least + most {
            MAX_COST.. => f64::INFINITY,
            bound => (bound + 1) as f64,
        };
        self.ideal.iter().zip(&self.max_costs).map(whole).collect()
    }

    /// About the most excess that a label of a search has in any lane.
    pub fn reach(&self) -> u64 {
        let reach = |(&extent, &bound): (&u64, &u64)| extent.saturating_mul(2).min(bound + 1);
        self.extent.iter().zip(&self.max_costs).map(reach).max().unwrap_or(0)
    }

    /// The least excess that a path of this `excess` is within eps of.
    pub fn shaded(&self, shade: &Shade, excess: &[u64]) -> impl Iterator<Item = u64> {
        excess.iter().zip(&self.ideal).enumerate().map(|(lane, (&excess, &ideal))| {
            shade.least(lane, excess.saturating_add(ideal)).saturating_sub(ideal)
        })
    }
}

/// How a region's paths are read as those of its graph.
#[derive(Clone, Default)]
pub struct Provenance {
    /// The origin, as the graph numbers it.
    pub root: u32,
    pub backward: bool,
    /// The objective in each lane.
    pub order: Vec<usize>,
    /// By arc.
    pub links: Vec<Link>,
}

impl Region {
    pub fn nodes(&self) -> usize {
        self.distances.len()
    }

    /// The share of the way to the target that lies before `node`, from 0 to 1.
    #[inline(always)]
    pub fn progress(&self, node: u32) -> f32 {
        let (left, all) = (self.distances[node as usize], self.distances[self.origin as usize]);
        if left < all { 1.0 - left / all } else { f32::from(left == 0.0) }
    }

    pub fn lanes(&self) -> usize {
        self.range.ideal.len()
    }

    #[inline(always)]
    pub fn arcs(&self, node: u32) -> Range<usize> {
        let bounds = &self.first_out[node as usize..][..2];
        bounds[0] as usize..bounds[1] as usize
    }

    pub fn widest(&self) -> u64 {
        self.range.extent.iter().copied().max().unwrap_or(0)
    }

    /// Its query, for a search that takes any graph.
    pub fn problem(&self, isa: Isa) -> Problem<'_> {
        let problem = Problem::forward(self, self.origin, Some(self.target), isa);
        Problem { max_costs: self.range.max_costs.clone(), ..problem }
    }

    /// The node that a step with this hop has reached.
    #[inline(always)]
    pub fn reached(&self, hop: u32) -> u32 {
        self.heads.get(hop as usize).copied().unwrap_or(self.origin)
    }

    /// A `front` of the region in the costs, nodes and edges of the graph. A stopped search has no time
    /// to spare, so it does not `prune` its tree.
    pub fn unpack(&self, front: Front, prune: bool) -> Front {
        let Front { mut costs, mut leaves, paths: Paths { mut steps, .. }, .. } = front;
        let Provenance { root, backward, order, links } = &self.provenance;
        let mut lanes = vec![0; order.len()];
        for cost in costs.chunks_exact_mut(order.len()) {
            lanes.copy_from_slice(cost);
            order.iter().enumerate().for_each(|(i, &at)| cost[at] = lanes[i] + self.range.ideal[i]);
        }
        if prune {
            let all = 0..steps.len();
            keep_ancestors(&mut steps, |step| &mut step.parent, &mut leaves, all);
            steps.shrink_to_fit();
        }
        let mut paths = Paths { backward: *backward, ..Paths::default() };
        let root = paths.hop(NONE, NONE, *root);
        let mut hops = Sparse::new(self.heads.len(), NONE);
        for Step { hop: arc, .. } in &mut steps {
            if *arc != NONE && hops[*arc] == NONE {
                let Link { head, edge } = links[*arc as usize];
                *hops.slot(*arc) = paths.hop(NONE, edge, head);
            }
            *arc = if *arc == NONE { root } else { hops[*arc] };
        }
        paths.steps = steps;
        Front { objectives: order.len(), costs, leaves, paths, pruned: prune, ..Front::default() }
    }

    pub fn bytes(&self) -> usize {
        let arcs = bytes(&self.heads) + self.costs.bytes() + bytes(&self.provenance.links);
        arcs + bytes(&self.first_out) + bytes(&self.distances)
    }
}

/// Edges are numbered as arcs. It is searched forward only.
impl Network for Region {
    fn num_nodes(&self) -> usize {
        self.nodes()
    }

    fn num_objectives(&self) -> usize {
        self.lanes()
    }

    fn list(&self, direction: Direction, nodes: &[u32], lanes: Range<usize>, out: &mut Edges) {
        assert_eq!(direction, Direction::Forward);
        for (&node, arc) in nodes.iter().flat_map(|node| self.arcs(*node).map(move |it| (node, it)))
        {
            out.from.push(node);
            out.links.push(Link { head: self.heads[arc], edge: arc as u32 });
            out.costs.extend(self.costs.get(arc).take(lanes.end).skip(lanes.start));
        }
    }
}

/// The place of each key in about descending order. It is a counting sort, which is quick enough
/// to need no interrupting.
pub fn ranks_by_descending(keys: &[f32]) -> Vec<u32> {
    let (buckets, most) = (keys.len(), keys.iter().fold(f32::MIN_POSITIVE, |a, &b| a.max(b)));
    let bucket = |key: f32| buckets - ((key / most * buckets as f32) as usize).min(buckets);
    let mut next = vec![0u32; buckets + 2];
    keys.iter().for_each(|&key| next[bucket(key) + 1] += 1);
    (1..next.len()).for_each(|i| next[i] += next[i - 1]);
    let rank = |&key: &f32| {
        next[bucket(key)] += 1;
        next[bucket(key)] - 1
    };
    keys.iter().map(rank).collect()
}
