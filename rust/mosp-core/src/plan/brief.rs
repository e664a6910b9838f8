//! What `auto` is asked for, and has to work with.

use super::rules::Rules;
use crate::model::select;
use crate::runtime::Crew;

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
}

/// The eps at which `k` of these rows cover all.
pub fn best_eps(costs: &[u64], width: usize, k: usize) -> f64 {
    let rows: Vec<f64> = costs.iter().map(|&cost| cost as f64).collect();
    // Where ratios say nothing, a moderate cover shows the shape of the front well enough.
    Some(select(&rows, width, k).1).filter(|eps| eps.is_finite()).unwrap_or(0.15)
}
