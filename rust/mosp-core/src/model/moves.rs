//! The moves between the cells of a raster: which there are, and how they are numbered.

use std::sync::Arc;

use super::error::Error;
use super::sizes::MAX_NODES;

/// Rows and columns moved: straight, diagonally, and as a knight does. `way ^ 1` is the way back.
#[rustfmt::skip]
pub const WAYS: [(isize, isize); 16] = [
    (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1),
    (1, 2), (-1, -2), (1, -2), (-1, 2), (2, 1), (-2, -1), (2, -1), (-2, 1),
];
pub(super) const FIRST_DIAGONAL: usize = 4;
pub(super) const FIRST_KNIGHT: usize = 8;
/// The edges before a cell are counted once for so many cells.
const BLOCK: usize = 64;

/// For each cell, a bit for each way.
pub(super) type Exits = Arc<Vec<u16>>;

/// The shape of a raster. Cells are nodes, row after row. An edge is `ways` times its tail, plus its
/// place in [`WAYS`].
#[derive(Debug)]
pub struct Grid {
    pub columns: usize,
    /// 4, 8 or 16.
    pub ways: usize,
    /// Whether a diagonal move needs only its ends.
    pub cut_corners: bool,
    /// By row and way.
    pub lengths: Vec<f64>,
}

/// The two cells that a knight's move crosses, or that lie beside a diagonal one.
pub(super) fn passed(way: usize) -> [(isize, isize); 2] {
    match WAYS[way] {
        (down, right @ (-2 | 2)) => [(0, right / 2), (down, right / 2)],
        (down @ (-2 | 2), right) => [(down / 2, 0), (down / 2, right)],
        (down, right) => [(down, 0), (0, right)],
    }
}

impl Grid {
    pub(super) fn check(&self, cells: usize) -> Result<(), Error> {
        if cells > MAX_NODES {
            Err(Error::TooLarge)
        } else if ![4, 8, 16].contains(&self.ways) {
            Err(Error::Length("the ways"))
        } else if cells == 0 || cells * self.ways != self.lengths.len() * self.columns {
            Err(Error::Length("the open cells"))
        } else {
            Ok(())
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.lengths.len() / self.ways
    }

    pub(super) fn offset(&self, (down, right): (isize, isize)) -> isize {
        down * self.columns as isize + right
    }

    /// The moves whose cells are all `open`.
    pub(super) fn exits(&self, open: &[bool]) -> Vec<u16> {
        let mut exits = vec![0; open.len()];
        let first_wide = if self.cut_corners { FIRST_KNIGHT } else { FIRST_DIAGONAL };
        for row in 0..self.rows() {
            for (way, &(down, right)) in WAYS[..self.ways].iter().enumerate() {
                let len = self.columns.saturating_sub(right.unsigned_abs());
                if len == 0 || row.checked_add_signed(down).is_none_or(|it| it >= self.rows()) {
                    continue;
                }
                let first = row * self.columns + right.min(0).unsigned_abs();
                let run = |moved| &open[first.wrapping_add_signed(self.offset(moved))..][..len];
                let [from, to] = [(0, 0), (down, right)].map(run);
                let [one, other] = if way < first_wide { [from, to] } else { passed(way).map(run) };
                for (i, exits) in exits[first..][..len].iter_mut().enumerate() {
                    *exits |= u16::from(from[i] & to[i] & one[i] & other[i]) << way;
                }
            }
        }
        exits
    }

    /// `exits`, and then the ways in which each cell has a neighbour that can move to it.
    pub(super) fn both_sides(&self, exits: Exits) -> [Exits; 2] {
        let mut entries = vec![0; exits.len()];
        for (way, &moved) in WAYS[..self.ways].iter().enumerate() {
            let offset = self.offset(moved);
            let (tails, heads) = (offset.min(0).unsigned_abs(), offset.max(0).unsigned_abs());
            for (entry, exits) in entries.iter_mut().skip(heads).zip(exits.iter().skip(tails)) {
                *entry |= (exits >> way & 1) << (way ^ 1);
            }
        }
        let entries = if entries == *exits { exits.clone() } else { Arc::new(entries) };
        [exits, entries]
    }
}

/// The edges that a raster was made with. Their *ranks* count them in order, and outlast any closure.
#[derive(Debug)]
pub(super) struct Ranks {
    pub exits: Exits,
    ways: usize,
    /// The edges before each block of cells, and then all of them.
    before: Vec<u32>,
}

fn count(exits: &[u16]) -> u32 {
    exits.iter().map(|exits| exits.count_ones()).sum()
}

impl Ranks {
    pub fn new(exits: Exits, ways: usize) -> Self {
        let mut before = vec![0];
        for block in exits.chunks(BLOCK) {
            before.push(before[before.len() - 1] + count(block));
        }
        Self { exits, ways, before }
    }

    pub fn len(&self) -> usize {
        self.before[self.before.len() - 1] as usize
    }

    pub fn rank(&self, edge: u32) -> Option<u32> {
        let (cell, bit) = (edge as usize / self.ways, 1 << (edge as usize % self.ways));
        let exits = self.exits.get(cell).filter(|&exits| exits & bit != 0)?;
        let earlier = self.before[cell / BLOCK] + count(&self.exits[cell / BLOCK * BLOCK..cell]);
        Some(earlier + (exits & (bit - 1)).count_ones())
    }

    /// The cell and the way of the edge that has this `rank`.
    pub fn find(&self, rank: u32) -> Option<(usize, usize)> {
        let block = self.before.partition_point(|&before| before <= rank) - 1;
        let cells = block * BLOCK..self.exits.len();
        let ways = |cell: usize| ways_in(self.exits[cell]).map(move |way| (cell, way));
        cells.flat_map(ways).nth((rank - self.before[block]) as usize)
    }
}

#[inline(always)]
pub(super) fn ways_in(mut exits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let way = (exits != 0).then_some(exits.trailing_zeros() as usize);
        exits &= exits.wrapping_sub(1);
        way
    })
}
