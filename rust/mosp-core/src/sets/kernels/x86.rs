//! AVX-512 and AVX2.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::super::lane::Lane;
use super::compare::{Compare, Lanes};
use super::compiled::{Kernels, compile_kernels};
use super::line::Line;
use super::scan;
use super::store::Store;

#[derive(Clone, Copy)]
pub(super) struct Avx512;

macro_rules! avx512 {
    ($lane:ty, $splat:ident, $compare:ident) => {
        impl Compare<$lane> for Avx512 {
            #[inline(always)]
            unsafe fn at_most(lines: &[Line], bounds: &[$lane]) -> u32 {
                let mut mask = !0;
                for (&line, &bound) in lines.iter().zip(bounds) {
                    // SAFETY: the caller vouches for AVX-512 F and BW.
                    mask = unsafe { $compare(mask, cast(line), $splat(bound as _)) };
                }
                mask.into()
            }
        }
    };
}
avx512!(u16, _mm512_set1_epi16, _mm512_mask_cmple_epu16_mask);
avx512!(u32, _mm512_set1_epi32, _mm512_mask_cmple_epu32_mask);
avx512!(u64, _mm512_set1_epi64, _mm512_mask_cmple_epu64_mask);

compile_kernels!(avx512, Avx512, #[target_feature(enable = "avx512f,avx512bw,bmi1,bmi2,lzcnt,popcnt")]);

#[derive(Clone, Copy)]
pub(super) struct Avx2;

/// AVX2 has no unsigned comparison. `$excess` is non-zero in the lanes above the bound, and
/// `$zeros` turns the two halves of a line into one bit for each zero lane.
macro_rules! avx2 {
    ($lane:ty, |$half:ident, $bound:ident| $excess:expr, |$low:ident, $high:ident| $zeros:expr) => {
        impl Compare<$lane> for Avx2 {
            #[inline(always)]
            unsafe fn at_most(lines: &[Line], bounds: &[$lane]) -> u32 {
                // SAFETY: the caller vouches for AVX2.
                unsafe {
                    let mut excess = [_mm256_setzero_si256(); 2];
                    for (&line, &$bound) in lines.iter().zip(bounds) {
                        for (excess, $half) in excess.iter_mut().zip(cast::<_, [__m256i; 2]>(line))
                        {
                            *excess = _mm256_or_si256(*excess, $excess);
                        }
                    }
                    let [$low, $high] = excess;
                    ($zeros) as u32
                }
            }
        }
    };
}
avx2!(u16, |half, bound| _mm256_subs_epu16(half, _mm256_set1_epi16(bound as i16)), |low, high| {
    let zero = _mm256_setzero_si256();
    let bytes = _mm256_packs_epi16(_mm256_cmpeq_epi16(low, zero), _mm256_cmpeq_epi16(high, zero));
    _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(bytes))
});
avx2!(
    u32,
    |half, bound| {
        let bound = _mm256_set1_epi32(bound as i32);
        _mm256_xor_si256(_mm256_max_epu32(half, bound), bound)
    },
    |low, high| {
        let zero = _mm256_setzero_si256();
        _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(low, zero)))
            | _mm256_movemask_ps(cast(_mm256_cmpeq_epi32(high, zero))) << 8
    }
);
avx2!(
    u64,
    |half, bound| {
        let signed = _mm256_xor_si256(half, _mm256_set1_epi64x(i64::MIN));
        _mm256_cmpgt_epi64(signed, _mm256_set1_epi64x(bound as i64 ^ i64::MIN))
    },
    |low, high| 0xff ^ (_mm256_movemask_pd(cast(low)) | _mm256_movemask_pd(cast(high)) << 4)
);

compile_kernels!(avx2, Avx2, #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]);

impl Lanes for Avx2 {}

impl Lanes for Avx512 {}
