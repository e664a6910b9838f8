//! The part of a user's state space that has been met, and the calls that find more of it.
//!
//! What cannot be read as it is goes to `search._moves.Space`, which makes it plain or says what is
//! wrong with it.

use mosp_core::{Link, MAX_EDGES, MAX_NODES, NONE, bytes, prefetch, prefetch_at, push};
use mosp_input::scale::{Number, Scale};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::plain::{read_vector, read_vectors};
use super::table::{Table, Tag};
use crate::call::to_python;

/// The one node that stands for all goal states.
pub const GOAL: u32 = 0;
/// The moves of one state between two looks at the limits.
const MOVES: u32 = 16;
/// One in so many states has its memory measured.
const WEIGHED: usize = 1024;

/// The attributes of `Space`.
#[derive(FromPyObject)]
struct Callbacks {
    successors: Py<PyAny>,
    /// The moves of the start, if they have been asked for already.
    first_moves: Option<Py<PyAny>>,
    goals: Vec<Py<PyAny>>,
    is_goal: Option<Py<PyAny>>,
    heuristic: Option<Py<PyAny>>,
}

struct State {
    value: Py<PyAny>,
    /// Where its edges begin and end, or one of the two marks.
    edges: [u32; 2],
}

impl State {
    const UNEXPANDED: [u32; 2] = [NONE, NONE];
    const IS_GOAL: [u32; 2] = [NONE, 0];
}

/// A move whose costs have been read, and whose head is still to be looked up.
struct Move {
    head: Py<PyAny>,
    tag: Tag,
    place: u32,
}

pub struct Explored {
    space: Py<PyAny>,
    callbacks: Callbacks,
    table: Table,
    states: Vec<State>,
    /// By edge, its true head and its place among the successors of its tail.
    edges: Vec<[u32; 2]>,
    costs: Vec<Number>,
    moves: Vec<Move>,
    estimates: Vec<Number>,
    /// By state, where its `estimates` end, if there is a heuristic.
    ends: Vec<usize>,
    pub scales: Vec<Scale>,
    /// Those of a typical state.
    state_bytes: usize,
}

impl Explored {
    pub fn new(space: &Bound<PyAny>, scales: Vec<Scale>) -> PyResult<Self> {
        let goal = State { value: space.py().None(), edges: State::IS_GOAL };
        let mut explored = Self {
            callbacks: space.extract()?,
            space: space.clone().unbind(),
            table: Table::new(),
            states: vec![goal],
            edges: Vec::new(),
            costs: Vec::new(),
            moves: Vec::new(),
            estimates: Vec::new(),
            ends: vec![0],
            scales,
            state_bytes: 0,
        };
        for goal in std::mem::take(&mut explored.callbacks.goals) {
            explored.enter(goal.bind(space.py()), true)?;
        }
        Ok(explored)
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn is_informed(&self) -> bool {
        self.callbacks.heuristic.is_some()
    }

    pub fn value(&self, state: u32) -> &Py<PyAny> {
        &self.states[state as usize].value
    }

    /// The node that a search takes `state` for.
    pub fn node(&self, state: u32) -> u32 {
        if self.states[state as usize].edges == State::IS_GOAL { GOAL } else { state }
    }

    /// The state that `edge` leads to, and its place among the successors of its tail.
    pub fn edge(&self, edge: u32) -> [u32; 2] {
        self.edges[edge as usize]
    }

    pub fn links(&self, state: u32) -> impl Iterator<Item = (Link, &[Number])> {
        let ([first, last], width) = (self.states[state as usize].edges, self.scales.len());
        (first..last).map(move |edge| {
            let link = Link { head: self.node(self.edge(edge)[0]), edge };
            (link, &self.costs[edge as usize * width..][..width])
        })
    }

    /// The vectors of `state`, end to end, or `None` for the zero vector. `GOAL` stands in for a goal
    /// state, which has none.
    pub fn estimates(&self, state: u32) -> Option<&[Number]> {
        match (state as usize, self.is_informed()) {
            (0, _) => None,
            (_, false) => (self.node(state) == GOAL).then_some(&[]),
            (state, true) => Some(&self.estimates[self.ends[state - 1]..self.ends[state]]),
        }
    }

    pub fn bytes(&self) -> usize {
        let states = self.table.bytes() + bytes(&self.states) + self.state_bytes * self.len();
        states
            + bytes(&self.edges)
            + bytes(&self.costs)
            + bytes(&self.estimates)
            + bytes(&self.ends)
    }

    /// Asks for the successors of `state`, once. It is false if `go_on` has broken that off.
    pub fn expand(
        &mut self,
        py: Python,
        state: u32,
        go_on: &mut dyn FnMut(usize) -> bool,
    ) -> PyResult<bool> {
        if self.states[state as usize].edges != State::UNEXPANDED {
            return Ok(true);
        }
        let (tail, first) = (self.value(state).bind(py).clone(), self.edges.len());
        let moves = match self.callbacks.first_moves.take() {
            Some(moves) => moves.into_bound(py),
            None => self.callbacks.successors.bind(py).call1((&tail,))?,
        };
        let moves = match moves.try_iter() {
            Ok(items) if !moves.is_instance_of::<PyDict>() => items,
            _ => self.ask(py, "moves", (&tail, &moves))?.try_iter()?,
        };
        for (place, item) in (0..).zip(moves) {
            let item = item?;
            if !self.add_move(&item, place)? {
                let plain = self.ask(py, "move", (&tail, item))?;
                let (plain, singles): (Bound<PyAny>, Vec<usize>) = plain.extract()?;
                assert!(plain.is_none() || self.add_move(&plain, place)?, "it was made plain");
                for i in singles {
                    let cost = self.costs[self.costs.len() - self.scales.len() + i];
                    self.scales[i].note_single(cost);
                }
            }
            if place % MOVES == MOVES - 1 {
                self.add_edges(py)?;
                if !go_on(self.bytes()) {
                    return Ok(false);
                }
            }
        }
        self.add_edges(py)?;
        self.states[state as usize].edges = [first as u32, self.edges.len() as u32];
        let width = self.scales.len();
        for (i, scale) in self.scales.iter_mut().enumerate() {
            if !scale.admit(self.costs[first * width..].chunks_exact(width).map(|cost| cost[i])) {
                return Err(PyErr::from_value(self.ask(py, "overflow", (&tail, i))?));
            }
        }
        Ok(true)
    }

    fn ask<'py>(
        &self,
        py: Python<'py>,
        method: &str,
        args: impl pyo3::call::PyCallArgs<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.space.bind(py).call_method1(method, args)
    }

