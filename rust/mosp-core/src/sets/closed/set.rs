//! What a search asks of a set of truncated vectors, and the set that suits each size of vector.

use super::super::kernels::{Scan, prefetch_at};
use super::super::kernels::{Vectorised, per_line};
use super::super::lane::Lane;
use super::super::vector::Vector;
use super::vector_set::{Family, VectorSet};

/// A cost vector. Every search is generic over this, and `dispatch` picks the type once a call.
pub trait Cost: Vector {
    type Truncated: ClosedSet<Self>;
}

macro_rules! costs {
    ($($len:literal => $set:ty),*) => {$(
        impl<T: Vectorised> Cost for [T; $len] {
            type Truncated = $set;
        }
    )*};
}
costs!(2 => Minimum<T>, 4 => VectorSet, 8 => VectorSet, 16 => VectorSet, 32 => VectorSet);

/// A set of vectors, compared on the objectives that its [`Family`] names.
pub trait ClosedSet<C: Vector>: Default + Send + Sync {
    /// A moment in the life of a set.
    type Stamp: Copy + Default;

    /// Whether a member weakly dominates `cost`.
    fn covers(&self, scan: impl Scan, family: &Family<C::Lane>, cost: &C) -> bool;

    /// A quick first half of [`covers`](Self::covers), without branches: "no" decides nothing.
    fn glance(&self, scan: impl Scan, family: &Family<C::Lane>, cost: &C) -> bool;

    /// The other half, for a `cost` that has passed the glance.
    fn covers_beyond_glance<S: Scan>(&self, scan: S, family: &Family<C::Lane>, cost: &C) -> bool;

    /// [`covers`](Self::covers) for a `cost` that was not covered at `stamp`: a label that passed
    /// when it was generated need only be checked against what has been closed since.
    fn covers_since(
        &self,
        scan: impl Scan,
        family: &Family<C::Lane>,
        cost: &C,
        stamp: Self::Stamp,
    ) -> bool;

    /// Asks for the memory that a check reads first. The checks of one expansion wait for it
    /// together, where otherwise each would wait in turn.
    #[inline(always)]
    fn prefetch(&self, _: &Family<C::Lane>) {}

    fn stamp(&self) -> Self::Stamp;

    /// The stamp of a set that has had `insertions`.
    fn stamp_at(insertions: u32) -> Self::Stamp;

    fn insert(&mut self, family: &mut Family<C::Lane>, cost: &C);

    fn clear(&mut self, family: &mut Family<C::Lane>);
}

/// With two objectives a truncated vector is a scalar, and a set of them is its least member.
pub struct Minimum<T>(T);

impl<T: Lane> Default for Minimum<T> {
    fn default() -> Self {
        Self(T::MAX)
    }
}

impl<T: Vectorised> ClosedSet<[T; 2]> for Minimum<T> {
    type Stamp = ();

    #[inline(always)]
    fn covers(&self, _: impl Scan, _: &Family<T>, cost: &[T; 2]) -> bool {
        self.0 <= cost[1]
    }

    #[inline(always)]
    fn covers_since(&self, scan: impl Scan, family: &Family<T>, cost: &[T; 2], (): ()) -> bool {
        self.covers(scan, family, cost)
    }

    #[inline(always)]
    fn glance(&self, scan: impl Scan, family: &Family<T>, cost: &[T; 2]) -> bool {
        self.covers(scan, family, cost)
    }

    #[inline(always)]
    fn covers_beyond_glance<S: Scan>(&self, _: S, _: &Family<T>, _: &[T; 2]) -> bool {
        false
    }

    #[inline(always)]
    fn stamp(&self) {}

    #[inline(always)]
    fn stamp_at(_: u32) {}

    #[inline(always)]
    fn insert(&mut self, _: &mut Family<T>, cost: &[T; 2]) {
        self.0 = self.0.min(cost[1]);
    }

    #[inline(always)]
    fn clear(&mut self, _: &mut Family<T>) {
        self.0 = T::MAX;
    }
}

/// The stamp of a truncated set of `C`.
pub type Stamp<C> = <<C as Cost>::Truncated as ClosedSet<C>>::Stamp;

impl<C: Vector> ClosedSet<C> for VectorSet {
    type Stamp = u32;

    #[inline(always)]
    fn covers(&self, scan: impl Scan, family: &Family<C::Lane>, cost: &C) -> bool {
        self.find_by::<C, 1>(scan, family, cost, 0).is_some()
    }

    #[inline(always)]
    fn glance(&self, scan: impl Scan, family: &Family<C::Lane>, cost: &C) -> bool {
        scan.glance(&self.0, family.k, cost)
    }

    #[inline(always)]
    fn covers_beyond_glance<S: Scan>(&self, scan: S, family: &Family<C::Lane>, cost: &C) -> bool {
        self.len() > S::GLANCED * per_line::<C::Lane>()
            && scan
                .find::<C, 1>(&family.kernels, (&self.0, family.k), (0, S::GLANCED), cost)
                .is_some()
    }

    /// Purging keeps the order, so whatever came after `stamp` is among the last members.
    #[inline(always)]
    fn covers_since(
        &self,
        scan: impl Scan,
        family: &Family<C::Lane>,
        cost: &C,
        stamp: u32,
    ) -> bool {
        let from = self.0.len.saturating_sub(self.0.appended - stamp);
        self.find_by::<C, 1>(scan, family, cost, from as usize).is_some()
    }

    #[inline(always)]
    fn prefetch(&self, family: &Family<C::Lane>) {
        let newest = self.len().saturating_sub(1) / per_line::<C::Lane>() * family.k;
        let block = self.0.lines.as_ptr().wrapping_add(newest);
        (0..C::LEN / 2).for_each(|line| prefetch_at(block.wrapping_add(line)));
    }

    #[inline(always)]
    fn stamp(&self) -> u32 {
        self.0.appended
    }

    #[inline(always)]
    fn stamp_at(insertions: u32) -> u32 {
        insertions
    }

    #[inline(always)]
    fn insert(&mut self, family: &mut Family<C::Lane>, cost: &C) {
        self.push_from::<C, 1>(family, cost);
    }

    #[inline(always)]
    fn clear(&mut self, family: &mut Family<C::Lane>) {
        self.empty(family);
    }
}
