//! A grid of cells as a graph, whose edges are computed when they are asked for.

use std::ops::Range;

use super::error::Error;
use super::heights::Heights;
use super::network::{Direction, Edges, Link, Network};
use super::sizes::{MAX_COST, MAX_NODES, MAX_OBJECTIVES};
use super::tolerance::Tolerance;

/// Rows and columns moved. The straight ways come first, and `way ^ 1` is the way back.
const WAYS: [(isize, isize); 8] =
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1)];
/// The edges before a cell are counted once for so many cells.
const BLOCK: usize = 64;

/// A finite value for each cell, row after row.
#[derive(Debug)]
pub enum Cells {
    Single(Vec<f32>),
    Double(Vec<f64>),
}

macro_rules! with_cells {
    ($cells:expr, $values:ident => $body:expr) => {
        match $cells {
            Cells::Single($values) => $body,
            Cells::Double($values) => $body,
        }
    };
}

/// What a move from a cell to its neighbour costs.
#[derive(Debug)]
pub enum Measure {
    Length,
    /// How much greater the neighbour's value is, or zero.
    Climb(Cells),
    /// The length times the mean of the two values, which are not negative.
    Mean(Cells),
}

/// What a [`Raster`] is made from.
#[derive(Debug)]
pub struct Grid {
    pub columns: usize,
    /// For each row, the length of a move along it, to the next row, and diagonally to that.
    pub lengths: Vec<[f64; 3]>,
    pub diagonals: bool,
    /// Each with the factor that its costs are multiplied by, before they are rounded.
    pub objectives: Vec<(Measure, f64)>,
    /// By objective, or empty.
    pub tolerances: Vec<Tolerance>,
}

/// Cells are nodes, row after row. An edge is 8 times its tail, plus its place in `WAYS`.
#[derive(Debug)]
pub struct Raster {
    grid: Grid,
    /// For each cell, a bit for each way that leads to a cell that can be entered.
    exits: Vec<u8>,
    offsets: [isize; 8],
    /// By row and way.
    lengths: Vec<[f64; 8]>,
    /// The edges before each block of cells, and then all of them.
    before: Vec<u32>,
    ceilings: Vec<u64>,
    /// By objective, whether it is a climb that needs no rounding.
    is_whole_climb: Vec<bool>,
}

fn count(exits: &[u8]) -> u32 {
    exits.iter().map(|exits| exits.count_ones()).sum()
}

#[inline(always)]
fn at<T: Copy + Into<f64>>(values: &[T], cell: usize) -> f64 {
    values[cell].into()
}

fn is_whole_climb((measure, factor): &(Measure, f64)) -> bool {
    let Measure::Climb(cells) = measure else { return false };
    *factor == 1.0
        && with_cells!(cells, values => (0..values.len()).all(|it| Heights::admits(at(values, it))))
}

impl Grid {
    fn exits(&self, open: &[bool]) -> Vec<u8> {
        let (rows, columns) = (self.lengths.len(), self.columns);
        let mut exits = vec![0; open.len()];
        for row in 0..rows {
            for (way, &(down, right)) in
                WAYS[..if self.diagonals { 8 } else { 4 }].iter().enumerate()
            {
                let Some(other) = row.checked_add_signed(down).filter(|&it| it < rows) else {
                    continue;
                };
                let from = row * columns + usize::from(right < 0);
                let to = other * columns + usize::from(right > 0);
                let ends = open[from..][..columns - right.unsigned_abs()].iter().zip(&open[to..]);
                for (exits, (&from, &to)) in exits[from..].iter_mut().zip(ends) {
                    *exits |= u8::from(from & to) << way;
                }
            }
        }
        exits
    }

    /// No simple path costs more, since it enters each cell once at most.
    fn longest(&self, measure: &Measure, cells: usize) -> Result<f64, Error> {
        let length = self.lengths.as_flattened().iter().copied().fold(0.0, f64::max);
        let (Measure::Climb(layer) | Measure::Mean(layer)) = measure else {
            return Ok(length * cells as f64);
        };
        with_cells!(layer, values => {
            if values.len() != cells {
                return Err(Error::Length("a layer"));
            }
            let each = || (0..cells).map(|cell| at(values, cell));
            let least = each().fold(f64::INFINITY, f64::min);
            Ok(match measure {
                Measure::Climb(_) => each().map(|value| value - least).sum(),
                _ if least < 0.0 => f64::INFINITY,
                _ => each().sum::<f64>() * length,
            })
        })
    }
}

