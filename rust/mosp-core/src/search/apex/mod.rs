//! A*pex, as a solver and as the builder of MVHs. The heuristic is consistent and single-valued.
//!
//! A new label merges into an open one of its state when either representative is within
//! (1 + eps) of the merged apex. Against closed labels it is compared exactly: absorbing it by eps
//! without an expansion would leave the states beyond it without a cover.

mod pair;
mod solutions;

use pair::{Pair, Tolerance};
use solutions::{Approximate, Strict};

use super::space::{GOAL, Guide, Place, Space, cover_states};
use super::{Halt, Problem, Search};
use crate::closed::{ClosedSet, Family, Stamp};
use crate::cost::{Cost, Lane};
use crate::front::{Front, Stats};
use crate::graph::MAX_COST;
use crate::heuristic::Heuristic;
use crate::memory::{bytes, push};
use crate::monitor::Monitor;
use crate::open::Open;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Returns representative paths: of the target, or without one of every node.
    Solver,
    /// Returns apexes of every node that it expands, without their h.
    Builder,
}

enum Solutions<C: Cost> {
    /// There is no target.
    None,
    Approximate(Approximate<C>),
    Strict(Strict<C>),
}

struct State<C: Cost> {
    closed: C::Truncated,
    open: Vec<Pair<C>>,
    /// Without a target, the closed pairs, merged once more for output.
    kept: Vec<Pair<C>>,
}

impl<C: Cost> Default for State<C> {
    fn default() -> Self {
        Self { closed: Default::default(), open: Vec::new(), kept: Vec::new() }
    }
}

pub struct Apex<'a, C: Cost> {
    space: Space<'a, C>,
    heuristic: Option<&'a Heuristic>,
    role: Role,
    tolerance: Tolerance,
    /// A merge that lowers an apex leaves an entry behind that matches no open pair.
    open: Open<C, (u32, Stamp<C>)>,
    family: Family<C::Lane>,
    states: Vec<State<C>>,
    solutions: Solutions<C>,
    pairs_bytes: usize,
    /// The pairs that `into_front` may have to record.
    unrecorded: usize,
}

impl<'a, C: Cost> Apex<'a, C> {
    /// There is a `heuristic` exactly when there is a target. `eps` is by objective.
    pub fn new(
        problem: &Problem<'a>,
        heuristic: Option<&'a Heuristic>,
        eps: &[f64],
        role: Role,
    ) -> Result<Self, Halt> {
        let (isa, objectives) = (problem.isa, problem.objectives());
        // A representative dearer than its apex could break a bound that its group keeps.
        let exact = |i: usize| role == Role::Solver && problem.max_costs[i] < MAX_COST;
        let eps = problem.order.iter().map(|&i| if exact(i) { 0.0 } else { eps[i] });
        let guide = heuristic.map_or(Guide::Nodes(None), Guide::Pairs);
        let mut search = Self {
            space: Space::new(problem, guide, vec![0; objectives]),
            heuristic,
            role,
            tolerance: Tolerance::new(eps),
            open: Open::new(),
            family: Family::truncated(isa, objectives),
            states: Vec::new(),
            solutions: match (problem.target, role) {
                (None, _) => Solutions::None,
                (_, Role::Solver) => Solutions::Approximate(Approximate::new(isa, objectives)),
                (_, Role::Builder) => Solutions::Strict(Strict::new(isa, objectives)),
            },
            pairs_bytes: 0,
            unrecorded: 0,
        };
        if let Some(key) = search.space.keys(problem.origin).next() {
            let place = search.space.root(problem.origin, key);
            cover_states(&mut search.states, search.space.len());
            search.space.front.stats.generated += 1;
            let f = search.h(place.state);
            search.generate(f, f, place)?;
        }
        Ok(search)
    }

    fn h(&self, state: u32) -> C {
        let vector = self.heuristic.and_then(|h| h.vectors(self.space.node(state)).next());
        vector.map_or(C::ZERO, |h| self.space.pack(h))
    }

    #[inline(always)]
    fn pruned_by_solutions(&mut self, apex: &C) -> bool {
        self.space.front.stats.global_checks += 1;
        match &mut self.solutions {
            Solutions::None => false,
            Solutions::Approximate(solutions) => solutions.absorbs(apex),
            Solutions::Strict(solutions) => solutions.dominates(apex),
        }
    }

