//! Operations on one cache line, for the weighted-sum bounds. Left to itself the compiler takes
//! these apart, so each is written twice: for any processor, and in `avx2`.

/// 32 lanes of 16 bits.
pub type Words = [u16; 32];

/// For each of 8 sums, the least that is known from a node, and the arc that it begins with.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Rest {
    pub least: [f32; 8],
    pub next: [u32; 8],
}

/// Takes off more than the rounding of a sum can add.
const DOWN: f32 = 1.0 - f32::EPSILON;

#[inline(always)]
pub fn within<const N: usize>(lower: &[u16; N], upper: &[u16; N]) -> bool {
    lower.iter().zip(upper).fold(0, |excess, (a, &b)| excess | a.saturating_sub(b)) == 0
}

#[inline(always)]
pub fn weigh(words: &mut Words, weights: &Words, value: u16) {
    for (sum, &weight) in words.iter_mut().zip(weights) {
        *sum = sum.saturating_add(((u32::from(weight) * u32::from(value)) >> 16) as u16);
    }
}

#[inline(always)]
pub fn relax(
    rest: &mut Rest,
    beyond: &[f32; 8],
    weights: &[[f32; 8]],
    (arc, cost): (u32, &[u32]),
) -> u32 {
    let mut sums = [0.0; 8];
    for (weights, &bits) in weights.iter().zip(cost) {
        sums.iter_mut()
            .zip(weights)
            .for_each(|(sum, weight)| *sum += weight * f32::from_bits(bits));
    }
    let mut better = 0;
    for k in 0..8 {
        let through = ((beyond[k] + sums[k]) * DOWN).max(beyond[k]);
        if through < rest.least[k] {
            (rest.least[k], rest.next[k], better) = (through, arc, better | 1 << k);
        }
    }
    better
}

/// # Safety
/// Every function here needs the processor to have AVX2, and nothing else.
#[cfg(target_arch = "x86_64")]
pub mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{DOWN, Rest, Words};

    #[inline(always)]
    pub unsafe fn within(lower: &Words, upper: &Words) -> bool {
        let ([a, b], [c, d]): ([__m256i; 2], [__m256i; 2]) = (cast(*lower), cast(*upper));
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            let excess = _mm256_or_si256(_mm256_subs_epu16(a, c), _mm256_subs_epu16(b, d));
            _mm256_testz_si256(excess, excess) != 0
        }
    }

    #[inline(always)]
    pub unsafe fn weigh(words: &mut Words, weights: &Words, value: u16) {
        let ([a, b], [c, d]): ([__m256i; 2], [__m256i; 2]) = (cast(*words), cast(*weights));
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            let value = _mm256_set1_epi16(value as i16);
            let (c, d) = (_mm256_mulhi_epu16(c, value), _mm256_mulhi_epu16(d, value));
            *words = cast([_mm256_adds_epu16(a, c), _mm256_adds_epu16(b, d)]);
        }
    }

    #[inline(always)]
    pub unsafe fn relax(
        rest: &mut Rest,
        beyond: &[f32; 8],
        weights: &[[f32; 8]],
        (arc, cost): (u32, &[u32]),
    ) -> u32 {
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            let (beyond, least, mut sums) = (cast(*beyond), cast(rest.least), _mm256_setzero_ps());
            for (&weights, &bits) in weights.iter().zip(cost) {
                sums = _mm256_add_ps(
                    sums,
                    _mm256_mul_ps(cast(weights), _mm256_set1_ps(f32::from_bits(bits))),
                );
            }
            let through = _mm256_mul_ps(_mm256_add_ps(beyond, sums), _mm256_set1_ps(DOWN));
            let through = _mm256_max_ps(through, beyond);
            let better = _mm256_cmp_ps::<_CMP_LT_OQ>(through, least);
            rest.least = cast(_mm256_min_ps(through, least));
            // A blend would compile to a masked store, which some processors take tens of cycles over.
            let (next, arc): (__m256i, _) = (cast(rest.next), _mm256_set1_epi32(arc as i32));
            let change = _mm256_and_si256(_mm256_sub_epi32(arc, next), cast(better));
            rest.next = cast(_mm256_add_epi32(next, change));
            _mm256_movemask_ps(better) as u32
        }
    }
}
