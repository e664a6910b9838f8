//! `Algorithm::Auto`. Every query begins with backward searches and a first try by plain NAMOA*dr,
//! which is all that an easy one needs. A hard one goes on through the [`Pipeline`].

use std::cell::RefCell;

use super::brief::{Brief, Want};
use super::pipeline::Pipeline;
use super::rules::{Forecast, leading_objective};
use crate::bounds::{BackwardSearches, Incumbent, Pruner, straighten};
use crate::model::{Front, Heuristic, Problem, Stop};
use crate::runtime::Monitor;
use crate::search::{Method, Run};

/// `given` is a consistent single-valued heuristic, which saves the query its backward searches.
/// The front is exact unless its `eps` says otherwise, and may be more than was asked for.
pub fn solve(
    problem: &Problem,
    given: Option<&Heuristic>,
    brief: &mut Brief,
    monitor: &mut Monitor,
) -> Result<Front, Stop> {
    let along =
        given.map(|given| BackwardSearches::along(problem, given, monitor)).transpose()?.flatten();
    let search = || BackwardSearches::new(problem, brief.want.least(), &brief.pool, monitor);
    let mut searches = along.map_or_else(search, Ok)?;
    if let Some(front) = evident_front(&searches) {
        brief.note("survey");
        return Ok(front);
    }
    lead(&mut searches, &brief.want);
    let ideal = if searches.is_of_ties { Vec::new() } else { searches.ideal.clone() };
    let (mut front, forecast) = first_try(&searches, brief, true, monitor);
    if forecast.is_some() || front.stopped.is_some() && !brief.is_exact() {
        let work = forecast.map_or(0.0, |it| it.left);
        let ready = match front.stopped {
            Some(stop) => Err(stop),
            None => monitor.holding(front.bytes(), |m| set_out(&mut searches, work, brief, m)),
        };
        let first = front.len();
        let pipeline = Pipeline::new(&searches, front, work, brief);
        front = monitor.holding(searches.bytes(), |monitor| pipeline.answer(ready, monitor));
        // The first try needs least memory, so it gets furthest in what there is.
        if brief.is_exact() && front.stopped == Some(Stop::Memory) && front.len() <= first {
            front = first_try(&searches, brief, false, monitor).0;
        }
    }
    if !searches.problem.order.is_sorted() {
        front.sort();
    }
    (front.ideal, front.stats.heuristic_size) = (ideal, searches.size());
    Ok(front)
}

/// The front, if there is no path or one that is shortest in every objective.
fn evident_front(searches: &BackwardSearches) -> Option<Front> {
    let mut front = Front::empty(searches.problem.graph, None);
    if !searches.ideal.is_empty() {
        let at = searches.extremes.iter().position(|excess| excess.iter().all(|&it| it == 0))?;
        front.add_path(&searches.ideal, searches.problem.origin, &searches.paths[at]);
        front.stats.heuristic_size = searches.size();
    }
    Some(front)
}

/// Puts the objective that is to lead in the first lane.
fn lead(searches: &mut BackwardSearches, want: &Want) {
    let Some(objective) = want.least() else {
        let objective = leading_objective(searches);
        let mut order = searches.problem.order.clone();
        order.sort_by_key(|&i| (i != objective, searches.extent(i) == 0));
        return searches.problem.order = order;
    };
    searches.problem.order[..=objective].rotate_right(1);
    // The least path costs no more than any that is known to be within the bounds.
    if let Some(known) = searches.extremes_within_bounds().map(|(cost, _)| cost[objective]).min() {
        let bound = &mut searches.problem.max_costs[objective];
        *bound = (known + searches.problem.graph.tolerance(objective).at(known)).min(*bound);
    }
}

/// The front, or if the search `may_give_up` and does, what it has found and a forecast.
fn first_try(
    searches: &BackwardSearches,
    brief: &mut Brief,
    may_give_up: bool,
    monitor: &mut Monitor,
) -> (Front, Option<Forecast>) {
    let bounds = searches.excess_bounds().into_iter().zip(&searches.ideal);
    let max_costs = bounds.map(|(excess, least)| excess + least).collect();
    let problem = Problem { graph: searches, max_costs, ..searches.problem.clone() };
    let pruner = brief.want.least().map(|_| {
        let (target, incumbent) = (searches.target(), Some(Incumbent::new(searches)));
        RefCell::new(Pruner { target, incumbent, ..Pruner::default() })
    });
    let tuning = problem.tuning;
    let mut run = Run::new(&problem, reduced(searches, pruner.as_ref()));
    let mut budget =
        if may_give_up { tuning.first_budget(searches, brief.is_exact()) } else { u64::MAX };
    let forecast = monitor.holding(searches.bytes(), |monitor| {
        while !run.advance(budget, monitor) {
            let forecast = Forecast::new(searches, budget, run.risen());
            if tuning.is_hard(searches, forecast, (brief.is_exact(), pruner.is_some())) {
                return Some(forecast);
            }
            budget *= 2;
        }
        None
    });
    let front = run.into_front();
    brief.note("plain");
    brief.done.add(&front.stats);
    (front, forecast)
}

fn reduced<'a, 'r>(
    searches: &'a BackwardSearches,
    pruning: Option<&'a RefCell<Pruner<'r>>>,
) -> Method<'a, 'r> {
    let extent = (0..searches.ideal.len()).map(|i| searches.extent(i)).max().unwrap_or(0);
    Method::Reduced { ideal: &searches.ideal, extent, pruning }
}

/// Gets ready for a long search, from whichever end promises the shorter one.
fn set_out(
    searches: &mut BackwardSearches,
    work: f64,
    brief: &mut Brief,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let tuning = searches.problem.tuning;
    // The search for a least path saves no more by turning than that costs.
    if brief.want.least().is_none() && tuning.turns(searches, work, brief.is_exact()) {
        let (reversed, pool) = (searches.problem.reversed(), &brief.pool);
        let other = monitor
            .holding(searches.bytes(), |m| BackwardSearches::new(&reversed, None, pool, m))?;
        if !other.ideal.is_empty() {
            *searches = other;
            brief.note("backward");
        }
    }
    if tuning.is_large(searches) { straighten(searches, monitor) } else { Ok(()) }
}
