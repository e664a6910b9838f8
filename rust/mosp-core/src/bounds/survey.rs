//! What the shortest paths in each objective tell of a query.

use std::ops::Range;

use super::stepping::{Stepping, UNREACHED};
use crate::model::{
    Direction, Edges, Heuristic, Link, MAX_COST, NONE, Network, Problem, Sparse, Stop, Tolerance,
    bytes, dominates, push,
};
use crate::runtime::{Crew, Monitor};

/// A search that has scanned this many nodes is long enough to be worth a thread.
const SHARED_FROM: usize = 8192;
const POCKET: usize = 64;

enum Source<'a> {
    Searches(Vec<Stepping>),
    Given(&'a Heuristic),
}

/// Consistent lower bounds for every node, which are exact at the origin. As a [`Network`] it has
/// reduced costs: c(s, s') + h(s') - h(s), the amount by which f grows along an edge.
pub struct Survey<'a> {
    pub problem: Problem<'a>,
    source: Source<'a>,
    /// By objective. Empty if there is no path.
    pub ideal: Vec<u64>,
    /// For each objective, a path that is shortest in it, and its cost less the ideal point.
    pub paths: Vec<Vec<Link>>,
    pub extremes: Vec<Vec<u64>>,
}

impl<'a> Survey<'a> {
    /// Searches back from the target only until each search has reached the origin.
    pub fn new(problem: &Problem<'a>, crew: &Crew, monitor: &mut Monitor) -> Result<Self, Stop> {
        let &Problem { graph, direction, origin, .. } = problem;
        let target = problem.target.expect("a survey needs a target");
        let start = |i| Stepping::new(graph.num_nodes(), direction.reversed(), i, target);
        let mut searches: Vec<_> = (0..problem.objectives()).map(start).collect();
        searches[0].run(
            graph,
            |it| it.is_final(origin) || it.scanned() > 4 * POCKET,
            |_, _| true,
            monitor,
        )?;
        if !searches[0].is_final(origin) {
            // A start that has no path to the goal is most often shut into a few nodes.
            let mut onward = Stepping::new(graph.num_nodes(), direction, 0, origin);
            onward.run(graph, |it| it.scanned() > POCKET, |_, _| true, monitor)?;
            if onward.bound(target) == UNREACHED {
                let (source, (ideal, paths, extremes)) =
                    (Source::Searches(searches), Default::default());
                return Ok(Self { problem: problem.clone(), source, ideal, paths, extremes });
            }
        }
        let short = |it: &Stepping| it.is_final(origin) || it.scanned() > SHARED_FROM;
        searches[0].run(graph, short, |_, _| true, monitor)?;
        if searches[0].bound(origin) != UNREACHED {
            let large = !searches[0].is_final(origin);
            let reach = |search: &mut Stepping, monitor: &mut Monitor| {
                search.run(graph, |it| it.is_final(origin), |_, _| true, monitor)
            };
            crew.each(&mut searches, large, monitor, &reach)?;
        }
        let survey = Self::from(problem, Source::Searches(searches), monitor)?;
        Ok(survey.expect("distances fall along shortest paths"))
    }

    /// Reads it off a consistent single-valued heuristic, unless that is looser than the ideal point.
    pub fn along(
        problem: &Problem<'a>,
        given: &'a Heuristic,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        Self::from(problem, Source::Given(given), monitor)
    }

    fn from(
        problem: &Problem<'a>,
        source: Source<'a>,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let (ideal, paths, extremes) = Default::default();
        let mut survey = Self { problem: problem.clone(), source, ideal, paths, extremes };
        let objectives = 0..problem.objectives();
        survey.ideal = objectives.clone().map(|i| survey.bound(problem.origin, i)).collect();
        if survey.ideal.contains(&UNREACHED) {
            survey.ideal.clear();
            return Ok(Some(survey));
        }
        for objective in objectives {
            let Some((path, cost)) = survey.tight_path(objective, monitor)? else {
                return Ok(None);
            };
            survey.paths.push(path);
            survey.extremes.push(cost);
        }
        Ok(Some(survey))
    }

