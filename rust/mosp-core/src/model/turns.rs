//! What turns cost. A turn is an arc and the next one.

use foldhash::HashMap;

use super::error::{Error, GoOn, Stop};
use super::sizes::CLOSED;

/// Some turns, and what each adds to one objective. [`CLOSED`] forbids a turn.
#[derive(Clone, Debug, Default)]
pub struct TurnCosts {
    pub objective: usize,
    pub turns: Vec<[u32; 2]>,
    pub costs: Vec<u64>,
}

/// How the costs of an objective change to the step in which its turns are counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rescale {
    Times(u64),
    Over(f64),
}

impl Rescale {
    #[inline(always)]
    pub(super) fn of(self, cost: u64) -> u64 {
        match self {
            Self::Times(factor) => cost.saturating_mul(factor),
            Self::Over(divisor) => (cost as i64 as f64 / divisor + 0.5) as i64 as u64,
        }
    }
}

/// The turns that are listed, each with the sum of all that is said of it.
#[derive(Debug)]
pub(super) struct TurnTable {
    places: HashMap<[u32; 2], usize>,
    /// Row after row. The first is of zeros, for all other turns.
    costs: Vec<u64>,
    width: usize,
}

impl TurnTable {
    pub fn new(lists: &[TurnCosts], width: usize, go_on: GoOn) -> Result<Self, Error> {
        let (mut places, mut rows) = (HashMap::default(), vec![0u64; width]);
        for TurnCosts { objective, turns, costs } in lists {
            if turns.len() != costs.len() || *objective >= width {
                return Err(Error::Length("the costs of turns"));
            }
            for (&turn, &cost) in turns.iter().zip(costs) {
                go_on(1).then_some(()).ok_or(Stop::Interrupted)?;
                let place = *places.entry(turn).or_insert(rows.len());
                rows.resize(rows.len().max(place + width), 0);
                let sum = &mut rows[place + if cost == CLOSED { 0 } else { *objective }];
                *sum = sum.saturating_add(cost);
            }
        }
        Ok(Self { places, costs: rows, width })
    }

    pub fn turns(&self) -> impl Iterator<Item = [u32; 2]> {
        self.places.keys().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn forbids(&self) -> bool {
        self.costs.iter().step_by(self.width).any(|&it| it == CLOSED)
    }

    /// `None` if it is forbidden.
    #[inline]
    pub fn get(&self, turn: [u32; 2]) -> Option<&[u64]> {
        let row = &self.costs[self.places.get(&turn).copied().unwrap_or(0)..][..self.width];
        (row[0] != CLOSED).then_some(row)
    }

    /// Of all that are allowed.
    pub fn total(&self, objective: usize) -> f64 {
        let allowed = self.costs.chunks_exact(self.width).filter(|row| row[0] != CLOSED);
        allowed.map(|row| row[objective] as f64).sum()
    }
}
