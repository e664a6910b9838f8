//! A query on an implicit graph, where only the paper's forward searches can run.

use std::time::Instant;

use super::named::{refute, search_blind, search_by_name};
use crate::finish::{drop_noise, keep_cover};
use crate::model::{Algorithm, Caveat, Error, Front, Heuristic, Implicit, Options};
use crate::runtime::Monitor;

/// The front from `start` to `goal`, or a cover of it. `options.heuristic` is not read: the graph has
/// its own, which is all zeros unless it is `informed`.
///
/// An algorithm that needs consistency stops with a caveat at the first edge that lacks it. If none
/// that it follows does, it has popped its labels in order, and admissibility does the rest.
pub fn answer_implicit(
    graph: &dyn Implicit,
    (start, goal): (u32, u32),
    informed: bool,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let (began, options) = (Instant::now(), Options { heuristic: None, ..*options });
    let problem = options.problem(graph, start, Some(goal))?;
    let (asked, eps) = options.resolve(graph)?;
    let search = |algorithm, monitor: &mut Monitor| {
        let single = matches!(algorithm, Algorithm::NamoaDr | Algorithm::Apex);
        if single && !informed {
            return search_blind(&problem, algorithm, &eps, monitor);
        }
        search_by_name(
            &problem,
            algorithm,
            &Heuristic::implicit(graph, goal, single),
            &eps,
            monitor,
        )
    };
    let is_exact = eps.iter().all(|&eps| eps == 0.0);
    let algorithm = match asked {
        Algorithm::Auto if !is_exact => Algorithm::Apex,
        Algorithm::Auto if informed => Algorithm::LNamoaDrMvh,
        Algorithm::Auto => Algorithm::NamoaDr,
        named => named,
    };
    let mut front = search(algorithm, monitor);
    if asked == Algorithm::Auto && matches!(front.caveat, Some(Caveat::Inconsistent(_))) {
        front = search(Algorithm::LNamoaDrMvh, monitor);
        if front.stopped.is_none() {
            keep_cover(&mut front, &eps, usize::MAX, monitor);
        }
    }
    drop_noise(&mut front, graph, monitor);
    front.prune();
    if informed && front.caveat.is_none() && front.stopped.is_none() {
        let h = Heuristic::along(graph, goal, &front.paths);
        refute(&mut front, &h, graph, monitor);
    }
    front.stats.search_time = began.elapsed();
    Ok(front)
}
