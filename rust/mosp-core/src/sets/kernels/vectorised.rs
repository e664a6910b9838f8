//! The choice of kernels for a lane.

use super::super::lane::Lane;
use super::compare::Lanes;
use super::compiled::Kernels;
use super::line::Line;
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable;
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::model::{Isa, Level};

/// A lane that has kernels on every instruction set.
pub trait Vectorised: Lane {
    /// The kernels for sets that compare `k` lanes.
    fn kernels(isa: Isa, k: usize) -> Kernels<Self>;

    /// # Safety
    /// As for `Compare::at_most`, which this is.
    unsafe fn at_most<S: Lanes>(lines: &[Line], bounds: &[Self]) -> u32;
}

macro_rules! vectorised {
    ($($lane:ty),*) => {$(
        impl Vectorised for $lane {
            #[inline(always)]
            unsafe fn at_most<S: Lanes>(lines: &[Line], bounds: &[Self]) -> u32 {
                // SAFETY: the caller vouches for `S`.
                unsafe { S::at_most(lines, bounds) }
            }

            fn kernels(isa: Isa, k: usize) -> Kernels<Self> {
                match isa.level() {
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx512 => x86::avx512(k),
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx2 => x86::avx2(k),
                    #[cfg(target_arch = "aarch64")]
                    Level::Neon => neon::neon(k),
                    _ => portable::portable(k),
                }
            }
        }
    )*};
}
vectorised!(u16, u32, u64);
