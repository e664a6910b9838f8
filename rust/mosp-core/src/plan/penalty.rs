//! The *penalty method*: a shortest path under a weighted sum in which the chosen routes cost more. It
//! finds other corridors, which a front misses when all its paths keep to one.

use std::ops::Range;

use super::query::Query;
use crate::bounds::Metric;
use crate::finish::Choice;
use crate::model::{
    Algorithm, Beside, Direction, Edges, Error, Front, Network, Options, Question, Relaxation,
    Slack, Stats, dominates,
};
use crate::runtime::Monitor;

/// What it costs to share a whole route, in multiples of the gap between two neighbouring ones.
const PENALTIES: [f64; 2] = [1.5, 4.0];
/// A gap is taken to be at least this share of each range.
const NARROWEST: f64 = 0.05;
/// More than the steps by which the rounding of floats moves the cost of an edge.
const NOISE: u64 = 1 << 14;

struct Penalised<'a> {
    graph: &'a dyn Network,
    metric: Metric<'a>,
    beside: &'a Beside,
    factor: f64,
    relaxed: Option<&'a Self>,
}

impl Penalised<'_> {
    fn penalised(&self, cost: u64) -> u64 {
        (cost as f64 * self.factor).min(2f64.powi(61)) as u64
    }
}

impl Network for Penalised<'_> {
    fn num_nodes(&self) -> usize {
        self.graph.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        1
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (graph, first) = (self.graph, out.links.len());
        self.metric.list(direction, nodes, objectives, out);
        for at in first..out.links.len() {
            let (link, cost) = (out.links[at], &mut out.costs[at]);
            let head = if direction == Direction::Forward { link.head } else { out.from[at] };
            if self.beside.has(graph, head, link.edge) {
                *cost = self.penalised(*cost);
            }
        }
    }

    fn zones(&self) -> &[bool] {
        self.graph.zones()
    }

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        Some(Relaxation { graph: self.relaxed?, changed: 1, ..self.graph.relaxation()? })
    }

    fn slack(&self, _: usize) -> Option<Slack> {
        let penalised = |cost: &[u64]| self.penalised(cost[0] + NOISE) + NOISE;
        Slack::of_sum([self.metric.slack(0)].into_iter(), penalised)
    }
}

/// Tries to fill the places that are left, in the widest gaps between the routes first.
pub fn fill_by_penalties(
    query: &Query,
    choice: &mut Choice,
    stats: &mut Stats,
    monitor: &mut Monitor,
) -> Result<(), Error> {
    let Query { graph, question, options, .. } = *query;
    let (starts, goals) = (question.starts.clone(), question.goals.clone());
    let question = &Question { starts, goals, ..Question::default() };
    let plain = Options {
        algorithm: Algorithm::Auto,
        heuristic: None,
        eps: &[],
        max_costs: &[],
        ..options
    };
    let mut failures = 0;
    while !choice.is_full() && (failures as f64) < options.tuning.penalty_failures {
        let (gaps, before) = (choice.gaps(), choice.routes.len());
        let Some([a, b]) = gaps.get(failures / PENALTIES.len()) else { break };
        let span = |i: usize| (a[i].abs_diff(b[i]) as f64).max(NARROWEST * choice.ranges[i]);
        let weights: Vec<f64> = (0..a.len()).map(|i| 1.0 / span(i)).collect();
        let sum: f64 = a.iter().zip(&weights).map(|(&cost, weight)| cost as f64 * weight).sum();
        let penalty = PENALTIES[failures % PENALTIES.len()];
        let (beside, factor) = (&choice.beside(), 1.0 + penalty / sum.max(1.0));
        let penalise = |graph, relaxed| {
            let metric = Metric::new(graph, &weights, 2.0 * (sum + penalty), &choice.ranges);
            Penalised { graph, metric, beside, factor, relaxed }
        };
        let relaxed = graph.relaxation().map(|it| penalise(it.graph, None));
        let penalised = &penalise(graph, relaxed.as_ref());
        let found = Query { graph: penalised, hierarchy: None, question, options: plain }
            .answer_by_sums(monitor)?;
        found.stopped.map_or(Ok(()), Err)?;
        stats.absorb(&Stats { course: vec!["penalty"], ..found.stats.clone() });
        let mut candidate = Front::empty(graph, None);
        for (root, links) in (0..found.len()).map(|it| found.links(it)) {
            let cost = graph.cost_along(Direction::Forward, root, &links);
            if dominates(&cost, &query.max_costs()) {
                candidate.add_path(&cost, root, &links);
            }
        }
        choice.fill(&candidate, monitor)?;
        failures += usize::from(choice.routes.len() == before);
    }
    Ok(())
}