    /// Returns the number of open pairs that it may have looked through.
    #[inline(always)]
    fn generate(&mut self, apex: C, path: C, place: Place) -> Result<usize, Halt> {
        self.space.front.stats.local_checks += 1;
        if !self.space.admits(&apex)?
            || self.states[place.state as usize].closed.covers(&self.family, &apex)
            || self.pruned_by_solutions(&apex)
        {
            return Ok(0);
        }
        // A path that saturates 64 bits has loops, and costs less than that without them.
        if C::Lane::BITS < 64 && path.lanes().contains(&Lane::MAX) {
            return Err(Halt::Overflow);
        }
        let new = Pair { apex, floor: self.tolerance.floor(&path), path, place };
        let state = &mut self.states[place.state as usize];
        if let Some(apex) = merge_or_push(&mut state.open, new, &mut self.pairs_bytes) {
            self.open.insert(apex, (place.state, state.closed.stamp()));
        }
        Ok(state.open.len())
    }

    /// Keeps a closed pair for the result. Its `place.parent` becomes its own step.
    #[inline(always)]
    fn keep(&mut self, mut pair: Pair<C>, step: u32) {
        let state = pair.place.state;
        pair.place.parent = step;
        match &mut self.solutions {
            Solutions::None => {
                let kept = &mut self.states[state as usize].kept;
                self.unrecorded -= kept.len();
                merge_or_push(kept, pair, &mut self.pairs_bytes);
                self.unrecorded += kept.len();
            }
            Solutions::Approximate(solutions) if state == GOAL => {
                solutions.insert(pair);
                self.unrecorded += 1;
            }
            Solutions::Approximate(_) => {}
            Solutions::Strict(solutions) => {
                if state == GOAL {
                    solutions.insert(pair.path);
                }
                self.space.record(&pair.apex.minus(&self.h(state)), step);
            }
        }
    }
}

/// Returns the apex that is new among `pairs`, if one is.
#[inline(always)]
fn merge_or_push<C: Cost>(pairs: &mut Vec<Pair<C>>, new: Pair<C>, used: &mut usize) -> Option<C> {
    if let Some(old) = pairs.iter_mut().rfind(|old| old.can_merge(&new)) {
        let lowered = !old.apex.dominates(&new.apex);
        old.merge(&new);
        return lowered.then_some(old.apex);
    }
    *used -= bytes(pairs);
    push(pairs, new);
    *used += bytes(pairs);
    Some(new.apex)
}

impl<C: Cost> Search for Apex<'_, C> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        while self.stats().expanded < budget {
            if monitor.due() {
                self.space.check(
                    self.bytes(),
                    self.space.front.len() + self.unrecorded,
                    monitor,
                )?;
            }
            let Some((f, (id, seen))) = self.open.pop() else { return Ok(true) };
            let state = &mut self.states[id as usize];
            monitor.spend((state.open.len() + state.kept.len()) / 8);
            let Some(at) = state.open.iter().position(|pair| pair.apex == f) else { continue };
            let pair = state.open.swap_remove(at);
            if let Solutions::Strict(solutions) = &mut self.solutions {
                solutions.advance_to(&f);
            }
            self.space.front.stats.local_checks += 1;
            if state.closed.covers_since(&self.family, &f, seen) || self.pruned_by_solutions(&f) {
                continue;
            }
            self.states[id as usize].closed.insert(&mut self.family, &f);
            let step = self.space.close(pair.place);
            self.keep(pair, step);
            if id == GOAL {
                continue;
            }
            let arcs = self.space.successors(id, monitor);
            cover_states(&mut self.states, self.space.len());
            for index in arcs {
                let arc = self.space.arc(index);
                let place = Place { state: arc.head, parent: step, hop: arc.hop };
                let scanned = self.generate(f.plus(&arc.cost), pair.path.plus(&arc.cost), place)?;
                monitor.spend(scanned / 8);
            }
        }
        Ok(false)
    }

    fn stats(&self) -> &Stats {
        &self.space.front.stats
    }

    fn bytes(&self) -> usize {
        let solutions = match &self.solutions {
            Solutions::None => 0,
            Solutions::Approximate(solutions) => solutions.bytes(),
            Solutions::Strict(solutions) => solutions.bytes(),
        };
        let sets = bytes(&self.states) + self.family.bytes() + self.pairs_bytes;
        self.space.bytes() + self.open.bytes() + sets + solutions
    }

    fn into_front(self: Box<Self>) -> Front {
        let Self { mut space, states, solutions, role, .. } = *self;
        let solutions = match solutions {
            Solutions::Approximate(solutions) => solutions.pairs,
            _ => Vec::new(),
        };
        for pair in states.into_iter().flat_map(|s| s.kept).chain(solutions.into_iter().flatten()) {
            let cost = if role == Role::Solver { pair.path } else { pair.apex };
            space.record(&cost, pair.place.parent);
        }
        space.front
    }
}
