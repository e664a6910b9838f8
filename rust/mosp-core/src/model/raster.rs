//! A grid of cells as a graph, whose edges are computed when they are asked for.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use super::edges::{Edges, Link};
use super::error::Error;
use super::heights::Heights;
use super::moves::{Exits, FIRST_KNIGHT, Grid, Ranks, WAYS, passed, ways_in};
use super::network::{Direction, Lattice, Network};
use super::sizes::{MAX_COST, MAX_OBJECTIVES};
use super::tolerance::Tolerance;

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
    /// The length times the mean of the cells that it crosses, which are not negative.
    Mean(Cells),
    /// Its own value: there is one for each cell and way.
    Listed(Cells),
}

#[derive(Clone, Debug)]
struct Objective {
    measure: Arc<Measure>,
    /// Costs are multiplied by it, and then rounded.
    factor: f64,
    ceiling: u64,
    /// Whether it is a climb that needs no rounding.
    is_whole_climb: bool,
}

/// A clone shares the cells.
#[derive(Clone, Debug)]
pub struct Raster {
    grid: Arc<Grid>,
    ranks: Arc<Ranks>,
    /// Of the edges that are open, forward and backward.
    exits: [Exits; 2],
    /// By way, how far away its head is and the two cells that it passes.
    offsets: [[isize; 3]; 16],
    objectives: Vec<Objective>,
    tolerances: Vec<Tolerance>,
}

#[inline(always)]
fn at<T: Copy + Into<f64>>(values: &[T], cell: usize) -> f64 {
    values[cell].into()
}

/// No simple path costs more, since it enters each cell once at most.
fn longest(measure: &Measure, grid: &Grid) -> Result<f64, Error> {
    let (length, cells) =
        (grid.lengths.iter().copied().fold(0.0, f64::max), grid.rows() * grid.columns);
    let (Measure::Climb(layer) | Measure::Mean(layer) | Measure::Listed(layer)) = measure else {
        return Ok(length * cells as f64);
    };
    with_cells!(layer, values => {
        if values.len() != cells * if let Measure::Listed(_) = measure { grid.ways } else { 1 } {
            return Err(Error::Length("a layer"));
        }
        let each = || (0..values.len()).map(|cell| at(values, cell));
        let lower = |(least, sum): (f64, f64), it: f64| (if it < least { it } else { least }, sum + it);
        let (least, sum) = each().fold((f64::INFINITY, 0.0), lower);
        let dearest = |ways: &[_]| (0..grid.ways).map(|way| at(ways, way)).fold(0.0, f64::max);
        Ok(match measure {
            Measure::Climb(_) => each().map(|value| value - least).sum(),
            _ if least < 0.0 => f64::INFINITY,
            Measure::Listed(_) => values.chunks(grid.ways).map(dearest).sum(),
            // Up to four knight's moves of a path cross a cell, each for a quarter of its length.
            _ => sum * length * if grid.ways > FIRST_KNIGHT { 2.0 } else { 1.0 },
        })
    })
}

impl Objective {
    fn new(place: usize, (measure, factor): (Measure, f64), grid: &Grid) -> Result<Self, Error> {
        // The margin covers the rounding of each edge and of this sum.
        let longest = longest(&measure, grid)? * factor;
        if !(0.0..MAX_COST as f64 * 0.999_999).contains(&longest) {
            return Err(Error::Overflow(place));
        }
        let rounding = if factor > 0.0 { grid.rows() * grid.columns } else { 0 };
        let ceiling = (longest as u64).saturating_add(rounding as u64).min(MAX_COST);
        let is_whole_climb = factor == 1.0
            && matches!(&measure, Measure::Climb(cells) if with_cells!(cells, values => {
                (0..values.len()).all(|it| Heights::admits(at(values, it)))
            }));
        Ok(Self { measure: Arc::new(measure), factor, ceiling, is_whole_climb })
    }
}

impl Raster {
    /// `open` says of each cell whether it can be entered. `forbidden` is empty, or has for each cell
    /// a bit for each way that is no edge. An objective is a measure and its factor.
    pub fn new(
        grid: Grid,
        (open, forbidden): (&[bool], &[u16]),
        objectives: Vec<(Measure, f64)>,
    ) -> Result<Self, Error> {
        grid.check(open.len())?;
        let mut exits = grid.exits(open);
        exits.iter_mut().zip(forbidden).for_each(|(exits, forbidden)| *exits &= !forbidden);
        // Only what is forbidden can make a move differ from the way back.
        let exits = Arc::new(exits);
        let exits =
            if forbidden.is_empty() { [exits.clone(), exits] } else { grid.both_sides(exits) };
        let ranks = Arc::new(Ranks::new(exits[0].clone(), grid.ways));
        let offsets =
            from_fn(|way| [WAYS[way], passed(way)[0], passed(way)[1]].map(|it| grid.offset(it)));
        let (grid, tolerances) = (Arc::new(grid), Vec::new());
        Self { grid, ranks, exits, offsets, objectives: Vec::new(), tolerances }
            .with_objectives(objectives.into_iter().enumerate().collect())
    }

