//! `Algorithm::Auto`: starts NAMOA*dr, and changes course once the query proves hard.
//!
//! Every choice is made from counts, so a run repeats exactly, and none changes the front.

use super::rules::{self as plan, Course, Mark, Thresholds};
use crate::bounds::{Reach, Survey, WeightedSums, survey};
use crate::model::{Algorithm, Front, Heuristic, Problem, Stop};
use crate::mvh::try_for_one_start;
use crate::reduce::Contracted;
use crate::runtime::Monitor;
use crate::search::{Method, Role, Run};

/// `given` is a consistent single-valued heuristic, which saves the query its Dijkstras.
pub fn solve(
    problem: &Problem,
    given: Option<&Heuristic>,
    monitor: &mut Monitor,
) -> Result<Front, Stop> {
    solve_with(problem, given, Thresholds::default(), monitor)
}

pub(crate) fn solve_with(
    problem: &Problem,
    given: Option<&Heuristic>,
    thresholds: Thresholds,
    monitor: &mut Monitor,
) -> Result<Front, Stop> {
    let survey = match given {
        Some(given) => Survey::along(problem, given, monitor)?,
        None => survey(problem, Reach::Region, monitor)?,
    };
    let mut problem = problem.clone();
    problem.order[..=plan::leading_objective(&survey)].rotate_right(1);
    let query = Query { problem: &problem, survey: &survey, thresholds };
    let run = Run::new(&problem, Method::NamoaDr(&survey.ideal));
    let mut front = monitor.holding(survey.bytes(), |monitor| query.steer(run, monitor));
    if !problem.order.is_sorted() {
        front.sort();
    }
    Ok(front)
}

/// The front of a search that replaced `first`. If a limit cut it short, `first` may have more.
fn supersede(first: Run, second: Front) -> Front {
    let first = first.into_front();
    let (mut stats, stopped) = (second.stats.clone(), second.stopped);
    stats.add_counts(&first.stats);
    let larger = if stopped.is_some() && first.len() > second.len() { first } else { second };
    Front { stats, stopped, ..larger }
}

struct Query<'a> {
    problem: &'a Problem<'a>,
    survey: &'a Survey<'a>,
    thresholds: Thresholds,
}

impl Query<'_> {
    /// Runs NAMOA*dr with a budget that doubles, until it ends or another course looks better.
    fn steer(&self, mut run: Run, monitor: &mut Monitor) -> Front {
        let mut budget = self.thresholds.first_budget(self.survey).max(run.stats().expanded);
        let mut marks = Vec::new();
        let course = loop {
            if run.advance(budget, monitor) {
                return run.into_front();
            }
            marks.push(Mark { expanded: budget, risen: run.risen() });
            match self.thresholds.choose(self.problem, self.survey, &marks) {
                Some(course) => break course,
                None => budget = budget.saturating_mul(2),
            }
        };
        let other = monitor.holding(run.bytes(), |monitor| match course {
            Course::Mvh => self.with_mvh(monitor),
            Course::Contract => self.contracted(monitor),
            Course::Race(to_beat) => self.backward_if_faster(to_beat, monitor),
            Course::Sift { cells, fine } => {
                if let Some(sums) = WeightedSums::new(self.problem, self.survey, fine, monitor)? {
                    let cells = cells.min(sums.cells_within(monitor.room()));
                    run.sift(sums.into(), cells);
                }
                Ok(None)
            }
        });
        match other {
            Ok(Some(front)) => supersede(run, front),
            // What did not fit in memory is gone, and the first search can have its room.
            Ok(None) | Err(Stop::Memory) => match course {
                Course::Sift { .. } => run.finish(monitor),
                _ => self.settled().steer(run, monitor),
            },
            Err(stop) => Front { stopped: Some(stop), ..run.into_front() },
        }
    }

    fn settled(&self) -> Self {
        Self { thresholds: Thresholds { settled: true, ..self.thresholds }, ..*self }
    }

    /// Searches backward, because the ideal point at hand guides an MVH that is built forward.
    fn with_mvh(&self, monitor: &mut Monitor) -> Result<Option<Front>, Stop> {
        let backward = self.problem.reversed();
        let eps = vec![plan::mvh_eps(backward.objectives()); backward.objectives()];
        let guide = &self.survey.ideal;
        let built = try_for_one_start(&backward, guide, &eps, Role::LooseBuilder, monitor)?;
        let Some((mvh, built)) = built else { return Ok(None) };
        let run = Run::new(&backward, Method::LNamoaDrMvh(&mvh));
        let mut front = monitor.holding(mvh.bytes(), |monitor| run.finish(monitor));
        front.stats.add_counts(&built);
        front.stats.algorithm = Algorithm::LNamoaDrMvh;
        Ok(Some(front))
    }

    fn contracted(&self, monitor: &mut Monitor) -> Result<Option<Front>, Stop> {
        let Some(small) = Contracted::new(self.problem, &self.survey.ideal, monitor)? else {
            return Ok(None);
        };
        let mut problem =
            Problem::forward(&small.graph, small.start, Some(small.goal), self.problem.isa);
        problem.max_costs.clone_from(&self.problem.max_costs);
        let thresholds = Thresholds { contract: false, ..self.thresholds };
        let mut front =
            monitor.holding(small.bytes(), |m| solve_with(&problem, None, thresholds, m))?;
        if front.stopped.is_none() {
            front.paths.prune(&mut front.leaves);
        }
        small.unpack(&mut front);
        Ok(Some(front))
    }

    /// Starts a backward search, and finishes it if it reaches the mark.
    fn backward_if_faster(&self, mark: Mark, monitor: &mut Monitor) -> Result<Option<Front>, Stop> {
        let problem = self.problem.reversed();
        let survey = survey(&problem, Reach::Region, monitor)?;
        let query = Query { problem: &problem, survey: &survey, ..self.settled() };
        let mut run = Run::new(&problem, Method::NamoaDr(&survey.ideal));
        monitor.holding(survey.bytes(), |monitor| {
            let ahead = run.advance(mark.expanded, monitor) || run.risen() >= mark.risen;
            Ok(ahead.then(|| query.steer(run, monitor)))
        })
    }
}
