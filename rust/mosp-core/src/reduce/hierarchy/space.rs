//! The bundles that a query can use: those that lead up from its starts, and down to its goals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashMapExt};

use super::layout::Hierarchy;
use crate::model::{Link, MAX_OBJECTIVES, NONE, push};

/// A way between an end of the query and a node of the hierarchy, or the other end.
pub struct Ramp {
    /// `NONE` for the other end.
    pub node: u32,
    pub cost: Vec<u64>,
    /// In the order of a path.
    pub links: Vec<Link>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// A bundle of the hierarchy, on the side that it is listed on.
    Arcs(u32),
    Ramp(u32),
    /// From a node on the way up to itself on the way down.
    Turn,
}

#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    pub ends: [u32; 2],
    pub kind: Kind,
    /// It begins with the least costs of the arcs.
    pub apex: &'a [u64],
}

/// The nodes of the core come first. Any other is there once for the way up and once for the way down.
pub struct Space<'a> {
    pub hierarchy: &'a Hierarchy,
    /// The ranks of the nodes that follow the core. The first two are the source and the sink.
    pub ranks: Vec<u32>,
    /// Each in ascending rank of its lower end. The turns follow those that lead up.
    pub up: Vec<Bundle<'a>>,
    pub down: Vec<Bundle<'a>>,
    pub touches_core: bool,
}

pub const SOURCE: u32 = 0;
pub const SINK: u32 = 1;

impl<'a> Space<'a> {
    /// The first of `ramps` leave the source, and the others enter the sink.
    pub fn new(hierarchy: &'a Hierarchy, ramps: &'a [Vec<Ramp>; 2]) -> Self {
        let (mut ranks, up, down) = (Vec::with_capacity(512), Vec::new(), Vec::new());
        ranks.extend([NONE; 2]);
        let mut space = Self { hierarchy, ranks, up, down, touches_core: false };
        let (mut up, on_the_way_up) = space.climb::<0>(&ramps[0]);
        let (first, first_down) = (hierarchy.core.nodes.len() as u32, space.ranks.len());
        let (mut down, _) = space.climb::<1>(&ramps[1]);
        let first_turn = up.len();
        for (node, rank) in (first + first_down as u32..).zip(&space.ranks[first_down..]) {
            if let Some(&twin) = on_the_way_up.get(rank) {
                up.push(Bundle {
                    ends: [twin, node],
                    kind: Kind::Turn,
                    apex: &[0; MAX_OBJECTIVES],
                });
            }
        }
        if up.len() == first_turn && !space.touches_core {
            // The two sides do not meet, so only a ramp can join the ends.
            up.retain(|bundle| bundle.ends[1] == first + SINK);
            down.clear();
        }
        Self { up, down, ..space }
    }

    /// All that `ramps` lead up to on one side, and its contracted nodes by rank.
    fn climb<const SIDE: usize>(
        &mut self,
        ramps: &'a [Ramp],
    ) -> (Vec<Bundle<'a>>, HashMap<u32, u32>) {
        let Self { hierarchy, ranks, touches_core, .. } = self;
        let (side, width) = (&hierarchy.sides[SIDE], hierarchy.core.graph.num_objectives());
        let (contracted, first) =
            (hierarchy.contracted() as u32, hierarchy.core.nodes.len() as u32);
        let (mut nodes, mut open) = (HashMap::with_capacity(256), BinaryHeap::with_capacity(256));
        let mut reach = |rank: u32, open: &mut BinaryHeap<_>| {
            if rank >= contracted {
                *touches_core = true;
                return rank - contracted;
            }
            *nodes.entry(rank).or_insert_with(|| {
                let node = first + push(ranks, rank);
                side.prefetch(rank, width);
                open.push(Reverse(u64::from(rank) << 32 | u64::from(node)));
                node
            })
        };
        let ends = |low: u32, high: u32| if SIDE == 0 { [low, high] } else { [high, low] };
        let mut bundles = Vec::with_capacity(1024);
        for (index, Ramp { node, cost, .. }) in (0..).zip(ramps) {
            let rank = hierarchy.ranks.get(*node as usize);
            let high = rank.map_or(first + SINK, |&rank| reach(rank, &mut open));
            let ends = ends(first + [SOURCE, SINK][SIDE], high);
            bundles.push(Bundle { ends, kind: Kind::Ramp(index), apex: cost });
        }
        while let Some(Reverse(entry)) = open.pop() {
            bundles.extend(side.bundles((entry >> 32) as u32).map(|bundle| Bundle {
                ends: ends(entry as u32, reach(side.other(bundle), &mut open)),
                kind: Kind::Arcs(bundle as u32),
                apex: &side.apexes[bundle * width..],
            }));
        }
        (bundles, nodes)
    }
}
