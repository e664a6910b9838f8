//! A*pex-MVHs: the apexes that a backward A*pex expands. `docs/algorithms.md` has the proofs.

use std::num::NonZeroUsize;

use super::rows::Rows;
use crate::bounds::{Reach, ideal_point_near};
use crate::model::{Error, Front, Heuristic, Isa, Network, Problem, Stats, Stop, per_objective};
use crate::runtime::Monitor;
use crate::search::{Method, Role, Run};

/// The paper's (A)-type MVH, admissible for every start, or with a `start` the far cheaper
/// query-directed one. `eps` has one value, or one an objective. With `max_vectors` it is
/// [compact](Heuristic::compact).
pub fn apex_mvh(
    graph: &dyn Network,
    (start, goal): (Option<u32>, u32),
    (eps, max_vectors): (&[f64], Option<NonZeroUsize>),
    isa: Isa,
    monitor: &mut Monitor,
) -> Result<Heuristic, Error> {
    start.iter().chain([&goal]).try_for_each(|&node| graph.check_node(node))?;
    let eps = per_objective(graph, eps)?;
    let Some(start) = start else {
        let problem = Problem::forward(graph, goal, Some(goal), isa);
        let built = for_every_start(&problem, (&eps, &[]), max_vectors, u64::MAX, monitor)?;
        return Ok(built.expect("an unlimited budget is never spent").0);
    };
    let problem = Problem::forward(graph, start, Some(goal), isa);
    let guide = ideal_point_near(&problem.reversed(), Reach::Region, monitor)?;
    let build = |m: &mut Monitor| for_one_start(&problem, &guide, &eps, u64::MAX, m);
    let mvh = monitor.holding(guide.bytes(), build)?.expect("an unlimited budget is never spent");
    Ok(at_most(mvh, max_vectors, isa, monitor)?)
}

fn at_most(
    mvh: Heuristic,
    k: Option<NonZeroUsize>,
    isa: Isa,
    monitor: &mut Monitor,
) -> Result<Heuristic, Stop> {
    let Some(k) = k else { return Ok(mvh) };
    monitor.holding(mvh.bytes(), |monitor| mvh.compact(k, isa, monitor))
}

/// The query-directed MVH for `problem`, unless it grows out of all proportion or out of memory.
/// It can: a label that is closed before its near twin arrives never merges with it.
pub fn try_for_one_start(
    problem: &Problem,
    guide: &Heuristic,
    eps: &[f64],
    monitor: &mut Monitor,
) -> Result<Option<Heuristic>, Stop> {
    let budget = 10_000 + 200 * guide.size() as u64;
    match for_one_start(problem, guide, eps, budget, monitor) {
        Err(Stop::Memory) => Ok(None),
        other => other,
    }
}

/// The (A)-type for the target of `problem`, or `None` if it would take over `budget` expansions.
/// `eps` applies to what a cost has beyond `exempt`.
pub fn for_every_start(
    problem: &Problem,
    (eps, exempt): (&[f64], &[u64]),
    max_vectors: Option<NonZeroUsize>,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Option<(Heuristic, Stats)>, Stop> {
    let backward = Problem { target: None, ..problem.reversed() };
    // Merging would only loosen what is to be compacted.
    let role = Role::Builder { merged: max_vectors.is_none() };
    let method = Method::Apex { heuristic: None, eps, exempt, role };
    let Some(labels) = labels_within(&backward, method, budget, monitor) else { return Ok(None) };
    let stats = labels.stats.clone();
    let mvh =
        Heuristic::from_labels(problem.graph, backward.origin, labels, Rows::Closed, monitor)?;
    Ok(Some((at_most(mvh, max_vectors, problem.isa, monitor)?, stats)))
}

/// The query-directed MVH for `problem`. `guide` is the ideal point of the reversed problem.
fn for_one_start(
    problem: &Problem,
    guide: &Heuristic,
    eps: &[f64],
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Option<Heuristic>, Stop> {
    let backward = problem.reversed();
    let method = Method::Apex {
        heuristic: Some(guide),
        eps,
        exempt: &[],
        role: Role::Builder { merged: false },
    };
    let Some(labels) = labels_within(&backward, method, budget, monitor) else { return Ok(None) };
    let reached = !labels.is_empty();
    let mut mvh =
        Heuristic::from_labels(problem.graph, backward.origin, labels, Rows::Closed, monitor)?;
    if reached {
        mvh.subtract(guide);
    }
    Ok(Some(Heuristic { start: Some(problem.origin), ..mvh }))
}

/// What a builder finds, or `None` if it would take over `budget` expansions.
fn labels_within(
    backward: &Problem,
    method: Method,
    budget: u64,
    monitor: &mut Monitor,
) -> Option<Front> {
    let mut run = Run::new(backward, method);
    monitor.preparing(|monitor| run.advance(budget, monitor)).then(|| run.into_front())
}
