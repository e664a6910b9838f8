//! The kernels, written once over [`Compare`]. They are inlined into a function that enables the
//! instruction set, so they use no closures, which would be compiled without it.
//!
//! # Safety
//! Every function here needs the processor to have the instruction set of `S`, and nothing else.

use bytemuck::{cast, cast_ref, cast_slice, cast_slice_mut};

use super::super::lane::Lane;
use super::compare::Compare;
use super::index::{BINS, GROUP, Index, PAGE_GROUPS};
use super::line::per_line;
use super::store::Store;
use crate::model::MAX_OBJECTIVES;

/// The value of `K` that leaves the number of lanes to run time.
pub const ANY: usize = 0;

/// The newest member of `block` that dominates `cost`.
#[inline(always)]
unsafe fn in_block<T: Lane, S: Compare<T>>(
    store: &Store,
    block: usize,
    cost: &[T],
) -> Option<usize> {
    let lines = &store.lines[block * cost.len()..][..cost.len()];
    // SAFETY: the caller vouches for `S`.
    let hits = unsafe { S::at_most(lines, cost) };
    Some(block * per_line::<T>() + hits.checked_ilog2()? as usize)
}

/// Members are tried newest first, so a first hit before `from` means that there is none after it.
#[inline(always)]
pub(super) unsafe fn find<T: Lane, S: Compare<T> + Compare<u32>, const K: usize>(
    store: &Store,
    from: usize,
    cost: &[T],
) -> Option<usize> {
    let cost = if K == ANY { cost } else { &cost[..K] };
    let indexed = store.index.as_ref().map_or(0, |index| index.groups * GROUP);
    // A few blocks are quicker to scan than to look up.
    let first = if from + 2 * per_line::<T>() < indexed { indexed } else { from };
    for block in (first / per_line::<T>()..(store.len as usize).div_ceil(per_line::<T>())).rev() {
        // SAFETY: the caller vouches for `S`.
        if let Some(slot) = unsafe { in_block::<T, S>(store, block, cost) } {
            return (slot >= from).then_some(slot);
        }
    }
    match &store.index {
        // SAFETY: the caller vouches for `S`.
        Some(index) if from < first => unsafe { in_index::<T, S>(store, index, from, cost) },
        _ => None,
    }
}

#[inline(always)]
unsafe fn in_index<T: Lane, S: Compare<T> + Compare<u32>>(
    store: &Store,
    index: &Index,
    from: usize,
    cost: &[T],
) -> Option<usize> {
    let mut rows = [0; MAX_OBJECTIVES];
    for (column, &value) in cost.iter().enumerate() {
        let mut bin = 0;
        for &cuts in index.cut_lines::<T>(column) {
            // SAFETY: the caller vouches for `S`.
            bin += unsafe { S::at_most(&[cuts], &[value]) }.count_ones() as usize;
        }
        rows[column] = index.row(column, bin);
    }
    for page in (from / GROUP / PAGE_GROUPS..index.groups.div_ceil(PAGE_GROUPS)).rev() {
        let mut candidates = [u32::MAX; PAGE_GROUPS];
        for &row in &rows[..cost.len()] {
            let marks: &[u32; PAGE_GROUPS] = cast_ref(&index.rows[row + page]);
            for group in 0..PAGE_GROUPS {
                candidates[group] &= marks[group];
            }
        }
        // SAFETY: the caller vouches for `S`.
        let mut groups =
            !unsafe { S::at_most(&[cast(candidates)], &[0u32]) } & ((1 << PAGE_GROUPS) - 1);
        while let Some(group) = groups.checked_ilog2() {
            groups ^= 1 << group;
            let mut members = candidates[group as usize % PAGE_GROUPS];
            while let Some(member) = members.checked_ilog2() {
                let offset = member as usize / per_line::<T>() * per_line::<T>();
                members &= (1 << offset) - 1;
                let first = (page * PAGE_GROUPS + group as usize) * GROUP + offset;
                // SAFETY: the caller vouches for `S`.
                let hit = unsafe { in_block::<T, S>(store, first / per_line::<T>(), cost) };
                if let Some(slot) = hit {
                    return (slot >= from).then_some(slot);
                }
            }
        }
    }
    None
}

#[inline(always)]
pub(super) unsafe fn purge<T: Lane, S: Compare<T> + Compare<u32>, const K: usize>(
    store: &mut Store,
    k: usize,
) {
    let k = if K == ANY { k } else { K };
    let (len, per_line, new) = (store.len as usize, per_line::<T>(), store.purged as usize);
    let mut cost = [T::ZERO; MAX_OBJECTIVES];
    let (cost, mut kept) = (&mut cost[..k], 0);
    // A block's survivors move together: a vector load that follows a store to its line stalls.
    for block in 0..len.div_ceil(per_line) {
        let (own, later) = store.lines[block * k..len.div_ceil(per_line) * k].split_at(k);
        let later = &later[(new / per_line).saturating_sub(block + 1) * k..];
        let mut survivors = 0u32;
        for lane in 0..per_line.min(len - block * per_line) {
            for (value, line) in cost.iter_mut().zip(own) {
                *value = cast_slice(&line.0)[lane];
            }
            // SAFETY: the caller vouches for `S`.
            let dominated = unsafe {
                if store.index.is_some() {
                    find::<T, S, K>(store, new.max(block * per_line + lane + 1), cost).is_some()
                } else {
                    // Scanning on is quicker than guessing wrong where the scan will end.
                    let mut hits = S::at_most(own, cost) >> lane >> 1;
                    for lines in later.chunks_exact(k) {
                        hits |= S::at_most(lines, cost);
                    }
                    hits != 0
                }
            };
            survivors |= u32::from(!dominated) << lane;
        }
        let lanes: &mut [T] = cast_slice_mut(&mut store.lines);
        while survivors != 0 {
            let from = block * k * per_line + survivors.trailing_zeros() as usize;
            let to = kept / per_line * k * per_line + kept % per_line;
            survivors &= survivors - 1;
            for column in 0..k {
                lanes[to + column * per_line] = lanes[from + column * per_line];
            }
            kept += 1;
        }
    }
    for slot in kept..len {
        store.set(k, slot, 0, T::MAX);
    }
    (store.len, store.purged) = (kept as u32, kept as u32);
}

#[inline(always)]
pub(super) unsafe fn mark<T: Lane, S: Compare<T>>(store: &mut Store, k: usize) {
    let Some(index) = &mut store.index else { return };
    let (groups, blocks) = (store.len as usize / GROUP, GROUP / per_line::<T>());
    for group in index.groups..groups {
        for column in 0..k {
            for bin in 0..BINS {
                let top = index.cut::<T>(column, bin).minus(T::narrow(1));
                let mut marks = 0;
                for block in 0..blocks {
                    let line = store.lines[(group * blocks + block) * k + column];
                    // SAFETY: the caller vouches for `S`.
                    marks |= unsafe { S::at_most(&[line], &[top]) } << (block * per_line::<T>());
                }
                let word = index.row(column, bin) * PAGE_GROUPS + group;
                cast_slice_mut(&mut index.rows)[word] = marks;
            }
        }
    }
    index.groups = groups;
}
