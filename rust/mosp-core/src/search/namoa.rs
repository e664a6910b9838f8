//! NAMOA*: no dimensionality reduction. Exact under any admissible multi-valued heuristic.
//!
//! A label's F-set is walked lazily in lexicographic order, as ChooseH does, but against whole
//! solution vectors. G_op(s) and G_cl(s) share one store, since a new label is checked against
//! both. A label that a newer one dominates leaves G_op when it is popped, not at once.

use super::choose_h::Choices;
use super::guide::Guide;
use super::running::{Halt, Search};
use super::space::{GOAL, Place, Space, cover_states};
use crate::model::{Front, Heuristic, Problem, bytes};
use crate::runtime::Monitor;
use crate::sets::{Call, Cost, Family, Open, VectorSet};

#[derive(Clone, Copy)]
struct Label {
    place: Place,
    /// The index of the chosen vector.
    h: u32,
    /// Where the label's g is among those of its state.
    slot: u32,
    sols_seen: u32,
}

pub struct Namoa<'a, C: Cost> {
    space: Space<'a, C>,
    choices: Choices<'a, C>,
    open: Open<C, Label>,
    family: Family<C::Lane>,
    /// G_op ∪ G_cl of each state.
    known: Vec<VectorSet>,
    sols: VectorSet,
}

impl<'a, C: Cost> Namoa<'a, C> {
    pub fn new(problem: &Problem<'a>, heuristic: &'a Heuristic) -> Result<Self, Halt> {
        let objectives = problem.objectives();
        let mut search = Self {
            space: Space::new(problem, Guide::Nodes(Some(heuristic)), vec![0; objectives]),
            choices: Choices::new(heuristic),
            open: Open::new(),
            family: Family::full(problem.isa, objectives),
            known: Vec::new(),
            sols: VectorSet::default(),
        };
        let place = search.space.root(problem.origin, problem.origin);
        search.space.front.stats.generated += 1;
        search.generate(&C::ZERO, place)?;
        Ok(search)
    }

    /// Opens `n` with the first f from `n.h` on that no solution dominates, if there is one.
    #[inline(always)]
    fn insert(&mut self, g: &C, n: Label) -> Result<bool, Halt> {
        let (from, sols) = ((n.place.state, n.h), (&self.sols, &self.family));
        let chosen = self.choices.choose_h(Call, &mut self.space, from, g, &sols)?;
        if let Some((f, h)) = chosen {
            self.open.insert(f, Label { h, sols_seen: self.sols.len() as u32, ..n });
        }
        Ok(chosen.is_some())
    }

    #[inline(always)]
    fn dominated(&mut self, state: u32, g: &C, from: usize) -> bool {
        self.space.front.stats.local_checks += 1;
        self.space.front.stats.full_checks += 1;
        self.known[state as usize].find(Call, &self.family, g, from).is_some()
    }

    #[inline(always)]
    fn generate(&mut self, g: &C, place: Place) -> Result<(), Halt> {
        cover_states(&mut self.known, self.space.len());
        self.choices.follow(&self.space);
        if self.space.admits(g)? && !self.dominated(place.state, g, 0) {
            let h = self.choices.first_of(place.state);
            let slot = self.known[place.state as usize].len() as u32;
            if self.insert(g, Label { place, h, slot, sols_seen: 0 })? {
                self.known[place.state as usize].push(&mut self.family, g);
            }
        }
        Ok(())
    }
}

impl<C: Cost> Search for Namoa<'_, C> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        while self.space.front.stats.expanded < budget {
            if monitor.due() {
                self.space.check(self.bytes(), self.space.front.len(), monitor)?;
            }
            let Some((f, n)) = self.open.pop() else { return Ok(true) };
            let g = f.minus(self.choices.vector(n.h));
            if self.dominated(n.place.state, &g, n.slot as usize + 1) {
                continue;
            }
            self.space.front.stats.global_checks += 1;
            if self.sols.find(Call, &self.family, &f, n.sols_seen as usize).is_some() {
                let reinserted = self.insert(&g, Label { h: n.h + 1, ..n })?;
                self.space.front.stats.reinserted += u64::from(reinserted);
                continue;
            }
            let step = self.space.close(n.place);
            if n.place.state == GOAL {
                self.sols.push(&mut self.family, &g);
                self.space.record(&g, step);
                continue;
            }
            for index in self.space.successors(n.place.state, monitor)? {
                let arc = self.space.arc(index);
                let place = Place { state: arc.head, parent: step, hop: arc.hop };
                self.generate(&g.plus(&arc.cost), place)?;
            }
        }
        Ok(false)
    }

    fn bytes(&self) -> usize {
        let sets = bytes(&self.known) + self.family.bytes();
        self.space.bytes() + self.choices.bytes() + self.open.bytes() + sets
    }

    fn front(&self) -> &Front {
        &self.space.front
    }

    fn into_front(self: Box<Self>) -> Front {
        self.space.front
    }
}
