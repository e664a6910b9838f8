//! Which weighted sums to take. All vectors here are in units of the region's extent.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::ticks::{GROUP_SIZE, SEEN};

/// Corners that are tried for each sum that is wanted.
const TRIES: usize = 4;
const MAX_PIVOTS: usize = 64;

/// A cost, a corner with some infinite lanes, or the weights of a sum.
pub type Mix = [f32; SEEN];

/// A group for a front of which nothing is known.
///
/// A path that is good in some objectives and bad in the rest is bounded only by a sum of those
/// alone. So plain sums of subsets come first, and then uneven ones.
pub fn evenly(lanes: usize, group: usize) -> Vec<Mix> {
    let lanes = lanes.min(SEEN);
    if lanes <= 2 {
        let share = |k: usize| (k as f32 + [0.5, 0.15, 0.85][group]) / GROUP_SIZE as f32;
        let mix = |k: usize| from_fn(|i| [share(k), 1.0 - share(k)].get(i).copied().unwrap_or(0.0));
        return (0..GROUP_SIZE).map(mix).collect();
    }
    let base: usize = [4, 3, 2][(lanes - 3).min(2)];
    let digits = |n: usize| from_fn(|i| if i < lanes { n / base.pow(i as u32) % base } else { 0 });
    let mut mixes: Vec<[usize; SEEN]> = (0..base.pow(lanes as u32)).map(digits).collect();
    let zeros = |mix: &[usize; SEEN]| mix[..lanes].iter().filter(|&&weight| weight == 0).count();
    mixes.retain(|mix| mix.contains(&1) && zeros(mix) + 2 <= lanes);
    mixes.sort_by_key(|mix| (mix.iter().copied().max(), zeros(mix), mix.iter().sum::<usize>()));
    mixes[group * GROUP_SIZE..][..GROUP_SIZE]
        .iter()
        .map(|mix| mix.map(|weight| weight as f32))
        .collect()
}

/// A group for the corners that the `earlier` sums leave widest open, going by the known `points`.
pub fn for_corners(corners: &[Mix], points: &[Mix], earlier: &[Mix]) -> Vec<Mix> {
    let mut gaps = vec![f32::INFINITY; corners.len()];
    let narrow = |gaps: &mut [f32], mix: &Mix| {
        let least = least_sum(mix, points);
        gaps.iter_mut()
            .zip(corners)
            .for_each(|(gap, corner)| *gap = gap.min(weigh(mix, corner) - least));
    };
    earlier.iter().for_each(|mix| narrow(&mut gaps, mix));
    let mut tried: Vec<(f32, Mix)> = Vec::new();
    for _ in 0..(TRIES * GROUP_SIZE).min(corners.len()) {
        let widest = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
        let mix = separating(&corners[widest], points);
        let gain =
            gaps[widest].min(1.0) - (weigh(&mix, &corners[widest]) - least_sum(&mix, points));
        // A corner in a hollow of the front stays open whatever the weights.
        if gain > 0.1 * gaps[widest].min(1.0).abs() {
            tried.push((gain, mix));
            narrow(&mut gaps, &mix);
        }
        gaps[widest] = f32::MIN;
        if tried.len() == GROUP_SIZE {
            break;
        }
    }
    // Labels away from the origin need other weights than it does.
    let open =
        corners.iter().filter(|corner| corner.iter().filter(|it| it.is_finite()).count() > 1);
    let centres: Vec<Mix> =
        open.step_by(corners.len() / GROUP_SIZE + 1).map(|it| separating(it, points)).collect();
    let centres = if centres.is_empty() { earlier } else { &centres };
    let others = (tried.len()..GROUP_SIZE)
        .map(|k| turned(&centres[k % centres.len()], 0.3, k + earlier.len()));
    tried.iter().map(|&(_, mix)| mix).chain(others).collect()
}

