//! The fallback, in plain Rust that the compiler can vectorise for its baseline target.

use bytemuck::cast_slice;

use super::super::lane::Lane;
use super::compare::Compare;
use super::compiled::{Kernels, compile_kernels};
use super::line::{Line, per_line};
use super::scan;
use super::store::Store;

pub(super) struct Portable;

impl<T: Lane> Compare<T> for Portable {
    #[inline(always)]
    unsafe fn at_most(lines: &[Line], bounds: &[T]) -> u32 {
        let mut excess = [T::ZERO; per_line::<u16>()];
        let excess = &mut excess[..per_line::<T>()];
        for (line, &bound) in lines.iter().zip(bounds) {
            for (excess, &value) in excess.iter_mut().zip(cast_slice::<_, T>(&line.0)) {
                *excess = excess.plus(value.minus(bound));
            }
        }
        if !excess.iter().fold(false, |any, &excess| any | (excess == T::ZERO)) {
            return 0;
        }
        excess.iter().rev().fold(0, |bits, &excess| bits << 1 | u32::from(excess == T::ZERO))
    }
}

compile_kernels!(portable, Portable);
