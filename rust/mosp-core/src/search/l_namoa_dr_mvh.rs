//! Algorithm 2: L-NAMOA*dr-mvh. Exact under any admissible multi-valued heuristic.

use super::choose_h::Choices;
use super::guide::Guide;
use super::running::{Halt, MainLoop, Search};
use super::space::{GOAL, Place, Space, cover_states};
use crate::model::{Front, Heuristic, NONE, Problem, bytes};
use crate::runtime::Monitor;
use crate::sets::{Call, ClosedSet, Cost, Family, GoalSet, Lane, Open, Scan, Stamp, VectorSet};

#[derive(Clone, Copy)]
struct Label<C: Cost> {
    place: Place,
    /// The parent's state. Going straight back to it is always dominated.
    came_from: u32,
    /// The index of the chosen vector.
    h: u32,
    /// How many labels of the state were closed when this one was last checked.
    closed_seen: u32,
    sols_seen: Stamp<C>,
}

struct Closed<C: Cost> {
    /// G_cl^Tr(s)
    truncated: C::Truncated,
    /// G_cl(s)
    full: VectorSet,
    /// max g'_1, which the truncated vectors no longer hold.
    max_g1: C::Lane,
}

impl<C: Cost> Default for Closed<C> {
    fn default() -> Self {
        Self { truncated: Default::default(), full: Default::default(), max_g1: Lane::ZERO }
    }
}

pub struct LNamoaDrMvh<'a, C: Cost> {
    space: Space<'a, C>,
    choices: Choices<'a, C>,
    open: Open<C, Label<C>>,
    truncated: Family<C::Lane>,
    full: Family<C::Lane>,
    closed: Vec<Closed<C>>,
    /// G_cl^Tr of the goal.
    sols: GoalSet<C>,
}

impl<'a, C: Cost> LNamoaDrMvh<'a, C> {
    pub fn new(problem: &Problem<'a>, heuristic: &'a Heuristic) -> Result<Self, Halt> {
        let (isa, objectives) = (problem.isa, problem.objectives());
        let mut search = Self {
            space: Space::new(problem, Guide::Nodes(Some(heuristic)), vec![0; objectives]),
            choices: Choices::new(heuristic),
            open: Open::new(),
            truncated: Family::truncated(isa, objectives),
            full: Family::full(isa, objectives),
            closed: Vec::new(),
            sols: GoalSet::new(isa, objectives),
        };
        let place = search.space.root(problem.origin, problem.origin);
        search.follow_space();
        search.space.front.stats.generated += 1;
        let h = search.choices.first_of(place.state);
        let sols_seen = search.sols.stamp();
        search.insert(
            Call,
            &C::ZERO,
            Label { place, came_from: NONE, h, closed_seen: 0, sols_seen },
        )?;
        Ok(search)
    }

    #[inline(always)]
    fn follow_space(&mut self) {
        cover_states(&mut self.closed, self.space.len());
        self.choices.follow(&self.space);
    }

    /// Binds `n` to the vector that ChooseH picks from `n.h` on and opens it, unless that is ⊥.
    #[inline(always)]
    fn insert(&mut self, scan: impl Scan, g: &C, n: Label<C>) -> Result<bool, Halt> {
        let from = (n.place.state, n.h);
        let chosen = self.choices.choose_h(scan, &mut self.space, from, g, &self.sols)?;
        if let Some((f, h)) = chosen {
            self.open.insert(f, Label { h, sols_seen: self.sols.stamp(), ..n });
        }
        Ok(chosen.is_some())
    }

    /// LocalDomCheck, against the labels of `state` closed after the first `seen`.
    #[inline(always)]
    fn local_dom_check(&mut self, scan: impl Scan, state: u32, g: &C, seen: u32) -> bool {
        let closed = &self.closed[state as usize];
        self.space.front.stats.local_checks += 1;
        if closed.full.len() == seen as usize
            || !closed.truncated.covers_since(
                scan,
                &self.truncated,
                g,
                C::Truncated::stamp_at(seen),
            )
        {
            return false;
        }
        if closed.max_g1 <= g.first() {
            return true;
        }
        self.space.front.stats.full_checks += 1;
        closed.full.find(scan, &self.full, g, seen as usize).is_some()
    }

    #[inline(always)]
    fn expand(
        &mut self,
        scan: impl Scan,
        g: &C,
        n: Place,
        from: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let step = self.space.close(n);
        if n.state == GOAL {
            self.sols.insert(g);
            self.space.record(g, step);
            return Ok(());
        }
        let closed = &mut self.closed[n.state as usize];
        closed.truncated.insert(&mut self.truncated, g);
        closed.full.push(&mut self.full, g);
        closed.max_g1 = closed.max_g1.max(g.first());

        let arcs = self.space.successors(n.state, monitor)?;
        self.follow_space();
        for arc in self.space.arcs(&arcs) {
            self.closed[arc.head as usize].truncated.prefetch(&self.truncated);
            self.choices.prefetch(arc.head);
        }
        for index in arcs {
            let arc = self.space.arc(index);
            let g = g.plus(&arc.cost);
            // The paper calls ChooseH first. Either order opens the same labels.
            if arc.head == from
                || !self.space.admits(&g)?
                || self.local_dom_check(scan, arc.head, &g, 0)
            {
                continue;
            }
            let h = self.choices.first_of(arc.head);
            let place = Place { state: arc.head, parent: step, hop: arc.hop };
            let closed_seen = self.closed[arc.head as usize].full.len() as u32;
            let sols_seen = self.sols.stamp();
            self.insert(scan, &g, Label { place, came_from: n.state, h, closed_seen, sols_seen })?;
        }
        Ok(())
    }
}

impl<C: Cost> MainLoop for LNamoaDrMvh<'_, C> {
    #[inline(always)]
    fn run(&mut self, scan: impl Scan, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        while self.space.front.stats.expanded < budget {
            if monitor.due() {
                self.space.check(self.bytes(), self.space.front.len(), monitor)?;
            }
            let Some((f, n)) = self.open.pop() else { return Ok(true) };
            let g = f.minus(self.choices.vector(n.h));
            self.space.front.stats.global_checks += 1;
            if self.sols.covers_since(scan, &f, n.sols_seen) {
                // Solutions only accumulate, so the vectors up to this one stay discarded.
                let reinserted = self.insert(scan, &g, Label { h: n.h + 1, ..n })?;
                self.space.front.stats.reinserted += u64::from(reinserted);
            } else if !self.local_dom_check(scan, n.place.state, &g, n.closed_seen) {
                self.expand(scan, &g, n.place, n.came_from, monitor)?;
            }
        }
        Ok(false)
    }
}

impl<C: Cost> Search for LNamoaDrMvh<'_, C> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        self.specialised::<C>(self.space.problem.kernels(), budget, monitor)
    }

    fn bytes(&self) -> usize {
        let sets = bytes(&self.closed) + self.truncated.bytes() + self.full.bytes();
        self.space.bytes() + self.choices.bytes() + self.open.bytes() + sets + self.sols.bytes()
    }

    fn front(&self) -> &Front {
        &self.space.front
    }

    fn into_front(self: Box<Self>) -> Front {
        self.space.front
    }
}
