//! Objectives that count a path's dearest edge, by the threshold method.
//!
//! The other objectives are searched on the edges within a limit. If no path that is found has an edge
//! above m, those paths do for every limit down to m, and the next search is below that.

use super::query::Query;
use crate::finish::{keep_few, keep_front, keep_least};
use crate::model::{
    Direction, End, Error, Front, Limited, Network, Options, Question, Shade, Weighted, Weights,
    per_objective,
};
use crate::runtime::Monitor;

/// The answer to a `query` with or without bottleneck objectives.
pub fn answer_by_levels(query: &Query, monitor: &mut Monitor) -> Result<Front, Error> {
    let Query { graph, question, options, .. } = *query;
    if question.bottleneck.is_empty() {
        return query.answer_by_sums(monitor);
    } else if options.heuristic.is_some() {
        return Err(Error::NoHeuristic("bottleneck"));
    }
    let (mut eps, max_costs) = (per_objective(graph, options.eps)?, query.max_costs());
    if question.alternatives.is_some() {
        question.bottleneck.iter().for_each(|&i| eps[i] = options.tuning.candidate_levels);
    }
    let limits = question.bottleneck.iter().map(|&i| (i, max_costs[i])).collect();
    let sum = question.minimize.as_ref().map(|weights| Weighted::new(graph, weights));
    let (shade, found) = (Shade::new(eps.clone()), Front::empty(graph, None));
    let mut levels = Levels { query, eps, shade, limits, sum, least: u64::MAX, found };
    if let Some(place) = levels.minimized_alone() {
        levels.bisect(place, monitor)?;
    }
    levels.descend(0, monitor)?;
    let Levels { mut found, eps, sum, .. } = levels;
    keep_front(&mut found, graph);
    if let Some(sum) = sum {
        found.stats.gap = found.stats.gap.max(found.eps);
        let tolerance = (&sum as &dyn Network).tolerance(graph.num_objectives());
        keep_least(&mut found, (&|cost| sum.sum(cost), tolerance), graph);
    } else if let Some(most) = question.max_solutions.filter(|&most| found.len() > most) {
        keep_few(&mut found, (most, &eps), &question.offsets, monitor);
    }
    found.prune();
    Ok(found)
}

struct Levels<'a> {
    query: &'a Query<'a>,
    /// By objective.
    eps: Vec<f64>,
    shade: Shade,
    /// Each a bottleneck objective, and the most that an edge may cost in it for now.
    limits: Vec<(usize, u64)>,
    /// What is minimised, if anything, and the least of it so far.
    sum: Option<Weighted<'a>>,
    least: u64,
    found: Front,
}

/// For each limit, the dearest edge of some paths. `None` if there are none.
type Dearest = Option<Vec<u64>>;

fn higher(a: Dearest, b: &[u64]) -> Dearest {
    Some(a.map_or(b.to_vec(), |a| a.iter().zip(b).map(|(a, b)| *a.max(b)).collect()))
}

