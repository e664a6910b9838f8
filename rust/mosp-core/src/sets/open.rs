//! OPEN: a priority queue in exact lexicographic order of f.
//!
//! It is a radix heap on [`Vector::key`], one byte a level, so its cost does not depend on the range
//! of the costs. A small bucket is sorted instead of split further. Keys at or below the current
//! position, which ties and inconsistent heuristics produce, go to an ordinary binary heap.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::iter::successors;
use std::ops::Range;

use super::kernels::prefetch;
use super::lane::Lane;
use super::vector::Vector;
use crate::model::{bytes, push, reserve};

/// Entries in a chunk. Buckets are chains of chunks from one pool.
const CHUNK: usize = 16;
/// A bucket of no more entries is sorted, and not split.
const SORTED: usize = 3 * CHUNK;
/// Up to so many, an insertion sort is quickest.
const FEW: usize = 4;
const DIGITS: usize = 256;
const BUCKETS: usize = 8 * DIGITS;

/// Ordered so that the lexicographically smallest f is the greatest entry.
#[derive(Clone, Copy)]
struct Entry<C, X>(C, X);

impl<C: Vector, X> Ord for Entry<C, X> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.lex_cmp(&self.0)
    }
}

impl<C: Vector, X> PartialOrd for Entry<C, X> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Vector, X> PartialEq for Entry<C, X> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<C: Vector, X> Eq for Entry<C, X> {}

pub struct Open<C, X> {
    /// Every key in a bucket is above this, and none in `batch` or `late` is.
    position: u64,
    /// Sorted, with the next entry last.
    batch: Vec<Entry<C, X>>,
    late: BinaryHeap<Entry<C, X>>,
    /// For each bucket, one past its newest slot in `pool`, or 0 when it is empty.
    ends: Box<[u32; BUCKETS]>,
    occupied: [u64; BUCKETS / 64],
    occupied_words: u32,
    pool: Vec<Entry<C, X>>,
    /// For each chunk, the end of the chunk before it in its bucket, or 0.
    previous: Vec<u32>,
    free: Vec<u32>,
}

