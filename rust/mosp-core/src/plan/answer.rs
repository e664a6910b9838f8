//! One question between two nodes: which algorithm answers it, and what is kept of its front.

use std::time::Duration;

use super::auto;
use super::brief::{Brief, Want};
use super::finish::{keep_cover, keep_few, keep_least, prove_by_ideal};
use super::named::{solve_by_name, unsound};
use super::rules::Rules;
use crate::model::{
    Algorithm, Error, Front, MAX_COST, MAX_OBJECTIVES, Network, Options, Problem, Question,
    Weighted, Weights,
};
use crate::reduce::{Hierarchy, View};
use crate::runtime::{Crew, Monitor};

/// About what choosing a few solutions takes for each of a long front.
const SELECTING: Duration = Duration::from_nanos(600);

/// The ends in `question` are not read: they are those of `problem`.
pub fn answer_problem(
    problem: &Problem,
    question: &Question,
    options: &Options,
    rules: Rules,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let (mut algorithm, eps) = options.resolve(problem.graph)?;
    let (mut given, exact) = (options.heuristic, eps.iter().all(|&eps| eps == 0.0));
    let plain = exact
        && !question.anytime
        && question.max_solutions.is_none()
        && question.minimize.is_none();
    if let (Algorithm::Auto, Some(heuristic)) = (algorithm, given)
        && unsound(problem, algorithm, heuristic, monitor)?.is_some()
    {
        // Algorithm 2 takes any admissible heuristic. The other questions need bounds of their own.
        (algorithm, given) =
            if plain { (Algorithm::LNamoaDrMvh, given) } else { (algorithm, None) };
    }
    if question.anytime && algorithm != Algorithm::Auto {
        return Err(Error::Anytime(algorithm.name()));
    }
    if question.max_solutions.is_some() {
        monitor.reserve_for_each_solution(SELECTING);
    }
    let crew = &Crew::new(question.workers);
    let search = |problem: &Problem, given, want: Want, monitor: &mut Monitor| {
        let brief = Brief { want, anytime: question.anytime, crew, rules };
        let result = match algorithm {
            Algorithm::Auto => auto::solve(problem, given, &brief, monitor).map_err(Error::from),
            _ => solve_by_name(problem, algorithm, given, &eps, monitor),
        };
        let mut front = match result {
            Err(Error::Stopped(stop)) => Front::empty(problem.graph, Some(stop)),
            other => other?,
        };
        front.stats.algorithm =
            if algorithm == Algorithm::Auto { Algorithm::NamoaDr } else { algorithm };
        Ok::<_, Error>(front)
    };
    let mut front = match (&question.minimize, question.max_solutions) {
        (Some(weights), _) => least(
            problem,
            (weights, &eps),
            algorithm == Algorithm::Auto,
            &|problem, want, m| {
                search(problem, given.filter(|h| h.objectives == problem.objectives()), want, m)
            },
            monitor,
        )?,
        (None, most) => {
            let tidied = |want: Want, monitor: &mut Monitor| {
                let covering =
                    algorithm == Algorithm::Auto && !exact && matches!(want, Want::Front(_));
                let mut front = search(problem, given, want, monitor)?;
                front.drop_noise(problem.graph.tolerances(), true);
                if covering && front.eps == 0.0 {
                    keep_cover(&mut front, &eps, monitor);
                }
                Ok::<_, Error>(front)
            };
            let mut front = tidied(
                most.filter(|_| exact).map_or(Want::Front(eps.clone()), Want::Few),
                monitor,
            )?;
            if let Some(k) = most.filter(|&k| front.len() > k) {
                // A small cover is too sparse to choose from.
                if algorithm == Algorithm::Auto && !exact && front.stopped.is_none() {
                    let denser = tidied(Want::Few(k), monitor)?;
                    front = match denser.stopped {
                        Some(stop) if denser.eps > front.eps => {
                            Front { stopped: Some(stop), ..front }
                        }
                        _ => denser,
                    };
                }
                keep_few(&mut front, k);
            }
            front
        }
    };
    prove_by_ideal(&mut front);
    // A stopped search has no time to spare, and tends to need most of its tree anyway.
    if front.stopped.is_none() && !front.stats.course.contains(&"region") {
        front.paths.prune(&mut front.leaves);
    }
    Ok(front)
}

/// The same, on the part of a hierarchy that the query can use.
pub fn answer_prepared(
    problem: &Problem,
    hierarchy: &Hierarchy,
    question: &Question,
    (options, rules): (&Options, Rules),
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let view = View::new(hierarchy, problem);
    let within = options.problem(&view.graph, view.source, Some(view.sink))?;
    let mut front = answer_problem(&within, question, options, rules, monitor)?;
    // A path that is not Pareto-optimal may go up past a node and come down to it again.
    if view.unpack(&mut front.paths) || front.loops {
        front.polish(problem.graph);
    }
    front.stats.course.insert(0, "hierarchy");
    Ok(front)
}

type Searcher<'a> = &'a dyn Fn(&Problem, Want, &mut Monitor) -> Result<Front, Error>;

/// The path that is least by `weights`. A search that is `direct` is asked for just that, on a graph
/// that has the sum as an objective. Any other finds the whole front.
fn least(
    problem: &Problem,
    (weights, eps): (&Weights, &[f64]),
    direct: bool,
    search: Searcher,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let (graph, objectives) = (problem.graph, problem.objectives());
    if weights.weights.len() != objectives {
        return Err(Error::Length("minimize"));
    }
    let weighted: Vec<usize> = (0..objectives).filter(|&i| weights.weights[i] > 0).collect();
    let eps = weighted
        .iter()
        .map(|&i| eps[i])
        .reduce(if direct { f64::min } else { f64::max })
        .unwrap_or(0.0);
    if let [objective] = weighted[..] {
        let mut front = search(problem, Want::Least { objective, eps }, monitor)?;
        settle_gap(&mut front, eps);
        keep_least(&mut front, (&|cost| cost[objective], graph.tolerance(objective)), graph);
        return Ok(front);
    }
    let (want, wider) = (Want::Least { objective: objectives, eps }, Weighted::new(graph, weights));
    let mut front = if direct && objectives < MAX_OBJECTIVES {
        let mut problem = Problem { graph: &wider, ..problem.clone() };
        problem.order.push(objectives);
        problem.max_costs.push(MAX_COST);
        search(&problem, want, monitor)?
    } else {
        search(problem, Want::Front(vec![0.0; objectives]), monitor)?
    };
    settle_gap(&mut front, eps);
    let sum = |cost: &[u64]| cost.get(objectives).copied().unwrap_or_else(|| wider.sum(cost));
    keep_least(&mut front, (&sum, (&wider as &dyn Network).tolerance(objectives)), graph);
    front.costs.truncate(objectives * front.len());
    Ok(Front { objectives, ..front })
}

/// Gives a gap to a front whose search has not.
fn settle_gap(front: &mut Front, eps: f64) {
    if front.stats.gap == 0.0 && front.eps > 0.0 {
        front.stats.gap = if front.stopped.is_some() { f64::INFINITY } else { eps };
    }
}
