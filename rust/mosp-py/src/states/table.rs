//! Finds states by their hashes, with linear probing.
//!
//! A look-up spends most of its time waiting for memory. No library's table lets us ask for a slot
//! ahead of time, so that it arrives while the user's function makes the next move.

use mosp_core::{bytes, prefetch};

/// The upper half of a mixed hash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tag(u32);

impl Tag {
    pub fn new(hash: isize) -> Self {
        // Python's hash of a number is that number.
        Self(((hash as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32)
    }
}

pub struct Table {
    /// Each a tag and a state, which is 0 in an empty slot. Their number is a power of two.
    slots: Vec<[u32; 2]>,
    len: usize,
}

impl Table {
    pub fn new() -> Self {
        Self { slots: vec![[0; 2]; 64], len: 0 }
    }

    /// The slots are in the order of their tags, so doubling them reads and writes memory in order.
    fn home(&self, Tag(tag): Tag) -> usize {
        (u64::from(tag) << 32 >> (64 - self.slots.len().ilog2())) as usize
    }

    fn probe(&self, tag: Tag) -> impl Iterator<Item = usize> + use<> {
        let mask = self.slots.len() - 1;
        (self.home(tag)..).map(move |slot| slot & mask)
    }

    pub fn prefetch(&self, tag: Tag) {
        prefetch(&self.slots[self.home(tag)]);
    }

    /// The states that have `tag`.
    pub fn candidates(&self, tag: Tag) -> impl Iterator<Item = u32> {
        let filled = self.probe(tag).map(|slot| self.slots[slot]).take_while(|it| it[1] != 0);
        filled.filter(move |it| it[0] == tag.0).map(|it| it[1])
    }

    /// `state` is new, and not 0.
    pub fn insert(&mut self, tag: Tag, state: u32) {
        self.len += 1;
        if 8 * self.len > 5 * self.slots.len() {
            let doubled = vec![[0; 2]; 2 * self.slots.len()];
            let old = std::mem::replace(&mut self.slots, doubled);
            old.into_iter().filter(|it| it[1] != 0).for_each(|it| self.place(Tag(it[0]), it[1]));
        }
        self.place(tag, state);
    }

    fn place(&mut self, tag: Tag, state: u32) {
        let empty = self.probe(tag).find(|&slot| self.slots[slot][1] == 0);
        self.slots[empty.expect("the table is never full")] = [tag.0, state];
    }

    /// It may be about to double, and then needs the room of three.
    pub fn bytes(&self) -> usize {
        3 * bytes(&self.slots)
    }
}
