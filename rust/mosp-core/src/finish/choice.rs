//! Chooses routes that really differ: in their costs, and in where they run.

use crate::model::{Alternatives, Beside, Footprint, Front, Link, Network, Overlap, Stop};
use crate::runtime::Monitor;

/// The route for an objective may leave this share of what can be gained there. A further route must gain
/// this share of what it loses.
const LEFT: f64 = 0.02;

pub struct Route {
    pub cost: Vec<u64>,
    pub root: u32,
    pub links: Vec<Link>,
    footprint: Footprint,
}

pub struct Choice<'a> {
    graph: &'a dyn Network,
    asked: Alternatives,
    overlap: Overlap,
    /// By objective, what costs are divided by.
    pub ranges: Vec<f64>,
    /// None dominates another.
    pub routes: Vec<Route>,
}

fn rows(front: &Front) -> impl Iterator<Item = &[u64]> + Clone {
    front.costs.chunks_exact(front.objectives)
}

fn least_in(candidates: &Front, objective: usize) -> u64 {
    rows(candidates).map(|cost| cost[objective]).min().unwrap_or(0)
}

/// The most that a route may cost in `objective`, if it is to stand for the least of the `candidates`.
pub fn near_the_least(candidates: &Front, objective: usize, graph: &dyn Network) -> u64 {
    let least = least_in(candidates, objective);
    let left = (LEFT * (candidates.cost(0)[objective] - least) as f64) as u64;
    least + left.max(graph.tolerance(objective).at(least))
}

/// From the least of the `candidates` to the greatest of `costs`, unless that is no range at all.
fn ranges<'c>(candidates: &Front, costs: impl Iterator<Item = &'c [u64]> + Clone) -> Vec<f64> {
    let range = |i: usize| {
        let least = least_in(candidates, i);
        let own = costs.clone().map(|cost| cost[i] - least).max().filter(|&it| it > 0);
        own.or(rows(candidates).map(|cost| cost[i] - least).max()).unwrap_or(0).max(1) as f64
    };
    (0..candidates.objectives).map(range).collect()
}

impl<'a> Choice<'a> {
    /// The first of the `candidates`, which are a front and not empty, and for each other objective the
    /// first that is near the least in it.
    pub fn new(graph: &'a dyn Network, asked: Alternatives, candidates: &Front) -> Self {
        let mut chosen = vec![0];
        for objective in 1..candidates.objectives {
            let bound = near_the_least(candidates, objective, graph);
            let gains = |&it: &usize| candidates.cost(it)[objective] <= bound;
            if chosen.len() < asked.count && !chosen.iter().any(gains) {
                chosen.extend((0..candidates.len()).find(gains));
            }
        }
        let routes: Vec<_> =
            chosen.into_iter().map(|it| Route::new(graph, asked, candidates, it)).collect();
        let ranges = ranges(candidates, routes.iter().map(|it| &it.cost[..]));
        Self { graph, asked, overlap: Overlap::new(graph, &routes[0].footprint), ranges, routes }
    }

    pub fn is_full(&self) -> bool {
        self.routes.len() >= self.asked.count
    }

    pub fn beside(&self) -> Beside {
        self.overlap.beside(self.routes.iter().map(|it| &it.footprint))
    }

    /// The costs of each two routes that are neighbours in order, the widest apart first.
    pub fn gaps(&self) -> Vec<[Vec<u64>; 2]> {
        let mut costs: Vec<_> = self.routes.iter().map(|it| &it.cost).collect();
        costs.sort();
        let mut gaps: Vec<_> = costs.windows(2).map(|it| [it[0].clone(), it[1].clone()]).collect();
        let width = |[a, b]: &[Vec<u64>; 2]| self.excess(a, b).min(self.excess(b, a));
        gaps.sort_by(|a, b| width(b).total_cmp(&width(a)));
        gaps
    }

    /// The largest share of a range by which `a` is dearer than `b`, beyond noise.
    fn excess(&self, a: &[u64], b: &[u64]) -> f64 {
        let noisy = |i: usize| b[i].saturating_add(self.graph.tolerance(i).at(b[i]));
        let share = |i: usize| a[i].saturating_sub(noisy(i)) as f64 / self.ranges[i];
        (0..a.len()).map(share).fold(0.0, f64::max)
    }

    /// The trade-off that a route of this `cost` adds: the least that it gains over a chosen one. A gain
    /// that is bought far too dearly is none, and so is one that would leave a chosen route dominated.
    fn gain(&self, cost: &[u64]) -> f64 {
        let over = |route: &Route| {
            let (gain, loss) = (self.excess(&route.cost, cost), self.excess(cost, &route.cost));
            if loss > 0.0 && gain > LEFT * loss { gain } else { 0.0 }
        };
        self.routes.iter().map(over).fold(f64::INFINITY, f64::min)
    }

    /// Gives the places that are left to those of the `candidates` that gain most and run elsewhere.
    pub fn fill(&mut self, candidates: &Front, monitor: &mut Monitor) -> Result<(), Stop> {
        let mut left: Vec<(f64, usize)> = (0..candidates.len()).map(|it| (0.0, it)).collect();
        while !self.is_full() && !left.is_empty() {
            left.iter_mut().for_each(|(gain, it)| *gain = self.gain(candidates.cost(*it)));
            left.retain(|it| it.0 > 0.0);
            left.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
            monitor.poll(left.len() * self.routes.len() / 4, || 0)?;
            while let Some((_, next)) = left.pop() {
                let route = Route::new(self.graph, self.asked, candidates, next);
                monitor.poll(route.links.len() * self.routes.len(), || 0)?;
                if self.admits(&route) {
                    self.routes.push(route);
                    break;
                }
            }
        }
        Ok(())
    }

    fn admits(&self, route: &Route) -> bool {
        let is_apart = |a: &Route, b: &Route| {
            self.overlap.of(&a.footprint, &b.footprint) <= self.asked.max_overlap + 1e-12
        };
        let differs = |other: &Route| is_apart(route, other) && is_apart(other, route);
        // With turns, a loop can gain in some objective. If the first route has none, none is needed.
        let has_loop = |it: &Route| self.graph.has_states() && it.footprint.meets_a_node_twice();
        self.routes.iter().all(differs) && (!has_loop(route) || has_loop(&self.routes[0]))
    }
}

impl Route {
    fn new(graph: &dyn Network, asked: Alternatives, front: &Front, solution: usize) -> Self {
        let (root, links) = front.links(solution);
        let footprint = Footprint::new(graph, asked.overlap_in, root, &links);
        Self { cost: front.cost(solution).to_vec(), root, links, footprint }
    }
}
