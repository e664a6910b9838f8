//! Which weighted sums to take. All vectors here are in units of the region's extent.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::quantised::{GROUP_SIZE, SEEN};
use super::simplex::pack;

/// Corners that are tried for each sum that is wanted.
const TRIES: usize = 4;

/// A cost, an upper bound with some infinite lanes, or the weights of a sum.
pub type Weighting = [f32; SEEN];

/// A group for a front of which nothing is known.
///
/// A path that is good in some objectives and bad in the rest is bounded only by a sum of those
/// alone. So plain sums of subsets come first, and then uneven ones.
pub fn evenly(lanes: usize, group: usize) -> Vec<Weighting> {
    let lanes = lanes.min(SEEN);
    if lanes <= 2 {
        let share = |k: usize| (k as f32 + [0.5, 0.15, 0.85][group % 3]) / GROUP_SIZE as f32;
        let weighting =
            |k: usize| from_fn(|i| [share(k), 1.0 - share(k)].get(i).copied().unwrap_or(0.0));
        return (0..GROUP_SIZE).map(weighting).collect();
    }
    let base: usize = [4, 3, 2][(lanes - 3).min(2)];
    let digits = |n: usize| from_fn(|i| if i < lanes { n / base.pow(i as u32) % base } else { 0 });
    let mut weightings: Vec<[usize; SEEN]> = (0..base.pow(lanes as u32)).map(digits).collect();
    let zeros = |weighting: &[usize; SEEN]| {
        weighting[..lanes].iter().filter(|&&weight| weight == 0).count()
    };
    weightings.retain(|weighting| weighting.contains(&1) && zeros(weighting) + 2 <= lanes);
    weightings.sort_by_key(|weighting| {
        (weighting.iter().copied().max(), zeros(weighting), weighting.iter().sum::<usize>())
    });
    let group = weightings.iter().cycle().skip(group * GROUP_SIZE).take(GROUP_SIZE);
    group.map(|weighting| weighting.map(|weight| weight as f32)).collect()
}

/// A group for the upper bounds that the `earlier` sums leave widest open, going by the known `points`,
/// and how many of its sums promise to narrow one.
pub fn for_upper_bounds(
    upper_bounds: &[Weighting],
    points: &[Weighting],
    earlier: &[Weighting],
) -> (Vec<Weighting>, usize) {
    let mut gaps = vec![f32::INFINITY; upper_bounds.len()];
    let narrow = |gaps: &mut [f32], weighting: &Weighting| {
        let least = least_sum(weighting, points);
        gaps.iter_mut()
            .zip(upper_bounds)
            .for_each(|(gap, upper_bound)| *gap = gap.min(weigh(weighting, upper_bound) - least));
    };
    earlier.iter().for_each(|weighting| narrow(&mut gaps, weighting));
    let mut tried: Vec<Weighting> = Vec::new();
    for _ in 0..(TRIES * GROUP_SIZE).min(upper_bounds.len()) {
        let widest = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
        let weighting = separating(&upper_bounds[widest], points);
        let gain = gaps[widest].min(1.0)
            - (weigh(&weighting, &upper_bounds[widest]) - least_sum(&weighting, points));
        // An upper bound in a hollow of the front stays open whatever the weights.
        if gain > 0.1 * gaps[widest].min(1.0).abs() {
            tried.push(weighting);
            narrow(&mut gaps, &weighting);
        }
        gaps[widest] = f32::MIN;
        if tried.len() == GROUP_SIZE {
            break;
        }
    }
    // Labels away from the origin need other weights than it does.
    let open = upper_bounds
        .iter()
        .filter(|upper_bound| upper_bound.iter().filter(|it| it.is_finite()).count() > 1);
    let centres: Vec<Weighting> = open
        .step_by(upper_bounds.len() / GROUP_SIZE + 1)
        .map(|it| separating(it, points))
        .collect();
    let centres = [&centres[..], earlier, &[[1.0; SEEN]]]
        .into_iter()
        .find(|it| !it.is_empty())
        .unwrap_or(&[])
        .to_vec();
    let others = (tried.len()..GROUP_SIZE)
        .map(|k| turned(&centres[k % centres.len()], 0.3, k + earlier.len()));
    (tried.iter().copied().chain(others).collect(), tried.len())
}

/// A group around the sum that best separates `points` from `upper_bound`: the Lagrangian dual of a
/// budget.
pub fn for_an_upper_bound(
    upper_bound: &Weighting,
    points: &[Weighting],
    group: usize,
) -> Vec<Weighting> {
    let even = upper_bound.map(|it| f32::from(it.is_finite()));
    let best = if points.is_empty() { even } else { separating(upper_bound, points) };
    // Later groups are surer of the middle. A little of each lane lets the next see its effect.
    let (reach, floor) = [(1.1, 0.0), (0.5, 0.02), (0.2, 0.002)][group.min(2)];
    let centre = from_fn(|i| best[i] + floor * even[i]);
    (0..GROUP_SIZE)
        .map(|k| turned(&centre, reach * (k as f32 / 7.0).sqrt(), k + 3 * group))
        .collect()
}

/// `weighting` with its weights moved by factors of up to e^`reach`, in the `turn`th of many ways.
fn turned(weighting: &Weighting, reach: f32, turn: usize) -> Weighting {
    let weighted = weighting.iter().filter(|&&weight| weight > 0.0).count() as f32;
    let mut place = 0.0;
    weighting.map(|weight| {
        place += f32::from(weight > 0.0);
        weight * (reach * (TAU * (0.382 * turn as f32 + place / weighted)).cos()).exp()
    })
}

/// With weights that add up to 1.
fn weigh(weighting: &Weighting, cost: &Weighting) -> f32 {
    let terms = weighting.iter().zip(cost).filter(|(weight, _)| **weight > 0.0);
    terms.map(|(weight, cost)| weight * cost).sum::<f32>() / weighting.iter().sum::<f32>()
}

fn least_sum(weighting: &Weighting, points: &[Weighting]) -> f32 {
    points.iter().map(|point| weigh(weighting, point)).fold(f32::MAX, f32::min)
}

/// The weights under which the least of `points` is farthest above `upper_bound`. It is a matrix game,
/// whose solution is the dual of a packing. An infinite lane gets no weight.
pub fn separating(upper_bound: &Weighting, points: &[Weighting]) -> Weighting {
    let lanes: Vec<usize> = (0..SEEN).filter(|&i| upper_bound[i].is_finite()).collect();
    // With this added, every payoff is positive.
    let lift = 1.0 + lanes.iter().map(|&i| f64::from(upper_bound[i])).fold(0.0, f64::max);
    let payoff =
        |row: usize, j: usize| f64::from(points[j][lanes[row]] - upper_bound[lanes[row]]) + lift;
    let weights = pack((lanes.len(), points.len()), payoff).prices;
    let (total, mut weighting) = (weights.iter().sum::<f64>(), Weighting::default());
    for (&i, weight) in lanes.iter().zip(weights) {
        weighting[i] = if total > 0.0 { (weight / total) as f32 } else { 1.0 };
    }
    if lanes.is_empty() { [1.0; SEEN] } else { weighting }
}
