//! A raster with turn costs. It is edge-based as [`Turned`](super::turned::Turned) is, with every cell
//! split, but its states and their edges are computed when they are asked for.

use std::ops::Range;

use super::error::Error;
use super::graph::CLOSED;
use super::moves::{WAYS, ways_in};
use super::network::{Direction, Edges, Lattice, Link, Network};
use super::paths::NONE;
use super::raster::Raster;
use super::sizes::{MAX_COST, MAX_NODES, MAX_OBJECTIVES};
use super::tolerance::Tolerance;
use super::turns::{Rescale, TurnCosts, TurnTable};

/// The edge by which a path ends: from a state to its cell.
const STAY: u32 = NONE - 1;

/// The cells come first. Each has a state after them for each way in which a path can be moving there.
#[derive(Debug)]
pub struct Bends {
    raster: Raster,
    ways: usize,
    rescales: Vec<Rescale>,
    /// By row, the way before, the way after and objective. One row may stand for all.
    bends: Vec<u64>,
    /// What single turns add to that.
    table: TurnTable,
    zones: Vec<bool>,
    ceilings: Vec<u64>,
    tolerances: Vec<Tolerance>,
}

impl Bends {
    /// [`CLOSED`] in the first objective forbids a bend. The arcs of `turns` are the raster's edges.
    pub fn new(
        raster: Raster,
        (bends, turns): (Vec<u64>, &[TurnCosts]),
        rescales: Vec<Rescale>,
        tolerances: Vec<Tolerance>,
    ) -> Result<Self, Error> {
        let (cells, ways, width) = (raster.num_nodes(), raster.grid().ways, rescales.len());
        let row = ways * ways * width;
        if cells * (ways + 1) > MAX_NODES {
            return Err(Error::TooLarge);
        } else if width != raster.num_objectives()
            || ![0, width].contains(&tolerances.len())
            || ![row, row * raster.grid().rows()].contains(&bends.len())
        {
            return Err(Error::Length("the costs of bends"));
        }
        let table = TurnTable::new(turns, width)?;
        let ceiling = |i: usize| {
            let allowed = bends.chunks_exact(width).filter(|bend| bend[0] != CLOSED);
            let dearest = allowed.map(|bend| bend[i]).max().unwrap_or(0) as f64;
            let rounding = f64::from(matches!(rescales[i], Rescale::Over(_)));
            let once =
                rescales[i].of(raster.ceiling(i)) as f64 + cells as f64 * (dearest + rounding);
            let longest = (ways as f64 * once + table.total(i)) * (1.0 + 1e-9);
            (longest < MAX_COST as f64).then_some(longest as u64).ok_or(Error::Overflow(i))
        };
        let (ceilings, zones) =
            ((0..width).map(ceiling).collect::<Result<_, _>>()?, vec![true; cells]);
        Ok(Self { raster, ways, rescales, bends, table, zones, ceilings, tolerances })
    }

    /// At most so many lead between its states.
    pub fn num_edges(&self) -> usize {
        self.raster.num_edges() * (self.ways + 2)
    }

    fn state(&self, cell: usize, way: usize) -> u32 {
        (self.zones.len() + cell * self.ways + way) as u32
    }

    /// The cell of `node`, and the way in which it has come there unless it is the cell itself.
    #[inline(always)]
    fn place(&self, node: u32) -> (usize, Option<usize>) {
        match (node as usize).checked_sub(self.zones.len()) {
            Some(state) => (state >> self.ways.trailing_zeros(), Some(state & (self.ways - 1))),
            None => (node as usize, None),
        }
    }

    fn edge(&self, cell: usize, way: usize) -> u32 {
        (cell * self.ways + way) as u32
    }

    /// The ways in which a path can be moving when it comes to `cell`.
    #[inline(always)]
    fn arrivals(&self, cell: usize) -> u16 {
        let back = self.raster.exits(Direction::Backward, cell);
        (back & 0x5555) << 1 | (back & 0xaaaa) >> 1
    }

