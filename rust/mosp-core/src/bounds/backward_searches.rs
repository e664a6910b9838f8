//! What the shortest paths in each objective tell of a query.

use std::ops::Range;

use super::backward_search::BackwardSearch;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{
    CostRange, Direction, Edges, Heuristic, Link, MAX_COST, NONE, Network, NodeSet, Problem,
    Sparse, Stop, Tolerance, bytes, dominates, push,
};
use crate::runtime::{Monitor, Pool};

/// A path that is shortest in one objective, and its cost.
type Extreme = (Vec<Link>, Vec<u64>);

#[derive(Clone)]
enum Source<'a> {
    Searches(Vec<BackwardSearch<'a>>),
    Given(&'a Heuristic),
}

/// Consistent lower bounds for every node, which are exact at the origin. As a [`Network`] it has
/// reduced costs: c(s, s') + h(s') - h(s), the amount by which f grows along an edge.
#[derive(Clone)]
pub struct BackwardSearches<'a> {
    pub problem: Problem<'a>,
    source: Source<'a>,
    /// If there is such a set, no path that is wanted leaves it, and the bounds hold for no other.
    pub inside: Option<NodeSet>,
    /// Whether that set is of the paths that tie for the least in one objective.
    pub is_of_ties: bool,
    /// By objective. Empty if there is no path within `max_costs`.
    pub ideal: Vec<u64>,
    /// For each objective, a path that is shortest in it, and its cost less the ideal point.
    pub paths: Vec<Vec<Link>>,
    pub extremes: Vec<Vec<u64>>,
}

impl<'a> BackwardSearches<'a> {
    /// Searches back from the target only until each search has reached the origin. If only the
    /// paths that are `least` in one objective are wanted, the others are measured along those.
    pub fn new(
        problem: &Problem<'a>,
        least: Option<usize>,
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let objectives = 0..problem.objectives();
        let each = objectives.clone().map(|i| BackwardSearch::new(problem, i)).collect();
        let mut searches = Self::blank(problem, Source::Searches(each));
        // A bound spares the later searches all that lies outside its ellipse.
        let priced = |i: usize| searches.priced_shares()[i];
        let bounded = objectives.filter(|&i| problem.max_costs[i] < MAX_COST);
        let bounded = bounded.min_by(|&a, &b| priced(b).total_cmp(&priced(a)));
        if let Some(first) = bounded.or(least).filter(|_| problem.objectives() > 1) {
            searches.reach(&|i| i == first, usize::MAX, pool, monitor)?;
            let ideal = searches.bound(problem.origin, first);
            let Some(excess) = problem.max_costs[first].checked_sub(ideal) else {
                return Ok(searches);
            };
            let ties = problem.graph.tolerance(first).at(ideal);
            searches.try_to_confine((first, bounded.map_or(ties, |_| excess)), monitor)?;
            searches.is_of_ties = bounded.is_none() && searches.inside.is_some();
        }
        let shared_from = problem.tuning.shared_nodes as usize;
        let large = !searches.reach(&|i| i == 0, shared_from, pool, monitor)?;
        let mut first = None;
        if searches.bound(problem.origin, 0) != UNREACHED {
            // Where the first path costs nothing, a search would cross a plateau and prove nothing.
            if !large && searches.priced_shares()[1..].iter().any(|&share| share < 1.0) {
                first = searches.tight_path((0, 0), monitor)?.filter(|it| it.1[1..].contains(&0));
            }
            let is_priced = |i: usize| first.as_ref().is_none_or(|it| it.1[i] > 0);
            let pool = if large || searches.ball() > shared_from { pool } else { &Pool::new(1) };
            searches.reach(&is_priced, usize::MAX, pool, monitor)?;
        }
        Ok(searches.with_extremes(first, monitor)?.expect("distances fall along shortest paths"))
    }

    fn blank(problem: &Problem<'a>, source: Source<'a>) -> Self {
        let (inside, is_of_ties, ideal, paths, extremes) = Default::default();
        Self { problem: problem.clone(), source, inside, is_of_ties, ideal, paths, extremes }
    }

