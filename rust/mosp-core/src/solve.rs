//! The entry points: check a request, build the default heuristic, run the algorithm.

use std::time::Instant;

use crate::bounds::{Reach, ideal_point_near};
use crate::model::{Algorithm, Error, Front, Heuristic, Network, Options, Problem, Stop};
use crate::mvh::try_for_one_start;
use crate::runtime::Monitor;
use crate::search::{Method, Role, Run};

/// The eps of the query-directed MVH that L-NAMOA*dr-mvh builds when it is given none.
const DEFAULT_MVH_EPS: f64 = 0.1;

/// The Pareto front from `start` to `goal`: one path for each Pareto-optimal cost.
///
/// It is empty if there is no path. If the monitor stops the search, the front says so and holds
/// the solutions found until then.
///
/// ```
/// use mosp_core::{EdgeList, Graph, Monitor, Options, solve};
///
/// let graph = Graph::new(EdgeList {
///     num_nodes: 3,
///     tails: vec![0, 0, 1],
///     heads: vec![2, 1, 2],
///     costs: vec![vec![1, 2, 2], vec![9, 1, 1]],
///     ..EdgeList::default()
/// })?;
/// let front = solve(&graph, 0, 2, &Options::default(), &mut Monitor::default())?;
/// assert_eq!(front.costs, [1, 9, 4, 2]);
/// assert_eq!(front.path(1).0, [0, 1, 2]);
/// # Ok::<(), mosp_core::Error>(())
/// ```
pub fn solve(
    graph: &dyn Network,
    start: u32,
    goal: u32,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let began = Instant::now();
    let problem = options.problem(graph, start, Some(goal))?;
    let (algorithm, eps) = options.resolve(graph)?;
    let mut front = match search(&problem, algorithm, options, &eps, monitor) {
        Err(Error::Stopped(stop)) => labelled(Front::empty(graph, Some(stop)), algorithm),
        other => other?,
    };
    front.drop_noise(graph.tolerances(), true);
    // A stopped search has no time to spare, and tends to need most of its tree anyway.
    if front.stopped.is_none() {
        front.paths.prune(&mut front.leaves);
    }
    front.stats.heuristic_time = began.elapsed().saturating_sub(front.stats.search_time);
    Ok(front)
}

/// The fronts from `start` to every node, in one [`Front`]: [`Front::node`] tells them apart, and
/// the solutions of each node are in lexicographic order. With no goal there is no heuristic, and
/// the exact algorithms are all the same.
pub fn solve_from(
    graph: &dyn Network,
    start: u32,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let problem = options.problem(graph, start, None)?;
    let (algorithm, eps) = options.resolve(graph)?;
    let mut front = if algorithm == Algorithm::Apex {
        approximate(&problem, None, &eps, monitor)
    } else {
        let root = Heuristic::zero_at(graph, start);
        labelled(Run::new(&problem, Method::Sweep(&root)).finish(monitor), Algorithm::NamoaDr)
    };
    front.drop_noise(graph.tolerances(), false);
    Ok(front)
}

fn search(
    problem: &Problem,
    mut algorithm: Algorithm,
    options: &Options,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let &Problem { graph, isa, .. } = problem;
    let mut given = options.heuristic;
    if let Some(h) = given {
        let single = matches!(algorithm, Algorithm::Auto | Algorithm::NamoaDr | Algorithm::Apex);
        let unsound = if single && !h.is_single_valued() {
            Some(Error::MultiValued(algorithm.name()))
        } else if single || algorithm == Algorithm::NamoaDrMvh {
            let consistent = h.is_consistent(graph, isa, monitor)?;
            (!consistent).then(|| Error::Inconsistent(algorithm.name()))
        } else {
            None
        };
        match (algorithm, unsound) {
            (Algorithm::Auto, Some(_)) => algorithm = Algorithm::LNamoaDrMvh,
            (_, Some(_)) if options.algorithm == Algorithm::Auto => given = None,
            (_, Some(error)) => return Err(error),
            (_, None) => {}
        }
    }
    let built = match (given, algorithm) {
        (_, Algorithm::Auto) => {
            let front = crate::plan::auto::solve(problem, given, monitor)?;
            let algorithm = front.stats.algorithm;
            return Ok(labelled(front, algorithm));
        }
        (None, Algorithm::LNamoaDrMvh) => Some(default_mvh(problem, monitor)?),
        (None, _) => Some(ideal_point_near(problem, Reach::WholeGraph, monitor)?),
        (Some(_), _) => None,
    };
    let h = built.as_ref().or(given).expect("a heuristic is given or built");
    Ok(monitor.holding(built.as_ref().map_or(0, Heuristic::bytes), |monitor| {
        let method = match algorithm {
            Algorithm::Apex => return approximate(problem, Some(h), eps, monitor),
            Algorithm::NamoaDr | Algorithm::NamoaDrMvh => Method::NamoaDr(h),
            Algorithm::Namoa => Method::Namoa(h),
            Algorithm::LNamoaDrMvh | Algorithm::Auto => Method::LNamoaDrMvh(h),
        };
        labelled(Run::new(problem, method).finish(monitor), algorithm)
    }))
}

/// The query-directed MVH, or the ideal point where that cannot be had.
fn default_mvh(problem: &Problem, monitor: &mut Monitor) -> Result<Heuristic, Stop> {
    let guide = ideal_point_near(&problem.reversed(), Reach::Region, monitor)?;
    let eps = vec![DEFAULT_MVH_EPS; problem.objectives()];
    let build = |m: &mut Monitor| try_for_one_start(problem, &guide, &eps, Role::Builder, m);
    match monitor.holding(guide.bytes(), build)? {
        Some((mvh, _)) => Ok(mvh),
        None => ideal_point_near(problem, Reach::WholeGraph, monitor),
    }
}

fn approximate(
    problem: &Problem,
    heuristic: Option<&Heuristic>,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Front {
    let method = Method::Apex { heuristic, eps, role: Role::Solver };
    let mut front = Run::new(problem, method).finish(monitor);
    // Without eps a merge only ever drops a dominated label.
    if eps.iter().any(|&eps| eps > 0.0) {
        let began = Instant::now();
        front.polish(problem.graph);
        front.stats.search_time += began.elapsed();
    }
    labelled(front, Algorithm::Apex)
}

fn labelled(mut front: Front, algorithm: Algorithm) -> Front {
    front.stats.algorithm =
        if algorithm == Algorithm::Auto { Algorithm::NamoaDr } else { algorithm };
    front
}
