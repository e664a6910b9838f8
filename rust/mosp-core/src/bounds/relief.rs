//! Climb and descent together, which a search can measure in place of climb.
//!
//! Climb is 0 all the way down a slope, so a search for it would cover the slope. Climb is half of
//! the two together plus half of the rise between the ends, and the two are 0 only on level ground.

use std::ops::Range;

use super::stepping::UNREACHED;
use crate::model::{Direction, Edges, Heights, Network, Problem};

/// As a [`Network`] it lists one cost for each edge: the difference in height between its ends.
#[derive(Clone, Copy)]
pub struct Relief<'a> {
    graph: &'a dyn Network,
    heights: Heights<'a>,
    direction: Direction,
    /// The height of the target.
    top: i64,
}

impl<'a> Relief<'a> {
    /// There is one if `objective` counts climb.
    pub fn of(problem: &Problem<'a>, objective: usize) -> Option<Self> {
        let (&Problem { graph, direction, .. }, target) = (problem, problem.target?);
        let heights = graph.heights(objective)?;
        Some(Self { graph, heights, direction, top: heights.at(target) })
    }

    /// The least climb from `node` to the target, if climb and descent come to at least `both`.
    #[inline(always)]
    pub fn climb(&self, node: u32, both: u64) -> u64 {
        let below = self.top - self.heights.at(node);
        let rise = if self.direction == Direction::Forward { below } else { -below };
        let twice = both.max(rise.unsigned_abs()).wrapping_add_signed(rise);
        if both == UNREACHED { UNREACHED } else { twice.div_ceil(2) }
    }
}

impl Network for Relief<'_> {
    fn num_nodes(&self) -> usize {
        self.graph.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.graph.num_objectives()
    }

    fn list(&self, direction: Direction, nodes: &[u32], _: Range<usize>, out: &mut Edges) {
        let (first, heights) = (out.links.len(), self.heights);
        self.graph.list(direction, nodes, 0..0, out);
        let edges = out.from[first..].iter().zip(&out.links[first..]);
        out.costs.extend(edges.map(|(&tail, it)| heights.at(tail).abs_diff(heights.at(it.head))));
    }

    fn zones(&self) -> &[bool] {
        self.graph.zones()
    }
}
