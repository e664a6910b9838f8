//! The sieve's arithmetic. It counts costs in ticks, which every processor can add and multiply as
//! vectors of `f32`. All values are whole, so nothing below [`FAR`] is ever rounded.

use std::array::from_fn;

use crate::model::Problem;

/// With more objectives, the sieve costs more than it saves.
pub const MAX_SIFTED: usize = 3;
/// The sums that are worked out together.
pub const WIDTH: usize = 8;
/// Stands for itself or any greater number.
pub const FAR: u32 = 1 << 24;
/// The extreme paths span fewer than 2 to this power ticks in each lane.
const EXTENT_BITS: u32 = 17;

/// One value for each of [`WIDTH`] weighted sums.
pub type Sums = [f32; WIDTH];
/// By lane.
pub type Weights = [Sums; MAX_SIFTED];
/// Like Algorithm 1's f, in the lanes of the search and less the heuristic.
pub type Excess = [u64; MAX_SIFTED];
pub type Ticks = [u32; MAX_SIFTED];

/// `value` is given the objective in each lane.
#[inline(always)]
pub fn in_lanes(problem: &Problem, value: impl Fn(usize) -> u64) -> Excess {
    from_fn(|lane| problem.order.get(lane).map_or(0, |&i| value(i)))
}

/// A tick of each lane is 2 to this power.
#[derive(Clone, Copy)]
pub struct Scale([u32; MAX_SIFTED]);

impl Scale {
    pub fn new(extent: Excess) -> Self {
        Self(extent.map(|x| (u64::BITS - x.leading_zeros()).saturating_sub(EXTENT_BITS)))
    }

    #[inline(always)]
    pub fn down(self, cost: Excess) -> Ticks {
        from_fn(|i| (cost[i] >> self.0[i]).min(FAR.into()) as u32)
    }

    /// The most that [`down`](Self::down) takes off.
    #[inline(always)]
    pub fn rounding(self) -> Ticks {
        self.0.map(|shift| shift.min(1))
    }

    #[inline(always)]
    pub fn up(self, cost: Excess) -> Ticks {
        self.down(from_fn(|i| cost[i].saturating_add((1 << self.0[i]) - 1)))
    }
}

/// `sums` plus the weighted sums of `ticks`.
#[inline(always)]
pub fn weigh(mut sums: Sums, weights: &Weights, ticks: &[u32]) -> Sums {
    for (weights, &ticks) in weights.iter().zip(ticks) {
        for (sum, weight) in sums.iter_mut().zip(weights) {
            *sum += weight * ticks as i32 as f32;
        }
    }
    sums
}
