//! Compiles a search loop once for each instruction set, with the scan of small sets inside it.
//! Most checks read a block or two, and a call through a pointer would cost more than they do.

use std::marker::PhantomData;

use super::super::vector::Vector;
use super::compare::Lanes;
use super::compiled::Kernels;
use super::index::INDEX_BLOCKS;
use super::line::{Line, per_line};
use super::scan::ANY;
use super::store::Store;
use super::vectorised::Vectorised;
use super::wide::{self, Rest, Words};
use crate::model::{Isa, Level};

/// How a loop reaches the kernels. Each compares the `k` lanes of `cost` from `SKIP` on.
pub trait Scan: Copy {
    /// The newest blocks that [`glance`](Self::glance) reads.
    const GLANCED: usize;
    /// There are at most so many objectives.
    const OBJECTIVES: usize = usize::MAX;

    /// Whether one of the newest members dominates Tr(`cost`). It takes no branch on the data, so
    /// the glances of one expansion overlap.
    fn glance<C: Vector>(self, store: &Store, k: usize, cost: &C) -> bool;

    /// [`Kernels::find`]. It may leave out the newest `done` blocks.
    fn find<C: Vector, const SKIP: usize>(
        self,
        kernels: &Kernels<C::Lane>,
        set: (&Store, usize),
        from_and_done: (usize, usize),
        cost: &C,
    ) -> Option<usize>;

    /// Whether no lane of `lower` is above that of `upper`.
    #[inline(always)]
    fn within(self, lower: &Words, upper: &Words) -> bool {
        wide::within(lower, upper)
    }

    /// Adds `value` times `weights`, which are fractions of 2^16, rounding down and saturating.
    #[inline(always)]
    fn weigh(self, words: &mut Words, weights: &Words, value: u16) {
        wide::weigh(words, weights, value)
    }

    /// Takes `arc`, whose costs are the bits of floats, in the sums where the way on from `beyond`
    /// is then better, and returns a bit for each of those. Sums are rounded down.
    #[inline(always)]
    fn relax(
        self,
        rest: &mut Rest,
        beyond: &[f32; 8],
        weights: &[[f32; 8]],
        arc: (u32, &[u32]),
    ) -> u32 {
        wide::relax(rest, beyond, weights, arc)
    }
}

/// By a call, from code that is compiled for any processor.
#[derive(Clone, Copy)]
pub struct Call;

impl Scan for Call {
    const GLANCED: usize = 0;

    #[inline(always)]
    fn glance<C: Vector>(self, _: &Store, _: usize, _: &C) -> bool {
        false
    }

    #[inline(always)]
    fn find<C: Vector, const SKIP: usize>(
        self,
        kernels: &Kernels<C::Lane>,
        (store, k): (&Store, usize),
        (from, _): (usize, usize),
        cost: &C,
    ) -> Option<usize> {
        // Lending a copy lets the caller keep its vector in a register.
        kernels.find(store, from, &{ *cost }.lanes()[SKIP..][..k])
    }
}

/// Made only by [`specialise`], on a processor that has `S`, for `D` objectives or [`ANY`] number.
#[derive(Clone, Copy)]
struct Inline<S, const D: usize>(PhantomData<S>);

impl<S: Lanes, const D: usize> Inline<S, D> {
    /// `k`, as a constant where it can be one.
    #[inline(always)]
    fn lanes<const SKIP: usize>(k: usize) -> usize {
        debug_assert!(D == ANY || k + SKIP == D);
        if D == ANY { k } else { D - SKIP }
    }

    /// The members of a block, which is `lines`, that dominate `cost`.
    #[inline(always)]
    fn hits<C: Vector, const SKIP: usize>(self, lines: &[Line], cost: &C) -> u32 {
        // A wider cost type serves more objectives than half its lanes: that much unrolls.
        assert!(C::LEN == 2 || lines.len() > C::LEN / 2 - SKIP);
        // SAFETY: an `Inline<S>` exists only on a processor that has `S`.
        unsafe { C::Lane::at_most::<S>(lines, &cost.lanes()[SKIP..]) }
    }
}

