//! The ideal-point heuristic: the shortest distance to the goal in each objective on its own.

use super::backward_searches::BackwardSearches;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{
    Direction, Edges, Error, Heuristic, MAX_COST, Network, NodeSet, Problem, Stop, reserve,
};
use crate::runtime::{Monitor, Pool};

/// The ideal point of every node that can reach `goal`. It is consistent.
pub fn ideal_point(
    graph: &dyn Network,
    goal: u32,
    monitor: &mut Monitor,
) -> Result<Heuristic, Error> {
    graph.check_node(goal)?;
    let mut searches = searches_from(graph, Direction::Backward, goal);
    each(&mut searches, monitor, |_, search, m| search.run(graph, |_| false, |_, _| true, m))?;
    Ok(gather(graph, goal, 0..graph.num_nodes() as u32, &searches, monitor)?)
}

/// The paths that [`ideal_point_near`] measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// All of them, which gives the textbook's values and so its counts.
    WholeGraph,
    /// Those within the region, which is cheaper and at least as tight.
    Region,
}

/// The ideal point of only the nodes that can lie on a Pareto-optimal path of `problem`.
///
/// Take any solution, of cost c. A Pareto-optimal path either beats c in some objective i, and then
/// all its nodes are nearer than c_i to the target in that objective, or it costs exactly c. So the
/// region is a union of balls, with the nodes at no cost from the origin added for the ties.
pub fn ideal_point_near(
    problem: &Problem,
    reach: Reach,
    monitor: &mut Monitor,
) -> Result<Heuristic, Stop> {
    let (graph, target) = (problem.graph, problem.target.expect("a heuristic needs a target"));
    let unbounded = Problem { max_costs: vec![MAX_COST; problem.objectives()], ..problem.clone() };
    let first = BackwardSearches::new(&unbounded, None, &Pool::new(1), monitor)?;
    let Some(radii) = most_balanced(&first) else {
        return Ok(Heuristic::zero_at(graph, target).known_consistent());
    };
    let mut searches = searches_from(graph, problem.direction.reversed(), target);
    first.hand_over(&mut searches);
    let mut region = NodeSet::new(graph.num_nodes());
    add_free_from_origin(&mut region, problem, monitor)?;
    region.add(target);
    each(&mut searches, monitor, |i, search, monitor| {
        search.run(graph, |search| search.radius() >= radii[i], |_, _| true, monitor)?;
        search.nearer_than(radii[i]).into_iter().for_each(|node| region.add(node));
        monitor.poll(search.scanned() / 8, || search.bytes() + region.bytes())
    })?;
    each(&mut searches, monitor, |_, search, m| match reach {
        Reach::WholeGraph => (region.nodes.iter())
            .try_for_each(|&node| search.run(graph, |it| it.is_final(node), |_, _| true, m)),
        Reach::Region => search.run(graph, |_| false, |node, _| region.has(node), m),
    })?;
    gather(graph, target, region.nodes.into_iter(), &searches, monitor)
}

fn add_free_from_origin(
    region: &mut NodeSet,
    &Problem { graph, direction, origin, .. }: &Problem,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    region.add(origin);
    let (mut next, mut scratch) = (0, Edges::default());
    while let Some(&node) = region.nodes.get(next) {
        next += 1;
        for (link, cost) in graph.edges_at(direction, node, &mut scratch) {
            if cost.iter().all(|&cost| cost == 0) {
                region.add(link.head);
            }
        }
        monitor.poll(scratch.links.len(), || 0)?;
    }
    Ok(())
}

fn searches_from(graph: &dyn Network, direction: Direction, source: u32) -> Vec<Stepping> {
    let search = |objective| Stepping::new(graph.num_nodes(), direction, objective, source);
    (0..graph.num_objectives()).map(search).collect()
}

/// Does `work` for the search of each objective, with the memory of the others counted.
fn each(
    searches: &mut [Stepping],
    monitor: &mut Monitor,
    mut work: impl FnMut(usize, &mut Stepping, &mut Monitor) -> Result<(), Stop>,
) -> Result<(), Stop> {
    (0..searches.len()).try_for_each(|i| {
        let others = searches.iter().map(Stepping::bytes).sum::<usize>() - searches[i].bytes();
        monitor.holding(others, |monitor| work(i, &mut searches[i], monitor))
    })
}

/// Of the costs of the extreme paths, if there are any, the one with the smallest balls.
fn most_balanced(searches: &BackwardSearches) -> Option<Vec<u64>> {
    let stretch = |cost: &[u64]| -> f64 {
        cost.iter().zip(&searches.ideal).map(|(&a, &least)| a as f64 / (least as f64 + 1e-3)).sum()
    };
    let costs = searches.extremes_within_bounds().map(|(cost, _)| cost);
    costs.min_by(|a, b| stretch(a).total_cmp(&stretch(b)))
}

fn gather(
    graph: &dyn Network,
    goal: u32,
    nodes: impl ExactSizeIterator<Item = u32>,
    searches: &[Stepping],
    monitor: &mut Monitor,
) -> Result<Heuristic, Stop> {
    let held: usize = searches.iter().map(Stepping::bytes).sum();
    let mut heuristic = Heuristic::empty(graph, goal);
    reserve(&mut heuristic.values, nodes.len().min(2 * searches[0].scanned()) * searches.len());
    for node in nodes {
        monitor.poll(searches.len(), || held + heuristic.bytes())?;
        if searches.iter().all(|search| search.distance(node) != UNREACHED) {
            heuristic.values.extend(searches.iter().map(|search| search.distance(node)));
            heuristic.assign(node);
        }
    }
    Ok(heuristic.known_consistent())
}
