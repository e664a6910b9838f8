//! The entrance.

use std::time::{Duration, Instant};

use crate::bounds::BackwardSearches;
use crate::finish::drop_noise;
use crate::model::{
    Algorithm, End, Error, Extended, Front, MAX_COST, Network, Options, Problem, Question, Via,
};
use crate::plan::{
    Query, answer_alternatives, answer_by_levels, answer_matrix, bound_detours, solve_everywhere,
};
use crate::reduce::Hierarchy;
use crate::runtime::{Monitor, Pool};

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
    let query = Query { graph, hierarchy, question, options: *options };
    let mut front = match question.via.is_empty() {
        true => answer_query(&query, monitor)?,
        false => answer_walks(&query, monitor)?,
    };
    if front.stats.algorithm == Algorithm::Auto {
        front.stats.algorithm = Algorithm::NamoaDr;
    }
    front.stats.heuristic_time = began.elapsed().saturating_sub(front.stats.search_time);
    Ok(front)
}

/// It does not read `via`.
fn answer_query(query: &Query, monitor: &mut Monitor) -> Result<Front, Error> {
    let Query { graph, question, options, .. } = *query;
    if ![0, graph.num_objectives()].contains(&options.max_costs.len()) {
        return Err(Error::Length("max_costs"));
    }
    let mut max_costs = query.max_costs();
    let before = bound_detours(query, &mut max_costs, monitor)?;
    if before.stopped.is_some() {
        return Ok(before);
    }
    let query = &Query { options: Options { max_costs: &max_costs, ..options }, ..*query };
    let mut front = match question.alternatives {
        Some(asked) => answer_alternatives(query, asked, monitor)?,
        None => answer_by_levels(query, monitor)?,
    };
    front.stats.absorb(&before.stats);
    front.restore(graph);
    Ok(front)
}

fn answer_walks(query: &Query, monitor: &mut Monitor) -> Result<Front, Error> {
    let Query { graph, question, options, .. } = *query;
    if options.heuristic.is_some() {
        return Err(Error::NoHeuristic("via"));
    }
    let (layers, mut question) = (Via::new(graph, &question.via)?, question.clone());
    question.starts.iter_mut().for_each(|end| end.node = layers.start(end.node));
    question.goals.iter_mut().for_each(|end| end.node = layers.goal(end.node));
    let query = Query { graph: &layers, hierarchy: None, question: &question, options };
    if (0..graph.num_objectives()).any(|i| layers.may_overflow(i)) {
        match check_room(&query, monitor) {
            Err(Error::Stopped(stop)) => return Ok(Front::empty(graph, Some(stop))),
            result => result?,
        }
    }
    answer_query(&query, monitor)
}

/// Costs are scaled so that every path fits in 63 bits, and a search drops the walks that do not. So a
/// query is refused if the walk that is shortest in some objective comes near that.
fn check_room(query: &Query, monitor: &mut Monitor) -> Result<(), Error> {
    let Query { graph, question, options, .. } = *query;
    let (joined, source) =
        (Extended::between(graph, &question.starts, &question.goals), graph.num_nodes() as u32);
    let problem = Problem::forward(&joined, source, Some(source + 1), options.isa);
    let searches = BackwardSearches::new(&problem, None, &Pool::new(question.workers), monitor)?;
    let is_near = |&i: &usize| match searches.bound(source, i) {
        u64::MAX => false,
        least => least.saturating_add(searches.extent(i)) > MAX_COST / 2,
    };
    (0..graph.num_objectives()).find(is_near).map_or(Ok(()), |i| Err(Error::Overflow(i)))
}

/// By start, goal and objective, the cost of the path that `question` would give for that pair alone,
/// or `u64::MAX` if there is none. It reads `minimize`, which is by default the first objective, `max_detour`,
/// `workers` and `max_costs`. Progress counts pairs as `solutions`.
pub fn cost_matrix(
    graph: &dyn Network,
    hierarchy: &Hierarchy,
    question: &Question,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Vec<u64>, Error> {
    question.check(graph)?;
    answer_matrix(
        &Query { graph, hierarchy: Some(hierarchy), question, options: *options },
        monitor,
    )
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
    if graph.has_states() {
        let is_at_a_node = |&it: &u32| {
            let node = front.node(it as usize);
            graph.original_node(node) == node
        };
        front.select(&(0..front.len() as u32).filter(is_at_a_node).collect::<Vec<_>>());
    }
    drop_noise(&mut front, graph, monitor);
    front.restore(graph);
    Ok(front)
}

fn reserve_for_noise(graph: &dyn Network, monitor: &mut Monitor) {
    let rounded = graph.tolerances().iter().filter(|it| it.steps > 0).count();
    monitor.reserve_for_each_solution(DENOISING * rounded as u32);
}
