//! Sets of cost vectors that answer one question: does a member weakly dominate this vector?

mod goal;
mod index;
mod kernels;
mod store;
mod vector_set;

pub use goal::GoalSet;
#[cfg(target_arch = "x86_64")]
pub use kernels::words;
pub use kernels::{Call, Isa, Loop, Scan, Vectorised, prefetch, specialise};
pub use vector_set::{Family, VectorSet};

use crate::cost::{Cost, Lane};

/// A set of vectors, compared on the objectives that its [`Family`] names.
pub trait ClosedSet<C: Cost>: Default {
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
}

/// The stamp of a truncated set of `C`.
pub type Stamp<C> = <<C as Cost>::Truncated as ClosedSet<C>>::Stamp;

#[cfg(test)]
mod tests;