    #[inline]
    pub fn bound(&self, node: u32, objective: usize) -> u64 {
        match &self.source {
            Source::Searches(searches) => searches[objective].bound(node),
            Source::Given(given) => given.vectors(node).next().map_or(UNREACHED, |h| h[objective]),
        }
    }

    /// The most that the extreme paths exceed the ideal point by.
    pub fn extent(&self, objective: usize) -> u64 {
        self.extremes.iter().map(|cost| cost[objective]).max().unwrap_or(0)
    }

    /// The extreme paths that are within `max_costs`, each with its whole cost.
    pub fn extremes_within_bounds(&self) -> impl Iterator<Item = (Vec<u64>, &[Link])> {
        let whole = |excess: &Vec<u64>| {
            excess.iter().zip(&self.ideal).map(|(a, b)| a.saturating_add(*b)).collect::<Vec<_>>()
        };
        let paths = self.extremes.iter().map(whole).zip(self.paths.iter().map(Vec::as_slice));
        paths.filter(|(cost, _)| dominates(cost, &self.problem.max_costs))
    }

    /// By objective, about the share of the edges near the extreme paths that cost anything.
    pub fn priced_shares(&self) -> Vec<f64> {
        let (width, mut edges) = (self.ideal.len(), Edges::default());
        let nodes = self.paths.iter().flat_map(|path| path.iter().step_by(path.len() / 8 + 1));
        let nodes: Vec<u32> = nodes.map(|link| link.head).collect();
        self.problem.graph.list(self.problem.direction, &nodes, 0..width, &mut edges);
        let priced =
            |i: usize| edges.costs.iter().skip(i).step_by(width).filter(|&&cost| cost > 0).count();
        (0..width).map(|i| (priced(i) + 1) as f64 / (edges.links.len() + 1) as f64).collect()
    }

    /// The edges at a node of the extreme paths, on average.
    pub fn degree(&self) -> f64 {
        let (nodes, mut edges): (Vec<u32>, _) =
            (self.paths.iter().flatten().map(|link| link.head).collect(), Edges::default());
        self.problem.graph.list(self.problem.direction, &nodes, 0..1, &mut edges);
        edges.links.len() as f64 / (nodes.len() + 1) as f64
    }

    /// About how many nodes are nearer to the target than the origin is.
    pub fn ball(&self) -> usize {
        match &self.source {
            Source::Searches(searches) => searches.iter().map(Stepping::scanned).max().unwrap_or(0),
            Source::Given(given) => given.size() / 2,
        }
    }

    /// Makes the bounds exact for the paths through nodes that are `inside`, and valid for no other.
    pub fn complete(
        &mut self,
        inside: &(dyn Fn(u32) -> bool + Sync),
        crew: &Crew,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (graph, large) = (self.problem.graph, self.ball() > 8 * SHARED_FROM);
        let Source::Searches(searches) = &mut self.source else { return Ok(()) };
        let finish = |search: &mut Stepping, monitor: &mut Monitor| {
            search.run(graph, |_| false, |node, _| inside(node), monitor)
        };
        crew.each(searches, large, monitor, &finish)
    }

    /// The vectors of the heuristic that it stands for.
    pub fn size(&self) -> usize {
        if let Source::Given(given) = self.source { given.size() } else { self.ball() }
    }

    pub fn bytes(&self) -> usize {
        match &self.source {
            Source::Searches(searches) => searches.iter().map(Stepping::bytes).sum(),
            Source::Given(_) => 0,
        }
    }

