//! The vector kernels, and the choice among them. All the crate's `unsafe` is here.
//!
//! An instruction set supplies one operation, [`Compare::at_most`]. `scan` builds the kernels from
//! it, and each is compiled once for every instruction set, lane and small number of objectives.
#![allow(unsafe_code)]

mod inline;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod scan;
#[cfg(target_arch = "x86_64")]
pub mod words;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use inline::{Call, Loop, Scan, specialise};

use super::store::{Line, Store};
use crate::cost::Lane;
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    Neon,
    Avx2,
    Avx512,
}

const LEVELS: [(Level, &str); 4] = [
    (Level::Portable, "portable"),
    (Level::Neon, "neon"),
    (Level::Avx2, "avx2"),
    (Level::Avx512, "avx512"),
];

/// An instruction set that this processor has: there is no way to make one that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// From the portable fallback up to the best.
    pub fn available() -> impl Iterator<Item = Self> {
        LEVELS.into_iter().map(|(level, _)| Self(level)).filter(|isa| match isa.0 {
            Level::Portable => true,
            #[cfg(target_arch = "aarch64")]
            Level::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => x86::has_avx512(),
            _ => false,
        })
    }

    /// The best available one that is no higher than the one named.
    pub fn at_most(name: &str) -> Result<Self, Error> {
        let named = LEVELS.iter().find(|(_, known)| known.eq_ignore_ascii_case(name));
        let &(cap, _) = named.ok_or_else(|| Error::Isa(name.to_owned()))?;
        Ok(Self::available().filter(|isa| isa.0 <= cap).last().unwrap_or(Self(Level::Portable)))
    }

    pub fn name(self) -> &'static str {
        LEVELS[self.0 as usize].1
    }
}

impl Default for Isa {
    /// The fastest available one.
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        if x86::avx512_lowers_the_clock() && x86::has_avx2() {
            return Self(Level::Avx2);
        }
        Self::available().last().unwrap_or(Self(Level::Portable))
    }
}

/// Asks for the cache line of `item`, which is about to be read.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(item);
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

/// An instruction set that compares every kind of lane.
pub trait Lanes: Copy + Compare<u16> + Compare<u32> + Compare<u64> {}

impl<S: Copy + Compare<u16> + Compare<u32> + Compare<u64>> Lanes for S {}

/// Kernels for one [`Isa`], which is the proof that calling them is safe.
pub struct Kernels<T> {
    find: unsafe fn(&Store, usize, &[T]) -> Option<usize>,
    purge: unsafe fn(&mut Store, usize),
    mark: unsafe fn(&mut Store, usize),
}

impl<T> Kernels<T> {
    /// The slot of a member at or after `from` that weakly dominates `cost`.
    #[inline(always)]
    pub fn find(&self, store: &Store, from: usize, cost: &[T]) -> Option<usize> {
        // SAFETY: `Vectorised::kernels` chose the function for an `Isa` that the processor has.
        unsafe { (self.find)(store, from, cost) }
    }

    /// Removes the members that a later one dominates. The index is stale afterwards.
    pub fn purge(&self, store: &mut Store, k: usize) {
        // SAFETY: as in `find`.
        unsafe { (self.purge)(store, k) }
    }

    /// Brings the index up to the last whole group of members.
    pub fn mark(&self, store: &mut Store, k: usize) {
        // SAFETY: as in `find`.
        unsafe { (self.mark)(store, k) }
    }
}

/// Defines `$name(k)`, which gives the kernels of `scan` compiled with `$attribute` on `$isa`.
macro_rules! compile_kernels {
    ($name:ident, $isa:ty $(, #[$attribute:meta])?) => {
        pub(super) fn $name<T: Lane>(k: usize) -> Kernels<T>
        where
            $isa: Compare<T>,
        {
            $(#[$attribute])?
            unsafe fn find<T: Lane, const K: usize>(s: &Store, from: usize, cost: &[T]) -> Option<usize>
            where
                $isa: Compare<T>,
            {
                // SAFETY: the caller vouches for the instruction set.
                unsafe { scan::find::<T, $isa, K>(s, from, cost) }
            }
            $(#[$attribute])?
            unsafe fn purge<T: Lane, const K: usize>(store: &mut Store, k: usize)
            where
                $isa: Compare<T>,
            {
                // SAFETY: the caller vouches for the instruction set.
                unsafe { scan::purge::<T, $isa, K>(store, k) }
            }
            $(#[$attribute])?
            unsafe fn mark<T: Lane>(store: &mut Store, k: usize)
            where
                $isa: Compare<T>,
            {
                // SAFETY: the caller vouches for the instruction set.
                unsafe { scan::mark::<T, $isa>(store, k) }
            }
            fn of_size<T: Lane, const K: usize>() -> Kernels<T>
            where
                $isa: Compare<T>,
            {
                Kernels { find: find::<T, K>, purge: purge::<T, K>, mark: mark::<T> }
            }
            match k {
                2 => of_size::<T, 2>(),
                3 => of_size::<T, 3>(),
                4 => of_size::<T, 4>(),
                5 => of_size::<T, 5>(),
                6 => of_size::<T, 6>(),
                7 => of_size::<T, 7>(),
                _ => of_size::<T, { scan::ANY }>(),
            }
        }
    };
}
use compile_kernels;

/// A lane that has kernels on every instruction set.
pub trait Vectorised: Lane {
    /// The kernels for sets that compare `k` lanes.
    fn kernels(isa: Isa, k: usize) -> Kernels<Self>;

    /// # Safety
    /// As for [`Compare::at_most`], which this is.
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
                match isa.0 {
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
