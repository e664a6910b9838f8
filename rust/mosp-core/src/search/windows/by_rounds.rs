//! A search by windows as [`Rounds`], in the cost type that its region needs.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::super::lanes::{Start, in_lanes};
use super::super::rounds::Rounds;
use super::super::running::Halt;
use super::search::{Manner, Search};
use crate::bounds::Pruner;
use crate::model::{Front, Isa, Stats, Step, Tuning};
use crate::runtime::{Monitor, Pool};
use crate::sets::{Cost, Lane};

/// About what it takes to turn a step and a solution of an exact search into the result.
const WIND_UP: [Duration; 2] = [Duration::from_nanos(5), Duration::from_nanos(100)];

#[derive(Clone, Copy)]
pub struct Windows<'a, 'r> {
    pub pruner: &'a RefCell<Pruner<'r>>,
    pub manner: Manner<'a>,
    pub isa: Isa,
    pub tuning: &'a Tuning,
}

impl<'a> Windows<'a, '_> {
    /// Starts in lanes of at least `bits`, and returns their width too.
    pub fn start_in(self, bits: u32) -> (Box<dyn Rounds + 'a>, u32) {
        let lanes = self.pruner.borrow().lanes;
        in_lanes(&self, lanes, bits)
    }
}

impl<'a> Start for Windows<'a, '_> {
    type Output = Box<dyn Rounds + 'a>;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
        let (began, region) = (Instant::now(), self.pruner.borrow_mut().sums().region);
        let search = Search::<C>::new(region, (self.isa, self.tuning), self.manner);
        Ok(Box::new(Running { search, windows: *self, began }))
    }
}

struct Running<'a, 'r, C: Cost> {
    search: Search<'a, C>,
    windows: Windows<'a, 'r>,
    began: Instant,
}

impl<C: Cost> Rounds for Running<'_, '_, C> {
    fn round(&mut self, labels: u64, monitor: &mut Monitor) -> Result<(u64, bool), Halt> {
        let (search, pruner) = (&mut self.search, &mut *self.windows.pruner.borrow_mut());
        let alone = Pool::new(1);
        let pool = if let Manner::Exact(pool) = self.windows.manner { pool } else { &alone };
        let (before, recorded, mut over) = (search.stats().expanded, search.found.len(), false);
        search.discard_under(&pruner.floors);
        while !over && search.stats().expanded < before + labels {
            let completions = &*pruner.completions();
            over = monitor.holding(completions.bytes(), |m| {
                search.advance(&completions.sum_bounds, pool, m)
            })?;
            sample(search, pruner);
            if search.is_exact {
                let (steps, solutions) = (search.found.paths.steps.len(), search.found.len());
                monitor.reserve(WIND_UP[0] * steps as u32 + WIND_UP[1] * solutions as u32);
            }
        }
        for (solution, &step) in search.found.leaves.iter().enumerate().skip(recorded) {
            pruner.note((pruner.target, step), search.found.cost(solution).iter().copied());
        }
        pruner.apexes = std::mem::take(&mut search.apexes);
        Ok((search.stats().expanded - before, over))
    }

    fn step(&self, step: u32) -> Step {
        self.search.found.paths.steps[step as usize]
    }

    fn risen(&self) -> u64 {
        // A saturated lane stands for costs that begin just below it.
        self.search.bottom.min(C::ceiling().first()).widen()
    }

    fn solutions(&self) -> usize {
        self.search.found.len()
    }

    fn bytes(&self) -> usize {
        self.search.bytes()
    }

    fn finish(self: Box<Self>) -> Front {
        let stats = Stats { search_time: self.began.elapsed(), ..self.search.stats() };
        Front { stats, ..self.search.found }
    }
}

/// Gives `pruner` its share of the labels of the last window.
fn sample<C: Cost>(search: &Search<C>, pruner: &mut Pruner) {
    let stride = pruner.stride as usize;
    for arena in search.arenas[search.first_arena..].iter().filter(|_| stride > 0) {
        let skipped = (stride - arena.base as usize % stride) % stride;
        for at in (skipped..arena.labels.len()).step_by(stride) {
            let step = arena.base + at as u32;
            let node = search.region.reached(search.found.paths.steps[step as usize].hop);
            if node != pruner.target {
                pruner.note((node, step), arena.path(at).lanes().iter().map(|lane| lane.widen()));
            }
        }
    }
}
