//! `Algorithm::Auto`. Every query begins with a survey and a first try by plain NAMOA*dr, which is
//! all that an easy one needs. A hard one has its region cut out, and takes one of two courses:
//! [`windows`](super::by_windows) for a front or a cover, and [`budget`](super::budget) for one path.
//! A cover whose windows flood is left to [`merging`](super::by_merging).

use std::cell::RefCell;

use super::brief::{Brief, Want};
use super::budget::least_in_region;
use super::by_merging::front_by_merging;
use super::by_windows::front_of_region;
use super::polish::polish;
use super::rules::{Forecast, leading_objective};
use crate::bounds::{Incumbent, Survey};
use crate::model::{Algorithm, Front, Heuristic, Problem, Stop, dominates};
use crate::reduce::{contract, cut};
use crate::runtime::Monitor;
use crate::search::{Method, Run};

/// `given` is a consistent single-valued heuristic, which saves the query its survey. The front is
/// exact unless its `eps` says otherwise, and may be more than was asked for.
pub fn solve(
    problem: &Problem,
    given: Option<&Heuristic>,
    brief: &Brief,
    monitor: &mut Monitor,
) -> Result<Front, Stop> {
    let along = given.map(|given| Survey::along(problem, given, monitor)).transpose()?.flatten();
    let mut survey = along.map_or_else(|| Survey::new(problem, brief.crew, monitor), Ok)?;
    if survey.ideal.is_empty() || !dominates(&survey.ideal, &problem.max_costs) {
        brief.note("survey");
        return Ok(Front::empty(problem.graph, None));
    }
    // A path that is shortest in every objective is the whole front.
    if let Some(at) = survey.extremes.iter().position(|excess| excess.iter().all(|&it| it == 0)) {
        let mut front = Front::empty(problem.graph, None);
        front.add_path(&survey.ideal, problem.origin, &survey.paths[at]);
        front.stats.heuristic_size = survey.size();
        brief.note("survey");
        return Ok(front);
    }
    lead(&mut survey, &brief.want);
    let (ideal, sorted) = (survey.ideal.clone(), survey.problem.order.is_sorted());
    let mut front = match first_try(&survey, brief, true, monitor) {
        (front, None) => front,
        (first, Some(forecast)) => {
            let fallback = survey.problem.clone();
            match monitor.holding(first.bytes(), |m| hard_course(survey, brief, forecast, m)) {
                Ok(Some(second)) => supersede(first, second),
                Ok(None) => supersede(first, front_by_merging(problem, brief, monitor)),
                // The first try needs least memory, so it gets furthest in what there is.
                Err(Stop::Memory) => match Survey::new(&fallback, brief.crew, monitor) {
                    Ok(survey) => first_try(&survey, brief, false, monitor).0,
                    Err(stop) => first.stopped_by(stop),
                },
                Err(stop) => first.stopped_by(stop),
            }
        }
    };
    if !sorted {
        front.sort();
    }
    front.ideal = ideal;
    Ok(front)
}

/// Puts the objective that is to lead in the first lane.
fn lead(survey: &mut Survey, want: &Want) {
    let &Want::Least { objective, .. } = want else {
        let objective = leading_objective(survey);
        let mut order = survey.problem.order.clone();
        order.sort_by_key(|&i| (i != objective, survey.extent(i) == 0));
        return survey.problem.order = order;
    };
    survey.problem.order[..=objective].rotate_right(1);
    // The least path costs no more than any that is known to be within the bounds.
    if let Some(known) = survey.extremes_within_bounds().map(|(cost, _)| cost[objective]).min() {
        let bound = &mut survey.problem.max_costs[objective];
        *bound = (known + survey.problem.graph.tolerance(objective).at(known)).min(*bound);
    }
}

