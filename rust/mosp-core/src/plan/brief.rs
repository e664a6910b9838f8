//! What `auto` is asked for, and has to work with.

use std::cell::RefCell;

use super::finish::select;
use super::rules::Rules;
use crate::model::{Stats, Stop};
use crate::runtime::{Crew, Monitor};

/// The eps of the first cover that `anytime` proves. Each next is half the last.
pub const COARSEST: f64 = 0.38;
/// Below this, a cover costs about what the exact front does.
pub const FINEST: f64 = 0.004;
/// A choice of few paths is made from a cover that is this much finer than they are.
pub const FEW_MARGIN: f64 = 3.0;

#[derive(Clone, Debug)]
pub enum Want {
    /// The front, or a cover of it if this eps, by objective, is not all zeros.
    Front(Vec<f64>),
    /// Enough of it to choose this many paths from.
    Few(usize),
    /// The path that is least in one objective, or within (1 + eps) of that.
    Least { objective: usize, eps: f64 },
}

pub struct Brief<'a> {
    pub want: Want,
    pub anytime: bool,
    pub crew: &'a Crew,
    pub rules: Rules,
    /// All that has been done for the question, also by searches that were given up.
    pub done: &'a RefCell<Stats>,
}

impl Brief<'_> {
    /// Adds a step to the course.
    pub fn note(&self, step: &'static str) {
        self.done.borrow_mut().course.push(step);
    }

    pub fn count(&self, search: &Stats) {
        self.done.borrow_mut().add(search);
    }
}

/// The eps at which `k` of these rows cover all.
pub fn best_eps(costs: &[u64], width: usize, k: usize, monitor: &mut Monitor) -> Result<f64, Stop> {
    let rows: Vec<f64> = costs.iter().map(|&cost| cost as f64).collect();
    let (_, eps) = select(&rows, (width, k), monitor)?;
    // Where ratios say nothing, a moderate cover shows the shape of the front well enough.
    Ok(if eps.is_finite() { eps } else { 0.15 })
}