/// A group around the sum that best separates `points` from `corner`: the Lagrangian dual of a budget.
pub fn for_a_corner(corner: &Mix, points: &[Mix], group: usize) -> Vec<Mix> {
    let even = corner.map(|it| f32::from(it.is_finite()));
    let best = if points.is_empty() { even } else { separating(corner, points) };
    // Later groups are surer of the middle. A little of each lane lets the next see its effect.
    let (reach, floor) = [(1.1, 0.0), (0.5, 0.02), (0.2, 0.002)][group];
    let centre = from_fn(|i| best[i] + floor * even[i]);
    (0..GROUP_SIZE)
        .map(|k| turned(&centre, reach * (k as f32 / 7.0).sqrt(), k + 3 * group))
        .collect()
}

/// `mix` with its weights moved by factors of up to e^`reach`, in the `turn`th of many ways.
fn turned(mix: &Mix, reach: f32, turn: usize) -> Mix {
    let weighted = mix.iter().filter(|&&weight| weight > 0.0).count() as f32;
    let mut place = 0.0;
    mix.map(|weight| {
        place += f32::from(weight > 0.0);
        weight * (reach * (TAU * (0.382 * turn as f32 + place / weighted)).cos()).exp()
    })
}

/// With weights that add up to 1.
fn weigh(mix: &Mix, cost: &Mix) -> f32 {
    let terms = mix.iter().zip(cost).filter(|(weight, _)| **weight > 0.0);
    terms.map(|(weight, cost)| weight * cost).sum::<f32>() / mix.iter().sum::<f32>()
}

fn least_sum(mix: &Mix, points: &[Mix]) -> f32 {
    points.iter().map(|point| weigh(mix, point)).fold(f32::MAX, f32::min)
}

/// The weights under which the least of `points` is farthest above `corner`. It is a matrix game,
/// solved by the simplex method. An infinite lane gets no weight.
fn separating(corner: &Mix, points: &[Mix]) -> Mix {
    let lanes: Vec<usize> = (0..SEEN).filter(|&i| corner[i].is_finite()).collect();
    let (rows, columns) = (lanes.len(), points.len() + lanes.len());
    // With this added, every payoff is positive.
    let lift = 1.0 + lanes.iter().map(|&i| f64::from(corner[i])).fold(0.0, f64::max);
    let row = |(place, &i): (usize, &usize)| -> Vec<f64> {
        let payoffs = points.iter().map(|point| f64::from(point[i] - corner[i]) + lift);
        payoffs.chain((0..rows).map(|slack| f64::from(slack == place))).chain([1.0]).collect()
    };
    let mut table: Vec<Vec<f64>> = lanes.iter().enumerate().map(row).collect();
    let mut prices: Vec<f64> = (0..=columns).map(|j| -f64::from(j < points.len())).collect();
    for _ in 0..MAX_PIVOTS {
        let entering = (0..columns).min_by(|&a, &b| prices[a].total_cmp(&prices[b]));
        let Some(j) = entering.filter(|&j| prices[j] < -1e-9) else { break };
        let ratio = |&i: &usize| table[i][columns] / table[i][j];
        let Some(i) =
            (0..rows).filter(|&i| table[i][j] > 1e-9).min_by(|a, b| ratio(a).total_cmp(&ratio(b)))
        else {
            break;
        };
        let pivot: Vec<f64> = table[i].iter().map(|value| value / table[i][j]).collect();
        for row in table.iter_mut().chain([&mut prices]) {
            let factor = row[j];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        table[i] = pivot;
    }
    let weights = &prices[points.len()..columns];
    let (total, mut mix) =
        (weights.iter().map(|weight| weight.max(0.0)).sum::<f64>(), Mix::default());
    for (&i, weight) in lanes.iter().zip(weights) {
        mix[i] = if total > 0.0 { (weight.max(0.0) / total) as f32 } else { 1.0 };
    }
    if lanes.is_empty() { [1.0; SEEN] } else { mix }
}
