//! NEON.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::super::lane::Lane;
use super::compare::{Compare, Lanes};
use super::compiled::{Kernels, compile_kernels};
use super::line::Line;
use super::scan;
use super::store::Store;

#[derive(Clone, Copy)]
pub(super) struct Neon;

/// NEON has no mask registers: each lane that passes keeps its own bit of `$bits`, and a
/// horizontal sum gathers them.
macro_rules! neon {
    ($lane:ty, $bits:expr, $vector:ty, $splat:ident, $compare:ident, $and:ident, $sum:ident) => {
        impl Compare<$lane> for Neon {
            #[inline(always)]
            unsafe fn at_most(lines: &[Line], bounds: &[$lane]) -> u32 {
                let bits: [$lane; 16 / size_of::<$lane>()] = $bits;
                let mut passed: [$vector; 4] = [cast(bits); 4];
                let mut mask = 0;
                // SAFETY: the caller vouches for NEON.
                unsafe {
                    for (&line, &bound) in lines.iter().zip(bounds) {
                        for (passed, part) in passed.iter_mut().zip(cast::<_, [$vector; 4]>(line)) {
                            *passed = $and(*passed, $compare(part, $splat(bound)));
                        }
                    }
                    for (part, passed) in passed.into_iter().enumerate() {
                        mask |= ($sum(passed) as u32) << (part * bits.len());
                    }
                }
                mask
            }
        }
    };
}
neon!(
    u16,
    [1, 2, 4, 8, 16, 32, 64, 128],
    uint16x8_t,
    vdupq_n_u16,
    vcleq_u16,
    vandq_u16,
    vaddvq_u16
);
neon!(u32, [1, 2, 4, 8], uint32x4_t, vdupq_n_u32, vcleq_u32, vandq_u32, vaddvq_u32);
neon!(u64, [1, 2], uint64x2_t, vdupq_n_u64, vcleq_u64, vandq_u64, vaddvq_u64);

compile_kernels!(neon, Neon, #[target_feature(enable = "neon")]);

impl Lanes for Neon {}
