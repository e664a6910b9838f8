//! Cost vectors: fixed-size arrays of unsigned lanes, padded with zeros beyond the last objective.

use std::cmp::Ordering;
use std::fmt::Debug;

use crate::closed::{ClosedSet, Minimum, VectorSet, Vectorised};

/// One component of a cost vector.
///
/// `MAX` is never a real cost: sums saturate to it, and it fills the empty slots of closed sets.
pub trait Lane: bytemuck::Pod + Ord + Debug {
    const ZERO: Self;
    const MAX: Self;
    const BITS: usize = 8 * size_of::<Self>();

    /// Saturates at `MAX`.
    fn narrow(value: u64) -> Self;
    fn widen(self) -> u64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
}

macro_rules! lanes {
    ($($lane:ty),*) => {$(
        impl Lane for $lane {
            const ZERO: Self = 0;
            const MAX: Self = <$lane>::MAX;

            #[inline(always)]
            fn narrow(value: u64) -> Self {
                Self::try_from(value).unwrap_or(Self::MAX)
            }
            #[inline(always)]
            fn widen(self) -> u64 {
                self.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.saturating_sub(other)
            }
        }
    )*};
}
lanes!(u16, u32, u64);

/// A cost vector. Every search is generic over this, and `dispatch` picks the type once a call.
pub trait Cost: Copy + Eq + Debug + 'static {
    type Lane: Vectorised;
    /// The best structure for a set of truncated vectors of this size.
    type Truncated: ClosedSet<Self>;
    const LEN: usize;
    const ZERO: Self;

    fn lanes(&self) -> &[Self::Lane];
    fn lanes_mut(&mut self) -> &mut [Self::Lane];
    fn from_fn(lane: impl FnMut(usize) -> Self::Lane) -> Self;

    #[inline(always)]
    fn first(&self) -> Self::Lane {
        self.lanes()[0]
    }

    /// The component-wise saturating sum.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = crate::closed::words::plus(self, other) {
            return result;
        }
        Self::from_fn(|i| self.lanes()[i].plus(other.lanes()[i]))
    }

    /// The component-wise difference, stopping at zero.
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self::from_fn(|i| self.lanes()[i].minus(other.lanes()[i]))
    }

    /// The component-wise minimum: the apex of two vectors.
    #[inline(always)]
    fn apex(&self, other: &Self) -> Self {
        Self::from_fn(|i| self.lanes()[i].min(other.lanes()[i]))
    }

    /// Weak dominance, `self ⪯ other`.
    #[inline(always)]
    fn dominates(&self, other: &Self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = crate::closed::words::dominates(self, other) {
            return result;
        }
        (0..Self::LEN).fold(true, |all, i| all & (self.lanes()[i] <= other.lanes()[i]))
    }

    /// The leading lanes packed in one word, which orders as they do lexicographically.
    #[inline(always)]
    fn key(&self) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = crate::closed::words::key(self) {
            return result;
        }
        let lanes = self.lanes().iter().take(64 / Self::Lane::BITS);
        lanes.fold(0, |key, lane| key.unbounded_shl(Self::Lane::BITS as u32) | lane.widen())
    }

    #[inline(always)]
    fn lex_cmp(&self, other: &Self) -> Ordering {
        let rest = Self::LEN.min(64 / Self::Lane::BITS);
        self.key().cmp(&other.key()).then_with(|| self.lanes()[rest..].cmp(&other.lanes()[rest..]))
    }
}

macro_rules! costs {
    ($($len:literal => $set:ty),*) => {$(
        impl<T: Vectorised> Cost for [T; $len] {
            type Lane = T;
            type Truncated = $set;
            const LEN: usize = $len;
            const ZERO: Self = [T::ZERO; $len];

            #[inline(always)]
            fn lanes(&self) -> &[T] {
                self
            }
            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [T] {
                self
            }
            #[inline(always)]
            fn from_fn(mut lane: impl FnMut(usize) -> T) -> Self {
                let mut cost = Self::ZERO;
                for (i, slot) in cost.iter_mut().enumerate() {
                    *slot = lane(i);
                }
                cost
            }
        }
    )*};
}
costs!(2 => Minimum<T>, 4 => VectorSet, 8 => VectorSet, 16 => VectorSet, 32 => VectorSet);
