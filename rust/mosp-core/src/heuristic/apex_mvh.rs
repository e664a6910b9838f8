//! A*pex-MVHs: the apexes that a backward A*pex expands. `docs/algorithms.md` has the proofs.

use super::{Heuristic, Reach, ideal_point_near};
use crate::closed::Isa;
use crate::error::Error;
use crate::graph::{Direction, Graph};
use crate::monitor::{Monitor, Stop};
use crate::search::{Method, Problem, Role, Run};

/// The paper's (A)-type MVH, admissible for every start, or with a `start` the far cheaper
/// query-directed one. `eps` has one value, or one an objective.
pub fn apex_mvh(
    graph: &Graph,
    (start, goal): (Option<u32>, u32),
    eps: &[f64],
    isa: Isa,
    monitor: &mut Monitor,
) -> Result<Heuristic, Error> {
    start.iter().chain([&goal]).try_for_each(|&node| graph.check_node(node))?;
    let eps = per_objective(graph, eps)?;
    let built = match start {
        None => for_every_start(graph, goal, &eps, isa, u64::MAX, monitor)?.map(|(mvh, _)| mvh),
        Some(start) => {
            let problem = Problem::forward(graph, start, Some(goal), isa);
            let guide = ideal_point_near(&problem.reversed(), Reach::Region, monitor)?;
            monitor
                .holding(guide.bytes(), |m| for_one_start(&problem, &guide, &eps, u64::MAX, m))?
        }
    };
    Ok(built.expect("an unlimited budget is never spent"))
}

pub fn per_objective(graph: &Graph, eps: &[f64]) -> Result<Vec<f64>, Error> {
    if let Some(&bad) = eps.iter().find(|eps| !(eps.is_finite() && **eps >= 0.0)) {
        return Err(Error::Eps(bad));
    }
    match eps {
        [] => Ok(vec![0.0; graph.num_objectives()]),
        &[eps] => Ok(vec![eps; graph.num_objectives()]),
        _ if eps.len() == graph.num_objectives() => Ok(eps.to_vec()),
        _ => Err(Error::Length("eps")),
    }
}

/// The (A)-type and the expansions that it took, or `None` if they would exceed `budget`.
pub fn for_every_start(
    graph: &Graph,
    goal: u32,
    eps: &[f64],
    isa: Isa,
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Option<(Heuristic, u64)>, Stop> {
    let direction = Direction::Backward;
    build(
        &Problem { direction, ..Problem::forward(graph, goal, None, isa) },
        None,
        eps,
        budget,
        monitor,
    )
}

/// The query-directed MVH for `problem`, or `None` if it would take over `budget` expansions.
/// `guide` is the ideal point of the reversed problem.
pub fn for_one_start(
    problem: &Problem,
    guide: &Heuristic,
    eps: &[f64],
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Option<Heuristic>, Stop> {
    let built = build(&problem.reversed(), Some(guide), eps, budget, monitor)?;
    Ok(built.map(|(mvh, _)| Heuristic { start: Some(problem.origin), monotone: true, ..mvh }))
}

fn build(
    backward: &Problem,
    heuristic: Option<&Heuristic>,
    eps: &[f64],
    budget: u64,
    monitor: &mut Monitor,
) -> Result<Option<(Heuristic, u64)>, Stop> {
    let mut run = Run::new(backward, Method::Apex { heuristic, eps, role: Role::Builder });
    if !run.advance(budget, monitor) {
        return Ok(None);
    }
    let expanded = run.stats().expanded;
    let mvh =
        Heuristic::from_labels(backward.graph, backward.origin, run.into_front(), true, monitor)?;
    Ok(Some((mvh, expanded)))
}
