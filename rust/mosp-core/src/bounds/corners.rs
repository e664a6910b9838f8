//! The local upper bounds of a set of points: whatever no point weakly dominates lies strictly
//! below one of these corners. The update is that of Klamroth, Lacour and Vanderpooten.

use super::ticks::{FAR, SEEN, Ticks};
use crate::sets::within;

pub struct Corners {
    lanes: usize,
    pub all: Vec<Ticks>,
    /// Scratch space: the corners strictly above a new point, and the others at or above it.
    split: Vec<Ticks>,
    touching: Vec<Ticks>,
}

impl Corners {
    /// For the costs that are strictly below `top`.
    pub fn new(top: Ticks, lanes: usize) -> Self {
        Self { lanes, all: vec![top], split: Vec::new(), touching: Vec::new() }
    }

    /// Returns about how many corners it has compared.
    pub fn insert(&mut self, point: &Ticks) -> usize {
        if point.contains(&FAR) {
            return 0;
        }
        let (above, mut at) = (point.map(|ticks| ticks + 1), 0);
        self.split.clear();
        self.touching.clear();
        while let Some(offset) = self.all[at..].iter().position(|corner| within(point, corner)) {
            at += offset;
            if within(&above, &self.all[at]) {
                self.split.push(self.all.swap_remove(at));
            } else {
                self.touching.push(self.all[at]);
                at += 1;
            }
        }
        for lane in (0..self.lanes.min(SEEN)).filter(|&lane| point[lane] > 0) {
            for (i, mut corner) in self.split.iter().copied().enumerate() {
                corner[lane] = point[lane];
                let mut others =
                    self.split[..i].iter().chain(&self.split[i + 1..]).chain(&self.touching);
                if !others.any(|other| within(&corner, other)) {
                    self.all.push(corner);
                }
            }
        }
        self.all.len() + self.lanes * self.split.len() * (self.split.len() + self.touching.len())
    }
}
