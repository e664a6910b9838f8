//! The states of a raster with bends, and when one of a cell makes another needless.

use std::ops::Range;

use super::sizes::CLOSED;

/// How they are numbered. The cells come first, and after them each has a state for each way in which a
/// path can be moving there. Via points repeat all that in layers.
#[derive(Clone, Copy, Debug)]
pub struct States {
    pub(super) cells: u32,
    /// A power of two.
    pub(super) ways: u32,
}

impl States {
    pub fn ways(self) -> usize {
        self.ways as usize
    }

    pub(super) fn len(self) -> usize {
        self.cells as usize * (self.ways() + 1)
    }

    /// Whether so many `more` nodes after the last layer have a [`place`](Self::place) each, as cells.
    pub(super) fn go_on_for(self, more: usize) -> bool {
        more <= self.cells as usize
    }

    pub(super) fn at(self, cell: usize, way: usize) -> u32 {
        (self.cells as usize + cell * self.ways() + way) as u32
    }

    /// The nodes that have this [`place`](Self::place): the cell itself, and then its states.
    pub fn of(self, place: u32) -> impl Iterator<Item = u32> {
        let (layer, cell) = (place / self.cells * self.len() as u32, place % self.cells);
        let first = layer.saturating_add(self.at(cell as usize, 0));
        [layer + cell].into_iter().chain(first..first.saturating_add(self.ways))
    }

    /// The cell of `node`, counted on from layer to layer, and its way unless it is the cell itself.
    #[inline(always)]
    pub fn place(self, node: u32) -> (u32, Option<u32>) {
        let size = self.len() as u32;
        let (layer, node) = if node < size { (0, node) } else { (node / size, node % size) };
        let (first, moving) = (layer * self.cells, node.checked_sub(self.cells));
        match moving {
            Some(it) => (first + (it >> self.ways.trailing_zeros()), Some(it & (self.ways - 1))),
            None => (first + node, None),
        }
    }
}

/// The most that any way on costs more from one state of a cell than from another. A state that is
/// reached later than another by that much leads nowhere sooner, so a search need not scan it.
#[derive(Clone, Debug)]
pub struct Slack {
    states: States,
    /// By the way of the one that is needless, and of the other. It is `u64::MAX` if that one lacks a move.
    costs: Vec<u64>,
}

impl Slack {
    /// In an `objective` of `width`. `bends` is by row, the way before, the way after and objective.
    pub(super) fn new(states: States, bends: &[u64], (objective, width): (usize, usize)) -> Self {
        let (ways, mut costs) = (states.ways(), vec![0; states.ways().pow(2)]);
        for row in bends.chunks_exact(ways * ways * width) {
            let after = |way: usize| row[way * ways * width..][..ways * width].chunks_exact(width);
            for (pair, most) in costs.iter_mut().enumerate() {
                for (own, other) in after(pair / ways).zip(after(pair % ways)) {
                    *most = match (own[0], other[0]) {
                        (CLOSED, _) => *most,
                        (_, CLOSED) => u64::MAX,
                        _ => other[objective].saturating_sub(own[objective]).max(*most),
                    };
                }
            }
        }
        Self { states, costs }
    }

    /// For an objective that is made of those that have these `parts`. An edge that costs some vector
    /// more in those costs at most its `sum` more in this.
    pub fn of_sum(
        parts: impl Iterator<Item = Option<Self>>,
        sum: impl Fn(&[u64]) -> u64,
    ) -> Option<Self> {
        let parts: Vec<Self> = parts.collect::<Option<_>>()?;
        let whole = |pair: usize| {
            let cost: Vec<u64> = parts.iter().map(|it| it.costs[pair]).collect();
            if cost.contains(&u64::MAX) { u64::MAX } else { sum(&cost) }
        };
        Some(Self {
            states: parts[0].states,
            costs: (0..parts[0].costs.len()).map(whole).collect(),
        })
    }

    /// The states that it compares `node` with, itself among them.
    #[inline(always)]
    pub fn siblings(&self, node: u32) -> Range<u32> {
        match self.states.place(node).1 {
            Some(way) => node - way..node - way + self.states.ways,
            None => node..node + 1,
        }
    }

    /// Whether another state makes `node` needless, if each is reached at this `distance`.
    #[inline(always)]
    pub fn is_dominated(&self, node: u32, distance: impl Fn(u32) -> u64) -> bool {
        let (own, siblings) = (distance(node), self.siblings(node));
        let row = &self.costs[(node - siblings.start) as usize * self.states.ways()..];
        let through =
            siblings.zip(row).map(|(other, &slack)| distance(other).saturating_add(slack));
        through.fold(u64::MAX, u64::min) < own
    }
}
