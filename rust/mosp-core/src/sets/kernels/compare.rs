//! What an instruction set supplies.

use super::line::Line;

/// Asks for the cache line of `item`, which is about to be read.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    prefetch_at(item);
}

/// The same for any address, which spares the branch of a bounds check.
#[inline(always)]
pub fn prefetch_at<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch reads nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

pub trait Compare<T> {
    /// Bit `i` of the result is set when lane `i` of `lines[j]` is at most `bounds[j]` for all `j`.
    ///
    /// # Safety
    /// The processor must have the implementor's instruction set.
    unsafe fn at_most(lines: &[Line], bounds: &[T]) -> u32;
}

/// An instruction set that compares every kind of lane. On x86-64, each includes AVX2.
pub trait Lanes: Copy + Compare<u16> + Compare<u32> + Compare<u64> {}
