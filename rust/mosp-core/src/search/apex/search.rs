//! A*pex, as a solver and as the builder of MVHs. The heuristic is consistent and single-valued.
//!
//! A new label merges into an open one of its state when either representative is within
//! (1 + eps) of the merged apex. Against closed labels it is compared exactly: absorbing it by eps
//! without an expansion would leave the states beyond it without a cover.

use std::ops::Range;

use super::super::guide::Guide;
use super::super::running::{Halt, MainLoop, Search};
use super::super::space::{GOAL, Place, Space, cover_states};
use super::found::{Found, Role};
use super::pair::{Allowance, Pair, merge_or_push};
use crate::bounds::Pruning;
use crate::model::{Front, Heuristic, Problem, bytes};
use crate::runtime::Monitor;
use crate::sets::{Call, ClosedSet, Cost, Family, Lane, Open, Scan, Stamp, prefetch, prefetch_at};

/// A look-ahead asks for the states of this many arcs, however many there are: the end of a loop over
/// them is a branch that no processor can guess.
const AHEAD: usize = 8;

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
        prefetch_at(self.open.as_ptr());
    }
}

pub struct Apex<'a, C: Cost, P> {
    space: Space<'a, C>,
    /// OPEN is sorted by the lanes that are not 0 here. A truncated check needs only the first, and
    /// that saves half the work of OPEN, so the builder of an (A)-type begins with that.
    sorted_by: C,
    allowance: Allowance<C>,
    pruning: P,
    /// How many of its floors `found` has.
    floors: usize,
    /// The first lane of the last f that was popped.
    risen: u64,
    /// A merge that lowers an apex leaves an entry behind that matches no open pair.
    open: Open<C, (u32, Stamp<C>)>,
    family: Family<C::Lane>,
    states: Vec<State<C>>,
    found: Found<C>,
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
            sorted_by: match (problem.target, role) {
                (None, Role::Builder { .. }) => C::narrowed(&[u64::MAX]),
                _ => C::from_fn(|_| Lane::MAX),
            },
            allowance,
            pruning,
            floors: 0,
            risen: 0,
            open: Open::new(),
            family: Family::truncated(isa, objectives),
            states: Vec::new(),
            found: Found::new(problem, allowance, role),
            pairs_bytes: 0,
            unrecorded: 0,
        };
        if let Some(key) = guide.keys(problem.origin).next() {
            let place = search.space.root(problem.origin, key);
            cover_states(&mut search.states, search.space.len());
            search.space.front.stats.generated += 1;
            let f = heuristic.map_or(C::ZERO, |h| search.space.pack(h.vector(key)));
            if search.space.admits(&f)? {
                search.space.front.stats.local_checks += 1;
                search.generate(Call, (f, f), place, 0)?;
            }
        }
        Ok(search)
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
        let held = bytes(&state.open);
        let (before, after) = merge_or_push(&mut state.open, new);
        self.pairs_bytes += bytes(&state.open) - held;
        let key = after.apex(&self.sorted_by);
        if before.is_none_or(|before| before.apex(&self.sorted_by) != key) {
            self.open.insert(key, (place.state, state.closed.stamp()));
        }
        Ok(state.open.len())
    }

    /// A bit for each of `arcs` whose child passes the solutions and a glance at its closed labels.
    /// Which are dominated is a coin toss, so most are dropped without a branch.
    #[inline(always)]
    fn promising(&mut self, scan: impl Scan, apex: C, arcs: &Range<usize>) -> Result<u64, Halt> {
        let (bounds, states) = (self.space.bounds, &self.states[..]);
        let (mut promising, mut beyond, mut pruned) = (0, 0, 0);
        for (i, arc) in self.space.arcs(arcs).iter().enumerate() {
            let apex = apex.plus(&arc.cost);
            // The solutions come first: they are in the cache, and the children's states are not.
            if !bounds.admit(&apex)? {
                beyond += 1;
            } else if self.found.prunes(scan, &apex) {
                pruned += 1;
            } else {
                let dominated = states[arc.head as usize].closed.glance(scan, &self.family, &apex);
                promising |= u64::from(!dominated) << i;
            }
        }
        self.space.front.stats.local_checks += arcs.len() as u64 - beyond - pruned;
        self.space.front.stats.global_checks += arcs.len() as u64 - beyond;
        Ok(promising)
    }

    #[inline(always)]
    fn expand(
        &mut self,
        scan: impl Scan,
        pair: &Pair<C>,
        step: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let arcs = self.space.successors(pair.place.state, monitor)?;
        cover_states(&mut self.states, self.space.len());
        for arc in self.space.arcs(&arcs) {
            self.states[arc.head as usize].prefetch(&self.family);
        }
        for first in arcs.clone().step_by(u64::BITS as usize) {
            let arcs = first..arcs.end.min(first + u64::BITS as usize);
            let mut promising = self.promising(scan, pair.apex, &arcs)?;
            while promising != 0 {
                let arc = self.space.arc(first + promising.trailing_zeros() as usize);
                promising &= promising - 1;
                if self.sorted_by.lanes()[1] == Lane::ZERO && arc.cost.first() == Lane::ZERO {
                    self.order_lexicographically();
                }
                let (apex, path) = (pair.apex.plus(&arc.cost), pair.path.plus(&arc.cost));
                if !self.states[arc.head as usize].closed.covers_beyond_glance(
                    scan,
                    &self.family,
                    &apex,
                ) {
                    let place = Place { state: arc.head, parent: step, hop: arc.hop };
                    let scanned = self.generate(scan, (apex, path), place, pair.hint)?;
                    monitor.spend(scanned / 8);
                }
            }
        }
        Ok(())
    }

    /// Once an arc leaves the first cost as it is, a label could otherwise be expanded before one that
    /// leads to a better label of its state.
    #[cold]
    fn order_lexicographically(&mut self) {
        self.sorted_by = C::from_fn(|_| Lane::MAX);
        for (id, state) in (0..).zip(&self.states) {
            state
                .open
                .iter()
                .for_each(|pair| self.open.insert(pair.apex, (id, Default::default())));
        }
    }

    /// An expansion reads a chain of four things, each of which says where the next one is. They are
    /// asked for a link at a time, over the pops before.
    #[inline(always)]
    fn look_ahead(&mut self) {
        if let Some(&(state, _)) = self.open.upcoming(3) {
            self.space.prefetch_state(state);
            prefetch(&self.states[state as usize]);
        }
        if let Some(&(state, _)) = self.open.upcoming(1) {
            self.space.prefetch_arcs(state);
            self.states[state as usize].prefetch(&self.family);
        }
        if let Some(&(state, _)) = self.open.upcoming(0)
            && let arcs @ [_, ..] = self.space.copied_arcs(state)
        {
            for i in 0..AHEAD {
                let head = arcs[i.min(arcs.len() - 1)].head as usize;
                prefetch_at(self.states.as_ptr().wrapping_add(head));
            }
        }
    }

    #[inline(always)]
    fn finish(&mut self, scan: impl Scan, monitor: &mut Monitor) -> Result<bool, Halt> {
        if let Found::Everywhere(closed) = &mut self.found {
            (self.states, self.open) = (Vec::new(), Open::new());
            closed.merge(scan, &mut self.space, monitor)?;
        }
        Ok(true)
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
            let Some((key, (id, seen))) = self.open.pop() else {
                return self.finish(scan, monitor);
            };
            self.look_ahead();
            let state = &mut self.states[id as usize];
            monitor.spend(state.open.len() / 8);
            let is_it = |pair: &Pair<C>| pair.apex.apex(&self.sorted_by) == key;
            let Some(at) = state.open.iter().position(is_it) else { continue };
            let pair @ Pair { apex: f, .. } = state.open.swap_remove(at);
            self.risen = f.first().widen();
            if let Found::Strict(solutions) = &mut self.found {
                solutions.advance_to(&f);
            }
            self.space.front.stats.local_checks += 1;
            if state.closed.covers_since(scan, &self.family, &f, seen) {
                continue;
            }
            self.space.front.stats.global_checks += 1;
            if self.found.prunes(scan, &f) {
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
            self.unrecorded += usize::from(self.found.keep(pair, step, &mut self.space));
            if id != GOAL {
                self.expand(scan, &pair, step, monitor)?;
            }
        }
        Ok(false)
    }
}

impl<C: Cost, P: Pruning> Search for Apex<'_, C, P> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        if let Found::Approximate(solutions) = &mut self.found {
            self.pruning.floors(self.floors, &mut |floor| {
                solutions.add_floor(&C::narrowed(floor));
                self.floors += 1;
            });
        }
        self.specialised::<C>(self.space.problem.kernels(), budget, monitor)
    }

    fn bytes(&self) -> usize {
        let sets = bytes(&self.states) + self.family.bytes() + self.pairs_bytes;
        self.space.bytes() + self.open.bytes() + sets + self.found.bytes() + self.pruning.bytes()
    }

    fn risen(&self) -> u64 {
        self.risen
    }

    fn front(&self) -> &Front {
        &self.space.front
    }

    fn into_front(self: Box<Self>) -> Front {
        let Self { mut space, found, .. } = *self;
        found.record_the_rest(&mut space);
        space.front
    }
}
