//! The general set: appended to in O(1), scanned newest first, purged of dominated members only
//! when it runs out of room, and indexed once it is large.

use super::ClosedSet;
use super::index::{GROUP, Index};
use super::kernels::{Isa, Kernels, Vectorised, prefetch};
use super::store::{Store, per_line};
use crate::cost::Cost;

/// A set that outgrows this many blocks gets an index.
const INDEX_BLOCKS: usize = 8;
/// Purging compares each member with all later ones, and must not hold up a limit or Ctrl-C.
const PURGE_LIMIT: usize = 1 << 15;

/// What all the sets of one kind in a search share.
pub struct Family<T> {
    kernels: Kernels<T>,
    /// The sets compare lanes `skip..skip + k`.
    skip: usize,
    k: usize,
    purged: bool,
    bytes: usize,
}

impl<T: Vectorised> Family<T> {
    /// Sets of Tr(v), which may drop a member that a later one dominates.
    pub fn truncated(isa: Isa, objectives: usize) -> Self {
        Self::new(isa, 1, objectives.max(2) - 1, true)
    }

    /// Sets of whole vectors, in which a member keeps its slot.
    pub fn full(isa: Isa, objectives: usize) -> Self {
        Self::new(isa, 0, objectives, false)
    }

    fn new(isa: Isa, skip: usize, k: usize, purged: bool) -> Self {
        Self { kernels: T::kernels(isa, k), skip, k, purged, bytes: 0 }
    }

    /// The memory that the family's sets have allocated.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    fn compared<'a, C: Cost<Lane = T>>(&self, cost: &'a C) -> &'a [T] {
        &cost.lanes()[self.skip..][..self.k]
    }
}

#[derive(Default)]
pub struct VectorSet(Store);

impl VectorSet {
    pub fn len(&self) -> usize {
        self.0.len as usize
    }

    /// The slot of a member at or after slot `from` that weakly dominates `cost`.
    #[inline(always)]
    pub fn find<C: Cost>(&self, family: &Family<C::Lane>, cost: &C, from: usize) -> Option<usize> {
        if from >= self.len() {
            return None;
        }
        family.kernels.find(&self.0, from, family.compared(cost))
    }

    #[inline(always)]
    pub fn push<C: Cost>(&mut self, family: &mut Family<C::Lane>, cost: &C) {
        let k = family.k;
        if self.len() * k == self.0.lines.len() * per_line::<C::Lane>() {
            self.make_room(family);
        }
        let slot = self.len();
        for (column, &value) in family.compared(cost).iter().enumerate() {
            self.0.set(k, slot, column, value);
        }
        self.0.len += 1;
        self.0.appended += 1;
        if self.0.index.is_some() && self.len().is_multiple_of(GROUP) {
            family.kernels.mark(&mut self.0, k);
        }
    }

    /// Empties a slot. The index may go on pointing at it, since it only names candidates.
    pub fn erase<T: Vectorised>(&mut self, family: &Family<T>, slot: usize) {
        self.0.set(family.k, slot, 0, T::MAX);
    }

    #[inline(never)]
    fn make_room<T: Vectorised>(&mut self, family: &mut Family<T>) {
        let (store, k) = (&mut self.0, family.k);
        family.bytes -= store.bytes();
        if family.purged && (1..=PURGE_LIMIT).contains(&(store.len as usize)) {
            family.kernels.purge(store, k);
        }
        let len = store.len as usize;
        // Room in proportion to the size keeps purging amortised, and less of it a limit exact.
        let room = if len <= PURGE_LIMIT { len * 3 / 4 } else { len / 4 };
        let blocks = (len + room.max(1)).div_ceil(per_line::<T>());
        if blocks * k != store.lines.len() {
            store.resize(blocks * k);
        }
        store.index = None;
        if blocks > INDEX_BLOCKS {
            store.index = Some(Box::new(Index::new::<T>(store, k)));
            family.kernels.mark(store, k);
        }
        family.bytes += store.bytes();
    }
}

impl<C: Cost> ClosedSet<C> for VectorSet {
    type Stamp = u32;

    #[inline(always)]
    fn covers(&self, family: &Family<C::Lane>, cost: &C) -> bool {
        self.find(family, cost, 0).is_some()
    }

    /// Purging keeps the order, so whatever came after `stamp` is among the last members.
    #[inline(always)]
    fn covers_since(&self, family: &Family<C::Lane>, cost: &C, stamp: u32) -> bool {
        let from = self.0.len.saturating_sub(self.0.appended - stamp);
        self.find(family, cost, from as usize).is_some()
    }

    #[inline(always)]
    fn prefetch(&self, family: &Family<C::Lane>) {
        let newest = self.len().saturating_sub(1) / per_line::<C::Lane>() * family.k;
        if let Some(block) = self.0.lines.get(newest..newest + family.k) {
            block.iter().for_each(prefetch);
        }
    }

    #[inline(always)]
    fn stamp(&self) -> u32 {
        self.0.appended
    }

    #[inline(always)]
    fn stamp_at(insertions: u32) -> u32 {
        insertions
    }

    #[inline(always)]
    fn insert(&mut self, family: &mut Family<C::Lane>, cost: &C) {
        self.push(family, cost);
    }
}
