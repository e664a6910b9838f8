//! The weighted sums of a query. The ideal point bounds each objective on its own, and these bound
//! how small several can be together.

use std::array::from_fn;

use super::arcs::Arcs;
use super::sweep::{Rest, rests};
use super::ticks::{FAR, MAX_SIFTED, Scale, Sums, Ticks, WIDTH, Weights, in_lanes};
use crate::bounds::Survey;
use crate::model::{Problem, Stop, bytes};
use crate::runtime::Monitor;

/// About what the extreme paths span in each sum.
pub const SUM_EXTENT: f32 = (FAR / 4) as f32;

pub struct Group {
    pub weights: Weights,
    /// By rank.
    pub rests: Vec<Rest>,
}

pub struct WeightedSums {
    pub(super) scale: Scale,
    pub(super) groups: Vec<Group>,
    /// See [`Arcs::ranks`].
    pub(super) ranks: Vec<u32>,
    /// The rank of the origin.
    pub(super) origin: u32,
    pub(super) extremes: Vec<Ticks>,
    pub(super) max_costs: Ticks,
}

impl WeightedSums {
    /// For a search with the heuristic of `survey`, which has found paths. `fine` asks for twice as
    /// many sums.
    pub fn new(
        problem: &Problem,
        survey: &Survey,
        fine: bool,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let Survey { ideal: heuristic, extremes, .. } = survey;
        let origin = heuristic.span(problem.origin).start;
        let h = heuristic.vector(origin);
        let excess = |cost: &Vec<u64>| in_lanes(problem, |i| cost[i].saturating_sub(h[i]));
        let extremes: Vec<_> = extremes.iter().map(excess).collect();
        let extent = from_fn(|i| extremes.iter().map(|cost| cost[i]).fold(1, u64::max));
        // Sums that cannot fit are refused before any of the work is done.
        let ratios = ratios(problem.objectives(), fine);
        if heuristic.size() * ratios.len().div_ceil(WIDTH) * size_of::<Rest>() > monitor.room() {
            return Err(Stop::Memory);
        }
        let arcs = Arcs::new(problem, heuristic, extent, monitor)?;
        let scale = arcs.scale;
        let mut groups = Vec::new();
        for ratios in ratios.chunks(WIDTH) {
            let weight = |lane: usize, ratios: [f32; MAX_SIFTED]| {
                let share = ratios[lane] / ratios.iter().sum::<f32>();
                (SUM_EXTENT * share / scale.up(extent)[lane] as f32).ceil()
            };
            let weights = from_fn(|lane| from_fn(|k| weight(lane, ratios[k % ratios.len()])));
            let rests =
                monitor.holding(held(&groups), |m| rests(&arcs, &weights, problem.isa, m))?;
            let Some(rests) = rests else { return Ok(None) };
            groups.push(Group { weights, rests });
        }
        Ok(Some(Self {
            scale,
            groups,
            origin: arcs.ranks[origin as usize],
            ranks: arcs.ranks,
            extremes: extremes.into_iter().map(|cost| scale.up(cost)).collect(),
            max_costs: scale.down(excess(&problem.max_costs)),
        }))
    }

    /// The most cells that a sieve may have. They take half of the `room` that the sums leave.
    pub fn cells_within(&self, room: usize) -> usize {
        let cell = self.groups.len() * size_of::<Sums>() + size_of::<u32>();
        room.saturating_sub(self.bytes()) / 2 / cell
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.ranks) + held(&self.groups)
    }
}

fn held(groups: &[Group]) -> usize {
    groups.iter().map(|group| bytes(&group.rests)).sum()
}

/// The weights of each sum, in units of the extreme paths' extent.
fn ratios(objectives: usize, fine: bool) -> Vec<[f32; MAX_SIFTED]> {
    if objectives == 2 {
        let count = if fine { 2 * WIDTH } else { WIDTH };
        // Most labels head for the middle of the front, so the sums are closer together there.
        let weight = |k: usize| (k as f32).powf(0.7);
        return (1..=count).map(|k| [weight(k), weight(count + 1 - k), 0.0]).collect();
    }
    // Each pair needs a sum, for the paths that are good in those and bad in the third.
    let coarse = [[1.0, 1.0, 0.0], [2.0, 1.0, 1.0]];
    let further = [[2.0, 1.0, 0.0], [1.0, 2.0, 0.0], [2.0, 2.0, 1.0]];
    let patterns = coarse.iter().chain(further.iter().filter(|_| fine));
    let turned = patterns.flat_map(|&[a, b, c]| [[a, b, c], [c, a, b], [b, c, a]]);
    turned.chain([[1.0; MAX_SIFTED]]).collect()
}
