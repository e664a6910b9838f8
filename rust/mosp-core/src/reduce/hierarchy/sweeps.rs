//! Without a core a query's space has no cycle, so two sweeps give each node its least costs from
//! the source and to the sink. Few arcs are left that an extreme path does not then rule out.

use super::space::{SINK, SOURCE, Space};
use crate::bounds::UNREACHED;
use crate::model::MAX_COST;

pub struct Sweeps {
    width: usize,
    /// By node, from the source and to the sink.
    before: Vec<u64>,
    after: Vec<u64>,
    /// For each objective, the cost of a path that is shortest in it.
    extremes: Vec<u64>,
}

impl Sweeps {
    pub fn new(space: &Space, width: usize) -> Self {
        match width {
            2 => Self::of_width(space, 2),
            3 => Self::of_width(space, 3),
            _ => Self::of_width(space, width),
        }
    }

    #[inline(always)]
    fn of_width(space: &Space, width: usize) -> Self {
        let at = |node: u32| node as usize * width;
        let relax = |least: &mut [u64], (from, to): (u32, u32), apex: &[u64]| {
            for (i, cost) in apex.iter().enumerate() {
                least[at(to) + i] =
                    least[at(to) + i].min(least[at(from) + i].saturating_add(*cost));
            }
        };
        let [mut before, mut after] = [(); 2].map(|()| vec![UNREACHED; space.ranks.len() * width]);
        before[at(SOURCE)..][..width].fill(0);
        after[at(SINK)..][..width].fill(0);
        for &(tail, head, kind) in &space.bundles {
            relax(&mut before, (tail, head), space.apex(kind, width));
        }
        for &(tail, head, kind) in space.bundles.iter().rev() {
            relax(&mut after, (head, tail), space.apex(kind, width));
        }
        let mut extremes = vec![0u64; if after[0] == UNREACHED { 0 } else { width * width }];
        for (objective, sum) in extremes.chunks_exact_mut(width).enumerate() {
            let (mut node, left) = (SOURCE, |node: u32| after[at(node) + objective]);
            for &(tail, head, kind) in &space.bundles {
                if tail == node
                    && space.apex(kind, width)[objective].saturating_add(left(head)) == left(tail)
                {
                    let arcs = space.arcs(kind, width).0.chunks_exact(width);
                    let cost =
                        arcs.min_by_key(|cost| cost[objective]).expect("a bundle has an arc");
                    sum.iter_mut()
                        .zip(cost)
                        .for_each(|(sum, cost)| *sum = sum.saturating_add(*cost));
                    node = head;
                }
            }
        }
        Self { width, before, after, extremes }
    }

    /// Whether an arc of this `cost` could lie on a Pareto-optimal path. `WIDTH` is the number of
    /// objectives, or 0 for any.
    #[inline(always)]
    pub fn admit<const WIDTH: usize>(&self, (tail, head): (u32, u32), cost: &[u64]) -> bool {
        let width = if WIDTH == 0 { self.width } else { WIDTH };
        let (before, after) = (
            &self.before[tail as usize * width..][..width],
            &self.after[head as usize * width..][..width],
        );
        let least = |i: usize| before[i].saturating_add(cost[i]).saturating_add(after[i]);
        let mut beaten = least(0) > MAX_COST;
        for extreme in self.extremes.chunks_exact(width) {
            let (all, any) = (0..width).fold((true, false), |(all, any), i| {
                (all & (extreme[i] <= least(i)), any | (extreme[i] < least(i)))
            });
            beaten |= all & any;
        }
        !beaten
    }
}
