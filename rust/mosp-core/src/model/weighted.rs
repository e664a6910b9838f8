//! A graph with one objective more: a weighted sum of the others.

use std::ops::Range;

use super::edges::Edges;
use super::network::{Column, Direction, Network, Relaxation};
use super::sizes::MAX_COST;
use super::states::Slack;
use super::tolerance::Tolerance;

/// For a sum that is rounded on each edge, or whose weights were.
const ROUNDED: Tolerance = Tolerance { steps: 1000, shift: 41 };

#[derive(Clone, Debug, Default)]
pub struct Weights {
    /// By objective.
    pub weights: Vec<u64>,
    /// They only approximate the ratios that were meant.
    pub rounded: bool,
}

pub struct Weighted<'a> {
    base: &'a dyn Network,
    weights: &'a [u64],
    /// Sums are divided by 2 to this power, so that no path's exceeds `MAX_COST`.
    shift: u32,
    tolerances: Vec<Tolerance>,
    /// The same sum on the relaxation of the base.
    relaxed: Option<Box<Self>>,
}

impl<'a> Weighted<'a> {
    pub fn new(base: &'a dyn Network, Weights { weights, rounded }: &'a Weights) -> Self {
        let sum_of = |value: &dyn Fn(usize) -> u64| -> f64 {
            weights.iter().enumerate().map(|(i, &weight)| weight as f64 * value(i) as f64).sum()
        };
        let shift =
            (2.0 * sum_of(&|i| base.ceiling(i)) / MAX_COST as f64).log2().ceil().max(0.0) as u32;
        let mut tolerances: Vec<_> = (0..weights.len()).map(|i| base.tolerance(i)).collect();
        let steps = (sum_of(&|i| tolerances[i].steps) / 2f64.powi(shift as i32)).ceil() as u64;
        let noisy = (0..weights.len()).filter(|&i| weights[i] > 0 && tolerances[i].steps > 0);
        let least_shift = noisy.map(|i| tolerances[i].shift).fold(ROUNDED.shift, u32::min);
        tolerances.push(match (shift > 0, steps > 0 || *rounded) {
            (false, false) => Tolerance::NONE,
            (divided, _) => {
                Tolerance { steps: steps + ROUNDED.steps * u64::from(divided), shift: least_shift }
            }
        });
        let on =
            |base, relaxed| Self { base, weights, shift, tolerances: tolerances.clone(), relaxed };
        on(base, base.relaxation().map(|it| Box::new(on(it.graph, None))))
    }

    /// By objective, about what it counts for in a sum.
    pub fn factors(&self) -> Vec<f64> {
        self.weights.iter().map(|&weight| weight as f64 / 2f64.powi(self.shift as i32)).collect()
    }

    pub fn sum(&self, cost: &[u64]) -> u64 {
        let terms = cost.iter().zip(self.weights).map(|(&c, &w)| u128::from(c) * u128::from(w));
        let sum = terms.fold((1 << self.shift) >> 1, u128::saturating_add) >> self.shift;
        u64::try_from(sum).unwrap_or(u64::MAX)
    }
}

impl Network for Weighted<'_> {
    fn num_nodes(&self) -> usize {
        self.base.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.base.num_objectives() + 1
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (width, before) = (self.base.num_objectives(), out.costs.len());
        if objectives.end <= width {
            return self.base.list(direction, nodes, objectives, out);
        }
        self.base.list(direction, nodes, 0..width, out);
        for cost in out.costs.split_off(before).chunks_exact(width) {
            out.costs.extend_from_slice(&cost[objectives.start..]);
            out.costs.push(self.sum(cost));
        }
    }

    fn column(&self, direction: Direction, objective: usize) -> Option<Column<'_>> {
        (objective < self.base.num_objectives()).then(|| self.base.column(direction, objective))?
    }

    fn zones(&self) -> &[bool] {
        self.base.zones()
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        let (relaxation, graph) = (self.base.relaxation()?, self.relaxed.as_deref()?);
        let changed = relaxation.changed | 1 << self.base.num_objectives();
        Some(Relaxation { graph, changed, ..relaxation })
    }

    fn slack(&self, objective: usize) -> Option<Slack> {
        let width = self.base.num_objectives();
        if objective < width {
            return self.base.slack(objective);
        }
        Slack::of_sum((0..width).map(|i| self.base.slack(i)), |it| self.sum(it).saturating_add(1))
    }
}
