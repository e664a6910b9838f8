//! One heuristic for many queries to one goal: the setting in which the (A)-type MVH pays.

use std::num::NonZeroUsize;

use crate::bounds::{Reach, ideal_point, ideal_point_near};
use crate::model::{Algorithm, End, Error, Heuristic, Network, Options, Problem, Question, Stop};
use crate::mvh::for_every_start;
use crate::reduce::core_for;
use crate::runtime::Monitor;
use crate::search::{Method, Run};

/// Ever finer MVHs: an eps, and the share of a typical solution's cost that it does not apply to. A
/// search has most of its labels where the rest of the way is short, so that is where precision pays.
const LEVELS: [(f64, f64); 6] =
    [(1.6, 0.35), (1.6, 0.5), (1.0, 0.55), (0.6, 0.55), (0.3, 0.55), (0.15, 0.55)];

/// The heuristic to give every query from one of the starts of `question` to its first goal, if sharing
/// one pays.
pub fn shared_heuristic(
    graph: &dyn Network,
    question @ Question { starts, goals, .. }: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Option<Heuristic>, Error> {
    let Some(&End { node: goal, .. }) = goals.first() else { return Ok(None) };
    starts.iter().try_for_each(|start| graph.check_node(start.node))?;
    let probes = starts.iter().step_by((starts.len() / 6).max(32));
    let probes = probes.map(|start| options.problem(graph, start.node, Some(goal)));
    let probes = probes.collect::<Result<Vec<_>, _>>()?;
    let Some(first) = probes.first() else { return Ok(None) };
    let (algorithm, eps) = options.resolve(graph)?;
    // On roads, each query is quicker on the core than with any heuristic on the whole graph.
    if algorithm == Algorithm::Auto
        && probes.iter().any(|it| core_for(graph, it, monitor).is_some())
    {
        return Ok(None);
    }
    // A few local queries on a large graph cost less than one pass over all of it.
    if graph.num_nodes() > 8192 * starts.len()
        && ideal_point_near(first, Reach::Region, monitor)?.size() * starts.len() * 2
            < graph.num_nodes()
    {
        return Ok(None);
    }
    let (takes_mvh, many) = (
        algorithm == Algorithm::LNamoaDrMvh
            || algorithm == Algorithm::Auto && question.is_for_front(&eps) && eps.len() > 1,
        starts.len() >= options.tuning.mvh_from as usize,
    );
    // Its own query-directed MVH serves this algorithm better than the ideal point would.
    let takes_ideal = algorithm != Algorithm::LNamoaDrMvh;
    if !(takes_ideal || many) {
        return Ok(None);
    }
    let ideal = ideal_point(graph, goal, monitor)?;
    let mut mvh = None;
    if takes_mvh && many {
        let probes = spread(first, starts, &ideal);
        let refine = |m: &mut Monitor| {
            refine(&probes, (starts.len() as u64, takes_ideal), &ideal, &mut mvh, m)
        };
        if monitor.holding(ideal.bytes(), refine) == Err(Stop::Interrupted) {
            return Err(Stop::Interrupted.into());
        }
    }
    Ok(mvh.or(takes_ideal.then_some(ideal)))
}

/// Up to three of the queries, spread from near starts to far ones. Those take most of the time.
fn spread<'a>(problem: &Problem<'a>, starts: &[End], ideal: &Heuristic) -> Vec<Problem<'a>> {
    let mut nodes: Vec<u32> = starts.iter().map(|start| start.node).collect();
    nodes.sort_by_key(|&node| ideal.values_of(node).iter().map(|&it| u128::from(it)).sum::<u128>());
    let count = nodes.len().div_ceil(32).min(3);
    let origin = |probe: usize| nodes[(4 * probe + 3) * nodes.len() / (4 * count)];
    (0..count).map(|probe| Problem { origin: origin(probe), ..problem.clone() }).collect()
}

/// Builds finer and finer MVHs, for as long as the next could save more than it costs.
fn refine(
    probes: &[Problem],
    (queries, auto): (u64, bool),
    ideal: &Heuristic,
    best: &mut Option<Heuristic>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let (nodes, objectives) = (ideal.size() as u64, probes[0].objectives());
    let tuning = probes[0].tuning;
    let dearer = (tuning.mvh_dearer as u64).clamp(1, 1000);
    let (plain, typical) = probe(probes, Method::NamoaDr(ideal), 32 * nodes, monitor)?;
    let by_sums = 3 * nodes + (plain as f64 / tuning.sums_saving) as u64;
    let mut cost = if auto { plain.min(by_sums) } else { plain };
    // What each would cost where the objectives conflict. A large batch skips those that are too coarse.
    let coarsest = dearer * 7 * nodes * (objectives as u64 - 1).clamp(1, 3);
    let guess = |level: usize| (coarsest as f64 * tuning.mvh_finer.powi(level as i32)) as u64;
    // A few probes tell little, and with an MVH hard queries cost not much more than easy ones.
    let worth = queries * cost.min(nodes) / 8;
    let first = (0..LEVELS.len()).rfind(|&level| guess(level) <= worth).unwrap_or(0);
    // With two objectives ChooseH is a binary search.
    let vectors =
        NonZeroUsize::new(if objectives == 2 { usize::MAX } else { tuning.mvh_vectors as usize });
    let (mut spent, mut next) = (0, guess(first));
    for &(eps, share) in LEVELS[first..].iter().step_by(2) {
        // Until one has paid, all the trials share a fifth of the batch. A finer one saves less.
        let budget = (cost * queries / 5).saturating_sub(if best.is_none() { spent } else { 0 });
        if next * if best.is_none() { 1 } else { 2 } > budget {
            break;
        }
        // The first cost says when a label is due, and so how many solutions can discard it.
        let eps: Vec<f64> = (0..objectives).map(|i| if i == 0 { eps / 2.0 } else { eps }).collect();
        let exempt: Vec<u64> = typical.iter().map(|cost| (cost * share) as u64).collect();
        let held = best.as_ref().map_or(0, Heuristic::bytes);
        let build = |m: &mut Monitor| {
            for_every_start(&probes[0], (&eps, &exempt), vectors, 3 * budget / (2 * dearer), m)
        };
        let Some((mvh, stats)) = monitor.holding(held, build)? else { break };
        let try_out =
            |m: &mut Monitor| probe(probes, Method::LNamoaDrMvh(&mvh), cost / dearer + 1, m);
        let work = dearer * monitor.holding(held + mvh.bytes(), try_out)?.0;
        spent += dearer * stats.expanded + work * probes.len() as u64;
        next = 2 * dearer * stats.expanded;
        if work < cost * 9 / 10 {
            (*best, cost) = (Some(mvh), work);
        } else if best.is_some() {
            break;
        }
    }
    Ok(())
}

/// The mean expansions of `probes`, each cut off at `budget`, and the mean cost of their solutions.
fn probe(
    probes: &[Problem],
    method: Method,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<(u64, Vec<f64>), Stop> {
    let (mut total, mut typical) = (0, vec![0.0; probes[0].objectives()]);
    for problem in probes {
        let mut run = Run::new(problem, method);
        run.advance(budget, monitor);
        let front = run.into_front();
        front.stopped.map_or(Ok(()), Err)?;
        total += front.stats.expanded;
        let share = 1.0 / (front.len() * probes.len()) as f64;
        for solution in 0..front.len() {
            typical
                .iter_mut()
                .zip(front.cost(solution))
                .for_each(|(sum, &it)| *sum += it as f64 * share);
        }
    }
    Ok((total / probes.len() as u64, typical))
}
