//! The part of the graph that a search has reached, in the search's own cost type, and the record
//! of what it has found there.
//!
//! A state's arcs are copied from the graph when it is first expanded. Direction, order of
//! objectives, zones and dead ends are dealt with then, so the search loops know nothing of them.

use std::ops::Range;
use std::time::Duration;

use super::growth::Growth;
use super::guide::Guide;
use super::running::Halt;
use crate::model::{
    Direction, Edges, Front, Heuristic, Link, NONE, Problem, Sparse, Stop, bytes, push, reserve,
};
use crate::runtime::{Monitor, Progress};
use crate::sets::{Cost, Lane, prefetch};

/// The state of the target. Without a target no label has it.
pub const GOAL: u32 = 0;
/// Labels and arcs are numbered in 32 bits.
const MAX_ITEMS: usize = 4_000_000_000;
/// Growing to this many items would be a tenth of the time of a short search.
const ROOM: usize = 512;
/// About what sorting or polishing the result takes for each solution.
const WIND_UP: Duration = Duration::from_nanos(150);

#[derive(Clone, Copy)]
pub struct Arc<C> {
    pub cost: C,
    pub head: u32,
    pub hop: u32,
}

/// Where a label is and how it got there.
#[derive(Clone, Copy)]
pub struct Place {
    pub state: u32,
    pub parent: u32,
    pub hop: u32,
}

#[derive(Clone, Copy)]
struct State {
    node: u32,
    /// The node, or for a pair the index of its vector.
    key: u32,
    /// `NONE` until the first expansion.
    first_arc: u32,
    last_arc: u32,
    /// Arcs, and edges that gave none.
    successors: u32,
}

#[derive(Clone, Copy)]
pub struct Bounds<C> {
    max_costs: C,
    /// `max_costs`, or the most that the lanes hold.
    ceiling: C,
}

impl<C: Cost> Bounds<C> {
    /// Whether `f` is within `max_costs`.
    #[inline(always)]
    pub fn admit(&self, f: &C) -> Result<bool, Halt> {
        if f.dominates(&self.ceiling) {
            Ok(true)
        } else if f.dominates(&self.max_costs) {
            Err(Halt::Overflow)
        } else {
            Ok(false)
        }
    }
}

pub struct Space<'a, C> {
    pub problem: Problem<'a>,
    pub front: Front,
    guide: Guide<'a>,
    growth: Option<Box<Growth>>,
    scratch: Edges,
    /// By objective, what has been subtracted from every f so that narrower lanes hold it.
    offset: Vec<u64>,
    pub bounds: Bounds<C>,
    ids: Sparse<u32>,
    states: Vec<State>,
    arcs: Vec<Arc<C>>,
}

