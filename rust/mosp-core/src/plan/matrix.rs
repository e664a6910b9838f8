//! The cost of the best route between each origin and each destination of a prepared graph. As in the
//! many-to-many search of Knopp and others, each end climbs the hierarchy once.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::detour::within_detour;
use super::query::Query;
use crate::bounds::UNREACHED;
use crate::model::{Direction, End, Error, MAX_COST, Network, Stop, Weighted};
use crate::reduce::{Bags, Crossing, Hierarchy, Ranking};
use crate::runtime::{Monitor, Pool, Progress, Task};

/// The climbs of so many ends are held at once.
const HELD: usize = 1024;

/// By start, goal and objective, or `u64::MAX` where there is no route. Progress counts pairs as `solutions`.
pub fn answer_matrix(query: &Query, monitor: &mut Monitor) -> Result<Vec<u64>, Error> {
    let Query { graph, question, .. } = *query;
    let hierarchy = query.hierarchy.filter(|it| it.serves(graph));
    let hierarchy = hierarchy.ok_or(Error::Hierarchy("a matrix needs one"))?;
    let (width, max_costs) = (graph.num_objectives(), query.max_costs());
    let is_bounded =
        |i: usize| max_costs[i] < MAX_COST || question.max_detour.iter().any(|it| it.0 == i);
    let bounded = (0..width).filter(|&i| is_bounded(i)).map(|i| i + 1).collect();
    let weights = question.minimize.clone().or(query.least_in(0).minimize).expect("it is set");
    let (sum, mut weighted) =
        (Weighted::new(graph, &weights), (0..width).filter(|&i| weights.weights[i] > 0));
    let alone = weighted.next().filter(|_| weighted.next().is_none());
    let (first, weights) = match alone {
        Some(objective) => {
            (graph.tolerance(objective), (0..width).map(|i| f64::from(i == objective)).collect())
        }
        None => ((&sum as &dyn Network).tolerance(width), sum.factors()),
    };
    let tolerances = [first].into_iter().chain((0..width).map(|i| graph.tolerance(i))).collect();
    let minimized = &|cost: &[u64]| alone.map_or_else(|| sum.sum(cost), |i| cost[i]);
    let ranking = &Ranking { minimized, weights, tolerances, bounded };
    // The distances across the core are the dear part, so they are found for the fewer ends.
    let (starts, goals) = (&question.starts, &question.goals);
    let (direction, many, few, strides) = match starts.len() > goals.len() {
        true => (Direction::Forward, starts, goals, [1, goals.len()]),
        false => (Direction::Backward, goals, starts, [goals.len(), 1]),
    };
    let matrix = Matrix { query, hierarchy, ranking, direction, done: AtomicUsize::new(0) };
    let (mut all, pool) =
        (vec![UNREACHED; starts.len() * goals.len() * width], Pool::new(question.workers));
    for (block, many) in many.chunks(HELD).enumerate() {
        for (pair, cost) in matrix.costs(few, many, &pool, monitor)?.chunks_exact(width).enumerate()
        {
            let (row, column) = (pair / many.len(), block * HELD + pair % many.len());
            all[(row * strides[0] + column * strides[1]) * width..][..width].copy_from_slice(cost);
        }
    }
    Ok(all)
}

struct Matrix<'a> {
    query: &'a Query<'a>,
    hierarchy: &'a Hierarchy,
    ranking: &'a Ranking<'a>,
    /// From the many ends to the few.
    direction: Direction,
    /// The pairs so far.
    done: AtomicUsize,
}

impl Matrix<'_> {
    /// By `few`, `many` and objective.
    fn costs(
        &self,
        few: &[End],
        many: &[End],
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<Vec<u64>, Stop> {
        let Self { query, hierarchy, ranking, direction, .. } = *self;
        let mut climbs: Vec<_> = many.iter().map(|end| (end.node, None)).collect();
        in_runs(&mut climbs, pool, monitor, &|(end, bags), monitor| {
            hierarchy
                .climb(query.graph, (*end, direction), ranking, monitor)
                .map(|it| *bags = Some(it))
        })?;
        let climbs: Vec<Bags> = climbs.into_iter().filter_map(|it| it.1).collect();
        let width = query.graph.num_objectives();
        let mut costs = query.max_costs().repeat(few.len() * many.len());
        // Rows are cut up only if there are too few for the threads.
        let (piece, mut tasks) =
            (many.len().div_ceil(pool.workers().div_ceil(few.len().max(1))), Vec::new());
        for (end, row) in few.iter().zip(costs.chunks_mut(many.len() * width)) {
            tasks.extend(
                climbs.chunks(piece).zip(row.chunks_mut(piece * width)).map(|it| (end.node, it)),
            );
        }
        monitor.holding(climbs.iter().map(Bags::bytes).sum(), |monitor| {
            in_runs(&mut tasks, pool, monitor, &|(end, (climbs, row)), m| {
                self.fill(*end, climbs, row, m)
            })
        })?;
        Ok(costs)
    }

    /// `row` comes with the bounds of each pair, and leaves with its cost.
    fn fill(
        &self,
        end: u32,
        climbs: &[Bags],
        row: &mut [u64],
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let Self { query: Query { graph, question, .. }, hierarchy, ranking, direction, .. } =
            *self;
        let exits = hierarchy.climb(*graph, (end, direction.reversed()), ranking, monitor)?;
        let crossing = Crossing::new(hierarchy, ranking, (exits, direction), monitor)?;
        for (entries, cost) in climbs.iter().zip(row.chunks_exact_mut(graph.num_objectives())) {
            for &(objective, share) in &question.max_detour {
                let least = crossing.least(entries, objective);
                cost[objective] =
                    cost[objective].min(within_detour(*graph, (objective, share), least));
            }
            let best = crossing.best(entries, cost, monitor)?;
            cost.copy_from_slice(&best[1..]);
            monitor.tell(Progress {
                solutions: self.done.fetch_add(1, Relaxed) + 1,
                ..Progress::default()
            });
        }
        Ok(())
    }
}

/// A pool divides the memory among its tasks, so they are not single `items`.
fn in_runs<T: Send>(
    items: &mut [T],
    pool: &Pool,
    monitor: &mut Monitor,
    task: Task<T>,
) -> Result<(), Stop> {
    let run = items.len().div_ceil(16 * pool.workers()).max(1);
    let mut runs: Vec<_> = items.chunks_mut(run).collect();
    pool.each(&mut runs, true, monitor, &|run, m| run.iter_mut().try_for_each(|item| task(item, m)))
}
