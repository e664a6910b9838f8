//! The integers that cost vectors are made of.

use std::fmt::Debug;

/// One component of a cost vector.
///
/// `MAX` is never a real cost: sums saturate to it, and it fills the empty slots of closed sets.
pub trait Lane: bytemuck::Pod + Ord + Debug + Send + Sync {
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
