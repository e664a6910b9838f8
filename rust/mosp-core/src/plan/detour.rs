//! Bounds that are a share above the least cost between the ends.

use super::bottleneck::answer_by_levels;
use super::query::{ANY_TIE, Query};
use crate::model::{Algorithm, Error, Front, Network, Options};
use crate::runtime::Monitor;

/// Lowers `max_costs` to the detours of `query`. The front has no paths, only the work that was done.
/// If it is stopped, so is the query.
pub fn bound_detours(
    query: &Query,
    max_costs: &mut [u64],
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let mut work = Front::empty(query.graph, None);
    let (algorithm, eps) = (Algorithm::Auto, &[ANY_TIE][..]);
    let options = Options { algorithm, heuristic: None, eps, max_costs: &[], ..query.options };
    for &(objective, share) in &query.question.max_detour {
        let question = &query.least_in(objective);
        let least = answer_by_levels(&Query { question, options, ..*query }, monitor)?;
        work.stats.absorb(&least.stats);
        if let Some(stop) = least.stopped {
            return Ok(work.stopped_by(stop));
        } else if let Some(&least) = least.costs.get(objective) {
            let bound = within_detour(query.graph, (objective, share), least);
            max_costs[objective] = max_costs[objective].min(bound);
        }
    }
    Ok(work)
}

/// The most that a path may cost, if the `least` cost is that.
pub fn within_detour(graph: &dyn Network, (objective, share): (usize, f64), least: u64) -> u64 {
    // 29% of 100 is 29, although the product of those floats is less.
    let bound = least.saturating_add((least as f64 * share * (1.0 + 1e-15)) as u64);
    bound.saturating_add(graph.tolerance(objective).at(bound))
}