    /// A path to the target along which f never grows in `objective`, and its excess. Where there
    /// is a choice, it takes the edge that adds least in the others.
    #[expect(clippy::type_complexity)]
    fn tight_path(
        &self,
        objective: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<(Vec<Link>, Vec<u64>)>, Stop> {
        let Problem { graph, direction, origin, target, .. } = self.problem;
        let width = self.ideal.len();
        let added = |cost: &[u64]| -> f32 {
            cost.iter().zip(&self.ideal).map(|(&c, &least)| c as f32 / (least as f32 + 1.0)).sum()
        };
        // Each node that has been seen, with its parent's place and how that came to it.
        let mut seen = vec![(NONE, Link { head: origin, edge: NONE })];
        let (mut is_seen, mut costs) = (Sparse::new(graph.num_nodes(), false), vec![0; width]);
        let (mut stack, mut scratch) = (vec![(0.0, 0)], Edges::default());
        *is_seen.slot(origin) = true;
        while let Some((_, mut at)) = stack.pop() {
            let node = seen[at as usize].1.head;
            if Some(node) == target {
                let (mut path, mut excess) = (Vec::new(), vec![0u64; width]);
                while at != 0 {
                    let cost = &costs[at as usize * width..][..width];
                    excess.iter_mut().zip(cost).for_each(|(sum, &c)| *sum = sum.saturating_add(c));
                    path.push(seen[at as usize].1);
                    at = seen[at as usize].0;
                }
                path.reverse();
                return Ok(Some((path, excess)));
            } else if node != origin && graph.is_zone(node) {
                continue;
            }
            monitor.poll(4, || self.bytes() + bytes(&seen) + bytes(&costs))?;
            let first = stack.len();
            for (link, cost) in (self as &dyn Network).edges_at(direction, node, &mut scratch) {
                if cost[objective] == 0
                    && self.is_exact(link.head, objective)
                    && !is_seen[link.head]
                {
                    *is_seen.slot(link.head) = true;
                    costs.extend_from_slice(cost);
                    // On a plateau, the nodes that are nearer in the others come first.
                    stack.push((added(cost), push(&mut seen, (at, link))));
                }
            }
            stack[first..].sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        Ok(None)
    }

    fn is_exact(&self, node: u32, objective: usize) -> bool {
        match &self.source {
            Source::Searches(searches) => searches[objective].is_final(node),
            Source::Given(_) => true,
        }
    }
}

impl Network for Survey<'_> {
    fn num_nodes(&self) -> usize {
        self.problem.graph.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.problem.objectives()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        assert_eq!(direction, self.problem.direction);
        let (first, width, mut dead_ends) = (out.links.len(), objectives.len(), false);
        self.problem.graph.list(direction, nodes, objectives.clone(), out);
        for (lane, objective) in objectives.enumerate() {
            dead_ends |= match &self.source {
                Source::Searches(searches) => {
                    reduce(out, (first, width, lane), |it| searches[objective].bound(it))
                }
                Source::Given(_) => {
                    reduce(out, (first, width, lane), |it| self.bound(it, objective))
                }
            };
        }
        if dead_ends {
            out.retain(first, width, |cost| !cost.contains(&UNREACHED));
        }
    }

    fn zones(&self) -> &[bool] {
        self.problem.graph.zones()
    }

    fn tolerances(&self) -> &[Tolerance] {
        self.problem.graph.tolerances()
    }
}

/// Reduces one `lane` of the `width` costs of each edge from `first` on. An edge from which `h` has no
/// way on gets the cost `UNREACHED`, and the result says whether there is one.
#[inline(always)]
fn reduce(
    edges: &mut Edges,
    (first, width, lane): (usize, usize, usize),
    h: impl Fn(u32) -> u64,
) -> bool {
    let (costs, mut dead_ends) = (edges.costs[first * width..].chunks_exact_mut(width), false);
    for ((&tail, link), cost) in edges.from[first..].iter().zip(&edges.links[first..]).zip(costs) {
        let next = h(link.head);
        let reduced = cost[lane].saturating_add(next).saturating_sub(h(tail)).min(MAX_COST + 1);
        cost[lane] = if next == UNREACHED { UNREACHED } else { reduced };
        dead_ends |= next == UNREACHED;
    }
    dead_ends
}