    /// Says whether the search of each `wanted` objective has reached the origin within `most` nodes.
    fn reach(
        &mut self,
        wanted: &dyn Fn(usize) -> bool,
        most: usize,
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let held = self.bytes();
        let Self { problem, source: Source::Searches(each), inside, .. } = self else {
            return Ok(true);
        };
        let each = each.iter_mut().filter(|it| wanted(it.objective()));
        let mut tasks: Vec<_> = each.map(|it| (it, false)).collect();
        let reach = |(search, reached): &mut (&mut BackwardSearch<'a>, bool),
                     monitor: &mut Monitor| {
            search.reach(problem, (inside.as_ref(), most), monitor).map(|it| *reached = it)
        };
        monitor.holding(held, |monitor| pool.each(&mut tasks, true, monitor, &reach))?;
        Ok(tasks.iter().all(|task| task.1))
    }

    fn try_to_confine(&mut self, ellipse: (usize, u64), monitor: &mut Monitor) -> Result<(), Stop> {
        let ideal = self.bound(self.problem.origin, ellipse.0);
        // In the plane, this is its share of the ball that the backward search has seen.
        let stretch = 1.0 + ellipse.1 as f64 / (ideal as f64).max(0.1);
        let (share, ball) = (stretch * (stretch * stretch - 1.0).sqrt() / 4.0, self.ball() as f64);
        let most = (self.problem.tuning.first_ellipse * ball)
            .max(self.num_nodes() as f64 * self.problem.tuning.small_ellipse);
        if share * ball > most || share >= 64.0 {
            return Ok(());
        }
        let (most, held) = (most.min((4.0 * share + 1.0) * ball), self.bytes());
        if let Source::Searches(each) = &self.source {
            let (search, limits) = (&each[ellipse.0], (ellipse.1, most as usize));
            self.inside =
                monitor.holding(held, |m| search.ellipse_of_cells(&self.problem, limits, m))?;
        }
        match self.inside {
            None => self.confine(ellipse, (most * self.work_per_node()) as usize, monitor),
            Some(_) => Ok(()),
        }
    }

    /// Keeps `inside` to an [`ellipse`](Self::ellipse), unless that has over `most` nodes.
    pub fn confine(
        &mut self,
        bound: (usize, u64),
        most: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.inside = self.ellipse(bound, (None, most), monitor)?.or(self.inside.take());
        Ok(())
    }

    /// The nodes `within` that a path can pass with at most `excess` in `objective`, unless there
    /// are over `most` of them.
    pub fn ellipse(
        &self,
        (objective, excess): (usize, u64),
        (within, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<NodeSet>, Stop> {
        let Problem { graph, direction, origin, .. } = self.problem;
        let mut nodes = NodeSet::new(graph.num_nodes());
        let admit = |node: u32, distance: u64| {
            let passable = distance <= excess && within.is_none_or(|it| it.has(node));
            if passable {
                nodes.add(node);
            }
            passable
        };
        let mut search = Stepping::new(graph.num_nodes(), direction, objective, origin);
        let done = |it: &Stepping| it.radius() > excess || it.scanned() > most;
        monitor.holding(self.bytes(), |monitor| search.run(self, done, admit, monitor))?;
        Ok((search.radius() > excess).then_some(nodes))
    }

    /// Reads it off a consistent single-valued heuristic, unless that is looser than the ideal point.
    pub fn along(
        problem: &Problem<'a>,
        given: &'a Heuristic,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        Self::blank(problem, Source::Given(given)).with_extremes(None, monitor)
    }

    /// The path that is shortest in the `first` objective may be known.
    fn with_extremes(
        mut self,
        mut first: Option<Extreme>,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let objectives = 0..self.problem.objectives();
        self.ideal = objectives.clone().map(|i| self.bound(self.problem.origin, i)).collect();
        if !dominates(&self.ideal, &self.problem.max_costs) {
            self.ideal.clear();
            return Ok(Some(self));
        }
        let priced = self.priced_shares();
        for objective in objectives.clone() {
            if let Some(at) = self.extremes.iter().position(|excess| excess[objective] == 0) {
                self.paths.push(self.paths[at].clone());
                self.extremes.push(self.extremes[at].clone());
                continue;
            }
            let others = objectives.clone().filter(|&i| i != objective);
            let guide =
                others.min_by(|&a, &b| priced[b].total_cmp(&priced[a])).unwrap_or(objective);
            let found = match first.take() {
                None => self.tight_path((objective, guide), monitor)?,
                known => known,
            };
            let Some((path, cost)) = found else { return Ok(None) };
            self.paths.push(path);
            self.extremes
                .push(cost.iter().zip(&self.ideal).map(|(a, b)| a.saturating_sub(*b)).collect());
        }
        Ok(Some(self))
    }

    pub fn target(&self) -> u32 {
        self.problem.target.expect("it is a query")
    }

    #[inline]
    pub fn is_inside(&self, node: u32) -> bool {
        self.inside.as_ref().is_none_or(|it| it.has(node))
    }

    pub fn nodes_inside(&self) -> usize {
        self.inside.as_ref().map_or(self.num_nodes(), NodeSet::len)
    }

    /// `by_objective` in the order of the lanes.
    pub fn in_lanes<T: Copy>(&self, by_objective: &[T]) -> Vec<T> {
        self.problem.order.iter().map(|&i| by_objective[i]).collect()
    }

    pub fn range(&self) -> CostRange {
        let max_costs = self.excess_bounds();
        let extent = (0..max_costs.len()).map(|i| self.extent(i).min(max_costs[i]).max(1));
        let order = &self.problem.order;
        CostRange {
            ideal: self.in_lanes(&self.ideal),
            extent: self.in_lanes(&extent.collect::<Vec<_>>()),
            max_costs: self.in_lanes(&max_costs),
            varied: order.iter().rposition(|&i| self.extent(i) > 0).map_or(1, |lane| lane + 1),
        }
    }

    /// By objective, the most excess that a path of the front can have.
    pub fn excess_bounds(&self) -> Vec<u64> {
        let bounds = self.problem.max_costs.iter().zip(&self.ideal);
        let bounds: Vec<u64> = bounds.map(|(bound, least)| bound - least).collect();
        match &self.extremes[..] {
            // What is dearer in one objective than the other's shortest path is dominated by it.
            [first, second] => vec![bounds[0].min(second[0]), bounds[1].min(first[1])],
            _ => bounds,
        }
    }

    #[inline(always)]
    pub fn bound(&self, node: u32, objective: usize) -> u64 {
        match &self.source {
            Source::Searches(each) => each[objective].bound(node),
            Source::Given(given) => {
                given.span(node).next().map_or(UNREACHED, |it| given.vector(it)[objective])
            }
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

    /// By objective, about the share of the edges that cost anything: near the extreme paths, or
    /// before there are any at the ends.
    pub fn priced_shares(&self) -> Vec<f64> {
        let (width, mut edges) = (self.problem.objectives(), Edges::default());
        let nodes = self.paths.iter().flat_map(|path| path.iter().step_by(path.len() / 8 + 1));
        let ends = [Some(self.problem.origin), self.problem.target].into_iter().flatten();
        let nodes: Vec<u32> =
            nodes.map(|link| link.head).chain(ends.filter(|_| self.paths.is_empty())).collect();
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
            Source::Searches(each) => each.iter().map(BackwardSearch::scanned).max().unwrap_or(0),
            Source::Given(given) => given.size() / 2,
        }
    }

    /// What each of those counts towards the price of a step.
    pub fn work_per_node(&self) -> f64 {
        self.problem.graph.relaxation().map_or(1.0, |_| self.problem.tuning.relaxed_work)
    }

    /// Makes the bounds as tight as they can be for the paths that keep `inside`.
    pub fn complete(&mut self, pool: &Pool, monitor: &mut Monitor) -> Result<(), Stop> {
        let large = self.ball() as f64 > 8.0 * self.problem.tuning.shared_nodes;
        let Self { problem, source: Source::Searches(each), inside, paths, .. } = self else {
            return Ok(());
        };
        let finish = |it: &mut BackwardSearch<'a>, m: &mut Monitor| {
            it.complete(problem, (inside.as_ref(), &paths[it.objective()]), m)
        };
        pool.each(each, large, monitor, &finish)
    }

    /// Puts each of its searches that has been of the whole graph in the place of its objective.
    pub fn hand_over(self, searches: &mut [Stepping]) {
        if let (Source::Searches(each), None) = (self.source, self.inside) {
            let plain =
                searches.iter_mut().zip(each).filter_map(|(to, it)| Some((to, it.into_plain()?)));
            plain.for_each(|(to, search)| *to = search);
        }
    }

    /// The vectors of the heuristic that it stands for.
    pub fn size(&self) -> usize {
        if let Source::Given(given) = self.source { given.size() } else { self.ball() }
    }

    pub fn bytes(&self) -> usize {
        let each = match &self.source {
            Source::Searches(each) => each.iter().map(BackwardSearch::bytes).sum(),
            Source::Given(_) => 0,
        };
        each + self.inside.as_ref().map_or(0, NodeSet::bytes)
    }

    /// A path to the target along which f never grows in `objective`. Where there
    /// is a choice, it takes the edge that adds least to f in `guide`.
    fn tight_path(
        &self,
        (objective, guide): (usize, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<Extreme>, Stop> {
        let Problem { graph, direction, origin, target, .. } = self.problem;
        let width = self.problem.objectives();
        // Each node that has been seen, with its parent's place and how that came to it.
        let mut seen = vec![(NONE, Link { head: origin, edge: NONE })];
        let (mut is_seen, mut costs) = (Sparse::new(graph.num_nodes(), false), vec![0; width]);
        let (mut stack, mut scratch) = (vec![(0, 0)], Edges::default());
        *is_seen.slot(origin) = true;
        while let Some((_, mut at)) = stack.pop() {
            let node = seen[at as usize].1.head;
            if Some(node) == target {
                let (mut path, mut whole) = (Vec::new(), vec![0u64; width]);
                while at != 0 {
                    let cost = &costs[at as usize * width..][..width];
                    whole.iter_mut().zip(cost).for_each(|(sum, &c)| *sum = sum.saturating_add(c));
                    path.push(seen[at as usize].1);
                    at = seen[at as usize].0;
                }
                path.reverse();
                return Ok(Some((path, whole)));
            } else if node != origin && graph.is_zone(node) {
                continue;
            }
            monitor.poll(4, || self.bytes() + bytes(&seen) + bytes(&costs))?;
            let (first, here) = (stack.len(), self.bound(node, objective));
            for (link @ Link { head, .. }, cost) in graph.edges_at(direction, node, &mut scratch) {
                let through = |i: usize| cost[i].saturating_add(self.bound(head, i));
                if through(objective) <= here
                    && !is_seen[head]
                    && self.has_seen(head, objective)
                    && self.is_inside(head)
                {
                    *is_seen.slot(head) = true;
                    costs.extend_from_slice(cost);
                    stack.push((through(guide), push(&mut seen, (at, link))));
                }
            }
            stack[first..].sort_by_key(|&(through, _)| std::cmp::Reverse(through));
        }
        Ok(None)
    }

    fn has_seen(&self, node: u32, objective: usize) -> bool {
        match &self.source {
            Source::Searches(each) => each[objective].has_seen(node),
            Source::Given(_) => true,
        }
    }
}

impl Network for BackwardSearches<'_> {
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
                Source::Searches(each) => {
                    reduce(out, (first, width, lane), |it| each[objective].bound(it))
                }
                Source::Given(_) => {
                    reduce(out, (first, width, lane), |it| self.bound(it, objective))
                }
            };
        }
        if let Some(inside) = &self.inside {
            let costs = out.costs[first * width..].chunks_exact_mut(width);
            for (link, cost) in out.links[first..].iter().zip(costs) {
                cost[0] = if inside.has(link.head) { cost[0] } else { UNREACHED };
            }
        }
        if dead_ends || self.inside.is_some() {
            out.retain(first, width, |_, _, cost| !cost.contains(&UNREACHED));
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
