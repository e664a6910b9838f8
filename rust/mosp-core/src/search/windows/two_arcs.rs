//! Pairs of arcs that no Pareto-optimal path needs.
//!
//! A label that came by u → v need not try v → w if w is u, if one arc from u to w costs no more
//! than the pair, or if another pair dominates it strictly. A tie between two pairs rules out
//! neither: each could then be dropped for the other.

use super::parts::{ALL_ARCS, ARC_BITS};
use crate::model::{NONE, Region, Sparse};
use crate::sets::Cost;

/// Beyond this many arcs out of a node, the pairs cost more to compare than they save.
const MAX_DEGREE: usize = 4 * ARC_BITS;

#[derive(Clone, Copy)]
struct Way<C> {
    cost: C,
    head: u32,
    /// The way to the same head before it.
    earlier: u32,
    /// For a pair that nothing has ruled out, the places of its two arcs at their tails.
    pair: Option<[u8; 2]>,
}

/// Scratch space.
pub struct TwoArcs<C> {
    /// By node, the newest way to it.
    newest: Sparse<u32>,
    ways: Vec<Way<C>>,
}

impl<C: Cost> TwoArcs<C> {
    pub fn new(nodes: usize) -> Self {
        Self { newest: Sparse::new(nodes, NONE), ways: Vec::new() }
    }

    /// Sets `masks`, one for each arc out of `node`, to the arcs that need not follow it. Returns about
    /// how many costs it has compared.
    #[inline(never)]
    pub fn work_out(
        &mut self,
        (region, costs): (&Region, &[C]),
        node: u32,
        masks: &mut [u64],
    ) -> usize {
        let arcs = region.arcs(node);
        if arcs.len() > MAX_DEGREE {
            return 0;
        }
        self.add(Way { cost: C::ZERO, head: node, earlier: NONE, pair: None });
        for arc in arcs.clone() {
            self.add(Way { cost: costs[arc], head: region.heads[arc], earlier: NONE, pair: None });
        }
        let (direct, mut work) = (self.ways.len() as u32, 0);
        for (first, arc) in arcs.enumerate() {
            let onward = region.arcs(region.heads[arc]);
            if onward.len() > MAX_DEGREE {
                continue;
            }
            masks[first] = ALL_ARCS;
            work += onward.len();
            for (second, next) in onward.enumerate() {
                let (cost, head) = (costs[arc].plus(&costs[next]), region.heads[next]);
                // A cost that has saturated is greater than it seems, so it rules nothing out.
                if !cost.dominates(&C::ceiling()) {
                    masks[first] &= !(1 << (second % ARC_BITS));
                } else if self.withstands(&cost, head, direct) {
                    self.add(Way {
                        cost,
                        head,
                        earlier: NONE,
                        pair: Some([first as u8, second as u8]),
                    });
                }
            }
        }
        for way in self.ways.drain(..) {
            *self.newest.slot(way.head) = NONE;
            if let Some([first, second]) = way.pair {
                masks[usize::from(first)] &= !(1 << (usize::from(second) % ARC_BITS));
            }
        }
        work
    }

    /// Whether no way rules out a new pair, which rules out the pairs that it dominates.
    #[inline(always)]
    fn withstands(&mut self, cost: &C, head: u32, direct: u32) -> bool {
        let mut at = self.newest[head];
        while let Some(way) = self.ways.get_mut(at as usize) {
            if way.cost.dominates(cost) {
                if at < direct || way.cost != *cost {
                    return false;
                }
            } else if cost.dominates(&way.cost) {
                way.pair = None;
            }
            at = way.earlier;
        }
        true
    }

    #[inline(always)]
    fn add(&mut self, way: Way<C>) {
        let earlier = std::mem::replace(self.newest.slot(way.head), self.ways.len() as u32);
        self.ways.push(Way { earlier, ..way });
    }

    pub fn bytes(&self) -> usize {
        self.newest.bytes()
    }
}
