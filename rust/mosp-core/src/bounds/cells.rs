//! Tables over truncated costs, for up to three lanes: rows of the second, and columns of the third.
//! They stand in for a list of upper bounds and a tree of them, at one look-up a path or a label.

use std::array::from_fn;

use super::quantised::{FAR, Profile, Quantised, SEEN};
use crate::model::bytes;
use crate::sets::Scan;

pub const TABLED: usize = 3;

/// How one lane is cut into equal ranges. The last has no upper end.
#[derive(Clone, Copy)]
struct Axis {
    shift: u32,
    last: usize,
}

impl Axis {
    #[inline(always)]
    fn holding(self, quantised: u16) -> usize {
        usize::from(quantised >> self.shift).min(self.last)
    }

    /// The first range that lies at or above `quantised` whole. It may be past the last.
    fn above(self, quantised: u16) -> usize {
        usize::from(quantised).div_ceil(1 << self.shift)
    }

    /// What all of `range` is below.
    fn end(self, range: usize) -> u16 {
        if range < self.last { ((range + 1) << self.shift).min(FAR.into()) as u16 } else { FAR }
    }
}

#[derive(Clone, Copy)]
pub struct Tiling {
    rows: Axis,
    columns: Axis,
}

impl Tiling {
    /// At most `limit` cells, of which the last row and column begin at or beyond `reach`. None is
    /// finer than 2 to the power of its lane's `least_shifts`.
    pub fn new(reach: &Quantised, least_shifts: [u32; 2], limit: usize) -> Self {
        let cut = |lane: usize, shift: u32| Axis {
            shift,
            last: usize::from(reach[lane]).div_ceil(1 << shift),
        };
        let mut grid = Self { rows: cut(1, least_shifts[0]), columns: cut(2, least_shifts[1]) };
        while grid.count() > limit.max(9) {
            if grid.rows.last > grid.columns.last {
                grid.rows = cut(1, grid.rows.shift + 1);
            } else {
                grid.columns = cut(2, grid.columns.shift + 1);
            }
        }
        grid
    }

    #[inline(always)]
    fn width(self) -> usize {
        self.columns.last + 1
    }

    pub fn count(self) -> usize {
        (self.rows.last + 1) * self.width()
    }

    #[inline(always)]
    pub fn holding(self, second: u16, third: u16) -> usize {
        self.rows.holding(second) * self.width() + self.columns.holding(third)
    }

    /// Folds into each cell's value those of all the cells below it in both lanes.
    fn gather_below<T: Copy>(self, values: &mut [T], fold: impl Fn(&T, &T) -> T) {
        let width = self.width();
        for row in values.chunks_exact_mut(width) {
            (1..width).for_each(|at| row[at] = fold(&row[at], &row[at - 1]));
        }
        (width..values.len()).for_each(|at| values[at] = fold(&values[at], &values[at - width]));
    }
}

/// By cell, the least first lane of a floor that dominates all of it in the others.
pub struct Heights {
    pub grid: Tiling,
    top: Quantised,
    heights: Vec<u16>,
}

impl Heights {
    /// For the costs that are strictly below `top`.
    pub fn new(grid: Tiling, top: Quantised) -> Self {
        Self { grid, top, heights: vec![top[0]; grid.count()] }
    }

    #[inline]
    pub fn insert(&mut self, floor: &Quantised) {
        let (row, column) = (self.grid.rows.above(floor[1]), self.grid.columns.above(floor[2]));
        if row <= self.grid.rows.last
            && column <= self.grid.columns.last
            && floor[1].max(floor[2]) != FAR
        {
            let height = &mut self.heights[row * self.grid.width() + column];
            *height = floor[0].min(*height);
        }
    }

    /// The upper bounds that are above `floor` in the first lane, each with its cell.
    pub fn upper_bounds(&mut self, floor: u16) -> Vec<(usize, Quantised)> {
        let (grid, width) = (self.grid, self.grid.width());
        grid.gather_below(&mut self.heights, |a, b| *a.min(b));
        let mut upper_bounds = Vec::new();
        for (row, heights) in self.heights.chunks_exact(width).enumerate() {
            for (column, &height) in
                heights.iter().enumerate().filter(|(_, it)| **it > floor || **it == FAR)
            {
                let cell = row * width + column;
                // A cell that is no higher than the next one up lies under that one's upper bound.
                if heights.get(column + 1) != Some(&height)
                    && self.heights.get(cell + width) != Some(&height)
                {
                    let ends = [height, grid.rows.end(row), grid.columns.end(column)];
                    upper_bounds.push((
                        cell,
                        from_fn(|i| ends.get(i).map_or(FAR, |&end| end.min(self.top[i]))),
                    ));
                }
            }
        }
        upper_bounds
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Allowance(Profile);

/// Each upper bound bounds only the one sum that is tightest for it. By cell, this has for each sum
/// what all the bounds of the upper bounds in that cell or above it are below.
pub struct Allowances {
    grid: Tiling,
    /// From the last cell to the first.
    cells: Vec<Allowance>,
}

impl Allowances {
    /// Each upper bound is its cell and its profile. `origin` is the profile of the first label.
    pub fn new(
        grid: Tiling,
        upper_bounds: impl Iterator<Item = (usize, Profile)>,
        origin: &Profile,
        sums: usize,
    ) -> Self {
        let mut cells = vec![Allowance([0; _]); grid.count()];
        // A sum whose best path is at the ideal point says little that f does not.
        let scale: Vec<f32> =
            origin.iter().map(|&least| 1.0 / (f32::from(least) + 800.0)).collect();
        for (cell, upper) in upper_bounds {
            // An unused lane is 0 for every label, and so lets all pass.
            let (mut tightest, mut least_slack) = ((SEEN - 1, 1), f32::INFINITY);
            for k in (0..1).chain(SEEN..SEEN + sums).filter(|&k| upper[k] != FAR) {
                let slack = (f32::from(upper[k]) - f32::from(origin[k])) * scale[k];
                if slack < least_slack {
                    (tightest, least_slack) = ((k, upper[k] + 1), slack);
                }
            }
            cells[grid.count() - 1 - cell].0[tightest.0] = tightest.1;
        }
        grid.gather_below(&mut cells, |a, b| Allowance(from_fn(|k| a.0[k].max(b.0[k]))));
        Self { grid, cells }
    }

    /// `quantised` are the label's second and third lanes.
    #[inline(always)]
    pub fn admit(&self, scan: impl Scan, profile: &Profile, quantised: [u16; 2]) -> bool {
        let cell = self.cells.len() - 1 - self.grid.holding(quantised[0], quantised[1]);
        !scan.within(&self.cells[cell].0, profile)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.cells)
    }
}
