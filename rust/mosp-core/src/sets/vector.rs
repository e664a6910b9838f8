//! Cost vectors: fixed-size arrays of unsigned lanes, padded with zeros beyond the last objective.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Debug;

use super::kernels::vectorised::Vectorised;
#[cfg(target_arch = "x86_64")]
use super::kernels::words;
use super::lane::Lane;
use crate::model::Packed;

pub trait Vector: Copy + Eq + Debug + Send + Sync + 'static {
    type Lane: Vectorised;
    const LEN: usize;
    const ZERO: Self;

    fn lanes(&self) -> &[Self::Lane];
    fn lanes_mut(&mut self) -> &mut [Self::Lane];
    fn from_fn(lane: impl FnMut(usize) -> Self::Lane) -> Self;
    fn chunks(lanes: &[Self::Lane]) -> &[Self];

    /// The vectors of `packed`, saturating. They are copied only if their lanes differ.
    fn unpacked(packed: &Packed) -> Cow<'_, [Self]> {
        let Some(lanes) = packed.in_place(Self::LEN) else {
            let narrowed = |mut cost: _| {
                Self::from_fn(|_| Iterator::next(&mut cost).map_or(Lane::ZERO, Lane::narrow))
            };
            return packed.all().map(narrowed).collect();
        };
        Self::chunks(lanes).into()
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        let (mut cost, bytes) = (Self::ZERO, bytemuck::bytes_of(&words));
        bytemuck::cast_slice_mut(cost.lanes_mut()).copy_from_slice(&bytes[..size_of::<Self>()]);
        cost
    }

    /// The most that a set may be asked about: `MAX` fills its empty slots, and so is always covered.
    /// A cost that does not fit its lane stops here, and is still a lower bound.
    #[inline(always)]
    fn ceiling() -> Self {
        Self::from_fn(|_| Self::Lane::MAX.minus(Lane::narrow(1)))
    }

    /// From one value an objective, saturating.
    #[inline(always)]
    fn narrowed(cost: &[u64]) -> Self {
        Self::from_fn(|lane| cost.get(lane).map_or(Lane::ZERO, |&cost| Lane::narrow(cost)))
    }

    #[inline(always)]
    fn first(&self) -> Self::Lane {
        self.lanes()[0]
    }

    /// The component-wise saturating sum.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::plus(self.lanes(), other.lanes()) {
            return Self::from_words(result);
        }
        Self::from_fn(|i| self.lanes()[i].plus(other.lanes()[i]))
    }

    /// The component-wise difference, stopping at zero.
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::minus(self.lanes(), other.lanes()) {
            return Self::from_words(result);
        }
        Self::from_fn(|i| self.lanes()[i].minus(other.lanes()[i]))
    }

    /// The component-wise product with `fractions` of 2^16, rounded down. It is for 16-bit lanes.
    #[inline(always)]
    fn share(&self, fractions: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::share(self.lanes(), fractions.lanes()) {
            return Self::from_words(result);
        }
        Self::from_fn(|i| {
            Lane::narrow((self.lanes()[i].widen() * fractions.lanes()[i].widen()) >> 16)
        })
    }

    /// The component-wise minimum: the apex of two vectors.
    #[inline(always)]
    fn apex(&self, other: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::apex(self.lanes(), other.lanes()) {
            return Self::from_words(result);
        }
        Self::from_fn(|i| self.lanes()[i].min(other.lanes()[i]))
    }

    /// Weak dominance, `self ⪯ other`.
    #[inline(always)]
    fn dominates(&self, other: &Self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::dominates(self.lanes(), other.lanes()) {
            return result;
        }
        (0..Self::LEN).fold(true, |all, i| all & (self.lanes()[i] <= other.lanes()[i]))
    }

    /// The leading lanes packed in one word, which orders as they do lexicographically.
    #[inline(always)]
    fn key(&self) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if let Some(result) = words::key(self.lanes()) {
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

impl<T: Vectorised, const N: usize> Vector for [T; N] {
    type Lane = T;
    const LEN: usize = N;
    const ZERO: Self = [T::ZERO; N];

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

    fn chunks(lanes: &[T]) -> &[Self] {
        lanes.as_chunks().0
    }
}