impl<S: Lanes, const D: usize> Scan for Inline<S, D> {
    const GLANCED: usize = 2;
    const OBJECTIVES: usize = if D == ANY { usize::MAX } else { D };

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn within(self, lower: &Words, upper: &Words) -> bool {
        // SAFETY: an `Inline<S>` exists only on a processor that has `S`, and so AVX2.
        unsafe { wide::avx2::within(lower, upper) }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn weigh(self, words: &mut Words, weights: &Words, value: u16) {
        // SAFETY: an `Inline<S>` exists only on a processor that has `S`, and so AVX2.
        unsafe { wide::avx2::weigh(words, weights, value) }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn relax(
        self,
        rest: &mut Rest,
        beyond: &[f32; 8],
        weights: &[[f32; 8]],
        arc: (u32, &[u32]),
    ) -> u32 {
        // SAFETY: an `Inline<S>` exists only on a processor that has `S`, and so AVX2.
        unsafe { wide::avx2::relax(rest, beyond, weights, arc) }
    }

    #[inline(always)]
    fn glance<C: Vector>(self, store: &Store, k: usize, cost: &C) -> bool {
        if store.len == 0 {
            return false;
        }
        let k = Self::lanes::<1>(k);
        // A block of the narrowest lanes holds so many that this branch is seldom in doubt.
        if size_of::<C::Lane>() == 2 && store.len as usize <= per_line::<C::Lane>() {
            return self.hits::<C, 1>(&store.lines[..k], cost) != 0;
        }
        let end = (store.len as usize).div_ceil(per_line::<C::Lane>()) * k;
        let lines = &store.lines[..end];
        let (newest, before) = (&lines[end - k..], &lines[end.saturating_sub(2 * k)..][..k]);
        self.hits::<C, 1>(newest, cost) | self.hits::<C, 1>(before, cost) != 0
    }

    #[inline(always)]
    fn find<C: Vector, const SKIP: usize>(
        self,
        kernels: &Kernels<C::Lane>,
        (store, k): (&Store, usize),
        (from, done): (usize, usize),
        cost: &C,
    ) -> Option<usize> {
        let (k, per_line) = (Self::lanes::<SKIP>(k), per_line::<C::Lane>());
        let blocks = from / per_line..(store.len as usize).div_ceil(per_line).saturating_sub(done);
        if blocks.len() > INDEX_BLOCKS {
            return Call.find::<C, SKIP>(kernels, (store, k), (from, done), cost);
        }
        for block in blocks.rev() {
            let hits = self.hits::<C, SKIP>(&store.lines[block * k..][..k], cost);
            if hits != 0 {
                let slot = block * per_line + hits.ilog2() as usize;
                return (slot >= from).then_some(slot);
            }
        }
        None
    }
}

/// A loop that is worth compiling for each instruction set. `run`, and all that it calls on the
/// way to a check, must be `#[inline(always)]`.
pub trait Loop {
    type Output;
    fn run<S: Scan>(self, scan: S) -> Self::Output;
}

/// Runs `work`, whose sets hold `C`, as compiled for `isa` and if they are few for `objectives`.
#[inline(always)]
pub fn specialise<C: Vector, L: Loop>(isa: Isa, objectives: usize, work: L) -> L::Output {
    // Wider cost types are too rare to be worth their compile time.
    if const { C::LEN > 8 } {
        called(work)
    } else if const { C::LEN == 4 } {
        if objectives == 3 { on::<L, 3>(isa, work) } else { on::<L, 4>(isa, work) }
    } else if const { C::LEN == 8 } && objectives == 5 {
        on::<L, 5>(isa, work)
    } else {
        on::<L, ANY>(isa, work)
    }
}

#[inline(never)]
fn called<L: Loop>(work: L) -> L::Output {
    work.run(Call)
}

fn on<L: Loop, const D: usize>(isa: Isa, work: L) -> L::Output {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
    fn avx512<L: Loop, const D: usize>(work: L) -> L::Output {
        work.run(Inline::<super::x86::Avx512, D>(PhantomData))
    }
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn avx2<L: Loop, const D: usize>(work: L) -> L::Output {
        work.run(Inline::<super::x86::Avx2, D>(PhantomData))
    }
    match isa.level() {
        // SAFETY: an `Isa` is proof that the processor has its features.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { avx512::<L, D>(work) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { avx2::<L, D>(work) },
        #[cfg(target_arch = "aarch64")]
        Level::Neon => work.run(Inline::<super::neon::Neon, D>(PhantomData)),
        _ => called(work),
    }
}