    /// With these objectives replaced, or added in order. It shares all else, and has no tolerances.
    pub fn with_objectives(&self, new: Vec<(usize, (Measure, f64))>) -> Result<Self, Error> {
        let mut objectives = self.objectives.clone();
        for (place, objective) in new {
            let replaced = place.min(objectives.len())..(place + 1).min(objectives.len());
            objectives.splice(replaced, [Objective::new(place, objective, &self.grid)?]);
        }
        match objectives.len() {
            1..=MAX_OBJECTIVES => Ok(Self { objectives, tolerances: Vec::new(), ..self.clone() }),
            count => Err(Error::Objectives(count)),
        }
    }

    /// One an objective.
    pub fn with_tolerances(self, tolerances: Vec<Tolerance>) -> Result<Self, Error> {
        match tolerances.len() == self.objectives.len() {
            true => Ok(Self { tolerances, ..self }),
            false => Err(Error::Length("tolerances")),
        }
    }

    /// With only the moves that these `open` cells allow, and without the edges of these `ranks`.
    pub fn without(&self, open: &[bool], ranks: &[u32]) -> Result<Self, Error> {
        self.grid.check(open.len())?;
        let mut exits = self.grid.exits(open);
        exits.iter_mut().zip(self.exits[0].iter()).for_each(|(exits, before)| *exits &= before);
        for &rank in ranks {
            let (cell, way) = self.ranks.find(rank).ok_or(Error::Edge(rank))?;
            exits[cell] &= !(1 << way);
        }
        Ok(Self { exits: self.grid.both_sides(Arc::new(exits)), ..self.clone() })
    }