/// The front, or if the search `may_give_up` and does, what it has found and a forecast.
fn first_try(
    survey: &Survey,
    brief: &Brief,
    may_give_up: bool,
    monitor: &mut Monitor,
) -> (Front, Option<Forecast>) {
    let problem = Problem { graph: survey, ..survey.problem.clone() };
    let incumbent = match brief.want {
        Want::Least { .. } => {
            let lanes =
                problem.order.iter().map(|&i| (survey.ideal[i], problem.graph.tolerance(i)));
            let target = problem.target.expect("it is a query");
            Some(RefCell::new(Incumbent::new((lanes.collect(), 0.0), target, None)))
        }
        _ => None,
    };
    let mut run = Run::new(&problem, reduced(survey, incumbent.as_ref()));
    let mut budget = if may_give_up { brief.rules.first_budget(survey) } else { u64::MAX };
    let forecast = monitor.holding(survey.bytes(), |monitor| {
        while !run.advance(budget, monitor) {
            let forecast = Forecast::new(survey, budget, run.risen());
            if brief.rules.is_hard(survey, forecast) {
                return Some(forecast);
            }
            budget *= 2;
        }
        None
    });
    let mut front = run.into_front();
    front.stats.heuristic_size = survey.size();
    brief.note("plain");
    brief.count(&front.stats);
    // The extreme paths are a first answer where one need not be Pareto-optimal.
    let any_path = brief.anytime
        || !matches!(&brief.want, Want::Front(eps) if eps.iter().all(|&it| it == 0.0));
    if any_path && (front.stopped.is_some() || forecast.is_some()) {
        for (cost, links) in survey.extremes_within_bounds() {
            front.add_path(&cost, problem.origin, links);
        }
        polish(&mut front, survey.problem.graph, monitor);
        front.loops = true;
    }
    (front, forecast)
}

fn reduced<'a, 'r>(
    survey: &'a Survey,
    pruning: Option<&'a RefCell<Incumbent<'r>>>,
) -> Method<'a, 'r> {
    let extent = (0..survey.ideal.len()).map(|i| survey.extent(i)).max().unwrap_or(0);
    Method::Reduced { ideal: &survey.ideal, extent, pruning }
}

fn hard_course(
    mut survey: Survey,
    brief: &Brief,
    forecast: Forecast,
    monitor: &mut Monitor,
) -> Result<Option<Front>, Stop> {
    let Problem { graph, isa, .. } = survey.problem;
    if let Some(budget) =
        brief.rules.race(&survey, forecast).filter(|_| !matches!(brief.want, Want::Least { .. }))
    {
        let other = monitor
            .holding(survey.bytes(), |m| Survey::new(&survey.problem.reversed(), brief.crew, m))?;
        let mut risen = |survey: &Survey| {
            let problem = Problem { graph: survey, ..survey.problem.clone() };
            let mut run = Run::new(&problem, reduced(survey, None));
            let over = monitor.preparing(|monitor| run.advance(budget, monitor));
            let risen = if over { u64::MAX } else { run.risen() };
            brief.count(&run.into_front().stats);
            risen
        };
        brief.note("race");
        if risen(&other) > risen(&survey) {
            survey = other;
            brief.note("backward");
        }
    }
    brief.note("region");
    let mut region = cut(survey, brief.crew, monitor)?;
    let size = region.nodes();
    if !matches!(brief.want, Want::Least { .. }) && brief.rules.contracts(&region, forecast) {
        match monitor.holding(region.bytes(), |monitor| contract(&mut region, monitor)) {
            Ok(()) => brief.note("chains"),
            Err(Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
    }
    let work = forecast.left * region.nodes() as f64 / size as f64;
    let front = monitor.holding(region.bytes(), |monitor| match brief.want {
        Want::Least { eps, .. } => {
            least_in_region(&region, (eps, graph), isa, brief, monitor).map(Some)
        }
        _ => front_of_region(&region, work, isa, brief, monitor),
    })?;
    let Some(mut front) = front else { return Ok(None) };
    if front.eps > 0.0 && front.loops {
        polish(&mut front, graph, monitor);
    }
    front.stats.heuristic_size = size;
    Ok(Some(front))
}

/// The front of a search that replaced `first`. If a limit cut it short, `first` may have more.
fn supersede(first: Front, second: Front) -> Front {
    let stopped = second.stopped;
    let behind = second.eps.is_infinite()
        && first.len() > second.len()
        && (second.is_empty() || !second.loops || second.stats.algorithm == Algorithm::Apex);
    Front { stopped, ..if behind { Front { eps: f64::INFINITY, ..first } } else { second } }
}
