//! The costs that some paths are within a factor of.

use crate::model::{CostRange, Isa, MAX_OBJECTIVES, Shade};
use crate::sets::{Call, Family, VectorSet};

pub struct Vicinity {
    pub shade: Shade,
    /// The least cost that each path is near.
    floors: VectorSet,
    family: Family<u64>,
    wide: [u64; MAX_OBJECTIVES],
}

impl Vicinity {
    /// `eps` is by lane.
    pub fn new(eps: Vec<f64>, isa: Isa) -> Self {
        let family = Family::full(isa, eps.len());
        Self { shade: Shade::new(eps), floors: VectorSet::default(), family, wide: [0; _] }
    }

    pub fn has(&mut self, cost: &[u64]) -> bool {
        self.wide[..cost.len()].copy_from_slice(cost);
        self.floors.find(Call, &self.family, &self.wide, 0).is_some()
    }

    /// Adds a path, which is near all that is within `slack` more. That is a share of the extent.
    pub fn add(&mut self, cost: &[u64], range: &CostRange, slack: f64) {
        for ((to, least), &extent) in
            self.wide.iter_mut().zip(range.shaded(&self.shade, cost)).zip(&range.extent)
        {
            *to = least.saturating_sub((slack * extent as f64) as u64);
        }
        self.floors.push(&mut self.family, &self.wide);
    }

    pub fn bytes(&self) -> usize {
        self.family.bytes()
    }
}
