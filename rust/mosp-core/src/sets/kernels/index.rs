//! A bitmap index that lets a dominance check pass over 512 vectors an instruction.
//!
//! Each objective is cut into [`BINS`] ranges at quantiles of the members. For each cut a row of
//! bits marks the members at or below it. Whatever dominates a vector is marked in the row of that
//! vector's bin in every objective, so the AND of those rows leaves a few blocks to check exactly.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::super::lane::Lane;
use super::line::{Line, per_line};

/// A set that outgrows this many blocks gets an index.
pub const INDEX_BLOCKS: usize = 8;
pub const BINS: usize = 32;
/// Members join the index in groups that fill one `u32` of each row.
pub const GROUP: usize = 32;
/// The groups whose bits fill one line of a row.
pub const PAGE_GROUPS: usize = per_line::<u32>();
const SAMPLE: usize = 64;

pub struct Index {
    /// For each objective, the ascending exclusive upper ends of its bins. The last is `MAX`.
    cuts: Box<[Line]>,
    /// The rows of objective 0, bin by bin, then those of objective 1, and so on.
    pub rows: Box<[Line]>,
    /// Lines in a row.
    pub pages: usize,
    /// Groups marked so far. Later members are scanned.
    pub groups: usize,
}

impl Index {
    /// An index with room for `blocks` and no marks. Its cuts suit the `len` members, which `get`
    /// gives by slot and column.
    pub fn new<T: Lane>(
        (len, blocks): (usize, usize),
        k: usize,
        get: impl Fn(usize, usize) -> T,
    ) -> Self {
        let mut cuts = vec![Line::EMPTY; k * BINS / per_line::<T>()];
        for (column, cuts) in cast_slice_mut::<_, T>(&mut cuts).chunks_mut(BINS).enumerate() {
            let mut sample: [T; SAMPLE] =
                std::array::from_fn(|i| get((i + 1) * (len - 1) / SAMPLE, column));
            sample.sort_unstable();
            // A common value such as zero takes one bin, and the others share what is left.
            let mut rest = &sample[..];
            for (bin, cut) in cuts.iter_mut().enumerate().take(BINS - 1) {
                let share = (rest.len() / (BINS - 1 - bin)).max(1);
                let Some(&value) = rest.get(share - 1) else { break };
                *cut = value.plus(T::narrow(1));
                rest = &rest[rest.iter().take_while(|&&other| other <= value).count()..];
            }
        }
        let pages = (blocks * per_line::<T>()).div_ceil(GROUP * PAGE_GROUPS);
        let rows = vec![Line::zeroed(); k * BINS * pages];
        Self { cuts: cuts.into(), rows: rows.into(), pages, groups: 0 }
    }

    #[inline(always)]
    pub fn cut_lines<T: Lane>(&self, column: usize) -> &[Line] {
        let lines = BINS / per_line::<T>();
        &self.cuts[column * lines..][..lines]
    }

    #[inline(always)]
    pub fn cut<T: Lane>(&self, column: usize, bin: usize) -> T {
        cast_slice(&self.cuts)[column * BINS + bin]
    }

    /// Where a row begins in `rows`.
    #[inline(always)]
    pub fn row(&self, column: usize, bin: usize) -> usize {
        (column * BINS + bin) * self.pages
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cuts) + size_of_val(&*self.rows)
    }
}
