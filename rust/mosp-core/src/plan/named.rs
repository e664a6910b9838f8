//! The algorithms by name, each with its default heuristic.

use std::time::{Duration, Instant};

use crate::bounds::{Reach, ideal_point_near};
use crate::finish::{polish, refuting_node};
use crate::model::{
    Algorithm, Caveat, Error, Front, Heuristic, Network, Problem, Stop, keep_nondominated,
};
use crate::mvh::try_for_one_start;
use crate::runtime::Monitor;
use crate::search::{Method, Role, Run};

/// The eps of the query-directed MVH that L-NAMOA*dr-mvh builds when it is given none.
const DEFAULT_MVH_EPS: f64 = 0.1;
/// About what polishing takes for each solution, where every node has a front.
const POLISHING: Duration = Duration::from_nanos(400);

/// Why `algorithm` would lose solutions with `heuristic`, if it would.
pub fn unsound(
    problem: &Problem,
    algorithm: Algorithm,
    heuristic: &Heuristic,
    monitor: &mut Monitor,
) -> Result<Option<Error>, Error> {
    let single = matches!(algorithm, Algorithm::Auto | Algorithm::NamoaDr | Algorithm::Apex);
    Ok(if single && !heuristic.is_single_valued() {
        Some(Error::MultiValued(algorithm.name()))
    } else if single || algorithm == Algorithm::NamoaDrMvh {
        let consistent = heuristic.is_consistent(problem.graph, problem.isa, monitor)?;
        (!consistent).then(|| Error::Inconsistent(algorithm.name()))
    } else {
        None
    })
}

/// `eps` is by objective, and all zeros but for A*pex.
pub fn solve_by_name(
    problem: &Problem,
    algorithm: Algorithm,
    given: Option<&Heuristic>,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let built = match (given, algorithm) {
        (None, Algorithm::LNamoaDrMvh) => Some(default_mvh(problem, monitor)?),
        (None, _) => Some(ideal_point_near(problem, Reach::WholeGraph, monitor)?),
        (Some(given), _) => unsound(problem, algorithm, given, monitor)?.map_or(Ok(None), Err)?,
    };
    let h = built.as_ref().or(given).expect("a heuristic is given or built");
    let held = built.as_ref().map_or(0, Heuristic::bytes);
    let mut front = monitor.holding(held, |m| search_by_name(problem, algorithm, h, eps, m));
    // The other algorithms have made sure that it is consistent.
    if h.foreign && matches!(algorithm, Algorithm::LNamoaDrMvh | Algorithm::Namoa) {
        refute(&mut front, h, problem.graph, monitor);
    }
    Ok(front)
}

/// `h` must suit the algorithm.
pub fn search_by_name(
    problem: &Problem,
    algorithm: Algorithm,
    h: &Heuristic,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Front {
    let mut run = |method| finish(problem, method, monitor);
    let mut front = match algorithm {
        Algorithm::NamoaDr | Algorithm::NamoaDrMvh => run(Method::NamoaDr(h)),
        Algorithm::Namoa => run(Method::Namoa(h)),
        Algorithm::LNamoaDrMvh | Algorithm::Auto => run(Method::LNamoaDrMvh(h)),
        Algorithm::Apex => approximate(problem, Some(h), eps, monitor),
    };
    let least = |i: usize| h.vectors(problem.origin).map(|h| h[i]).min().unwrap_or(0);
    (front.ideal, front.stats.algorithm) =
        ((0..problem.objectives()).map(least).collect(), algorithm);
    front
}

fn finish(problem: &Problem, method: Method, monitor: &mut Monitor) -> Front {
    let front = Run::new(problem, method).finish(monitor);
    // An implicit graph may be endless, so an interruption is one more limit.
    if problem.graph.implicit().is_some() {
        monitor.resume();
    }
    front
}

/// Gives `front` a caveat if one of its paths shows that `h` is not admissible.
pub fn refute(front: &mut Front, h: &Heuristic, graph: &dyn Network, monitor: &mut Monitor) {
    if let Some(node) = monitor.finishing(|monitor| refuting_node(front, h, graph, monitor)) {
        (front.caveat, front.eps) = (Some(Caveat::Inadmissible(node)), f64::INFINITY);
        front.ideal.clear();
        // Its solutions may have come out of order, and a later one dominate an earlier.
        let mut kept = (0..front.len() as u32).collect();
        keep_nondominated(&mut kept, |solution| front.cost(solution as usize));
        front.select(&kept);
    }
}

/// The fronts of all nodes. With no goal there is no heuristic.
pub fn solve_everywhere(
    problem: &Problem,
    algorithm: Algorithm,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Front {
    if algorithm == Algorithm::Apex || eps.iter().any(|&eps| eps > 0.0) {
        monitor.reserve_for_each_solution(POLISHING);
        return search_blind(problem, Algorithm::Apex, eps, monitor);
    }
    search_blind(problem, Algorithm::NamoaDr, eps, monitor)
}

/// A*pex or Algorithm 1, with no heuristic.
pub fn search_blind(
    problem: &Problem,
    algorithm: Algorithm,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Front {
    if algorithm == Algorithm::Apex {
        return approximate(problem, None, eps, monitor);
    }
    let root = Heuristic::zero_at(problem.graph, problem.origin);
    let mut front = finish(problem, Method::Sweep(&root), monitor);
    front.stats.algorithm = algorithm;
    front
}

/// The query-directed MVH, or the ideal point where that cannot be had.
fn default_mvh(problem: &Problem, monitor: &mut Monitor) -> Result<Heuristic, Stop> {
    let guide = ideal_point_near(&problem.reversed(), Reach::Region, monitor)?;
    let eps = vec![DEFAULT_MVH_EPS; problem.objectives()];
    match monitor.holding(guide.bytes(), |m| try_for_one_start(problem, &guide, &eps, m))? {
        Some(mvh) => Ok(mvh),
        None => ideal_point_near(problem, Reach::WholeGraph, monitor),
    }
}

fn approximate(
    problem: &Problem,
    heuristic: Option<&Heuristic>,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Front {
    let most = eps.iter().copied().fold(0.0, f64::max);
    let eps = &problem.mergeable(eps);
    let method = Method::Apex { heuristic, eps, exempt: &[], role: Role::Solver };
    let mut front = finish(problem, method, monitor);
    // Without eps a merge only ever drops a dominated label.
    if most > 0.0 {
        let began = Instant::now();
        polish(&mut front, problem.graph, monitor);
        front.stats.search_time += began.elapsed();
        front.loops = true;
    }
    (front.eps, front.stats.algorithm) = (front.eps.max(most), Algorithm::Apex);
    front
}
