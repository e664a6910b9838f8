//! The local upper bounds of a set of points: whatever no point weakly dominates lies strictly
//! below one of these upper bounds. The update is that of Klamroth, Lacour and Vanderpooten.

use super::quantised::{FAR, Quantised, SEEN};
use crate::sets::within;

pub struct UpperBounds {
    lanes: usize,
    pub all: Vec<Quantised>,
    /// Scratch space: the upper bounds strictly above a new point, and the others at or above it.
    split: Vec<Quantised>,
    touching: Vec<Quantised>,
}

impl UpperBounds {
    /// For the costs that are strictly below `top`.
    pub fn new(top: Quantised, lanes: usize) -> Self {
        Self { lanes, all: vec![top], split: Vec::new(), touching: Vec::new() }
    }

    /// Returns about how many upper bounds it has compared.
    pub fn insert(&mut self, point: &Quantised) -> usize {
        if point.contains(&FAR) {
            return 0;
        }
        let (above, mut at) = (point.map(|quantised| quantised + 1), 0);
        self.split.clear();
        self.touching.clear();
        while let Some(offset) =
            self.all[at..].iter().position(|upper_bound| within(point, upper_bound))
        {
            at += offset;
            if within(&above, &self.all[at]) {
                self.split.push(self.all.swap_remove(at));
            } else {
                self.touching.push(self.all[at]);
                at += 1;
            }
        }
        for lane in (0..self.lanes.min(SEEN)).filter(|&lane| point[lane] > 0) {
            for (i, mut upper_bound) in self.split.iter().copied().enumerate() {
                upper_bound[lane] = point[lane];
                let mut others =
                    self.split[..i].iter().chain(&self.split[i + 1..]).chain(&self.touching);
                if !others.any(|other| within(&upper_bound, other)) {
                    self.all.push(upper_bound);
                }
            }
        }
        self.all.len() + self.lanes * self.split.len() * (self.split.len() + self.touching.len())
    }
}