impl Levels<'_> {
    /// Searches at every level of the limit in this `place`, and of the later ones.
    fn descend(&mut self, place: usize, monitor: &mut Monitor) -> Result<Dearest, Error> {
        let Some(&(objective, top)) = self.limits.get(place) else { return self.search(monitor) };
        let mut dearest = None;
        while let Some(level) = self.descend(place + 1, monitor)? {
            dearest = higher(dearest, &level);
            let covered = self.shade.least(objective, level[place]);
            if covered < level[place] {
                self.found.eps = self.found.eps.max(self.eps[objective]);
            }
            let Some(next) = covered.checked_sub(1) else { break };
            self.limits[place].1 = next;
        }
        self.limits[place].1 = top;
        Ok(dearest)
    }

    /// The place of a limit, if its objective is all that is minimised.
    fn minimized_alone(&self) -> Option<usize> {
        let Weights { weights, .. } = self.query.question.minimize.as_ref()?;
        let is_alone = weights.iter().filter(|&&it| it > 0).count() == 1;
        self.limits.iter().position(|limit| is_alone && weights[limit.0] > 0)
    }

    /// Lowers one limit as far as any path allows. A search that fails is followed by one just below
    /// the best path, so levels that are few and far apart take few searches too.
    fn bisect(&mut self, place: usize, monitor: &mut Monitor) -> Result<(), Error> {
        let Some(mut high) = self.search(monitor)?.map(|it| it[place]) else { return Ok(()) };
        let (objective, mut low, mut has_failed) = (self.limits[place].0, 0, false);
        while low < self.shade.least(objective, high) {
            let limit = if has_failed { high - 1 } else { low + (high - 1 - low) / 2 };
            self.limits[place].1 = limit;
            let found = self.search(monitor)?;
            has_failed = found.is_none();
            (low, high) = found.map_or((limit + 1, high), |it| (low, it[place]));
        }
        self.limits[place].1 = high;
        Ok(())
    }

    /// Adds the answer within the limits to `found`.
    fn search(&mut self, monitor: &mut Monitor) -> Result<Dearest, Error> {
        if self.found.stopped.is_some() {
            return Ok(None);
        }
        let (Query { graph, options, .. }, limits) = (*self.query, self.limits.clone());
        let limited = Limited::new(graph, &limits);
        let (max_costs, eps) = (limited.narrow(options.max_costs), limited.narrow(&self.eps));
        let question = narrowed(self.query.question, &limited);
        let options = Options { max_costs: &max_costs, eps: &eps, ..options };
        let query = Query { graph: &limited, hierarchy: None, question: &question, options };
        let front = monitor.holding(self.found.bytes(), |m| query.answer_by_sums(m))?;
        self.found.stats.absorb(&front.stats);
        self.found.stats.gap = self.found.stats.gap.max(front.stats.gap);
        self.found.eps = self.found.eps.max(if self.sum.is_some() { 0.0 } else { front.eps });
        let mut dearest = None;
        let taken = monitor.finishing(|monitor| {
            (0..front.len()).try_for_each(|solution| {
                let (mut cost, (root, links)) =
                    (vec![0; graph.num_objectives()], front.links(solution));
                limited.summed.iter().zip(front.cost(solution)).for_each(|(&i, &it)| cost[i] = it);
                // Lower limits make the sums no less.
                let is_hopeless = self.sum.as_ref().is_some_and(|sum| {
                    let noise = (sum as &dyn Network).tolerance(cost.len()).at(self.least);
                    sum.sum(&cost) > self.least.saturating_add(noise)
                });
                graph.follow(Direction::Forward, root, &links, |_, edge| {
                    limits.iter().for_each(|&(i, _)| cost[i] = cost[i].max(edge[i]));
                });
                if !is_hopeless {
                    dearest = higher(
                        dearest.take(),
                        &limits.iter().map(|it| cost[it.0]).collect::<Vec<_>>(),
                    );
                    self.least = self.least.min(self.sum.as_ref().map_or(0, |sum| sum.sum(&cost)));
                    self.found.add_path(&cost, root, &links);
                }
                monitor.poll(2 * links.len(), || self.found.bytes())
            })
        });
        // A search too short to look at the clock must not keep the next from doing so.
        let stop = front.stopped.or(taken.err()).or_else(|| monitor.poll(64, || 0).err());
        stop.into_iter().for_each(|stop| self.found.stop(stop));
        Ok(dearest)
    }
}

/// `question` in the objectives that `limited` has left.
fn narrowed(question: &Question, limited: &Limited) -> Question {
    let ends = |ends: &[End]| {
        ends.iter().map(|it| End { node: it.node, cost: limited.narrow(&it.cost) }).collect()
    };
    let minimize = question.minimize.as_ref().map(|&Weights { ref weights, rounded }| {
        let mut weights = limited.narrow(weights);
        weights.resize(limited.num_objectives(), 0);
        // Ties go by the objectives in order.
        weights[0] += u64::from(weights.iter().all(|&it| it == 0));
        Weights { weights, rounded }
    });
    Question {
        starts: ends(&question.starts),
        goals: ends(&question.goals),
        offsets: limited.narrow(&question.offsets),
        minimize,
        max_solutions: None,
        bottleneck: Vec::new(),
        ..question.clone()
    }
}
