//! A few routes that really differ. The candidates are the exact front if that is quick to find, and
//! otherwise the paths that weighted sums lead to. The penalty method tries for any places that are left.

use super::bottleneck::answer_by_levels;
use super::penalty::fill_by_penalties;
use super::query::{ANY_TIE, Query};
use crate::finish::{Choice, keep_front, near_the_least};
use crate::model::{Algorithm, Alternatives, Error, Front, MAX_COST, Options, Question, eps_of};
use crate::runtime::Monitor;

pub fn answer_alternatives(
    query: &Query,
    asked: Alternatives,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let mut candidates = answer_by_levels(query, monitor)?;
    if candidates.eps > 0.0 {
        add_extremes(query, asked, &mut candidates, monitor)?;
    }
    if candidates.is_empty() {
        return Ok(candidates);
    }
    let mut choice = Choice::new(query.graph, asked, &candidates);
    let mut cut_short = monitor.finishing(|monitor| choice.fill(&candidates, monitor)).err();
    // A penalised sum says nothing of a dearest edge, or of what an end costs.
    let Question { bottleneck, offsets, .. } = query.question;
    if candidates.stopped.or(cut_short).is_none() && bottleneck.is_empty() && offsets.is_empty() {
        match fill_by_penalties(query, &mut choice, &mut candidates.stats, monitor) {
            Err(Error::Stopped(stop)) => cut_short = Some(stop),
            result => result?,
        }
    }
    let Front { stats, stopped, eps, caveat, .. } = candidates;
    let mut front = Front { stats, caveat, ..Front::empty(query.graph, stopped.or(cut_short)) };
    choice.routes.iter().for_each(|it| front.add_path(&it.cost, it.root, &it.links));
    front.sort();
    let floats = |costs: &[u64]| costs.iter().map(|&cost| cost as f64).collect::<Vec<_>>();
    front.eps = if eps == 0.0 && front.costs == candidates.costs {
        0.0
    } else if query.question.offsets.iter().any(|&offset| offset < 0) {
        // A share of a reweighted cost says nothing of the true one, if that is less.
        f64::INFINITY
    } else {
        let spread = eps_of(&floats(&front.costs), &floats(&candidates.costs), front.objectives);
        ((1.0 + eps) * (1.0 + spread)).next_up().next_up() - 1.0
    };
    Ok(front)
}

/// Adds the exact best path in the first objective, and for each other one a path that is least in it
/// and a cheap one that is nearly so.
fn add_extremes(
    query: &Query,
    asked: Alternatives,
    candidates: &mut Front,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    let (max_costs, tuning) = (query.max_costs(), query.options.tuning);
    let mut add = |objective, (eps, max_costs): (f64, &[u64]), candidates: &mut Front| {
        if candidates.stopped.is_none() {
            let options =
                Options { algorithm: Algorithm::Auto, eps: &[eps], max_costs, ..query.options };
            let query = Query { question: &query.least_in(objective), options, ..*query };
            let least = monitor.holding(candidates.bytes(), |m| answer_by_levels(&query, m))?;
            candidates.stats.absorb(&least.stats);
            candidates.stopped = least.stopped;
            candidates.append(&least);
            keep_front(candidates, query.graph);
        }
        Ok::<_, Error>(())
    };
    add(0, (0.0, &max_costs), candidates)?;
    if candidates.is_empty() && candidates.stopped.is_none() {
        candidates.eps = 0.0;
    }
    // Otherwise the backward searches have found the least of each.
    let is_narrowed =
        max_costs.iter().any(|&it| it < MAX_COST) || !query.question.bottleneck.is_empty();
    for objective in (1..max_costs.len()).filter(|_| asked.count > 1) {
        if candidates.is_empty() {
            break;
        } else if is_narrowed {
            add(objective, (ANY_TIE, &max_costs), candidates)?;
        }
        let mut budget = max_costs.clone();
        budget[objective] =
            near_the_least(candidates, objective, query.graph).min(budget[objective]);
        if candidates.cost(0)[objective] > budget[objective] && tuning.extreme_eps.is_finite() {
            add(0, (tuning.extreme_eps, &budget), candidates)?;
        }
    }
    Ok(())
}