    /// It is false, and does nothing, unless `item` is a plain state and cost.
    fn add_move(&mut self, item: &Bound<PyAny>, place: u32) -> PyResult<bool> {
        let Some(pair) =
            item.cast_exact::<PyTuple>().or_else(|_| item.cast()).ok().filter(|it| it.len() == 2)
        else {
            return Ok(false);
        };
        let (head, cost) = (pair.get_borrowed_item(0)?, pair.get_borrowed_item(1)?);
        let Ok(hash) = head.hash() else { return Ok(false) };
        let Some(floats) = read_vector(&cost, self.scales.len(), &mut self.costs) else {
            return Ok(false);
        };
        if floats != 0 {
            (0..).zip(&mut self.scales).for_each(|(i, it)| it.is_float |= floats >> i & 1 == 1);
        }
        let tag = Tag::new(hash);
        self.table.prefetch(tag);
        self.moves.push(Move { head: head.to_owned().unbind(), tag, place });
        Ok(true)
    }

    /// Makes edges of the moves. A look-up reads a slot, a state and its value, each of which says where
    /// the next is, so the moves take each step together.
    fn add_edges(&mut self, py: Python) -> PyResult<()> {
        let (mut moves, mut likely) = (std::mem::take(&mut self.moves), [GOAL; MOVES as usize]);
        for (state, Move { tag, .. }) in likely.iter_mut().zip(&moves) {
            *state = self.table.candidates(*tag).next().unwrap_or(GOAL);
            prefetch(&self.states[*state as usize]);
        }
        for &state in &likely[..moves.len()] {
            prefetch_at(self.value(state).as_ptr());
            prefetch_at(self.value(state).as_ptr().wrapping_byte_add(64));
        }
        for Move { head, tag, place } in moves.drain(..) {
            let head = self.find(head.into_bound(py), tag, false)?;
            if push(&mut self.edges, [head, place]) as usize >= MAX_EDGES {
                return Err(to_python(mosp_core::Error::TooLarge));
            }
        }
        self.moves = moves;
        Ok(())
    }

    /// The number of the state `value`, which is added if it is new, as a goal if it is known to be one.
    pub fn enter(&mut self, value: &Bound<PyAny>, is_goal: bool) -> PyResult<u32> {
        self.find(value.clone(), Tag::new(value.hash()?), is_goal)
    }

    fn find(&mut self, value: Bound<PyAny>, tag: Tag, is_goal: bool) -> PyResult<u32> {
        for state in self.table.candidates(tag) {
            if value.is(self.value(state)) || value.eq(self.value(state))? {
                return Ok(state);
            }
        }
        let state = self.add_state(value, is_goal)?;
        self.table.insert(tag, state);
        Ok(state)
    }

    fn add_state(&mut self, value: Bound<PyAny>, mut is_goal: bool) -> PyResult<u32> {
        let py = value.py();
        if self.len() >= MAX_NODES {
            return Err(to_python(mosp_core::Error::TooLarge));
        } else if self.len().is_multiple_of(WEIGHED) || self.len().is_power_of_two() {
            self.state_bytes = self.ask(py, "weigh", (&value,))?.extract()?;
        }
        if let Some(predicate) = &self.callbacks.is_goal {
            is_goal = predicate.bind(py).call1((&value,))?.is_truthy()?;
        }
        if let Some(heuristic) = &self.callbacks.heuristic {
            if !is_goal {
                let (given, width) = (heuristic.bind(py).call1((&value,))?, self.scales.len());
                if !read_vectors(&given, width, &mut self.estimates) {
                    let plain = self.ask(py, "vectors", (&value, given))?;
                    assert!(read_vectors(&plain, width, &mut self.estimates), "it was made plain");
                }
            }
            push(&mut self.ends, self.estimates.len());
        }
        let edges = if is_goal { State::IS_GOAL } else { State::UNEXPANDED };
        Ok(push(&mut self.states, State { value: value.unbind(), edges }))
    }
}
