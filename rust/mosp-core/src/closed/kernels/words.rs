//! Arithmetic on a vector of 16-bit lanes in one SSE2 register. Left to itself the compiler takes
//! so small an array apart. Each function returns `None` where it does not apply.

use std::arch::x86_64::*;

use bytemuck::{bytes_of, bytes_of_mut, cast, cast_slice, cast_slice_mut};

use crate::cost::{Cost, Lane};

#[inline(always)]
fn load<C: Cost>(cost: &C) -> Option<__m128i> {
    if C::Lane::BITS != 16 || C::LEN > 8 {
        return None;
    }
    let mut words = [0u64; 2];
    bytes_of_mut(&mut words)[..size_of::<C>()].copy_from_slice(cast_slice(cost.lanes()));
    Some(cast(words))
}

#[inline(always)]
pub fn plus<C: Cost>(a: &C, b: &C) -> Option<C> {
    // SAFETY: every x86-64 processor has SSE2.
    let sum: [u64; 2] = cast(unsafe { _mm_adds_epu16(load(a)?, load(b)?) });
    let mut cost = C::ZERO;
    cast_slice_mut(cost.lanes_mut()).copy_from_slice(&bytes_of(&sum)[..size_of::<C>()]);
    Some(cost)
}

#[inline(always)]
pub fn dominates<C: Cost>(a: &C, b: &C) -> Option<bool> {
    // SAFETY: every x86-64 processor has SSE2.
    let excess: [u64; 2] = cast(unsafe { _mm_subs_epu16(load(a)?, load(b)?) });
    Some(excess[0] | excess[1] == 0)
}

#[inline(always)]
pub fn key<C: Cost>(cost: &C) -> Option<u64> {
    // SAFETY: every x86-64 processor has SSE2.
    let reversed: [u64; 2] = cast(unsafe { _mm_shufflelo_epi16::<0b00_01_10_11>(load(cost)?) });
    Some(reversed[0])
}
