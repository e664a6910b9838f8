//! One question between two nodes: which algorithm answers it, and what is kept of its front.

use std::time::Duration;

use super::auto;
use super::brief::{Brief, Want};
use super::named::{solve_by_name, unsound};
use crate::finish::{
    cut_loops, drop_noise, keep_cover, keep_few, keep_least, polish, prove_by_ideal,
};
use crate::model::{
    Algorithm, Error, Front, MAX_COST, MAX_OBJECTIVES, Network, Options, Problem, Question, Stats,
    Weighted, Weights,
};
use crate::reduce::View;
use crate::runtime::{Monitor, Pool};

/// About what choosing one more of a few solutions takes for each of a long front.
const SELECTING: Duration = Duration::from_nanos(150);

/// The ends in `question` are not read: they are those of `problem`.
pub fn answer_problem(
    problem: &Problem,
    question: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let (mut algorithm, eps) = options.resolve(problem.graph)?;
    let (mut given, plain) = (options.heuristic, question.is_for_front(&eps));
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
    if let Some(k) = question.max_solutions {
        monitor.reserve_for_each_solution(SELECTING * k.clamp(4, 32) as u32);
    }
    let (auto, offsets) = (algorithm == Algorithm::Auto, &question.offsets);
    let search: Searcher = &|problem, want, monitor| {
        let given = given.filter(|h| h.objectives == problem.objectives());
        let (pool, done) = (
            Pool::new(question.workers),
            Stats { algorithm: Algorithm::NamoaDr, ..Stats::default() },
        );
        let mut brief = Brief { want, anytime: question.anytime, pool, done };
        let result = match algorithm {
            Algorithm::Auto => {
                auto::solve(problem, given, &mut brief, monitor).map_err(Error::from)
            }
            _ => solve_by_name(problem, algorithm, given, &eps, monitor),
        };
        let mut front = match result {
            Err(Error::Stopped(stop)) => Front::empty(problem.graph, Some(stop)),
            other => other?,
        };
        let Stats { heuristic_size, gap, .. } = front.stats;
        front.stats = match auto {
            true => Stats { heuristic_size, gap, ..brief.done },
            false => Stats { algorithm, ..front.stats },
        };
        // A share of a reweighted cost says nothing of the true one, if that is less.
        if front.stopped.is_some() && offsets.iter().any(|&offset| offset < 0) {
            front.eps = f64::INFINITY;
        }
        Ok(front)
    };
    let mut front = match &question.minimize {
        Some(weights) => least(problem, (weights, &eps), auto, search, monitor)?,
        None => part_of_front(problem, (question, &eps), auto, search, monitor)?,
    };
    if offsets.iter().all(|&offset| offset >= 0) {
        prove_by_ideal(&mut front);
    } else if let Some(Weights { weights, .. }) = &question.minimize
        && front.stats.gap > 0.0
        && weights.iter().zip(offsets).any(|(&weight, &offset)| weight > 0 && offset < 0)
    {
        front.stats.gap = f64::INFINITY;
    }
    // A stopped search has no time to spare, and tends to need most of its tree anyway.
    if front.stopped.is_none() {
        front.prune();
    }
    Ok(front)
}

/// The front, a cover within `eps`, or a few solutions. Only a `direct` search looks for just those.
fn part_of_front(
    problem: &Problem,
    (question, eps): (&Question, &[f64]),
    direct: bool,
    search: Searcher,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    // A search would judge which few are best by the reweighted costs.
    let few = question.max_solutions.filter(|_| question.offsets.is_empty());
    let want = match question.alternatives {
        Some(_) => Want::Candidates,
        None => Want::Front { eps: eps.to_vec(), most: few },
    };
    let mut front = search(problem, want, monitor)?;
    drop_noise(&mut front, problem.graph, monitor);
    let most = question.max_solutions.unwrap_or(usize::MAX);
    if direct && front.eps == 0.0 && eps.iter().any(|&eps| eps > 0.0) {
        keep_cover(&mut front, eps, most, monitor);
    }
    if front.len() > most {
        keep_few(&mut front, (most, eps), &question.offsets, monitor);
    }
    Ok(front)
}

/// [`answer_problem`] on the `view` that a contracted graph has of it, which is this `step`.
pub fn answer_in_view(
    problem: &Problem,
    (view, step): (&View, &'static str),
    question: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let within = options.problem(&view.graph, view.source, Some(view.sink))?;
    let options = &Options { heuristic: view.heuristic.as_ref(), ..*options };
    let mut front = answer_problem(&within, question, options, monitor)?;
    front.prune();
    if let Err(stop) = monitor.finishing(|monitor| view.unpack(&mut front.paths, monitor)) {
        front = Front { stats: front.stats, ..Front::empty(problem.graph, Some(stop)) };
    }
    // A path that is not Pareto-optimal may go up past a node and come down to it again.
    if front.loops {
        polish(&mut front, problem.graph, monitor);
    } else if front.paths.hops.iter().any(|hop| view.core.is_free(hop.edge)) {
        cut_loops(&mut front, problem.graph, &|hop| view.core.is_free(hop.edge), monitor);
    }
    front.stats.course.insert(0, step);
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
        search(problem, Want::Front { eps: vec![0.0; objectives], most: None }, monitor)?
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
        front.stats.gap =
            if front.stopped.is_some() || front.caveat.is_some() { f64::INFINITY } else { eps };
    }
}
