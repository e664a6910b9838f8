//! The kernels as functions that are compiled for one instruction set.

use super::store::Store;

/// Kernels for one `Isa`, which is the proof that calling them is safe.
pub struct Kernels<T> {
    pub(super) find: unsafe fn(&Store, usize, &[T]) -> Option<usize>,
    pub(super) purge: unsafe fn(&mut Store, usize),
    pub(super) mark: unsafe fn(&mut Store, usize),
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
pub(super) use compile_kernels;
