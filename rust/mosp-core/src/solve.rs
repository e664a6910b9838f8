//! The entrance.

use std::time::{Duration, Instant};

use crate::finish::{drop_noise, polish};
use crate::model::{Algorithm, End, Error, Extended, Front, MAX_COST, Network, Options, Question};
use crate::plan::{answer_in_view, answer_problem, solve_everywhere};
use crate::reduce::{Hierarchy, core_for, view_by_cells};
use crate::runtime::Monitor;

/// About what it takes, for each solution and each rounded objective, to drop those of mere noise.
const DENOISING: Duration = Duration::from_nanos(150);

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
    let [starts, goals] = [start, goal].map(|node| vec![End { node, cost: Vec::new() }]);
    answer(graph, None, &Question { starts, goals, ..Question::default() }, options, monitor)
}

/// As [`solve`], between several nodes or for part of the front. A `hierarchy` must be that of
/// `graph`. A named algorithm or a given heuristic has no use for it.
pub fn answer(
    graph: &dyn Network,
    hierarchy: Option<&Hierarchy>,
    question: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Front, Error> {
    let began = Instant::now();
    question.check(graph)?;
    reserve_for_noise(graph, monitor);
    let usable = options.algorithm == Algorithm::Auto && options.heuristic.is_none();
    let hierarchy = hierarchy.filter(|it| usable && it.serves(graph));
    // A shortest path is found in less time than a core is made.
    let is_simple =
        question.minimize.is_some() && options.max_costs.iter().all(|&it| it >= MAX_COST);
    let mut between = |joined: &dyn Network, start: u32, goal: u32| {
        let problem = options.problem(joined, start, Some(goal))?;
        let view = match hierarchy {
            Some(hierarchy) => Some((hierarchy.view(&problem), "hierarchy")),
            None if usable && !is_simple => core_for(graph, &problem, monitor)
                .and_then(|core| Some((view_by_cells(core, &problem, monitor).ok()?, "core"))),
            None => None,
        };
        match view {
            Some((view, step)) => {
                answer_in_view(&problem, (&view, step), question, options, monitor)
            }
            None => answer_problem(&problem, question, options, monitor),
        }
    };
    // A hierarchy has no zones, so it takes an end that is one as it takes several.
    let is_plain =
        |end: &End| end.cost.is_empty() && !(hierarchy.is_some() && graph.is_zone(end.node));
    let mut front = match (&question.starts[..], &question.goals[..]) {
        ([start], [goal]) if is_plain(start) && is_plain(goal) => {
            between(graph, start.node, goal.node)?
        }
        _ if options.heuristic.is_some() => return Err(Error::SeveralEnds),
        (starts, goals) => {
            let (joined, source) =
                (Extended::between(graph, starts, goals), graph.num_nodes() as u32);
            let mut front = between(&joined, source, source + 1)?;
            if joined.unite_twins(&mut front.paths) {
                polish(&mut front, &joined, monitor);
            }
            joined.restore(&mut front.paths);
            front
        }
    };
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
    reserve_for_noise(graph, monitor);
    let mut front = solve_everywhere(&problem, algorithm, &eps, monitor);
    drop_noise(&mut front, graph, monitor);
    Ok(front)
}

fn reserve_for_noise(graph: &dyn Network, monitor: &mut Monitor) {
    let rounded = graph.tolerances().iter().filter(|it| it.steps > 0).count();
    monitor.reserve_for_each_solution(DENOISING * rounded as u32);
}
