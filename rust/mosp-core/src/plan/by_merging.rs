//! The course for a cover whose windows flood. A*pex merges labels that are within eps, which
//! bounds their number on any graph.

use super::brief::{Brief, COARSEST, FEW_MARGIN, FINEST, Want, best_eps};
use super::named::solve_by_name;
use crate::model::{Algorithm, Error, Front, Problem};
use crate::runtime::Monitor;

/// The finest cover that it completes, or else what the first had found when it was stopped.
pub fn front_by_merging(problem: &Problem, brief: &Brief, monitor: &mut Monitor) -> Front {
    let asked = match &brief.want {
        Want::Front(eps) => eps.clone(),
        _ => vec![0.0; problem.objectives()],
    };
    let refines = brief.anytime || matches!(brief.want, Want::Few(_));
    let (mut level, mut best) = (if refines { COARSEST } else { 0.0 }, None::<Front>);
    brief.note("merging");
    loop {
        let eps: Vec<f64> = asked.iter().map(|eps| eps.max(level)).collect();
        let held = best.as_ref().map_or(0, Front::bytes);
        let front = match monitor
            .holding(held, |m| solve_by_name(problem, Algorithm::Apex, None, &eps, m))
        {
            Ok(front) => front,
            Err(Error::Stopped(stop)) => Front::empty(problem.graph, Some(stop)),
            Err(error) => unreachable!("A*pex builds its own heuristic: {error}"),
        };
        brief.count(&front.stats);
        if let Some(stop) = front.stopped {
            return best.map_or(front, |best| Front { stopped: Some(stop), ..best });
        }
        monitor.prove(front.eps);
        let enough = match brief.want {
            Want::Few(k) => match best_eps(&front.costs, front.objectives, k, monitor) {
                Ok(eps) => front.eps <= eps / FEW_MARGIN,
                Err(stop) => return Front { stopped: Some(stop), ..front },
            },
            _ => false,
        };
        if enough || eps == asked {
            return front;
        }
        (level, best) = (if level > FINEST { level / 2.0 } else { 0.0 }, Some(front));
    }
}
