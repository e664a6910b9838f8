//! Quantised costs, for the weighted-sum bounds. They have 16 bits, so that the objectives and the first 24
//! weighted sums of a label fill one cache line. Lower bounds are rounded down, and real costs up.

use std::array::from_fn;

use crate::sets::Words;

/// The lanes of a cost that the sums see.
pub const SEEN: usize = 8;
/// The sums that are worked out together.
pub const GROUP_SIZE: usize = 8;
/// The objectives and the sums take up to so many profiles.
pub const TIERS: usize = 4;
pub const TIER_SIZE: usize = size_of::<Profile>() / size_of::<u16>();
pub const FIRST_GROUPS: usize = (TIER_SIZE - SEEN) / GROUP_SIZE;
pub const MAX_GROUPS: usize = (TIERS * TIER_SIZE - SEEN) / GROUP_SIZE;
/// In a lower bound, itself or anything greater. In an upper bound, infinity.
pub const FAR: u16 = u16::MAX;

pub type Quantised = [u16; SEEN];
/// The lanes of a cost and then its weighted sums, or in a later tier more sums.
pub type Profile = Words;

/// A cost is shifted `right` and then `left` to be quantised. One of the two is zero.
#[derive(Clone, Copy)]
pub struct Scale {
    pub lanes: usize,
    left: [u32; SEEN],
    right: [u32; SEEN],
}

impl Scale {
    pub fn new(extent: &[u64]) -> Self {
        // With more than two objectives, the front can reach well beyond its extreme paths.
        let bits: u32 = if extent.len() <= 2 { 15 } else { 14 };
        let used = |lane: usize| extent.get(lane).map_or(bits, |extent| extent.ilog2() + 1);
        let left = from_fn(|lane| bits.saturating_sub(used(lane)));
        Self {
            lanes: extent.len().min(SEEN),
            left,
            right: from_fn(|i| used(i).saturating_sub(bits)),
        }
    }

    #[inline(always)]
    pub fn down(&self, lane: usize, cost: u64) -> u16 {
        ((cost >> self.right[lane]).min(FAR.into()) << self.left[lane]).min(FAR.into()) as u16
    }

    #[inline]
    pub fn up(&self, cost: &[u64]) -> Quantised {
        let up =
            |lane: usize| self.down(lane, cost[lane].saturating_add((1 << self.right[lane]) - 1));
        from_fn(|lane| if lane < self.lanes { up(lane) } else { 0 })
    }

    /// The cost that a `quantised` upper bound stands for.
    pub fn cost(&self, lane: usize, quantised: u16) -> f64 {
        if quantised == FAR {
            f64::INFINITY
        } else {
            f64::from(quantised) / f64::from(self.factor(lane))
        }
    }

    /// The most that a cost strictly below `quantised` can be.
    pub fn below(&self, lane: usize, quantised: u16) -> u16 {
        match quantised != FAR && self.right[lane] == 0 {
            true => quantised.saturating_sub(1 << self.left[lane]),
            false => quantised,
        }
    }

    /// One unit of cost is 2 to this power quanta, or less than a quantum.
    pub fn unit_shift(&self, lane: usize) -> u32 {
        self.left[lane]
    }

    /// The quanta in one unit of cost.
    pub fn factor(&self, lane: usize) -> f32 {
        2f32.powi(self.left[lane] as i32 - self.right[lane] as i32)
    }
}
