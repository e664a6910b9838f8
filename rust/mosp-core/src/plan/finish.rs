//! From the front that a search gave to the answer that was asked for.

use crate::model::{Front, Network, Shade, Tolerance, cover, eps_between, select};
use crate::runtime::Monitor;

/// Keeps few solutions of an exact front that cover it within `eps`, by objective.
pub fn keep_cover(front: &mut Front, eps: &[f64], monitor: &mut Monitor) {
    let (shade, before) = (Shade::new(eps.iter().copied()), front.len());
    let lanes = (0..front.objectives).cycle();
    let shadows: Vec<u64> =
        front.costs.iter().zip(lanes).map(|(&cost, i)| shade.least(i, cost)).collect();
    front.select(&cover((&front.costs, &shadows), front.objectives, &mut |work| {
        monitor.poll(work, || 0).is_ok()
    }));
    if front.len() < before {
        front.eps = eps.iter().copied().fold(front.eps, f64::max);
    }
}

/// Keeps the `k` solutions that cover the others best.
pub fn keep_few(front: &mut Front, k: usize) {
    let (chosen, eps) = select(&floats(&front.costs), front.objectives, k);
    front.select(&chosen);
    if eps > 0.0 {
        front.eps = ((1.0 + front.eps) * (1.0 + eps)).next_up().next_up() - 1.0;
    }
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
