//! A query: as it is asked, and as one search sees it.

use super::error::Error;
use super::extended::End;
use super::heuristic::Heuristic;
use super::isa::Isa;
use super::network::{Direction, Network};
use super::sizes::MAX_COST;
use super::stats::Algorithm;
use super::tuning::Tuning;
use super::weighted::Weights;

/// Asks for routes that really differ.
#[derive(Clone, Copy, Debug)]
pub struct Alternatives {
    /// At most so many.
    pub count: usize,
    /// The share of a route that may run along another. The best in each objective are exempt.
    pub max_overlap: f64,
    /// The objective that those shares are of. Without one, they are of the edges.
    pub overlap_in: Option<usize>,
}

/// Between which nodes to search, and how much of their front is wanted.
#[derive(Clone, Debug, Default)]
pub struct Question {
    pub starts: Vec<End>,
    pub goals: Vec<End>,
    /// Nodes to pass in order.
    pub via: Vec<u32>,
    /// The objectives that count a path's dearest edge, and not the sum.
    pub bottleneck: Vec<usize>,
    /// Each an objective, and the share by which a path may exceed the least cost in it.
    pub max_detour: Vec<(usize, f64)>,
    pub alternatives: Option<Alternatives>,
    /// Covers the whole front coarsely first, so that a limit finds an answer ready.
    pub anytime: bool,
    pub max_solutions: Option<usize>,
    /// Asks only for the path that is least in this sum.
    pub minimize: Option<Weights>,
    /// Where negative costs were reweighted: by objective, what each path costs beyond its sum.
    pub offsets: Vec<i64>,
    /// The threads that a hard query may use. 0 is taken as 1.
    pub workers: usize,
}

impl Question {
    /// Whether it asks for the exact front, and for nothing before that.
    pub(crate) fn is_for_front(&self, eps: &[f64]) -> bool {
        let is_part = self.max_solutions.is_some() || self.minimize.is_some();
        !is_part
            && self.alternatives.is_none()
            && !self.anytime
            && eps.iter().all(|&eps| eps == 0.0)
    }

    pub(crate) fn check(&self, graph: &dyn Network) -> Result<(), Error> {
        for End { node, cost } in self.starts.iter().chain(&self.goals) {
            graph.check_node(*node)?;
            if ![0, graph.num_objectives()].contains(&cost.len()) {
                return Err(Error::Length("the cost of an end"));
            }
        }
        self.via.iter().try_for_each(|&node| graph.check_node(node))?;
        let detours = self.max_detour.iter().map(|it| it.0);
        let mut named = detours
            .chain(self.bottleneck.clone())
            .chain(self.alternatives.and_then(|it| it.overlap_in));
        if named.any(|objective| objective >= graph.num_objectives()) {
            return Err(Error::Length("the objectives"));
        } else if self
            .minimize
            .as_ref()
            .is_some_and(|it| it.weights.len() != graph.num_objectives())
        {
            return Err(Error::Length("minimize"));
        } else if ![0, graph.num_objectives()].contains(&self.offsets.len()) {
            return Err(Error::Length("offsets"));
        }
        if self.max_solutions == Some(0) { Err(Error::Length("max_solutions")) } else { Ok(()) }
    }
}

/// How to search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    pub algorithm: Algorithm,
    /// Must be admissible, and built for this graph.
    pub heuristic: Option<&'a Heuristic>,
    /// Empty for an exact front, one value, or one an objective.
    pub eps: &'a [f64],
    /// Empty, or an inclusive bound for each objective.
    pub max_costs: &'a [u64],
    pub isa: Isa,
    pub tuning: &'a Tuning,
}

impl<'a> Options<'a> {
    pub(crate) fn problem(
        &self,
        graph: &'a dyn Network,
        start: u32,
        goal: Option<u32>,
    ) -> Result<Problem<'a>, Error> {
        goal.iter().chain([&start]).try_for_each(|&node| graph.check_node(node))?;
        let mut problem =
            Problem { tuning: self.tuning, ..Problem::forward(graph, start, goal, self.isa) };
        if self.max_costs.len() == graph.num_objectives() {
            problem.max_costs = self.max_costs.iter().map(|&bound| bound.min(MAX_COST)).collect();
        } else if !self.max_costs.is_empty() {
            return Err(Error::Length("max_costs"));
        }
        if let Some(heuristic) = self.heuristic {
            heuristic.check_graph(graph)?;
            if Some(heuristic.goal()) != goal || heuristic.start().is_some_and(|s| s != start) {
                return Err(Error::ForeignHeuristic);
            }
        }
        Ok(problem)
    }

    /// The algorithm, if it can take eps, and eps for each objective.
    pub(crate) fn resolve(&self, graph: &dyn Network) -> Result<(Algorithm, Vec<f64>), Error> {
        let eps = per_objective(graph, self.eps)?;
        match (self.algorithm, eps.iter().any(|&eps| eps > 0.0)) {
            (algorithm, false) | (algorithm @ (Algorithm::Auto | Algorithm::Apex), true) => {
                Ok((algorithm, eps))
            }
            (exact, true) => Err(Error::Exact(exact.name())),
        }
    }
}

/// `eps` may have no value, one, or one an objective.
pub fn per_objective(graph: &dyn Network, eps: &[f64]) -> Result<Vec<f64>, Error> {
    if let Some(&bad) = eps.iter().find(|eps| !(eps.is_finite() && **eps >= 0.0)) {
        return Err(Error::Eps(bad));
    }
    match eps {
        [] => Ok(vec![0.0; graph.num_objectives()]),
        &[eps] => Ok(vec![eps; graph.num_objectives()]),
        _ if eps.len() == graph.num_objectives() => Ok(eps.to_vec()),
        _ => Err(Error::Length("eps")),
    }
}

/// What to search, and which way.
#[derive(Clone)]
pub struct Problem<'a> {
    pub graph: &'a dyn Network,
    pub direction: Direction,
    /// Where the search begins: going backward, the user's goal.
    pub origin: u32,
    /// Without a target, the search finds the front of every node.
    pub target: Option<u32>,
    /// The objective in each lane. The first one leads the lexicographic order.
    pub order: Vec<usize>,
    /// By objective, not by lane.
    pub max_costs: Vec<u64>,
    pub isa: Isa,
    pub tuning: &'a Tuning,
}

impl<'a> Problem<'a> {
    pub fn forward(graph: &'a dyn Network, origin: u32, target: Option<u32>, isa: Isa) -> Self {
        let order = (0..graph.num_objectives()).collect();
        let max_costs = vec![MAX_COST; graph.num_objectives()];
        let (direction, tuning) = (Direction::Forward, &Tuning::DEFAULT);
        Self { graph, direction, origin, target, order, max_costs, isa, tuning }
    }

    /// The same query from its other end.
    pub fn reversed(&self) -> Self {
        let target = self.target.expect("only a query with two ends can be reversed");
        let direction = self.direction.reversed();
        Self { direction, origin: target, target: Some(self.origin), ..self.clone() }
    }

    /// `eps`, which is by objective, by lane and without the objectives that have a bound. There a
    /// path that stands for a cheaper one could break a bound that the other keeps.
    pub fn mergeable(&self, eps: &[f64]) -> Vec<f64> {
        self.order
            .iter()
            .map(|&i| if self.max_costs[i] < MAX_COST { 0.0 } else { eps[i] })
            .collect()
    }

    /// What the choice of kernels depends on.
    pub fn kernels(&self) -> (Isa, usize) {
        (self.isa, self.objectives())
    }

    pub fn objectives(&self) -> usize {
        self.order.len()
    }
}
