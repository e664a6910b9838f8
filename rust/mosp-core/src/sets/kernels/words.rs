//! Arithmetic on a vector of 16-bit lanes in one SSE2 register. Left to itself the compiler takes
//! so small an array apart. Each function returns `None` where it does not apply.

use std::arch::x86_64::*;

use bytemuck::{bytes_of_mut, cast, cast_slice};

use super::super::lane::Lane;

#[inline(always)]
fn load<T: Lane>(cost: &[T]) -> Option<__m128i> {
    if T::BITS != 16 || cost.len() > 8 {
        return None;
    }
    let mut words = [0u64; 2];
    bytes_of_mut(&mut words)[..size_of_val(cost)].copy_from_slice(cast_slice(cost));
    Some(cast(words))
}

#[inline(always)]
pub fn plus<T: Lane>(a: &[T], b: &[T]) -> Option<[u64; 2]> {
    // SAFETY: every x86-64 processor has SSE2.
    Some(cast(unsafe { _mm_adds_epu16(load(a)?, load(b)?) }))
}

#[inline(always)]
pub fn minus<T: Lane>(a: &[T], b: &[T]) -> Option<[u64; 2]> {
    // SAFETY: every x86-64 processor has SSE2.
    Some(cast(unsafe { _mm_subs_epu16(load(a)?, load(b)?) }))
}

#[inline(always)]
pub fn share<T: Lane>(a: &[T], b: &[T]) -> Option<[u64; 2]> {
    // SAFETY: every x86-64 processor has SSE2.
    Some(cast(unsafe { _mm_mulhi_epu16(load(a)?, load(b)?) }))
}

#[inline(always)]
pub fn apex<T: Lane>(a: &[T], b: &[T]) -> Option<[u64; 2]> {
    let (a, b) = (load(a)?, load(b)?);
    // SAFETY: every x86-64 processor has SSE2.
    Some(cast(unsafe { _mm_sub_epi16(a, _mm_subs_epu16(a, b)) }))
}

#[inline(always)]
pub fn dominates<T: Lane>(a: &[T], b: &[T]) -> Option<bool> {
    // SAFETY: every x86-64 processor has SSE2.
    let excess: [u64; 2] = cast(unsafe { _mm_subs_epu16(load(a)?, load(b)?) });
    Some(excess[0] | excess[1] == 0)
}

#[inline(always)]
pub fn key<T: Lane>(cost: &[T]) -> Option<u64> {
    // SAFETY: every x86-64 processor has SSE2.
    let reversed: [u64; 2] = cast(unsafe { _mm_shufflelo_epi16::<0b00_01_10_11>(load(cost)?) });
    Some(reversed[0])
}
