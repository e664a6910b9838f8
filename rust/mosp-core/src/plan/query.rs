//! A question about sums, between any ends: on the graph itself, on its core, or on its hierarchy.

use super::answer::{answer_in_view, answer_problem};
use crate::finish::polish;
use crate::model::{
    Algorithm, End, Error, Extended, Front, MAX_COST, Network, Options, Question, Weights,
};
use crate::reduce::{Hierarchy, core_for, view_by_cells};
use crate::runtime::Monitor;

/// An eps that changes no cost. It only spares a search for the least path the breaking of ties.
pub const ANY_TIE: f64 = f64::MIN_POSITIVE;

/// A question with all that it is asked of.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub graph: &'a dyn Network,
    pub hierarchy: Option<&'a Hierarchy>,
    pub question: &'a Question,
    pub options: Options<'a>,
}

impl Query<'_> {
    /// The question for the path between the same ends that is least in `objective`.
    pub fn least_in(&self, objective: usize) -> Question {
        let weights = (0..self.graph.num_objectives()).map(|i| u64::from(i == objective)).collect();
        let (minimize, question) =
            (Some(Weights { weights, rounded: false }), self.question.clone());
        Question { minimize, anytime: false, max_solutions: None, alternatives: None, ..question }
    }

    /// By objective.
    pub fn max_costs(&self) -> Vec<u64> {
        let bound =
            |i: usize| self.options.max_costs.get(i).map_or(MAX_COST, |&it| it.min(MAX_COST));
        (0..self.graph.num_objectives()).map(bound).collect()
    }

    /// It reads neither `via`, `bottleneck` nor `max_detour`. For `alternatives` it gives candidates.
    pub fn answer_by_sums(&self, monitor: &mut Monitor) -> Result<Front, Error> {
        let Self { graph, hierarchy, question, ref options } = *self;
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
        match (&question.starts[..], &question.goals[..]) {
            ([start], [goal]) if is_plain(start) && is_plain(goal) => {
                between(graph, start.node, goal.node)
            }
            _ if options.heuristic.is_some() => Err(Error::SeveralEnds),
            (starts, goals) => {
                let (joined, source) =
                    (Extended::between(graph, starts, goals), graph.num_nodes() as u32);
                let mut front = between(&joined, source, source + 1)?;
                if joined.unite_twins(&mut front.paths) {
                    polish(&mut front, &joined, monitor);
                }
                joined.restore(&mut front.paths);
                Ok(front)
            }
        }
    }
}
