//! From the front that a search gave to the answer that was asked for.

use crate::model::{
    self, Caveat, Coverer, Front, GoOn, KdTree, Network, Shade, Stop, Tolerance, distinct_rows,
    eps_between, keep_nondominated,
};
use crate::runtime::Monitor;

/// At most `k` of `rows`, which have `width` values each, and an eps at which they cover all.
pub fn select(
    rows: &[f64],
    (width, k): (usize, usize),
    monitor: &mut Monitor,
) -> Result<(Vec<u32>, f64), Stop> {
    let (choice, stopped) = monitor.asked_by(|go_on| model::select(rows, width, k, go_on));
    stopped.map_or(Ok(choice), Err)
}

/// Makes a front of the solutions of several searches: in order, none dominated, and none of mere noise.
pub fn keep_front(front: &mut Front, graph: &dyn Network) {
    let mut best: Vec<u32> = (0..front.len() as u32).collect();
    keep_nondominated(&mut best, |it| front.cost(it as usize));
    front.select(&best);
    let is_rounded = !graph.tolerances().is_empty();
    if let Some(rows) =
        is_rounded.then(|| distinct_rows(&front.costs, graph.tolerances())).flatten()
    {
        front.select(&rows);
    }
}

/// The least costs that those of `front` are within `eps` of, by objective.
fn floors(front: &Front, eps: impl IntoIterator<Item = f64>) -> Vec<u64> {
    let (shade, lanes) = (Shade::new(eps), (0..front.objectives).cycle());
    front.costs.iter().zip(lanes).map(|(&cost, i)| shade.least(i, cost)).collect()
}

/// Keeps few solutions of an exact front that cover it within `eps`, if `most` are enough.
pub fn keep_cover(front: &mut Front, eps: &[f64], most: usize, monitor: &mut Monitor) {
    let floors = floors(front, eps.iter().copied());
    let coverer = Coverer::new((&front.costs, &floors), front.objectives);
    let (picks, _) = monitor.finishing(|m| m.asked_by(|go_on| coverer.cover(0, go_on)));
    if picks.len() < front.len() && picks.len() <= most {
        front.select(&picks);
        front.eps = eps.iter().copied().fold(0.0, f64::max);
    }
}

/// Keeps the `k` solutions that cover the others best, and says if they fall short of `eps`.
pub fn keep_few(
    front: &mut Front,
    (k, eps): (usize, &[f64]),
    offsets: &[i64],
    monitor: &mut Monitor,
) {
    let (width, mut rows) = (front.objectives, floats(&front.costs));
    for ((row, &cost), &offset) in rows.iter_mut().zip(&front.costs).zip(offsets.iter().cycle()) {
        *row = (i128::from(cost) + i128::from(offset)) as f64;
    }
    let ((chosen, factor), stopped) =
        monitor.finishing(|m| m.asked_by(|go_on| model::select(&rows, width, k, go_on)));
    front.stopped = front.stopped.or(stopped);
    // Costs that differ may be the same as floats.
    let proven = ((1.0 + front.eps) * (1.0 + factor)).next_up().next_up() - 1.0;
    let asked = eps.iter().any(|&eps| eps > 0.0);
    if asked && front.stopped.is_none() && eps.iter().any(|&eps| eps < proven) {
        front.caveat = monitor.finishing(|m| shortfall(front, &chosen, (k, eps), m));
    }
    front.select(&chosen);
    front.eps = proven;
}

/// What can be said of `chosen` as a cover within `eps`, which their one factor does not prove.
fn shortfall(
    front: &Front,
    chosen: &[u32],
    (k, eps): (usize, &[f64]),
    monitor: &mut Monitor,
) -> Option<Caveat> {
    let width = front.objectives;
    // A path that is not in the front has one there that is within the front's own eps.
    // An eps that is met exactly must not be missed by rounding.
    let widened = |&eps: &f64| (1.0 + eps) * (1.0 + front.eps) * (1.0 + eps.min(1e-12)) - 1.0;
    let floors = floors(front, eps.iter().map(widened));
    let cast = chosen.iter().flat_map(|&i| &floors[i as usize * width..][..width]);
    let tree = KdTree::new(&cast.copied().collect::<Vec<_>>(), width);
    let judge = |go_on: GoOn| {
        if front.eps == 0.0 && front.costs.chunks(width).all(|it| go_on(4) && tree.covers(it)) {
            return None;
        }
        let too_few = Coverer::new((&front.costs, &floors), width).needs_more_than(k, go_on);
        Some(if too_few { Caveat::TooFew } else { Caveat::Unproven })
    };
    monitor.asked_by(judge).0
}

type Value<'a> = &'a dyn Fn(&[u64]) -> u64;

/// Keeps the solution that is least by `measure`. Of those that tie but for noise, it is the
/// lexicographically least.
pub fn keep_least(front: &mut Front, measure: (Value, Tolerance), graph: &dyn Network) {
    let mut tied: Vec<u32> = (0..front.len() as u32).collect();
    let mut narrow = |value: Value, tolerance: Tolerance| {
        let least = tied.iter().map(|&i| value(front.cost(i as usize))).min().unwrap_or(0);
        tied.retain(|&i| value(front.cost(i as usize)) - least <= tolerance.at(least));
    };
    narrow(measure.0, measure.1);
    (0..graph.num_objectives()).for_each(|i| narrow(&|cost| cost[i], graph.tolerance(i)));
    front.select(&tied[..tied.len().min(1)]);
    // It answers another question, and covers the front only as far as the ideal point shows.
    front.eps = if front.is_empty() && front.stopped.is_none() { 0.0 } else { f64::INFINITY };
}

/// No cost is below the ideal point, so a solution that covers that covers the whole front.
pub fn prove_by_ideal(front: &mut Front) {
    if front.eps > 0.0 && !front.ideal.is_empty() {
        let (ideal, mut cost) = (floats(&front.ideal), vec![0.0; front.objectives]);
        // Any will do for a bound, so a long front is only sampled.
        for solution in (0..front.len()).step_by(front.len() / 4096 + 1) {
            cost.iter_mut()
                .zip(front.cost(solution))
                .for_each(|(float, &cost)| *float = cost as f64);
            let exact = front.cost(solution) == &front.ideal[..front.objectives];
            front.eps = front.eps.min(eps_between(&cost, &ideal).max(if exact {
                0.0
            } else {
                4.0 * f64::EPSILON
            }));
        }
    }
}

fn floats(costs: &[u64]) -> Vec<f64> {
    costs.iter().map(|&cost| cost as f64).collect()
}
