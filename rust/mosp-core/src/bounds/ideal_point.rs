//! The ideal-point heuristic: the shortest distance to the goal in each objective on its own.

use super::dijkstra::Dijkstra;
use super::stepping::UNREACHED;
use crate::model::{Direction, Edges, Error, Heuristic, Link, Network, NodeSet, Problem, Stop};
use crate::runtime::Monitor;

/// The ideal point of every node that can reach `goal`. It is consistent.
pub fn ideal_point(
    graph: &dyn Network,
    goal: u32,
    monitor: &mut Monitor,
) -> Result<Heuristic, Error> {
    graph.check_node(goal)?;
    let mut searches = dijkstras(graph, Direction::Backward, goal);
    for search in &mut searches {
        search.run(|_| false, |_| true, monitor)?;
    }
    Ok(gather(graph, goal, searches[0].settled(), &searches, monitor)?)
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
    let &Problem { graph, origin, .. } = problem;
    let target = problem.target.expect("a heuristic needs a target");
    let mut searches = dijkstras(graph, problem.direction.reversed(), target);
    for search in &mut searches {
        search.reach(origin, monitor)?;
        if search.distance(origin) == UNREACHED {
            return Ok(Heuristic::zero_at(graph, target).known_consistent());
        }
    }
    let path = |search: &Dijkstra| search.path(origin).collect();
    let paths: Vec<Vec<Link>> = searches.iter().map(path).collect();
    let extremes: Vec<_> = paths.iter().map(|path| problem.cost_of(path)).collect();
    let radii = most_balanced(&extremes);

    let mut region = NodeSet::new(graph.num_nodes());
    add_free_from_origin(&mut region, problem, monitor)?;
    region.add(target);
    for (search, &radius) in searches.iter_mut().zip(radii) {
        search.run(|search| search.radius() >= radius, |_| true, monitor)?;
        for &node in search.settled().iter().take_while(|&&node| search.distance(node) < radius) {
            monitor.poll(0, || 0)?;
            region.add(node);
        }
    }
    for search in &mut searches {
        match reach {
            Reach::WholeGraph => region.nodes.iter().try_for_each(|&s| search.reach(s, monitor))?,
            Reach::Region => search.run(|_| false, |node| region.has(node), monitor)?,
        }
    }
    gather(graph, target, &region.nodes, &searches, monitor)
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

fn dijkstras(graph: &dyn Network, direction: Direction, source: u32) -> Vec<Dijkstra<'_>> {
    (0..graph.num_objectives()).map(|i| Dijkstra::new(graph, direction, i, source)).collect()
}

/// Of the extreme costs, the one with the smallest balls.
fn most_balanced(extremes: &[Vec<u64>]) -> &[u64] {
    let stretch = |cost: &[u64]| -> f64 {
        (0..cost.len()).map(|i| cost[i] as f64 / (extremes[i][i] as f64 + 1e-3)).sum()
    };
    extremes.iter().min_by(|a, b| stretch(a).total_cmp(&stretch(b))).map_or(&[], |cost| cost)
}

fn gather(
    graph: &dyn Network,
    goal: u32,
    nodes: &[u32],
    searches: &[Dijkstra],
    monitor: &mut Monitor,
) -> Result<Heuristic, Stop> {
    let mut heuristic = Heuristic::empty(graph, goal);
    heuristic.values.reserve_exact(nodes.len() * searches.len());
    for &node in nodes {
        monitor.poll(searches.len(), || heuristic.bytes())?;
        if searches.iter().all(|search| search.distance(node) != UNREACHED) {
            heuristic.values.extend(searches.iter().map(|search| search.distance(node)));
            heuristic.assign(node);
        }
    }
    Ok(heuristic.known_consistent())
}
