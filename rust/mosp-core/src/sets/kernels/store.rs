//! The memory layout of a set: blocks of vectors, one cache line an objective.

use bytemuck::{cast_slice, cast_slice_mut};

use super::super::lane::Lane;
use super::index::Index;
use super::line::{Line, per_line};
use crate::model::BLOCK_OVERHEAD;

/// Vectors of `k` lanes, oldest first. Block `b` is `lines[b * k..][..k]`.
#[derive(Default)]
pub struct Store {
    pub lines: Box<[Line]>,
    pub len: u32,
    /// How many vectors have ever been appended, purged ones included.
    pub appended: u32,
    /// The members that the last purge has left. None of them dominates an earlier one.
    pub purged: u32,
    pub index: Option<Box<Index>>,
}

impl Store {
    #[inline(always)]
    fn offset<T>(k: usize, slot: usize, column: usize) -> usize {
        (slot / per_line::<T>() * k + column) * per_line::<T>() + slot % per_line::<T>()
    }

    #[inline(always)]
    pub fn get<T: Lane>(&self, k: usize, slot: usize, column: usize) -> T {
        cast_slice(&self.lines)[Self::offset::<T>(k, slot, column)]
    }

    #[inline(always)]
    pub fn set<T: Lane>(&mut self, k: usize, slot: usize, column: usize, value: T) {
        cast_slice_mut(&mut self.lines)[Self::offset::<T>(k, slot, column)] = value;
    }

    pub fn resize(&mut self, lines: usize) {
        let mut resized = Vec::with_capacity(lines);
        resized.extend_from_slice(&self.lines[..lines.min(self.lines.len())]);
        resized.resize(lines, Line::EMPTY);
        self.lines = resized.into_boxed_slice();
    }

    pub fn bytes(&self) -> usize {
        let overhead = if self.lines.is_empty() { 0 } else { BLOCK_OVERHEAD };
        overhead + size_of_val(&*self.lines) + self.index.as_ref().map_or(0, |index| index.bytes())
    }
}
