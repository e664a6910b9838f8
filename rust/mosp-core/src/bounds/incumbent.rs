//! What the best path so far rules out, in a search whose first lane is to be least.
//!
//! It relies on the order in which that search finds its solutions. The known paths come in no order,
//! so they can only lower its `bar`.

use super::backward_searches::BackwardSearches;
use crate::model::Tolerance;
use crate::sets::{Lane, Vector};

pub struct Incumbent {
    /// By lane, the ideal point and the noise in sums.
    lanes: Vec<(u64, Tolerance)>,
    /// Only an f whose first lane is below this could be better.
    pub bar: u64,
    /// The last solution, in the other lanes: its value, and the most that ties with it.
    tie_break: Vec<(u64, u64)>,
}

impl Incumbent {
    pub fn new(searches: &BackwardSearches) -> Self {
        let lane = |&i: &usize| (searches.ideal[i], searches.problem.graph.tolerance(i));
        let lanes = searches.problem.order.iter().map(lane).collect();
        Self { lanes, bar: u64::MAX, tie_break: Vec::new() }
    }

    #[inline]
    pub fn passes<C: Vector>(&self, f: &C) -> bool {
        f.first().widen() < self.bar && self.could_win_tie(f)
    }

    /// Takes note of a solution. They come in lexicographic order, so only noise can hide a better one.
    pub fn meet<C: Vector>(&mut self, f: &C) {
        let lanes = f.lanes().iter().map(|lane| lane.widen()).zip(&self.lanes);
        let mut ties =
            lanes.map(|(value, (least, noise))| (value, value + noise.at(least + value)));
        let (first, most) = ties.next().expect("there is a lane");
        self.bar = self.bar.min(if most > first { most + 1 } else { 0 });
        self.tie_break = ties.collect();
    }

    /// Whether `f`, which ties with the last solution in the first lane, could come before it.
    /// Without this, the search would find the whole front of the paths that tie.
    fn could_win_tie<C: Vector>(&self, f: &C) -> bool {
        let lanes = || f.lanes()[1..].iter().map(|lane| lane.widen()).zip(&self.tie_break);
        match lanes().find(|&(value, &(least, most))| value < least || value > most) {
            Some((value, &(least, _))) => value < least,
            // A search that starts again in wider lanes must find that solution again.
            None => lanes().all(|(value, &(least, _))| value == least),
        }
    }
}