impl<C: Vector, X: Copy> Open<C, X> {
    pub fn new() -> Self {
        Self {
            position: 0,
            batch: Vec::new(),
            late: BinaryHeap::new(),
            ends: Box::new([0; BUCKETS]),
            occupied: [0; BUCKETS / 64],
            occupied_words: 0,
            pool: Vec::new(),
            previous: Vec::new(),
            free: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, f: C, item: X) {
        let key = f.key();
        if key > self.position {
            self.file(key, Entry(f, item));
        } else {
            self.batch.push(Entry(f, item));
            self.restore_batch();
        }
    }

    /// Moves the newest entry of `batch` to `late` unless it is in order. Cold paths take no entry
    /// as an argument: that would make every insertion copy its entry through the stack.
    #[inline(never)]
    fn restore_batch(&mut self) {
        if matches!(&self.batch[..], [.., next, newest] if next > newest) {
            self.late.extend(self.batch.pop());
        }
    }

    /// The entry that is likely to be popped after `skipped` others.
    #[inline(always)]
    pub fn upcoming(&self, skipped: usize) -> Option<&X> {
        self.batch.iter().nth_back(skipped).map(|entry| &entry.1)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(C, X)> {
        if !self.late.is_empty() {
            self.admit_late();
        } else if self.batch.is_empty() {
            self.refill();
        }
        self.batch.pop().map(|Entry(f, item)| (f, item))
    }

    /// Moves the best late entry to the end of `batch` if it is the next of all.
    #[inline(never)]
    fn admit_late(&mut self) {
        if self.late.peek() >= self.batch.last() {
            self.batch.extend(self.late.pop());
        }
    }

    pub fn bytes(&self) -> usize {
        let late = self.late.capacity() * size_of::<Entry<C, X>>();
        late + bytes(&self.batch) + bytes(&self.pool) + bytes(&self.previous) + bytes(&self.free)
    }

    /// Puts an entry in the bucket of the highest byte in which it differs from the position.
    #[inline(always)]
    fn file(&mut self, key: u64, entry: Entry<C, X>) {
        let level = ((key ^ self.position) | 1).ilog2() as usize / 8;
        let bucket = level * DIGITS + (key >> (8 * level)) as usize % DIGITS;
        let mut slot = self.ends[bucket] as usize;
        if slot.is_multiple_of(CHUNK) {
            let chunk = match self.free.pop() {
                Some(chunk) => chunk,
                None => {
                    push(&mut self.pool, entry);
                    self.fill_chunk()
                }
            } as usize;
            self.previous[chunk] = slot as u32;
            self.occupied[bucket / 64] |= 1 << (bucket % 64);
            self.occupied_words |= 1 << (bucket / 64);
            slot = chunk * CHUNK;
        }
        self.pool[slot] = entry;
        self.ends[bucket] = slot as u32 + 1;
    }

    /// Completes the chunk that the last entry of `pool` begins.
    #[cold]
    fn fill_chunk(&mut self) -> u32 {
        reserve(&mut self.pool, CHUNK);
        self.pool.extend([self.pool[self.pool.len() - 1]; CHUNK - 1]);
        push(&mut self.previous, 0)
    }

    /// Moves the smallest entries into the empty `batch`, if there are any.
    #[inline(always)]
    fn refill(&mut self) {
        while self.occupied_words != 0 {
            let word = self.occupied_words.trailing_zeros() as usize;
            let bucket = (word * 64 + self.occupied[word].trailing_zeros() as usize) % BUCKETS;
            self.occupied[word] &= self.occupied[word] - 1;
            self.occupied_words &= !(u32::from(self.occupied[word] == 0) << word);

            let end = std::mem::take(&mut self.ends[bucket]) as usize;
            let chunk = (end - 1) / CHUNK;
            if self.previous[chunk] == 0 && end - chunk * CHUNK <= FEW {
                self.take_few(chunk * CHUNK..end);
                return self.free.push(chunk as u32);
            }
            let earlier = |&end: &usize| {
                Some(self.previous[(end - 1) / CHUNK] as usize).filter(|&it| it != 0)
            };
            if successors(Some(end), earlier).nth(SORTED / CHUNK).is_none() {
                return self.take_sorted(end);
            }
            self.split(end, 8 * (bucket / DIGITS));
            if !self.batch.is_empty() {
                return;
            }
        }
    }

    /// An insertion sort from `pool` into `batch`.
    #[inline(always)]
    fn take_few(&mut self, slots: Range<usize>) {
        for entry in &self.pool[slots] {
            self.batch.extend_from_slice(std::slice::from_ref(entry));
            let mut at = self.batch.len() - 1;
            while at > 0 && self.batch[at - 1] > *entry {
                self.batch.swap(at - 1, at);
                at -= 1;
            }
        }
        self.position = self.batch[0].0.key();
    }

    /// Moves a small bucket into `batch`. Counting the greater keys of each takes no branch to guess.
    #[inline(always)]
    fn take_sorted(&mut self, mut end: usize) {
        let (mut keys, mut slots, mut count) = ([-1i64; SORTED], [0u32; SORTED], 0);
        while end != 0 {
            let chunk = (end - 1) / CHUNK;
            for slot in (chunk * CHUNK..end).rev() {
                // The keys of a bucket have the same first byte. Of equal ones, the newest comes first.
                keys[count] = (self.pool[slot].0.key() << 8 >> 1 | count as u64) as i64;
                slots[count] = slot as u32;
                count += 1;
            }
            end = self.previous[chunk] as usize;
            self.free.push(chunk as u32);
        }
        self.batch.resize(count, self.pool[slots[0] as usize]);
        let blocks = &keys.as_chunks::<8>().0[..count.div_ceil(8)];
        for (&key, &slot) in keys[..count].iter().zip(&slots) {
            let greater = blocks
                .iter()
                .map(|block| block.iter().map(|&it| usize::from(it > key)).sum::<usize>());
            self.batch[greater.sum::<usize>()] = self.pool[slot as usize];
        }
        if C::LEN * C::Lane::BITS > 64 && !self.batch.is_sorted() {
            self.batch.sort();
        }
        self.position = self.batch[0].0.key();
    }

    /// Files a bucket's entries by their bytes below `shift`. Those of its least key go to `batch`.
    #[inline(never)]
    fn split(&mut self, mut end: usize, shift: usize) {
        self.position = self.pool[end - 1].0.key() >> shift << shift;
        while end != 0 {
            let chunk = (end - 1) / CHUNK;
            if let Some(next) = (self.previous[chunk] as usize).checked_sub(CHUNK) {
                self.pool[next..][..CHUNK].iter().step_by(2).for_each(prefetch);
            }
            for slot in chunk * CHUNK..end {
                let entry = self.pool[slot];
                match entry.0.key() {
                    key if key == self.position => _ = push(&mut self.batch, entry),
                    key => self.file(key, entry),
                }
            }
            end = self.previous[chunk] as usize;
            self.free.push(chunk as u32);
        }
        self.batch.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use proptest::prelude::*;

    use super::*;
    use crate::sets::Lane;
    use crate::tests::seeded;

    /// `None` pops. Keys may fall below the last one popped.
    fn agrees_with_a_heap<C: Vector + Ord>(steps: &[Option<[u64; 8]>]) {
        let (mut open, mut heap) = (Open::<C, C>::new(), BinaryHeap::new());
        for step in steps.iter().chain(&vec![None; steps.len() + 1]) {
            if let Some(values) = step {
                let f = C::from_fn(|i| Lane::narrow(values[i]));
                open.insert(f, f);
                heap.push(Reverse(f));
            } else {
                assert_eq!(open.pop(), heap.pop().map(|Reverse(f)| (f, f)));
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn pops_in_lexicographic_order(
            steps in prop_oneof![Just(2), Just(600), Just(70_000), Just(u64::MAX)]
                .prop_flat_map(|range| {
                    let step = prop::option::weighted(0.8, prop::array::uniform8(0..range));
                    prop::collection::vec(step, 0..600)
                }),
        ) {
            agrees_with_a_heap::<[u16; 8]>(&steps);
            agrees_with_a_heap::<[u32; 2]>(&steps);
            agrees_with_a_heap::<[u64; 4]>(&steps);
        }
    }
}