impl<'a, C: Cost> Space<'a, C> {
    /// `offset` is within `problem.max_costs`.
    pub fn new(problem: &Problem<'a>, guide: Guide<'a>, offset: Vec<u64>) -> Self {
        let max_costs: C = pack(problem, |i| problem.max_costs[i] - offset[i]);
        let ceiling = max_costs.apex(&C::ceiling());
        let mut space = Self {
            problem: problem.clone(),
            front: Front::empty(problem.graph, None),
            guide,
            growth: Growth::new(problem, guide),
            scratch: Edges::default(),
            offset,
            bounds: Bounds { max_costs, ceiling },
            ids: Sparse::new(guide.num_keys(problem.graph), NONE),
            states: Vec::with_capacity(ROOM),
            arcs: Vec::with_capacity(ROOM),
        };
        space.front.paths.steps.reserve(ROOM);
        space.front.paths.hops.reserve(ROOM);
        space.front.paths.backward = problem.direction == Direction::Backward;
        match problem.target.and_then(|node| Some((node, guide.keys(node).next()?))) {
            Some((node, key)) => space.state(node, key),
            None => space.new_state(NONE, NONE),
        };
        space
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn node(&self, state: u32) -> u32 {
        self.states[state as usize].node
    }

    /// A vector given by objective, in lanes.
    #[inline(always)]
    pub fn pack(&self, vector: &[u64]) -> C {
        pack(&self.problem, |i| vector[i] - self.offset[i])
    }

    pub fn heuristic(&self) -> &Heuristic {
        Growth::update(&self.growth, self.guide).heuristic().expect("a search that asks has one")
    }

    /// The place of a label that has no parent.
    pub fn root(&mut self, node: u32, key: u32) -> Place {
        let hop = self.front.paths.hop(NONE, NONE, node);
        Place { state: self.state(node, key), parent: NONE, hop }
    }

    #[inline(always)]
    pub fn admits(&self, f: &C) -> Result<bool, Halt> {
        self.bounds.admit(f)
    }

    /// Counts an expansion, and returns the label's step in the tree of paths.
    #[inline(always)]
    pub fn close(&mut self, place: Place) -> u32 {
        self.front.stats.expanded += 1;
        self.front.paths.step(place.parent, place.hop)
    }

    /// The arcs that leave `state`. The first call for a state may add states.
    #[inline(always)]
    pub fn successors(&mut self, state: u32, monitor: &mut Monitor) -> Result<Range<usize>, Halt> {
        if self.states[state as usize].first_arc == NONE {
            self.copy_arcs(state, monitor)?;
        }
        let state = &self.states[state as usize];
        self.front.stats.generated += u64::from(state.successors);
        monitor.spend(state.successors as usize);
        Ok(state.first_arc as usize..state.last_arc as usize)
    }

    #[inline(always)]
    pub fn arc(&self, index: usize) -> Arc<C> {
        self.arcs[index]
    }

    #[inline(always)]
    pub fn arcs(&self, range: &Range<usize>) -> &[Arc<C>] {
        &self.arcs[range.clone()]
    }

    /// The arcs of `state`, or none if it has not been expanded yet.
    #[inline(always)]
    pub fn copied_arcs(&self, state: u32) -> &[Arc<C>] {
        let State { first_arc, last_arc, .. } = self.states[state as usize];
        self.arcs.get(first_arc as usize..last_arc as usize).unwrap_or(&[])
    }

    #[inline(always)]
    pub fn prefetch_state(&self, state: u32) {
        prefetch(&self.states[state as usize]);
    }

    #[inline(always)]
    pub fn prefetch_arcs(&self, state: u32) {
        let arcs = self.copied_arcs(state);
        arcs.first().into_iter().chain(arcs.last()).for_each(prefetch);
    }

    #[inline(always)]
    pub fn record(&mut self, cost: &C, step: u32) {
        let (costs, width) = (&mut self.front.costs, self.offset.len());
        let first = costs.len();
        reserve(costs, C::LEN);
        // A length that is known here takes no call to fill.
        costs.resize(first + C::LEN, 0);
        costs.truncate(first + width);
        for (lane, &objective) in cost.lanes().iter().zip(&self.problem.order) {
            costs[first + objective] = self.offset[objective] + lane.widen();
        }
        push(&mut self.front.leaves, step);
    }

    /// Asks the monitor whether to go on. `bytes` is all the memory of the search.
    pub fn check(&self, bytes: usize, solutions: usize, monitor: &mut Monitor) -> Result<(), Stop> {
        if self.front.paths.steps.len().max(self.arcs.len()) > MAX_ITEMS {
            return Err(Stop::Memory);
        }
        let sorted = self.problem.order.is_sorted() && solutions == self.front.len();
        let wind_up = if sorted { Duration::ZERO } else { WIND_UP * solutions as u32 };
        // Sorting the costs takes a copy of them.
        let copy = if sorted { 0 } else { solutions * self.offset.len() * size_of::<u64>() };
        let progress = Progress { solutions, labels: self.front.stats.expanded, eps: None };
        monitor.check(bytes + copy, wind_up, progress)
    }

    pub fn bytes(&self) -> usize {
        let grown = self.growth.as_ref().map_or(0, |growth| growth.bytes());
        grown + self.front.bytes() + self.ids.bytes() + bytes(&self.states) + bytes(&self.arcs)
    }

    fn new_state(&mut self, node: u32, key: u32) -> u32 {
        push(&mut self.states, State { node, key, first_arc: NONE, last_arc: 0, successors: 0 })
    }

    #[inline(always)]
    fn state(&mut self, node: u32, key: u32) -> u32 {
        if self.ids[key] == NONE {
            *self.ids.slot(key) = self.new_state(node, key);
        }
        self.ids[key]
    }

    #[inline(never)]
    fn copy_arcs(&mut self, state: u32, monitor: &mut Monitor) -> Result<(), Halt> {
        let Problem { graph, direction, origin, target, .. } = self.problem;
        let State { node, key, .. } = self.states[state as usize];
        if let Some(growth) = &mut self.growth {
            self.front.stats.heuristic_size += growth.expand(graph, node, monitor)?;
            self.ids.grow(Growth::update(&self.growth, self.guide).num_keys(graph));
        }
        let growth = self.growth.take();
        let guide = Growth::update(&growth, self.guide);
        let passable = node == origin || !graph.is_zone(node);
        let first_arc = self.arcs.len() as u32;
        let mut successors = 0;
        let (mut scratch, zones) = (std::mem::take(&mut self.scratch), graph.zones());
        for (link, cost) in graph.edges_at(direction, node, &mut scratch).filter(|_| passable) {
            let before = self.arcs.len();
            let dead_end = zones.get(link.head as usize) == Some(&true)
                && target.is_some_and(|t| t != link.head);
            if !dead_end {
                self.copy_link(guide, key, link, cost);
            }
            successors += (self.arcs.len() - before).max(1) as u32;
        }
        (self.scratch, self.growth) = (scratch, growth);
        let last_arc = self.arcs.len() as u32;
        self.states[state as usize] = State { node, key, first_arc, last_arc, successors };
        self.growth.as_mut().map_or(Ok(()), |growth| growth.check(node, &self.scratch))
    }

    #[inline(always)]
    fn copy_link(&mut self, guide: Guide, key: u32, Link { head, edge }: Link, c: &[u64]) {
        let mut hop = NONE;
        for head_key in guide.keys(head) {
            let mut selected = true;
            let cost = match guide {
                Guide::Nodes(_) => {
                    let cost: C = pack(&self.problem, |i| c[i]);
                    selected = cost.dominates(&self.bounds.max_costs);
                    cost
                }
                Guide::Pairs(heuristic) => {
                    let (h, next) = (heuristic.vector(key), heuristic.vector(head_key));
                    pack(&self.problem, |i| {
                        let through = c[i].saturating_add(next[i]);
                        selected &= h[i] <= through;
                        through.wrapping_sub(h[i])
                    })
                }
            };
            if selected {
                if hop == NONE {
                    hop = self.front.paths.hop(NONE, edge, head);
                }
                let head = self.state(head, head_key);
                push(&mut self.arcs, Arc { cost, head, hop });
            }
        }
    }
}

/// `value` is given the objective in each lane.
#[inline(always)]
fn pack<C: Cost>(problem: &Problem, mut value: impl FnMut(usize) -> u64) -> C {
    let mut cost = C::ZERO;
    for (slot, &i) in cost.lanes_mut().iter_mut().zip(&problem.order) {
        *slot = Lane::narrow(value(i));
    }
    cost
}

/// Gives `per_state` a default item for each state that it lacks.
#[inline(always)]
pub fn cover_states<T: Default>(per_state: &mut Vec<T>, states: usize) {
    if per_state.len() < states {
        reserve(per_state, states - per_state.len());
        per_state.resize_with(states, T::default);
    }
}
