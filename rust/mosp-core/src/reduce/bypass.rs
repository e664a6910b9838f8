//! A graph whose nodes can be bypassed.

use crate::model::{bytes, dominates, push, reserve};

#[derive(Clone, Copy)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    /// The two arcs that a shortcut joins, or `NONE` for one of the region.
    pub parts: [u32; 2],
}

/// A live arc as one of its nodes sees it.
#[derive(Clone, Copy, Default)]
pub struct Port {
    pub arc: u32,
    pub neighbour: u32,
    pub leaves: bool,
    /// It costs nothing in every objective.
    free: bool,
}

/// The place of a node's ends in the pool.
#[derive(Clone, Copy)]
struct Slots {
    first: usize,
    used: u32,
    room: u32,
}

pub struct Mesh {
    objectives: usize,
    /// Removed ones included.
    pub arcs: Vec<Arc>,
    costs: Vec<u64>,
    slots: Vec<Slots>,
    pool: Vec<Port>,
}

impl Mesh {
    /// Without arcs, but with room for `degrees` of them at each node.
    pub fn new(objectives: usize, degrees: impl Iterator<Item = usize>) -> Self {
        let mut ends = 0;
        let place = |room: usize| {
            ends += room;
            Slots { first: ends - room, used: 0, room: room as u32 }
        };
        let slots = degrees.map(place).collect();
        // Each shortcut replaces two arcs or so, which about doubles their number.
        let (arcs, costs) = (Vec::with_capacity(ends), Vec::with_capacity(ends * objectives));
        Self { objectives, arcs, costs, slots, pool: vec![Port::default(); ends] }
    }

    pub fn cost(&self, arc: u32) -> &[u64] {
        &self.costs[arc as usize * self.objectives..][..self.objectives]
    }

    pub fn ends(&self, node: u32) -> &[Port] {
        let Slots { first, used, .. } = self.slots[node as usize];
        &self.pool[first..][..used as usize]
    }

    pub fn add(&mut self, arc: Arc, cost: &[u64], free: bool) {
        let end = Port { arc: push(&mut self.arcs, arc), neighbour: arc.head, leaves: true, free };
        reserve(&mut self.costs, cost.len());
        self.costs.extend_from_slice(cost);
        self.attach(arc.tail, end);
        self.attach(arc.head, Port { neighbour: arc.tail, leaves: false, ..end });
    }

    /// Replaces `node` by shortcuts, if they leave no more work. Its ends are put in `ends`.
    pub fn bypass(&mut self, node: u32, ends: &mut Vec<Port>, cost: &mut [u64]) -> bool {
        ends.clear();
        ends.extend_from_slice(self.ends(node));
        let pairs = || {
            let onward = |into: Port| {
                let turns = move |out: &&Port| out.leaves && out.neighbour != into.neighbour;
                ends.iter().filter(turns).map(move |&out| (into, out))
            };
            ends.iter().copied().filter(|end| !end.leaves).flat_map(onward)
        };
        // With a free arc, a Pareto-optimal path could pass the node twice inside two shortcuts.
        if ends.iter().any(|end| end.free) || pairs().count() > ends.len() {
            return false;
        }
        self.slots[node as usize].used = 0;
        ends.iter().for_each(|end| self.detach(end.neighbour, end.arc));
        pairs().for_each(|(into, out)| self.join(into, out, cost));
        true
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.arcs) + bytes(&self.costs) + bytes(&self.slots) + bytes(&self.pool)
    }

    /// Adds the shortcut over two arcs, keeping only the non-dominated ones between its nodes.
    fn join(&mut self, into: Port, out: Port, cost: &mut [u64]) {
        let (tail, head) = (into.neighbour, out.neighbour);
        for (sum, (a, b)) in cost.iter_mut().zip(self.cost(into.arc).iter().zip(self.cost(out.arc)))
        {
            *sum = a.saturating_add(*b);
        }
        for at in (0..self.ends(tail).len()).rev() {
            let other = self.ends(tail)[at];
            if other.neighbour != head || !other.leaves {
                continue;
            } else if dominates(self.cost(other.arc), cost) {
                return;
            } else if dominates(cost, self.cost(other.arc)) {
                self.detach(tail, other.arc);
                self.detach(head, other.arc);
            }
        }
        self.add(Arc { tail, head, parts: [into.arc, out.arc] }, cost, false);
    }

    fn attach(&mut self, node: u32, end: Port) {
        let slots = &mut self.slots[node as usize];
        if slots.used == slots.room {
            let (first, room) = (self.pool.len(), 2 * slots.room + 2);
            reserve(&mut self.pool, room as usize);
            self.pool.extend_from_within(slots.first..slots.first + slots.used as usize);
            self.pool.resize(first + room as usize, end);
            *slots = Slots { first, room, ..*slots };
        }
        self.pool[slots.first + slots.used as usize] = end;
        slots.used += 1;
    }

    fn detach(&mut self, node: u32, arc: u32) {
        let slots = &mut self.slots[node as usize];
        let ends = &mut self.pool[slots.first..][..slots.used as usize];
        let last = ends[ends.len() - 1];
        // Looking at them all is quicker than guessing wrong where the search will end.
        let at = (0..ends.len()).fold(0, |at, i| if ends[i].arc == arc { i } else { at });
        ends[at] = last;
        slots.used -= 1;
    }
}
