//! A table over truncated costs: rows of the second lane, and columns of the third.

use super::ticks::{FAR, Ticks};

/// How one lane is cut into equal ranges. The last has no upper end.
#[derive(Clone, Copy, Default)]
struct Axis {
    shift: u32,
    last: u32,
}

impl Axis {
    #[inline(always)]
    fn holding(self, ticks: u32) -> u32 {
        (ticks >> self.shift).min(self.last)
    }

    /// The first range that lies at or above `ticks` whole. It may be past the last.
    #[inline(always)]
    fn above(self, ticks: u32) -> u32 {
        (ticks + (1 << self.shift) - 1) >> self.shift
    }

    fn top(self, range: u32) -> u32 {
        if range < self.last { ((range + 1) << self.shift) - 1 } else { FAR }
    }
}

#[derive(Clone, Copy)]
pub struct Cells {
    rows: Axis,
    columns: Axis,
}

impl Cells {
    /// At most `limit` cells, of which the last row and column begin at or beyond `extent`.
    pub fn new([_, rows, columns]: Ticks, limit: usize) -> Self {
        let cut = |extent: u32, shift: u32| Axis { shift, last: extent.div_ceil(1 << shift) };
        let mut cells = Self { rows: cut(rows, 0), columns: cut(columns, 0) };
        while u64::from(cells.rows.last + 1) * cells.width() as u64 > limit.max(4) as u64 {
            if cells.rows.last > cells.columns.last {
                cells.rows = cut(rows, cells.rows.shift + 1);
            } else {
                cells.columns = cut(columns, cells.columns.shift + 1);
            }
        }
        cells
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        self.columns.last as usize + 1
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        (self.rows.last as usize + 1) * self.width()
    }

    #[inline(always)]
    pub fn holding(self, cost: Ticks) -> usize {
        self.rows.holding(cost[1]) as usize * self.width() + self.columns.holding(cost[2]) as usize
    }

    /// The lowest cell that Tr(`cost`) dominates whole, or else the count of cells.
    #[inline(always)]
    pub fn above(self, cost: Ticks) -> u32 {
        let (row, column) = (self.rows.above(cost[1]), self.columns.above(cost[2]));
        let within = (row <= self.rows.last) & (column <= self.columns.last);
        let cell = row.wrapping_mul(self.columns.last + 1).wrapping_add(column);
        if within { cell } else { self.count() as u32 }
    }

    /// The greatest cost in `cell` whose first lane is `height`.
    pub fn corner(self, cell: usize, height: u32) -> Ticks {
        let (row, column) = (cell / self.width(), cell % self.width());
        [height, self.rows.top(row as u32), self.columns.top(column as u32)]
    }

    /// The next cells up in each lane, where there are any.
    pub fn next_up(self, cell: usize) -> impl Iterator<Item = usize> {
        let right = (!(cell + 1).is_multiple_of(self.width())).then_some(cell + 1);
        right.into_iter().chain(Some(cell + self.width()).filter(|&up| up < self.count()))
    }

    /// Folds into each cell's value those of all the cells below it in both lanes.
    pub fn gather_below<T: Copy>(self, values: &mut [T], fold: impl Fn(T, T) -> T) {
        let (values, width) = (&mut values[..self.count()], self.width());
        for row in values.chunks_exact_mut(width) {
            (1..width).for_each(|at| row[at] = fold(row[at], row[at - 1]));
        }
        (width..values.len()).for_each(|at| values[at] = fold(values[at], values[at - width]));
    }

    /// Folds into each cell's value those of all the cells above it in both lanes.
    pub fn gather_above<T: Copy>(self, values: &mut [T], fold: impl Fn(T, T) -> T) {
        values.reverse();
        self.gather_below(values, fold);
        values.reverse();
    }
}
