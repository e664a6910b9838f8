//! A weighted sum of the objectives as the one cost of a graph, in fixed point.

use std::ops::Range;

use crate::model::{Direction, Edges, Network, Slack};

/// The sum that a metric is scaled to, and what no edge is counted above.
const UNIT: f64 = (1u64 << 58) as f64;
const DEAREST: f64 = 4.0 * UNIT;
/// What an edge adds for breaking ties: typically, and at most.
const TYPICAL_TIE_BREAK: f64 = 4096.0;
const MOST_TIE_BREAK: f64 = 65_536.0;
/// More than the rounding of floats adds to a sum, as a share of it.
const ROUNDING: f64 = 1e-12;

/// Every edge costs a little more than its sum, and the more the dearer it is in the objectives that
/// have no weight. So no cycle is free, and a shortest path does not wander where the sum is 0.
pub struct Metric<'a> {
    graph: &'a dyn Network,
    /// The steps in one unit of the sum.
    pub scale: f64,
    /// By objective, in steps: its weight, and its weight in ties.
    weights: Vec<[f64; 2]>,
}

impl<'a> Metric<'a> {
    /// For paths whose sums are about `size`, and whose edges cost about `typical` by objective.
    pub fn new(graph: &'a dyn Network, weights: &[f64], size: f64, typical: &[f64]) -> Self {
        let scale = UNIT / size;
        let in_steps = |(&weight, typical): (&f64, &f64)| match weight > 0.0 {
            true => [weight * scale, 0.0],
            false => [0.0, TYPICAL_TIE_BREAK / typical],
        };
        Self { graph, scale, weights: weights.iter().zip(typical).map(in_steps).collect() }
    }

    #[inline(always)]
    pub fn steps(&self, cost: &[u64]) -> u64 {
        steps(&self.weights, cost)
    }

    /// About the steps of a path that has this `cost` in each objective.
    pub fn estimate(&self, cost: impl Fn(usize) -> u64) -> u64 {
        let each = self.weights.iter().enumerate();
        each.map(|(i, [weight, in_ties])| (weight + in_ties) * cost(i) as f64).sum::<f64>() as u64
    }

    /// At most the sum of a simple path that has these `steps`.
    pub fn at_least(&self, steps: u64) -> f64 {
        (steps as f64 * (1.0 - ROUNDING) - self.most_added()).max(0.0) / self.scale
    }

    /// More than the steps of a simple path that has this `sum`.
    pub fn beyond(&self, sum: f64) -> u64 {
        ((sum * self.scale + self.most_added()) * (1.0 + ROUNDING)) as u64
    }

    fn most_added(&self) -> f64 {
        self.graph.num_nodes() as f64 * (MOST_TIE_BREAK + 1.0)
    }
}

#[inline(always)]
fn steps(weights: &[[f64; 2]], cost: &[u64]) -> u64 {
    let (mut sum, mut tie) = (0.0, 0.0);
    for (&[weight, in_ties], &cost) in weights.iter().zip(cost) {
        let cost = cost as i64 as f64;
        (sum, tie) = (sum + weight * cost, tie + in_ties * cost);
    }
    let least = |a: f64, b: f64| if a < b { a } else { b };
    (least(sum, DEAREST) + least(tie, MOST_TIE_BREAK)) as i64 as u64 + 1
}

/// Replaces each `width` of `costs` by their steps. `WIDTH` is the same, or 0 for any.
#[inline(always)]
fn weigh<const WIDTH: usize>(weights: &[[f64; 2]], costs: &mut [u64]) {
    let width = if WIDTH == 0 { weights.len() } else { WIDTH };
    for edge in 0..costs.len() / width {
        costs[edge] = steps(&weights[..width], &costs[edge * width..][..width]);
    }
}

impl Network for Metric<'_> {
    fn num_nodes(&self) -> usize {
        self.graph.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        1
    }

    fn list(&self, direction: Direction, nodes: &[u32], _: Range<usize>, out: &mut Edges) {
        let first = out.costs.len();
        self.graph.list(direction, nodes, 0..self.weights.len(), out);
        match self.weights.len() {
            2 => weigh::<2>(&self.weights, &mut out.costs[first..]),
            3 => weigh::<3>(&self.weights, &mut out.costs[first..]),
            _ => weigh::<0>(&self.weights, &mut out.costs[first..]),
        }
        out.costs.truncate(out.links.len());
    }

    fn zones(&self) -> &[bool] {
        self.graph.zones()
    }

    /// It holds but for the rounding of floats, which `at_least` and `beyond` allow for.
    fn slack(&self, _: usize) -> Option<Slack> {
        let parts = (0..self.weights.len()).map(|i| self.graph.slack(i));
        Slack::of_sum(parts, |cost| self.steps(cost))
    }
}
