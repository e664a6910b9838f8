//! Algorithm 1: NAMOA*dr, and with its red annotations NAMOA*dr-mvh.
//!
//! The annotations amount to running the same loop over pairs (s, h), so both are this code, and
//! `Guide::Pairs` makes the pairs. The heuristic must be consistent. All the labels of a state
//! share its h, so comparing their f compares their g, and a label needs only f.
//!
//! With no target and no heuristic the loop finds the front of every node.

use super::running::{Halt, MainLoop, Search};
use super::space::{GOAL, Place, Space, cover_states};
use crate::bounds::Pruning;
use crate::model::{Front, NONE, bytes};
use crate::runtime::Monitor;
use crate::sets::{ClosedSet, Cost, Family, GoalSet, Lane, Open, Scan, Stamp};

#[derive(Clone, Copy)]
struct Label<C: Cost> {
    place: Place,
    /// The parent's state. Going straight back to it is always dominated.
    came_from: u32,
    closed_seen: Stamp<C>,
    sols_seen: Stamp<C>,
}

pub struct NamoaDr<'a, C: Cost, P> {
    space: Space<'a, C>,
    open: Open<C, Label<C>>,
    family: Family<C::Lane>,
    /// G_cl^Tr of each state.
    closed: Vec<C::Truncated>,
    /// G_cl^Tr of the goal.
    sols: GoalSet<C>,
    pruning: P,
    /// The f of the last label expanded.
    last: C,
}

impl<'a, C: Cost, P: Pruning> NamoaDr<'a, C, P> {
    /// Each root is a node, the key of its state, and its f.
    pub fn new<'r>(
        mut space: Space<'a, C>,
        roots: impl IntoIterator<Item = (u32, u32, &'r [u64])>,
        pruning: P,
    ) -> Result<Self, Halt> {
        let mut open = Open::new();
        for (node, key, vector) in roots {
            let f = space.pack(vector);
            if space.admits(&f)? {
                let (closed_seen, sols_seen) = Default::default();
                let place = space.root(node, key);
                open.insert(f, Label { place, came_from: NONE, closed_seen, sols_seen });
                space.front.stats.generated += 1;
            }
        }
        let (isa, objectives) = (space.problem.isa, space.problem.objectives());
        let mut closed = Vec::new();
        cover_states(&mut closed, space.len());
        let (family, sols) = (Family::truncated(isa, objectives), GoalSet::new(isa, objectives));
        Ok(Self { space, open, family, closed, sols, pruning, last: C::ZERO })
    }

    /// Opens each child of `n` that neither its state's closed labels nor a solution dominates.
    #[inline(always)]
    fn expand(
        &mut self,
        scan: impl Scan,
        f: C,
        n: Label<C>,
        step: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let arcs = self.space.successors(n.place.state, monitor)?;
        cover_states(&mut self.closed, self.space.len());
        let (bounds, sets, sols_seen) = (self.space.bounds, &self.closed[..], self.sols.stamp());
        let (mut local_checks, mut global_checks) = (0, 0);
        for arcs in self.space.arcs(&arcs).chunks(u64::BITS as usize) {
            // Which children are dominated is a coin toss, so most are dropped without a branch.
            let mut promising = 0u64;
            for (i, arc) in arcs.iter().enumerate() {
                let f = f.plus(&arc.cost);
                if bounds.admit(&f)? {
                    let onward = arc.head != n.came_from;
                    let dominated = sets[arc.head as usize].glance(scan, &self.family, &f);
                    local_checks += u64::from(onward);
                    promising |= u64::from(onward & !dominated) << i;
                }
            }
            while promising != 0 {
                let arc = &arcs[promising.trailing_zeros() as usize];
                promising &= promising - 1;
                let (f, closed) = (f.plus(&arc.cost), &sets[arc.head as usize]);
                if closed.covers_beyond_glance(scan, &self.family, &f) {
                    continue;
                }
                global_checks += 1;
                if self.sols.covers(scan, &f)
                    || self.pruning.passes(scan, || self.space.node(arc.head), &f, 0).is_none()
                {
                    continue;
                }
                let place = Place { state: arc.head, parent: step, hop: arc.hop };
                let (came_from, closed_seen) = (n.place.state, closed.stamp());
                self.open.insert(f, Label { place, came_from, closed_seen, sols_seen });
            }
        }
        self.space.front.stats.local_checks += local_checks;
        self.space.front.stats.global_checks += global_checks;
        Ok(())
    }
}

impl<C: Cost, P: Pruning> MainLoop for NamoaDr<'_, C, P> {
    #[inline(always)]
    fn run(&mut self, scan: impl Scan, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        while self.space.front.stats.expanded < budget {
            if monitor.due() {
                self.space.check(self.bytes(), self.space.front.len(), monitor)?;
            }
            // The label whose f is lexicographically least.
            let Some((f, n)) = self.open.pop() else { return Ok(true) };
            let closed = &mut self.closed[n.place.state as usize];
            self.space.front.stats.local_checks += 1;
            if closed.covers_since(scan, &self.family, &f, n.closed_seen) {
                continue;
            }
            self.space.front.stats.global_checks += 1;
            if self.sols.covers_since(scan, &f, n.sols_seen)
                || self.pruning.passes(scan, || self.space.node(n.place.state), &f, 0).is_none()
            {
                continue;
            }
            self.last = f;
            let step = self.space.close(n.place);
            self.pruning.observe(|| self.space.node(n.place.state), &f, step);
            if n.place.state == GOAL {
                self.sols.insert(&self.last);
                self.space.record(&self.last, step);
                continue;
            }
            closed.insert(&mut self.family, &f);
            if self.space.problem.target.is_none() {
                self.space.record(&self.last, step);
            }
            self.expand(scan, f, n, step, monitor)?;
        }
        Ok(false)
    }
}

impl<C: Cost, P: Pruning> Search for NamoaDr<'_, C, P> {
    fn advance(&mut self, budget: u64, monitor: &mut Monitor) -> Result<bool, Halt> {
        self.specialised::<C>(self.space.problem.kernels(), budget, monitor)
    }

    fn front(&self) -> &Front {
        &self.space.front
    }

    fn risen(&self) -> u64 {
        self.last.first().widen()
    }

    fn bytes(&self) -> usize {
        let sets = bytes(&self.closed) + self.family.bytes() + self.sols.bytes();
        self.space.bytes() + self.open.bytes() + sets + self.pruning.bytes()
    }

    fn into_front(self: Box<Self>) -> Front {
        self.space.front
    }
}
