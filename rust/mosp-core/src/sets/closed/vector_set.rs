//! The general set: appended to in O(1), scanned newest first, purged of dominated members only
//! when it runs out of room, and indexed once it is large.

use bytemuck::cast_slice_mut;

use super::super::kernels::Scan;
use super::super::kernels::{
    GROUP, INDEX_BLOCKS, Index, Kernels, Line, Store, Vectorised, per_line,
};
use super::super::vector::Vector;
use crate::model::Isa;

/// Purging compares each member with all later ones, and must not hold up a limit or Ctrl-C.
const PURGE_LIMIT: usize = 1 << 15;

/// What all the sets of one kind in a search share.
pub struct Family<T> {
    pub(super) kernels: Kernels<T>,
    /// How many lanes the sets compare.
    pub(super) k: usize,
    purged: bool,
    bytes: usize,
}

impl<T: Vectorised> Family<T> {
    /// Sets of Tr(v), which may drop a member that a later one dominates.
    pub fn truncated(isa: Isa, objectives: usize) -> Self {
        Self::new(isa, objectives.max(2) - 1, true)
    }

    /// The same for sets that are emptied too soon for dropping members to pay.
    pub fn short_lived(isa: Isa, objectives: usize) -> Self {
        Self { purged: false, ..Self::truncated(isa, objectives) }
    }

    /// Sets of whole vectors, in which a member keeps its slot.
    pub fn full(isa: Isa, objectives: usize) -> Self {
        Self::new(isa, objectives, false)
    }

    fn new(isa: Isa, k: usize, purged: bool) -> Self {
        Self { kernels: T::kernels(isa, k), k, purged, bytes: 0 }
    }

    /// The memory that the family's sets have allocated. If sets pass between families, only the
    /// wrapping sum over them all is meaningful.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

#[derive(Default)]
pub struct VectorSet(pub(super) Store);

impl VectorSet {
    pub fn len(&self) -> usize {
        self.0.len as usize
    }

    /// In a set of whole vectors, the slot of a member at or after slot `from` that weakly
    /// dominates `cost`.
    #[inline(always)]
    pub fn find<C: Vector>(
        &self,
        scan: impl Scan,
        family: &Family<C::Lane>,
        cost: &C,
        from: usize,
    ) -> Option<usize> {
        self.find_by::<C, 0>(scan, family, cost, from)
    }

    #[inline(always)]
    pub(super) fn find_by<C: Vector, const SKIP: usize>(
        &self,
        scan: impl Scan,
        family: &Family<C::Lane>,
        cost: &C,
        from: usize,
    ) -> Option<usize> {
        debug_assert!(SKIP == 1 || !family.purged);
        if from >= self.len() {
            return None;
        }
        scan.find::<C, SKIP>(&family.kernels, (&self.0, family.k), (from, 0), cost)
    }

    /// Adds to a set of whole vectors.
    #[inline(always)]
    pub fn push<C: Vector>(&mut self, family: &mut Family<C::Lane>, cost: &C) {
        self.push_from::<C, 0>(family, cost);
    }

    #[inline(always)]
    pub(super) fn push_from<C: Vector, const SKIP: usize>(
        &mut self,
        family: &mut Family<C::Lane>,
        cost: &C,
    ) {
        let (k, per_line) = (family.k, per_line::<C::Lane>());
        if self.len() * k == self.0.lines.len() * per_line {
            self.make_room(family);
        }
        let slot = self.len();
        let block = &mut self.0.lines[slot / per_line * k..][..k];
        for (line, &value) in block.iter_mut().zip(&cost.lanes()[SKIP..]) {
            cast_slice_mut(&mut line.0)[slot % per_line] = value;
        }
        self.0.len += 1;
        self.0.appended += 1;
        if self.0.index.is_some() && self.len().is_multiple_of(GROUP) {
            family.kernels.mark(&mut self.0, k);
        }
    }

    /// Removes all members, and keeps the room of a small set.
    #[inline(always)]
    pub(super) fn empty<T: Vectorised>(&mut self, family: &mut Family<T>) {
        if self.0.index.is_some() {
            family.bytes = family.bytes.wrapping_sub(std::mem::take(&mut self.0).bytes());
        }
        // An empty first lane is enough to make a slot dominate nothing.
        for block in 0..self.len().div_ceil(per_line::<T>()) {
            self.0.lines[block * family.k] = Line::EMPTY;
        }
        (self.0.len, self.0.appended, self.0.purged) = (0, 0, 0);
    }

    /// Empties a slot. The index may go on pointing at it, since it only names candidates.
    pub fn erase<T: Vectorised>(&mut self, family: &Family<T>, slot: usize) {
        self.0.set(family.k, slot, 0, T::MAX);
    }

    #[inline(never)]
    fn make_room<T: Vectorised>(&mut self, family: &mut Family<T>) {
        let (store, k) = (&mut self.0, family.k);
        family.bytes = family.bytes.wrapping_sub(store.bytes());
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
            let index =
                Index::new((len, blocks), k, |slot, column| store.get::<T>(k, slot, column));
            store.index = Some(Box::new(index));
            family.kernels.mark(store, k);
        }
        family.bytes = family.bytes.wrapping_add(store.bytes());
    }
}