    /// With every edge that has a rank open, to be listed going forward.
    pub fn reopened(&self) -> Self {
        Self { exits: self.grid.both_sides(self.ranks.exits.clone()), ..self.clone() }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn objective(&self, objective: usize) -> (&Measure, f64) {
        (&self.objectives[objective].measure, self.objectives[objective].factor)
    }

    /// Closed ones count.
    pub fn num_edges(&self) -> usize {
        self.ranks.len()
    }

    /// The place of `edge` among all that the raster was made with, if it is one.
    pub fn rank(&self, edge: u32) -> Option<u32> {
        self.ranks.rank(edge)
    }

    /// Of each cell, whether an open edge leaves or enters it.
    pub fn cells_with_edges(&self) -> Vec<bool> {
        self.exits[0].iter().zip(self.exits[1].iter()).map(|(out, into)| out | into != 0).collect()
    }

    pub fn is_open(&self, edge: u32) -> bool {
        let (cell, way) = (edge as usize / self.grid.ways, edge as usize % self.grid.ways);
        self.exits[0].get(cell).is_some_and(|exits| exits >> way & 1 == 1)
    }

    #[inline(always)]
    pub(super) fn exits(&self, direction: Direction, cell: usize) -> u16 {
        self.exits[direction.side()][cell]
    }

    #[inline(always)]
    pub(super) fn neighbour(&self, cell: usize, way: usize) -> usize {
        cell.wrapping_add_signed(self.offsets[way][0])
    }

    /// Of the move from `cell`, which is in `row`.
    #[inline(always)]
    pub(super) fn cost(&self, objective: usize, (row, cell): (usize, usize), way: usize) -> u64 {
        let Objective { measure, factor, .. } = &self.objectives[objective];
        let (head, length) =
            (self.neighbour(cell, way), self.grid.lengths[row * self.grid.ways + way]);
        let cost = match &**measure {
            Measure::Length => length,
            Measure::Climb(cells) => with_cells!(cells, it => climb(it, cell, head)),
            Measure::Mean(cells) => with_cells!(cells, it => length * self.mean(it, cell, way)),
            Measure::Listed(cells) => with_cells!(cells, it => at(it, cell * self.grid.ways + way)),
        };
        steps(cost, *factor)
    }

    /// It is the same for the way back, to the last bit.
    #[inline(always)]
    fn mean<T: Copy + Into<f64>>(&self, values: &[T], cell: usize, way: usize) -> f64 {
        let value = |i: usize| at(values, cell.wrapping_add_signed(self.offsets[way][i]));
        let ends = at(values, cell) + value(0);
        if way < FIRST_KNIGHT { 0.5 * ends } else { 0.25 * (ends + (value(1) + value(2))) }
    }

    /// Appends `of(cell, neighbour, way, length)` for each edge at `nodes`.
    #[inline(always)]
    fn each<const N: usize, T>(
        &self,
        (direction, nodes): (Direction, &[u32]),
        out: &mut Vec<T>,
        of: impl Fn(usize, usize, usize, f64) -> T,
    ) {
        let (all_exits, Grid { columns, lengths, .. }) =
            (&self.exits[direction.side()][..], &*self.grid);
        for &node in nodes {
            let (cell, exits) = (node as usize, all_exits[node as usize]);
            let lengths = &lengths[(node / *columns as u32) as usize * N..][..N];
            let edge = |way: usize| of(cell, self.neighbour(cell, way), way, lengths[way]);
            // Most cells have all their edges, and a loop of a fixed length is unrolled.
            if exits == u16::MAX >> (16 - N) {
                out.extend(from_fn::<T, N, _>(edge));
            } else {
                out.extend(ways_in(exits).map(edge));
            }
        }
    }

    /// As `cost`, with the choice of measure outside the loop.
    fn costs<const N: usize>(
        &self,
        seen: (Direction, &[u32]),
        objective: usize,
        out: &mut Vec<u64>,
    ) {
        let ((measure, factor), forward) =
            (self.objective(objective), seen.0 == Direction::Forward);
        match measure {
            Measure::Length => self.each::<N, _>(seen, out, |_, _, _, it| steps(it, factor)),
            Measure::Climb(cells) => with_cells!(cells, values => {
                self.each::<N, _>(seen, out, |cell, other, _, _| {
                    let (tail, head) = if forward { (cell, other) } else { (other, cell) };
                    steps(climb(values, tail, head), factor)
                })
            }),
            Measure::Mean(cells) => with_cells!(cells, values => {
                self.each::<N, _>(seen, out, |cell, _, way, length| {
                    steps(length * self.mean(values, cell, way), factor)
                })
            }),
            Measure::Listed(cells) => with_cells!(cells, values => {
                self.each::<N, _>(seen, out, |cell, other, way, _| {
                    steps(at(values, edge::<N>(forward, cell, other, way)), factor)
                })
            }),
        }
    }

    fn list_ways<const N: usize>(
        &self,
        seen: (Direction, &[u32]),
        objectives: Range<usize>,
        out: &mut Edges,
    ) {
        let (first, before, forward) =
            (out.costs.len(), out.links.len(), seen.0 == Direction::Forward);
        self.each::<N, _>(seen, &mut out.from, |cell, _, _, _| cell as u32);
        self.each::<N, _>(seen, &mut out.links, |cell, other, way, _| Link {
            head: other as u32,
            edge: edge::<N>(forward, cell, other, way) as u32,
        });
        let width = objectives.len();
        if width == 1 {
            return self.costs::<N>(seen, objectives.start, &mut out.costs);
        }
        // Each objective is listed past the end, and then dealt out to its edges.
        let end = first + (out.links.len() - before) * width;
        out.costs.resize(end, 0);
        for (place, objective) in objectives.enumerate() {
            self.costs::<N>(seen, objective, &mut out.costs);
            let (rows, column) = out.costs[first..].split_at_mut(end - first);
            for (edge, &cost) in column.iter().enumerate() {
                rows[edge * width + place] = cost;
            }
            out.costs.truncate(end);
        }
    }
}

#[inline(always)]
fn edge<const N: usize>(forward: bool, cell: usize, other: usize, way: usize) -> usize {
    if forward { cell * N + way } else { other * N + (way ^ 1) }
}

#[inline(always)]
fn climb<T: Copy + Into<f64>>(values: &[T], tail: usize, head: usize) -> f64 {
    let rise = at(values, head) - at(values, tail);
    if rise > 0.0 { rise } else { 0.0 }
}

#[inline(always)]
fn steps(cost: f64, factor: f64) -> u64 {
    (cost * factor + 0.5) as i64 as u64
}

impl Network for Raster {
    fn num_nodes(&self) -> usize {
        self.exits[0].len()
    }

    fn num_objectives(&self) -> usize {
        self.objectives.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        match self.grid.ways {
            4 => self.list_ways::<4>((direction, nodes), objectives, out),
            8 => self.list_ways::<8>((direction, nodes), objectives, out),
            _ => self.list_ways::<16>((direction, nodes), objectives, out),
        }
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.objectives[objective].ceiling
    }

    fn heights(&self, objective: usize) -> Option<Heights<'_>> {
        match self.objective(objective).0 {
            _ if !self.objectives[objective].is_whole_climb => None,
            Measure::Climb(Cells::Single(values)) => Some(Heights::Single(values)),
            Measure::Climb(Cells::Double(values)) => Some(Heights::Double(values)),
            _ => None,
        }
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    fn lattice(&self) -> Option<Lattice> {
        let middle = &self.grid.lengths[(self.grid.rows() - 1) / 2 * self.grid.ways..];
        Some(Lattice {
            rows: self.grid.rows() as u32,
            columns: self.grid.columns as u32,
            aspect: middle[2] / middle[0],
        })
    }
}
