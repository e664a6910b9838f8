//! A*pex, as a solver and as the builder of MVHs. The heuristic is consistent and single-valued.
//!
//! A new label merges into an open one of its state when either representative is within
//! (1 + eps) of the merged apex. Against closed labels it is compared exactly: absorbing it by eps
//! without an expansion would leave the states beyond it without a cover.

use super::super::running::{Halt, MainLoop, Search};
use super::super::space::{Arc, GOAL, Guide, Place, Space, cover_states};
use super::pair::{Allowance, Pair};
use super::solutions::{Approximate, Strict};
use crate::bounds::Pruning;
use crate::model::{Front, Heuristic, Problem, bytes, push};
use crate::runtime::Monitor;
use crate::sets::{Call, ClosedSet, Cost, Family, Lane, Open, Scan, Stamp, prefetch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Returns representative paths: of the target, or without one of every node.
    Solver,
    /// Returns apexes of every node that it expands. Like every f, they include its h.
    Builder,
}

enum Solutions<C: Cost> {
    /// There is no target. Each state's closed pairs are merged once more for output.
    Everywhere(Vec<Vec<Pair<C>>>),
    Approximate(Approximate<C>),
    Strict(Strict<C>),
}

/// One cache line.
#[repr(align(64))]
struct State<C: Cost> {
    closed: C::Truncated,
    open: Vec<Pair<C>>,
}

impl<C: Cost> Default for State<C> {
    fn default() -> Self {
        Self { closed: Default::default(), open: Vec::new() }
    }
}

impl<C: Cost> State<C> {
    #[inline(always)]
    fn prefetch(&self, family: &Family<C::Lane>) {
        self.closed.prefetch(family);
        self.open.first().into_iter().chain(self.open.last()).for_each(prefetch);
    }
}

pub struct Apex<'a, C: Cost, P> {
    space: Space<'a, C>,
    role: Role,
    allowance: Allowance<C>,
    pruning: P,
    /// How many of its floors `solutions` has.
    floors: usize,
    /// The first lane of the last f that was popped.
    risen: u64,
    /// A merge that lowers an apex leaves an entry behind that matches no open pair.
    open: Open<C, (u32, Stamp<C>)>,
    family: Family<C::Lane>,
    states: Vec<State<C>>,
    solutions: Solutions<C>,
    /// Scratch space of `expand`.
    children: Vec<Arc<C>>,
    pairs_bytes: usize,
    /// The pairs that `into_front` may have to record.
    unrecorded: usize,
}

impl<'a, C: Cost, P: Pruning> Apex<'a, C, P> {
    /// Without a `heuristic`, a problem that has a target has reduced costs.
    pub fn new(
        problem: &Problem<'a>,
        heuristic: Option<&'a Heuristic>,
        (allowance, role): (Allowance<C>, Role),
        pruning: P,
    ) -> Result<Self, Halt> {
        let (isa, objectives) = (problem.isa, problem.objectives());
        let guide = heuristic.map_or(Guide::Nodes(None), Guide::Pairs);
        let mut search = Self {
            space: Space::new(problem, guide, vec![0; objectives]),
            role,
            allowance,
            pruning,
            floors: 0,
            risen: 0,
            open: Open::new(),
            family: Family::truncated(isa, objectives),
            states: Vec::new(),
            solutions: match (problem.target, role) {
                (None, _) => Solutions::Everywhere(Vec::new()),
                (_, Role::Solver) => Solutions::Approximate(Approximate::new(isa, objectives)),
                _ => Solutions::Strict(Strict::new(isa, objectives)),
            },
            children: Vec::new(),
            pairs_bytes: 0,
            unrecorded: 0,
        };
        if let Some(key) = search.space.keys(problem.origin).next() {
            let place = search.space.root(problem.origin, key);
            cover_states(&mut search.states, search.space.len());
            search.space.front.stats.generated += 1;
            let f = heuristic.map_or(C::ZERO, |h| search.space.pack(h.vector(key)));
            if search.space.admits(&f)? {
                search.generate(Call, (f, f), place, 0)?;
            }
        }
        Ok(search)
    }

    #[inline(always)]
    fn pruned_by_solutions(&mut self, scan: impl Scan, apex: &C) -> bool {
        self.space.front.stats.global_checks += 1;
        match &mut self.solutions {
            Solutions::Everywhere(_) => false,
            Solutions::Approximate(solutions) => solutions.absorbs(scan, apex),
            Solutions::Strict(solutions) => solutions.dominates(scan, apex),
        }
    }

    /// Returns the number of open pairs that it may have looked through.
    #[inline(always)]
    fn generate(
        &mut self,
        scan: impl Scan,
        (apex, path): (C, C),
        place: Place,
        hint: u16,
    ) -> Result<usize, Halt> {
        self.space.front.stats.local_checks += 1;
        if self.states[place.state as usize].closed.covers(scan, &self.family, &apex) {
            return Ok(0);
        }
        let Some(hint) = self.pruning.passes(scan, || self.space.node(place.state), &apex, hint)
        else {
            return Ok(0);
        };
        // A path that saturates 64 bits has loops, and costs less than that without them.
        if C::Lane::BITS < 64 && path.lanes().contains(&Lane::MAX) {
            return Err(Halt::Overflow);
        }
        let floor = self.allowance.floor(&path);
        let new = Pair { apex, floor, path, place, hint };
        let state = &mut self.states[place.state as usize];
        if let Some(apex) = merge_or_push(&mut state.open, new, &mut self.pairs_bytes) {
            self.open.insert(apex, (place.state, state.closed.stamp()));
        }
        Ok(state.open.len())
    }

