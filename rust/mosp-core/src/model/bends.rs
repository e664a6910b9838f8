//! A raster with turn costs. It is edge-based as [`Turned`](super::turned::Turned) is, with every cell
//! split, but its states and their edges are computed when they are asked for.

use std::ops::Range;

use super::edges::{Edges, Link, Room};
use super::error::Error;
use super::moves::{WAYS, ways_in};
use super::network::{Direction, Lattice, Network, Relaxation};
use super::paths::NONE;
use super::raster::Raster;
use super::rescaled::Rescaled;
use super::sizes::{CLOSED, MAX_COST, MAX_NODES, MAX_OBJECTIVES};
use super::states::{Slack, States};
use super::tolerance::Tolerance;
use super::turns::{Rescale, TurnCosts, TurnTable};

/// The edge by which a path ends: from a state to its cell.
const STAY: u32 = NONE - 1;

/// Its nodes are [`States`].
#[derive(Debug)]
pub struct Bends {
    plain: Rescaled,
    states: States,
    /// As in [`Relaxation`].
    changed: u64,
    /// By objective. It is empty if single turns have costs.
    slacks: Vec<Slack>,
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
        let table = TurnTable::new(turns, width, &mut |_| true)?;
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
        let forbids = table.forbids() || bends.iter().step_by(width).any(|&it| it == CLOSED);
        let is_changed =
            |i: usize| table.total(i) > 0.0 || bends[i..].iter().step_by(width).any(|&it| it > 0);
        let changed = (0..width).map(|i| u64::from(forbids || is_changed(i)) << i).sum();
        let states = States { cells: cells as u32, ways: ways as u32 };
        let slacks = (0..width)
            .filter(|_| table.is_empty())
            .map(|i| Slack::new(states, &bends, (i, width)))
            .collect();
        let plain = Rescaled { raster, rescales };
        Ok(Self { plain, states, changed, slacks, bends, table, zones, ceilings, tolerances })
    }

    /// At most so many lead between its states.
    pub fn num_edges(&self) -> usize {
        self.plain.raster.num_edges() * (self.states.ways() + 2)
    }

    fn state(&self, cell: usize, way: usize) -> u32 {
        self.states.at(cell, way)
    }

    #[inline(always)]
    fn place(&self, node: u32) -> (usize, Option<usize>) {
        let (cell, way) = self.states.place(node);
        (cell as usize, way.map(|it| it as usize))
    }

    fn edge(&self, cell: usize, way: usize) -> u32 {
        (cell * self.states.ways() + way) as u32
    }

    /// The ways in which a path can be moving when it comes to `cell`.
    #[inline(always)]
    fn arrivals(&self, cell: usize) -> u16 {
        let back = self.plain.raster.exits(Direction::Backward, cell);
        (back & 0x5555) << 1 | (back & 0xaaaa) >> 1
    }

    #[inline(always)]
    fn price(&self, tail: (usize, usize), way: usize, objectives: Range<usize>, own: &mut [u64]) {
        for (own, i) in own.iter_mut().zip(objectives) {
            *own = self.plain.rescales[i].of(self.plain.raster.cost(i, tail, way));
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
        let (raster, ways, all) = (&self.plain.raster, self.states.ways(), self.num_objectives());
        let (first, width) = (objectives.start, if WIDTH == 0 { objectives.len() } else { WIDTH });
        let (free, mut own) = (&[0; MAX_OBJECTIVES][..all], [0; MAX_OBJECTIVES]);
        let (own, mut out) = (&mut own[..width], Room::new(out, nodes.len() * (ways + 1), width));
        for &node in nodes {
            let (cell, way) = self.place(node);
            let row = (cell as u32 / raster.grid().columns as u32) as usize;
            let mut put = |head: u32, edge: u32, own: &[u64], turn: &[u64]| {
                let costs = own.iter().zip(&turn[first..][..width]);
                let costs = costs.map(|(own, turn)| own.wrapping_add(*turn));
                out.put(node, Link { head, edge }, costs, turn[0] != CLOSED);
            };
            match (direction, way) {
                (_, Some(way)) if self.arrivals(cell) >> way & 1 == 0 => {}
                (Direction::Forward, _) => {
                    if way.is_some() {
                        put(cell as u32, STAY, &free[..width], free);
                    }
                    let bends = way.map(|before| &self.bends(row)[before * ways * all..]);
                    for after in ways_in(raster.exits(direction, cell)) {
                        let turn = bends.map_or(free, |it| &it[after * all..][..all]);
                        if turn[0] != CLOSED {
                            self.price((row, cell), after, first..first + width, own);
                            let head = self.state(raster.neighbour(cell, after), after);
                            put(head, self.edge(cell, after), own, turn);
                        }
                    }
                }
                (Direction::Backward, None) => {
                    for way in ways_in(self.arrivals(cell)) {
                        put(self.state(cell, way), STAY, &free[..width], free);
                    }
                }
                (Direction::Backward, Some(after)) => {
                    let cell = raster.neighbour(cell, after ^ 1);
                    let (row, edge) =
                        (row.wrapping_add_signed(-WAYS[after].0), self.edge(cell, after));
                    self.price((row, cell), after, first..first + width, own);
                    put(cell as u32, edge, own, free);
                    let bends = &self.bends(row)[after * all..];
                    for before in ways_in(self.arrivals(cell)) {
                        put(
                            self.state(cell, before),
                            edge,
                            own,
                            &bends[before * ways * all..][..all],
                        );
                    }
                }
            }
        }
    }

    /// Those in `row`.
    #[inline(always)]
    fn bends(&self, row: usize) -> &[u64] {
        let size = self.states.ways().pow(2) * self.num_objectives();
        &self.bends[if self.bends.len() == size { 0 } else { row * size }..]
    }

    /// Adds what single turns cost to the edges from `first` on, and drops those that are forbidden.
    fn add_turns(
        &self,
        direction: Direction,
        first: usize,
        objectives: Range<usize>,
        out: &mut Edges,
    ) {
        out.retain(first, objectives.len(), |from, link, costs| {
            let (cell, way) = self.place([from, link.head][direction.side()]);
            let Some(before) = way.filter(|_| link.edge != STAY) else { return true };
            let came_by = self.edge(self.plain.raster.neighbour(cell, before ^ 1), before);
            let Some(turn) = self.table.get([came_by, link.edge]) else { return false };
            costs.iter_mut().zip(&turn[objectives.clone()]).for_each(|(cost, turn)| *cost += turn);
            true
        });
    }
}

impl Network for Bends {
    fn num_nodes(&self) -> usize {
        self.states.len()
    }

    fn num_objectives(&self) -> usize {
        self.plain.rescales.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let first = out.links.len();
        let list = match objectives.len() {
            1 => Self::list_in::<1>,
            2 => Self::list_in::<2>,
            3 => Self::list_in::<3>,
            _ => Self::list_in::<0>,
        };
        list(self, direction, nodes, objectives.clone(), out);
        if !self.table.is_empty() {
            self.add_turns(direction, first, objectives, out);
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

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        Some(Relaxation { graph: &self.plain, states: self.states, changed: self.changed })
    }

    fn slack(&self, objective: usize) -> Option<Slack> {
        self.slacks.get(objective).cloned()
    }

    fn lattice(&self) -> Option<Lattice> {
        self.plain.raster.lattice()
    }
}
