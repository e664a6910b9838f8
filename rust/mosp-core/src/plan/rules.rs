//! The rules by which `auto` chooses. Work is measured in expansions for each node of the query's
//! region, since every change of course costs about a pass over that region.

use crate::bounds::{MAX_SIFTED, Survey};
use crate::model::{Direction, Problem};

/// Before this much work is done, a forecast is too often wrong by tenfold.
const TRUSTED: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    Mvh,
    Contract,
    /// Go on, with a sieve of this many cells, and more sums if it is `fine`.
    Sift {
        cells: usize,
        fine: bool,
    },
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
    /// True once it only remains to decide on a sieve.
    pub settled: bool,
    /// For tests, whose graphs are too small to prove hard: the first of these that is possible.
    pub forced: Option<[Course; 2]>,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { least_budget: 1024, contract: true, settled: false, forced: None }
    }
}

impl Thresholds {
    pub fn first_budget(&self, survey: &Survey) -> u64 {
        self.least_budget.max(survey.ideal.size() as u64 / 4)
    }

    /// What to do after the last of the `marks` that the first search has passed.
    pub fn choose(&self, problem: &Problem, survey: &Survey, marks: &[Mark]) -> Option<Course> {
        let now = marks.last().filter(|_| !survey.extremes.is_empty())?;
        problem.graph.stored()?;
        if let Some(courses) = self.forced {
            let possible = |course: &Course| match course {
                Course::Sift { .. } => can_sift(problem),
                Course::Contract => self.contract && !self.settled,
                _ => !self.settled,
            };
            return courses.into_iter().find(possible);
        }
        let forecast = Forecast::new(problem, survey, *now);
        let Forecast { done, left, worth, .. } = forecast;
        let conflicting = objectives_conflict(survey);
        // Where objectives conflict, better bounds save so much that they cannot come too early.
        let urgent = conflicting && worth >= 2.0 && left >= 2.5 * done;
        let sift = forecast.sieve(problem).filter(|_| urgent || done >= 0.9 && worth >= 3.0);
        if self.settled || conflicting && sift.is_some() {
            return sift;
        } else if urgent {
            return Some(Course::Mvh);
        } else if done < TRUSTED && sift.is_none() {
            return None;
        }
        // A lattice or a mesh has nothing to contract, and looks much the same from both ends.
        let thin = thin_share(problem, survey);
        let regular = self.contract && thin < 0.05;
        if regular && sift.is_some() {
            sift
        } else if done < TRUSTED {
            None
        } else if left < 2.0 * done {
            sift
        } else if self.contract && worth * thin * thin >= 1.5 * done {
            Some(Course::Contract)
        } else {
            // A sieve halves what the other direction could save.
            let least_worth = if regular {
                300.0
            } else if sift.is_some() {
                36.0
            } else {
                18.0
            };
            forecast.race(marks).filter(|_| worth >= least_worth).or(sift)
        }
    }
}

#[derive(Clone, Copy)]
struct Forecast {
    nodes: f64,
    done: f64,
    left: f64,
    /// What is left, in expansions of three objectives or more.
    worth: f64,
}

impl Forecast {
    /// The search ends near the top of the leading objective's range, and rises fairly evenly.
    fn new(problem: &Problem, survey: &Survey, now: Mark) -> Self {
        let (lead, nodes) = (problem.order[0], survey.ideal.size() as f64);
        let (least, most) = range(survey, lead);
        let span = most.min(problem.max_costs[lead]).saturating_sub(least);
        let done = now.expanded as f64 / nodes;
        let left = done * (span as f64 / (now.risen + 1) as f64 - 1.0);
        // With two objectives an expansion costs less than half as much.
        Self { nodes, done, left, worth: left * if problem.objectives() == 2 { 0.4 } else { 1.0 } }
    }

    /// A sieve in proportion to the work left, if the problem can have one.
    fn sieve(self, problem: &Problem) -> Option<Course> {
        let cells = (self.left * self.nodes / 16.0).clamp(4096.0, 131_072.0) as usize;
        let sift = Course::Sift { cells, fine: self.worth >= 15.0 };
        can_sift(problem).then_some(sift)
    }

    /// A trial of the other direction that costs little beside the work left.
    fn race(self, marks: &[Mark]) -> Option<Course> {
        let budget = self.nodes * (self.worth / 16.0).min(self.done / 3.0);
        let mark = marks.iter().rfind(|mark| mark.expanded as f64 <= budget)?;
        // The other direction must also make up for the work that is thrown away.
        let risen = mark.risen as f64 * (1.05 + self.done / self.left);
        Some(Course::Race(Mark { risen: risen as u64 + 1, ..*mark }))
    }
}

fn can_sift(problem: &Problem) -> bool {
    (2..=MAX_SIFTED).contains(&problem.objectives())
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

/// The objective that varies most over the front, if the first is much worse. One with few distinct
/// values leaves ties, which pile up in OPEN, and truncating it away hardly shrinks the closed sets.
pub fn leading_objective(survey: &Survey) -> usize {
    let score = |i: usize| {
        let (least, most) = range(survey, i);
        let values = (most - least) as f64;
        looseness(survey, i) * values / (values + 128.0)
    };
    let best = (0..survey.extremes.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.filter(|&i| survey.extremes.len() > 3 && score(0) < score(i).min(0.5) / 2.0).unwrap_or(0)
}

/// Whether the ideal point is far from every solution, on paths of middling length. On long ones
/// the errors of an MVH add up, and on very short ones its builder does all the search's work.
fn objectives_conflict(survey: &Survey) -> bool {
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
    let thin = |&&node: &&u32| {
        problem.graph.stored().expect("checked").links(Direction::Forward, node).len() <= 2
    };
    nodes.iter().filter(thin).count() as f64 / nodes.len() as f64
}