    /// The solutions are checked first: they are in the cache, and the children's states are not.
    #[inline(always)]
    fn expand(
        &mut self,
        scan: impl Scan,
        pair: &Pair<C>,
        step: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let arcs = self.space.successors(pair.place.state, monitor);
        cover_states(&mut self.states, self.space.len());
        for arc in self.space.arcs(&arcs) {
            prefetch(&self.states[arc.head as usize]);
        }
        self.children.clear();
        for index in arcs {
            let arc = self.space.arc(index);
            let apex = pair.apex.plus(&arc.cost);
            if self.space.admits(&apex)? && !self.pruned_by_solutions(scan, &apex) {
                self.states[arc.head as usize].prefetch(&self.family);
                self.children.push(arc);
            }
        }
        for child in 0..self.children.len() {
            let Arc { cost, head, hop } = self.children[child];
            let place = Place { state: head, parent: step, hop };
            let scanned = self.generate(
                scan,
                (pair.apex.plus(&cost), pair.path.plus(&cost)),
                place,
                pair.hint,
            )?;
            monitor.spend(scanned / 8);
        }
        Ok(())
    }

    /// Keeps a closed pair for the result. Its `place.parent` becomes its own step.
    #[inline(always)]
    fn keep(&mut self, mut pair: Pair<C>, step: u32, monitor: &mut Monitor) {
        let state = pair.place.state;
        pair.place.parent = step;
        match &mut self.solutions {
            Solutions::Everywhere(kept) => {
                cover_states(kept, self.states.len());
                let kept = &mut kept[state as usize];
                monitor.spend(kept.len() / 8);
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
                self.space.record(&pair.apex, step);
            }
        }
    }
}

impl<C: Cost, P: Pruning> MainLoop for Apex<'_, C, P> {
    #[inline(always)]
    fn run(&mut self, scan: impl Scan, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        while self.space.front.stats.expanded < budget {
            if monitor.due() {
                self.space.check(
                    self.bytes(),
                    self.space.front.len() + self.unrecorded,
                    monitor,
                )?;
            }
            let Some((f, (id, seen))) = self.open.pop() else { return Ok(true) };
            if let Some(&(next, _)) = self.open.upcoming() {
                self.space.prefetch(next);
                self.states[next as usize].prefetch(&self.family);
            }
            let state = &mut self.states[id as usize];
            monitor.spend(state.open.len() / 8);
            let Some(at) = state.open.iter().position(|pair| pair.apex == f) else { continue };
            let pair = state.open.swap_remove(at);
            self.risen = f.first().widen();
            if let Solutions::Strict(solutions) = &mut self.solutions {
                solutions.advance_to(&f);
            }
            self.space.front.stats.local_checks += 1;
            if state.closed.covers_since(scan, &self.family, &f, seen)
                || self.pruned_by_solutions(scan, &f)
            {
                continue;
            }
            let Some(hint) = self.pruning.passes(scan, || self.space.node(id), &f, pair.hint)
            else {
                continue;
            };
            let pair = Pair { hint, ..pair };
            self.states[id as usize].closed.insert(&mut self.family, &f);
            let step = self.space.close(pair.place);
            self.pruning.observe(|| self.space.node(id), &pair.path, step);
            self.keep(pair, step, monitor);
            if id != GOAL {
                self.expand(scan, &pair, step, monitor)?;
            }
        }
        Ok(false)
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

impl<C: Cost, P: Pruning> Search for Apex<'_, C, P> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        if let Solutions::Approximate(solutions) = &mut self.solutions {
            self.pruning.floors(self.floors, &mut |floor| {
                solutions.add_floor(&C::narrowed(floor));
                self.floors += 1;
            });
        }
        self.specialised::<C>(self.space.problem.kernels(), budget, monitor)
    }

    fn bytes(&self) -> usize {
        let solutions = match &self.solutions {
            Solutions::Everywhere(kept) => bytes(kept),
            Solutions::Approximate(solutions) => solutions.bytes(),
            Solutions::Strict(solutions) => solutions.bytes(),
        };
        let sets = bytes(&self.states) + self.family.bytes() + self.pairs_bytes;
        self.space.bytes() + self.open.bytes() + sets + solutions + self.pruning.bytes()
    }

    fn risen(&self) -> u64 {
        self.risen
    }

    fn front(&self) -> &Front {
        &self.space.front
    }

    fn into_front(self: Box<Self>) -> Front {
        let Self { mut space, solutions, role, .. } = *self;
        let mut record = |pair: Pair<C>| {
            let cost = if role == Role::Solver { pair.path } else { pair.apex };
            space.record(&cost, pair.place.parent);
        };
        match solutions {
            Solutions::Everywhere(kept) => kept.into_iter().flatten().for_each(&mut record),
            Solutions::Approximate(found) => {
                found.pairs.into_iter().flatten().for_each(&mut record)
            }
            Solutions::Strict(_) => {}
        }
        space.front
    }
}
