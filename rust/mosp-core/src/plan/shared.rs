//! One heuristic for many queries to one goal: the setting in which the (A)-type MVH pays.

use crate::bounds::{Reach, ideal_point, ideal_point_near};
use crate::model::{Algorithm, End, Error, Heuristic, Network, Options, Problem, Question, Stop};
use crate::mvh::for_every_start;
use crate::reduce::core_for;
use crate::runtime::Monitor;
use crate::search::{Method, Run};

/// Each takes about three times the work of the one before.
const EPS: [f64; 6] = [0.8, 0.4, 0.2, 0.1, 0.05, 0.025];

/// The heuristic to give every query from one of the starts of `question` to its first goal, if sharing
/// one pays.
pub fn shared_heuristic(
    graph: &dyn Network,
    question @ Question { starts, goals, .. }: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Option<Heuristic>, Error> {
    let Some(&End { node: goal, .. }) = goals.first() else { return Ok(None) };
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
    // With two objectives, no MVH prunes as cheaply as the weighted sums of `auto`.
    let (takes_mvh, many) = (
        algorithm == Algorithm::LNamoaDrMvh
            || algorithm == Algorithm::Auto && question.is_for_front(&eps) && eps.len() > 2,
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
        let refine = |m: &mut Monitor| {
            refine(&probes, (starts.len() as u64, takes_ideal), &ideal, &mut mvh, m)
        };
        if monitor.holding(ideal.bytes(), refine) == Err(Stop::Interrupted) {
            return Err(Stop::Interrupted.into());
        }
    }
    Ok(mvh.or(takes_ideal.then_some(ideal)))
}

/// Builds finer and finer MVHs, for as long as the next could save more than it costs.
fn refine(
    probes: &[Problem],
    (queries, auto): (u64, bool),
    ideal: &Heuristic,
    best: &mut Option<Heuristic>,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let nodes = ideal.size() as u64;
    // What an expansion with an MVH costs.
    let mvh_expansion = if probes[0].objectives() == 2 { 8 } else { 4 };
    let plain = mean_work(probes, Method::NamoaDr(ideal), 32 * nodes, monitor)?;
    let by_sums = 3 * nodes + (plain as f64 / probes[0].tuning.sums_saving) as u64;
    let mut cost = if auto { plain.min(by_sums) } else { plain };
    let (mut spent, mut next) = (0, 2 * nodes);
    for eps in EPS {
        // Until an MVH has paid, all the trials together stay within this share of the batch.
        let budget = (cost * queries / 10).saturating_sub(if best.is_none() { spent } else { 0 });
        // A finer MVH saves far less than the first one did.
        if next * if best.is_none() { 1 } else { 2 } > budget {
            break;
        }
        let eps = vec![eps; probes[0].objectives()];
        let held = best.as_ref().map_or(0, Heuristic::bytes);
        let built =
            monitor.holding(held, |m| for_every_start(&probes[0], (&eps, None), budget, m))?;
        let Some((mvh, stats)) = built else { break };
        let try_out = |m: &mut Monitor| {
            mean_work(probes, Method::LNamoaDrMvh(&mvh), cost / mvh_expansion + 1, m)
        };
        let work = monitor.holding(held + mvh.bytes(), try_out)?;
        (spent, next) = (spent + stats.expanded + work * probes.len() as u64, 2 * stats.expanded);
        if work * mvh_expansion < cost * 3 / 4 {
            (*best, cost) = (Some(mvh), work * mvh_expansion);
        }
    }
    Ok(())
}

/// The mean expansions of `probes`, each cut off at `budget`.
fn mean_work(
    probes: &[Problem],
    method: Method,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<u64, Stop> {
    let mut total = 0;
    for problem in probes {
        let mut run = Run::new(problem, method);
        run.advance(budget, monitor);
        let front = run.into_front();
        front.stopped.map_or(Ok(()), Err)?;
        total += front.stats.expanded;
    }
    Ok(total / probes.len() as u64)
}
