//! The rules by which `auto` chooses. Work is measured in expansions for each node of the query's
//! region, since every change of course costs about a pass over that region.

use crate::graph::Direction;
use crate::heuristic::{Heuristic, Survey};
use crate::search::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    Mvh,
    Contract,
    /// Try the other direction, and take it if it does this well.
    Race(Mark),
}

/// How far a number of expansions has raised the leading objective of f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub expanded: u64,
    pub risen: u64,
}

#[derive(Clone, Copy)]
pub struct Thresholds {
    /// A search this short is over before anything could be gained.
    pub least_budget: u64,
    /// False once the graph has been contracted.
    pub contract: bool,
    /// For tests, whose graphs are too small to prove hard.
    pub forced: Option<Course>,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { least_budget: 1024, contract: true, forced: None }
    }
}

impl Thresholds {
    /// How long to search with a given heuristic before paying for a survey.
    pub fn unsurveyed(&self, given: &Heuristic) -> u64 {
        if self.forced.is_some() { self.least_budget } else { 4 * given.size() as u64 }
    }

    pub fn first_budget(&self, survey: &Survey) -> u64 {
        self.least_budget.max(survey.ideal.size() as u64 / 4)
    }

    /// What to do after the last of the `marks` that the first search has passed.
    pub fn choose(&self, problem: &Problem, survey: &Survey, marks: &[Mark]) -> Option<Course> {
        let now = marks.last().filter(|_| !survey.extremes.is_empty())?;
        if self.forced.is_some() {
            return self.forced.filter(|&course| self.contract || course != Course::Contract);
        }
        let (lead, nodes) = (problem.order[0], survey.ideal.size() as f64);
        let (least, most) = range(survey, lead);
        let span = most.min(problem.max_costs[lead]).saturating_sub(least);
        // The search ends near the top of that range, and rises through it fairly evenly.
        let done = now.expanded as f64 / nodes;
        let left = done * (span as f64 / (now.risen + 1) as f64 - 1.0);
        // With two objectives an expansion costs less than half as much.
        let worth = left * if problem.objectives() == 2 { 0.4 } else { 1.0 };
        if worth >= 2.0 && left >= 2.5 * done && suits_an_mvh(survey) {
            return Some(Course::Mvh);
        }
        // An earlier forecast is too often wrong by tenfold.
        if done < 3.0 || left < 2.0 * done {
            return None;
        }
        let thin = thin_share(problem, survey);
        if self.contract && worth * thin * thin >= 1.5 * done {
            return Some(Course::Contract);
        }
        // A lattice or a mesh looks much the same from both ends, so a trial must be all but free.
        let least_worth = if self.contract && thin < 0.05 { 300.0 } else { 18.0 };
        let affordable =
            |mark: &&Mark| mark.expanded as f64 <= nodes * (worth / 16.0).min(done / 3.0);
        let mark = marks.iter().rfind(affordable).filter(|_| worth >= least_worth)?;
        // The other direction must also make up for the work that is thrown away.
        let risen = mark.risen as f64 * (1.05 + done / left);
        Some(Course::Race(Mark { risen: risen as u64 + 1, ..*mark }))
    }
}

/// Merges grow rarer with more objectives, so they are made easier.
pub fn mvh_eps(objectives: usize) -> f64 {
    0.02 + 0.01 * objectives.min(8) as f64
}

/// The least and greatest cost of the extreme paths in one objective.
fn range(survey: &Survey, objective: usize) -> (u64, u64) {
    let most = survey.extremes.iter().map(|cost| cost[objective]).max();
    (survey.extremes[objective][objective], most.unwrap_or(0))
}

/// The share of an extreme path's cost that the ideal point misses, at worst.
fn looseness(survey: &Survey, objective: usize) -> f64 {
    let (least, most) = range(survey, objective);
    (most - least) as f64 / most.max(1) as f64
}

/// The objective that varies most over the front, if the first is much worse. One with few distinct values leaves ties, which
/// pile up in OPEN, and truncating it away hardly shrinks the closed sets.
pub fn leading_objective(survey: &Survey) -> usize {
    let score = |i: usize| {
        let (least, most) = range(survey, i);
        let values = (most - least) as f64;
        looseness(survey, i) * values / (values + 128.0)
    };
    let best = (0..survey.extremes.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.filter(|&i| survey.extremes.len() > 3 && score(0) < score(i).min(0.5) / 2.0).unwrap_or(0)
}

/// An MVH pays where the ideal point is far from every solution. On long paths its errors add up
/// until it is no better, and on very short ones its builder has already done the search's work.
fn suits_an_mvh(survey: &Survey) -> bool {
    let d = survey.extremes.len();
    let missed = |cost: &Vec<u64>| -> f64 {
        (0..d).map(|i| (cost[i] - survey.extremes[i][i]) as f64 / cost[i].max(1) as f64).sum()
    };
    let gap = survey.extremes.iter().map(missed).sum::<f64>() / (d * (d - 1)).max(1) as f64;
    gap >= 0.6 && (6..=35).contains(&survey.edges)
}

/// The share of the region's nodes that contraction is sure to remove.
fn thin_share(problem: &Problem, survey: &Survey) -> f64 {
    let nodes = survey.ideal.nodes();
    let thin = |&&node: &&u32| problem.graph.links(Direction::Forward, node).len() <= 2;
    nodes.iter().filter(thin).count() as f64 / nodes.len() as f64
}
