//! The bundles that a query can use: those that lead up from its starts, and down to its goals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashMapExt};

use super::layout::{Hierarchy, Side};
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
    /// A side and its bundle.
    Bundle(u8, u32),
    Ramp(u32),
    /// From a node on the way up to itself on the way down.
    Turn,
}

/// A node is there once for the way up and once for the way down, but one of the core only once.
pub struct Space<'a> {
    hierarchy: &'a Hierarchy,
    pub ramps: Vec<Ramp>,
    /// By node, its rank. The first two are the source and the sink.
    pub ranks: Vec<u32>,
    /// Tails and heads. A contracted node's bundles in come before those out.
    pub bundles: Vec<(u32, u32, Kind)>,
    /// The first of those that lead down.
    pub first_down: usize,
    pub touches_core: bool,
    zero: [u64; MAX_OBJECTIVES],
}

pub const SOURCE: u32 = 0;
pub const SINK: u32 = 1;

impl<'a> Space<'a> {
    /// The first `entries` of `ramps` leave the source, and the others enter the sink.
    pub fn new(hierarchy: &'a Hierarchy, ramps: Vec<Ramp>, entries: usize) -> Self {
        let (ranks, bundles) = (Vec::with_capacity(512), Vec::with_capacity(2048));
        let mut space = Self {
            hierarchy,
            ramps,
            ranks,
            bundles,
            first_down: 0,
            touches_core: false,
            zero: [0; _],
        };
        space.ranks.extend([NONE; 2]);
        let up = space.climb(0, 0..entries);
        let (turn, first_down) = (space.bundles.len(), space.ranks.len());
        space.climb(1, entries..space.ramps.len());
        space.bundles[turn..].reverse();
        let contracted = hierarchy.contracted() as u32;
        let met = (first_down as u32..)
            .zip(&space.ranks[first_down..])
            .filter(|(_, rank)| **rank < contracted);
        let turns: Vec<_> =
            met.filter_map(|(down, rank)| Some((*up.get(rank)?, down, Kind::Turn))).collect();
        if turns.is_empty() && !space.touches_core {
            // The two sides do not meet, so only a ramp can join the ends.
            space.bundles.retain(|&(tail, head, _)| (tail, head) == (SOURCE, SINK));
        } else {
            space.first_down = turn + turns.len();
            space.bundles.splice(turn..turn, turns);
        }
        space
    }

    /// Adds all that `ramps` lead up to on one side, in ascending rank. Returns its nodes by rank.
    fn climb(&mut self, side: u8, ramps: std::ops::Range<usize>) -> HashMap<u32, u32> {
        let (arcs, contracted) =
            (&self.hierarchy.sides[usize::from(side)], self.hierarchy.contracted() as u32);
        let (mut nodes, mut open) = (HashMap::with_capacity(256), BinaryHeap::with_capacity(256));
        let mut reach = |rank: u32, ranks: &mut Vec<u32>, open: &mut BinaryHeap<_>| {
            *nodes.entry(rank).or_insert_with(|| {
                open.push(Reverse(u64::from(rank) << 32 | ranks.len() as u64));
                push(ranks, rank)
            })
        };
        let oriented = |low: u32, high: u32, kind: Kind| {
            if side == 0 { (low, high, kind) } else { (high, low, kind) }
        };
        for ramp in ramps {
            let rank = self.hierarchy.ranks.get(self.ramps[ramp].node as usize);
            let high = rank.map_or(SINK, |&rank| reach(rank, &mut self.ranks, &mut open));
            self.bundles.push(oriented(side.into(), high, Kind::Ramp(ramp as u32)));
        }
        while let Some(Reverse(entry)) = open.pop() {
            let (rank, low) = ((entry >> 32) as u32, entry as u32);
            if rank >= contracted {
                self.touches_core = true;
                break;
            }
            for bundle in arcs.bundles(rank) {
                let high = reach(arcs.other(bundle), &mut self.ranks, &mut open);
                self.bundles.push(oriented(low, high, Kind::Bundle(side, bundle as u32)));
            }
        }
        nodes
    }

    #[inline(always)]
    fn side(&self, side: u8) -> &'a Side {
        &self.hierarchy.sides[usize::from(side)]
    }

    /// The least costs of a bundle's arcs, of which there are `width`.
    #[inline(always)]
    pub fn apex(&self, kind: Kind, width: usize) -> &[u64] {
        match kind {
            Kind::Bundle(side, bundle) => {
                &self.side(side).apexes[bundle as usize * width..][..width]
            }
            Kind::Ramp(ramp) => &self.ramps[ramp as usize].cost[..width],
            Kind::Turn => &self.zero[..width],
        }
    }

    /// The costs and the ways of the arcs in a bundle of the hierarchy.
    #[inline(always)]
    pub fn arcs(&self, (side, bundle): (u8, u32), width: usize) -> (&'a [u64], &'a [u32]) {
        let (side, arcs) = (self.side(side), self.side(side).arcs(bundle as usize));
        (&side.costs[arcs.start * width..arcs.end * width], &side.ways[arcs])
    }
}
