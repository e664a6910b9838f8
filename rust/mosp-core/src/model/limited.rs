//! A graph without the edges that exceed a limit in some *bottleneck* objectives, and without those
//! objectives. If no other is left, its one objective counts edges.

use std::ops::Range;

use super::edges::Edges;
use super::heights::Heights;
use super::network::{Direction, Network, Relaxation};
use super::sizes::MAX_OBJECTIVES;
use super::tolerance::Tolerance;

pub struct Limited<'a> {
    base: &'a dyn Network,
    /// Each an objective of the base, and the most that an edge may cost in it.
    limits: &'a [(usize, u64)],
    /// The other objectives of the base.
    pub summed: Vec<usize>,
    tolerances: Vec<Tolerance>,
    /// The same limits on the relaxation of the base.
    relaxed: Option<Box<Self>>,
}

impl<'a> Limited<'a> {
    pub fn new(base: &'a dyn Network, limits: &'a [(usize, u64)]) -> Self {
        let is_summed = |i: &usize| limits.iter().all(|limit| limit.0 != *i);
        let summed: Vec<usize> = (0..base.num_objectives()).filter(is_summed).collect();
        let tolerances = summed.iter().filter_map(|&i| base.tolerances().get(i)).copied().collect();
        let relaxed = base.relaxation().map(|it| Box::new(Self::new(it.graph, limits)));
        Self { base, limits, summed, tolerances, relaxed }
    }

    /// `by_objective` for the objectives that are left. It is empty if that is, or if none is left.
    pub fn narrow<T: Copy>(&self, by_objective: &[T]) -> Vec<T> {
        self.summed.iter().filter_map(|&i| by_objective.get(i)).copied().collect()
    }
}

impl Network for Limited<'_> {
    fn num_nodes(&self) -> usize {
        self.base.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.summed.len().max(1)
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (width, first, first_cost) =
            (self.base.num_objectives(), out.links.len(), out.costs.len());
        self.base.list(direction, nodes, 0..width, out);
        let (mut kept, mut end, mut cost) = (first, first_cost, [0; MAX_OBJECTIVES]);
        for edge in first..out.links.len() {
            cost[..width]
                .copy_from_slice(&out.costs[first_cost + (edge - first) * width..][..width]);
            if self.limits.iter().all(|&(i, limit)| cost[i] <= limit) {
                (out.from[kept], out.links[kept], kept) =
                    (out.from[edge], out.links[edge], kept + 1);
                for objective in objectives.clone() {
                    out.costs[end] = self.summed.get(objective).map_or(1, |&i| cost[i]);
                    end += 1;
                }
            }
        }
        out.from.truncate(kept);
        out.links.truncate(kept);
        out.costs.truncate(end);
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.summed.get(objective).map_or(self.num_nodes() as u64, |&i| self.base.ceiling(i))
    }

    fn heights(&self, objective: usize) -> Option<Heights<'_>> {
        self.base.heights(*self.summed.get(objective)?)
    }

    fn zones(&self) -> &[bool] {
        self.base.zones()
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        // A bend can take an edge over a limit, which changes every objective.
        Some(Relaxation { graph: self.relaxed.as_deref()?, changed: !0, ..self.base.relaxation()? })
    }
}