impl Raster {
    /// `open` says of each cell whether it can be entered.
    pub fn new(grid: Grid, open: &[bool]) -> Result<Self, Error> {
        if open.len() > MAX_NODES {
            return Err(Error::TooLarge);
        } else if open.is_empty() || open.len() != grid.lengths.len() * grid.columns {
            return Err(Error::Length("the open cells"));
        } else if !(1..=MAX_OBJECTIVES).contains(&grid.objectives.len()) {
            return Err(Error::Objectives(grid.objectives.len()));
        } else if ![0, grid.objectives.len()].contains(&grid.tolerances.len()) {
            return Err(Error::Length("tolerances"));
        }
        let mut ceilings = Vec::new();
        for (objective, (measure, factor)) in grid.objectives.iter().enumerate() {
            // The margin covers the rounding of each edge and of this sum.
            let longest = grid.longest(measure, open.len())? * factor;
            if !(0.0..MAX_COST as f64 * 0.999_999).contains(&longest) {
                return Err(Error::Overflow(objective));
            }
            ceilings.push((longest as u64).saturating_add(open.len() as u64).min(MAX_COST));
        }
        let by_way = |row: usize| {
            let ([along, down, slant], [_, up, back]) =
                (grid.lengths[row], grid.lengths[row.saturating_sub(1)]);
            [along, along, down, up, slant, back, slant, back]
        };
        let lengths = (0..grid.lengths.len()).map(by_way).collect();
        let exits = grid.exits(open);
        let mut before = vec![0];
        for block in exits.chunks(BLOCK) {
            before.push(before[before.len() - 1] + count(block));
        }
        let offsets = WAYS.map(|(down, right)| down * grid.columns as isize + right);
        let is_whole_climb = grid.objectives.iter().map(is_whole_climb).collect();
        Ok(Self { grid, exits, offsets, lengths, before, ceilings, is_whole_climb })
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn num_edges(&self) -> usize {
        self.before[self.before.len() - 1] as usize
    }

    /// The place of `edge` among all that are listed going forward, if there is such an edge.
    pub fn rank(&self, edge: u32) -> Option<u32> {
        let (cell, bit) = (edge as usize / 8, 1 << (edge % 8));
        let exits = self.exits.get(cell).filter(|&exits| exits & bit != 0)?;
        let earlier = self.before[cell / BLOCK] + count(&self.exits[cell / BLOCK * BLOCK..cell]);
        Some(earlier + (exits & (bit - 1)).count_ones())
    }

    /// Appends `of(cell, neighbour, way, length)` for each edge at `nodes`.
    #[inline(always)]
    fn each<const N: usize, T>(
        &self,
        nodes: &[u32],
        out: &mut Vec<T>,
        of: impl Fn(usize, usize, usize, f64) -> T,
    ) {
        for &node in nodes {
            let (cell, exits) = (node as usize, self.exits[node as usize]);
            let lengths = &self.lengths[(node / self.grid.columns as u32) as usize];
            let edge = |way: usize| {
                of(cell, cell.wrapping_add_signed(self.offsets[way]), way, lengths[way])
            };
            // Most cells have all their edges, and a loop of a fixed length is unrolled.
            if exits == u8::MAX >> (8 - N) {
                out.extend(std::array::from_fn::<T, N, _>(edge));
            } else {
                out.extend((0..N).filter(|way| exits >> way & 1 == 1).map(edge));
            }
        }
    }

    fn costs<const N: usize>(
        &self,
        forward: bool,
        nodes: &[u32],
        objective: usize,
        out: &mut Vec<u64>,
    ) {
        let (measure, factor) = &self.grid.objectives[objective];
        let steps = |cost: f64| (cost * factor + 0.5) as i64 as u64;
        match measure {
            Measure::Length => self.each::<N, _>(nodes, out, |_, _, _, length| steps(length)),
            Measure::Climb(cells) => with_cells!(cells, values => {
                let sign = if forward { 1.0 } else { -1.0 };
                self.each::<N, _>(nodes, out, |cell, other, _, _| {
                    let rise = sign * (at(values, other) - at(values, cell));
                    steps(if rise > 0.0 { rise } else { 0.0 })
                })
            }),
            Measure::Mean(cells) => with_cells!(cells, values => {
                self.each::<N, _>(nodes, out, |cell, other, _, length| {
                    steps(length * (0.5 * (at(values, cell) + at(values, other))))
                })
            }),
        }
    }

    fn list_ways<const N: usize>(
        &self,
        forward: bool,
        nodes: &[u32],
        objectives: Range<usize>,
        out: &mut Edges,
    ) {
        let (first, before) = (out.costs.len(), out.links.len());
        self.each::<N, _>(nodes, &mut out.from, |cell, _, _, _| cell as u32);
        self.each::<N, _>(nodes, &mut out.links, |cell, other, way, _| {
            let edge = if forward { cell * 8 + way } else { other * 8 + (way ^ 1) };
            Link { head: other as u32, edge: edge as u32 }
        });
        let width = objectives.len();
        if width == 1 {
            return self.costs::<N>(forward, nodes, objectives.start, &mut out.costs);
        }
        // Each objective is listed past the end, and then dealt out to its edges.
        let end = first + (out.links.len() - before) * width;
        out.costs.resize(end, 0);
        for (place, objective) in objectives.enumerate() {
            self.costs::<N>(forward, nodes, objective, &mut out.costs);
            let (rows, column) = out.costs[first..].split_at_mut(end - first);
            for (edge, &cost) in column.iter().enumerate() {
                rows[edge * width + place] = cost;
            }
            out.costs.truncate(end);
        }
    }
}

impl Network for Raster {
    fn num_nodes(&self) -> usize {
        self.exits.len()
    }

    fn num_objectives(&self) -> usize {
        self.grid.objectives.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let forward = direction == Direction::Forward;
        match self.grid.diagonals {
            true => self.list_ways::<8>(forward, nodes, objectives, out),
            false => self.list_ways::<4>(forward, nodes, objectives, out),
        }
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.ceilings[objective]
    }

    fn heights(&self, objective: usize) -> Option<Heights<'_>> {
        match &self.grid.objectives[objective].0 {
            _ if !self.is_whole_climb[objective] => None,
            Measure::Climb(Cells::Single(values)) => Some(Heights::Single(values)),
            Measure::Climb(Cells::Double(values)) => Some(Heights::Double(values)),
            Measure::Length | Measure::Mean(_) => None,
        }
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.grid.tolerances
    }
}