    /// Lists the move from `cell` in the way `after`, which costs `own`, unless the turn is forbidden.
    #[inline(always)]
    fn list_turn(
        &self,
        [from, head]: [u32; 2],
        ((row, cell), before, after): ((usize, usize), Option<usize>, usize),
        (objectives, own): (Range<usize>, &[u64]),
        out: &mut Edges,
    ) {
        let (link, own) = (Link { head, edge: self.edge(cell, after) }, own.iter().copied());
        let Some(before) = before else { return out.push(from, link, own) };
        let (width, square) = (self.rescales.len(), self.ways * self.ways);
        let row = if self.bends.len() == square * width { 0 } else { row };
        let bend = &self.bends[(row * square + before * self.ways + after) * width..][..width];
        if bend[0] == CLOSED {
            return;
        }
        let costs = own.zip(&bend[objectives.clone()]).map(|(own, bend)| own + bend);
        if self.table.is_empty() {
            return out.push(from, link, costs);
        }
        let came_by = self.edge(self.raster.neighbour(cell, before ^ 1), before);
        if let Some(turn) = self.table.get([came_by, link.edge]) {
            out.push(from, link, costs.zip(&turn[objectives]).map(|(cost, turn)| cost + turn));
        }
    }

    #[inline(always)]
    fn price(&self, tail: (usize, usize), way: usize, objectives: Range<usize>, own: &mut [u64]) {
        for (own, i) in own.iter_mut().zip(objectives) {
            *own = self.rescales[i].of(self.raster.cost(i, tail, way));
        }
    }

    /// `WIDTH` is the number of `objectives`, or 0 for any.
    fn list_in<const WIDTH: usize>(
        &self,
        direction: Direction,
        nodes: &[u32],
        objectives: Range<usize>,
        out: &mut Edges,
    ) {
        let width = if WIDTH == 0 { objectives.len() } else { WIDTH };
        let (objectives, mut own) =
            (objectives.start..objectives.start + width, [0; MAX_OBJECTIVES]);
        let (own, free) = (&mut own[..width], || std::iter::repeat_n(0, width));
        for &node in nodes {
            let (cell, way) = self.place(node);
            let row = (cell as u32 / self.raster.grid().columns as u32) as usize;
            match (direction, way) {
                (_, Some(way)) if self.arrivals(cell) >> way & 1 == 0 => {}
                (Direction::Forward, _) => {
                    if way.is_some() {
                        out.push(node, Link { head: cell as u32, edge: STAY }, free());
                    }
                    for after in ways_in(self.raster.exits(direction, cell)) {
                        let head = self.state(self.raster.neighbour(cell, after), after);
                        self.price((row, cell), after, objectives.clone(), own);
                        let turn = ((row, cell), way, after);
                        self.list_turn([node, head], turn, (objectives.clone(), own), out);
                    }
                }
                (Direction::Backward, None) => {
                    for way in ways_in(self.arrivals(cell)) {
                        out.push(node, Link { head: self.state(cell, way), edge: STAY }, free());
                    }
                }
                (Direction::Backward, Some(after)) => {
                    let cell = self.raster.neighbour(cell, after ^ 1);
                    let tail = (row.wrapping_add_signed(-WAYS[after].0), cell);
                    self.price(tail, after, objectives.clone(), own);
                    out.push(
                        node,
                        Link { head: cell as u32, edge: self.edge(cell, after) },
                        own.iter().copied(),
                    );
                    for before in ways_in(self.arrivals(cell)) {
                        let (ends, turn) =
                            ([node, self.state(cell, before)], (tail, Some(before), after));
                        self.list_turn(ends, turn, (objectives.clone(), own), out);
                    }
                }
            }
        }
    }
}

impl Network for Bends {
    fn num_nodes(&self) -> usize {
        self.zones.len() * (self.ways + 1)
    }

    fn num_objectives(&self) -> usize {
        self.rescales.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        match objectives.len() {
            1 => self.list_in::<1>(direction, nodes, objectives, out),
            2 => self.list_in::<2>(direction, nodes, objectives, out),
            _ => self.list_in::<0>(direction, nodes, objectives, out),
        }
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.ceilings[objective]
    }

    fn zones(&self) -> &[bool] {
        &self.zones
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    fn has_states(&self) -> bool {
        true
    }

    fn original_node(&self, node: u32) -> u32 {
        self.place(node).0 as u32
    }

    fn original_edge(&self, edge: u32) -> u32 {
        if edge == STAY { NONE } else { edge }
    }

    fn is_split(&self, node: u32) -> bool {
        (node as usize) < self.zones.len()
    }

    fn lattice(&self) -> Option<Lattice> {
        self.raster.lattice()
    }
}
