//! The part of a user's state space that has been met, and the calls that find more of it.
//!
//! Plain tuples of plain numbers are read here. All else goes to `search._moves.Space`, which makes
//! it plain or says what is wrong with it.

use hashbrown::HashTable;
use mosp_core::{Link, MAX_EDGES, MAX_NODES, NONE, bytes, push, reserve};
use mosp_input::scale::{Number, Scale};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyTuple};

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
    is_goal: bool,
    /// Its edges, or `NONE` twice until it is expanded.
    edges: [u32; 2],
    /// Where its values end in `estimates`.
    estimates: usize,
}

pub struct Explored {
    space: Py<PyAny>,
    callbacks: Callbacks,
    /// Each a hash and a node.
    table: HashTable<(u32, u32)>,
    states: Vec<State>,
    /// By edge, its true head and its place among the successors of its tail.
    edges: Vec<[u32; 2]>,
    costs: Vec<Number>,
    estimates: Vec<Number>,
    pub scales: Vec<Scale>,
    /// Those of a typical state.
    state_bytes: usize,
}

impl Explored {
    pub fn new(space: &Bound<PyAny>, scales: Vec<Scale>) -> PyResult<Self> {
        let goal = State { value: space.py().None(), is_goal: true, edges: [0; 2], estimates: 0 };
        let mut explored = Self {
            callbacks: space.extract()?,
            space: space.clone().unbind(),
            table: HashTable::new(),
            states: vec![goal],
            edges: Vec::new(),
            costs: Vec::new(),
            estimates: Vec::new(),
            scales,
            state_bytes: 0,
        };
        for goal in std::mem::take(&mut explored.callbacks.goals) {
            let goal = goal.bind(space.py());
            explored.find(goal, goal.hash()?, true)?;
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
        if self.states[state as usize].is_goal { GOAL } else { state }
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
        let State { is_goal, estimates, .. } = self.states[state as usize];
        let first = || self.states[state as usize - 1].estimates;
        (state != GOAL && (is_goal || self.is_informed()))
            .then(|| &self.estimates[first()..estimates])
    }

    pub fn bytes(&self) -> usize {
        // The table is about to double, and then needs the room of three.
        let table = 3 * self.table.allocation_size();
        let values = self.state_bytes * self.len();
        let numbers = bytes(&self.costs) + bytes(&self.estimates);
        table + values + bytes(&self.states) + bytes(&self.edges) + numbers
    }

    /// Asks for the successors of `state`, once. It is false if `go_on` has broken that off.
    pub fn expand(
        &mut self,
        py: Python,
        state: u32,
        go_on: &mut dyn FnMut(usize) -> bool,
    ) -> PyResult<bool> {
        if self.states[state as usize].edges[0] != NONE {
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
                assert!(plain.is_none() || self.add_move(&plain, place)?, "it was made plain");
            }
            if place % MOVES == MOVES - 1 && !go_on(self.bytes()) {
                return Ok(false);
            }
        }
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
        let head = self.find(&head, hash, false)?;
        if push(&mut self.edges, [head, place]) as usize >= MAX_EDGES {
            return Err(to_python(mosp_core::Error::TooLarge));
        }
        Ok(true)
    }

    /// The number of the state `value`, which is added if it is new, as a goal if it is known to be one.
    pub fn find(&mut self, value: &Bound<PyAny>, hash: isize, is_goal: bool) -> PyResult<u32> {
        // Python's hash of a number is that number, and the table reads the highest and lowest bits.
        let hash = ((hash as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
        let spread = |&(hash, _): &(u32, u32)| u64::from(hash) << 32 | u64::from(hash);
        for &(_, state) in self.table.iter_hash(spread(&(hash, 0))).filter(|it| it.0 == hash) {
            if value.is(self.value(state)) || value.eq(self.value(state))? {
                return Ok(state);
            }
        }
        let state = self.add_state(value, is_goal)?;
        self.table.insert_unique(spread(&(hash, 0)), (hash, state), spread);
        Ok(state)
    }

    fn add_state(&mut self, value: &Bound<PyAny>, mut is_goal: bool) -> PyResult<u32> {
        let py = value.py();
        if self.len() >= MAX_NODES {
            return Err(to_python(mosp_core::Error::TooLarge));
        } else if self.len().is_multiple_of(WEIGHED) || self.len().is_power_of_two() {
            self.state_bytes = self.ask(py, "weigh", (value,))?.extract()?;
        }
        if let Some(predicate) = &self.callbacks.is_goal {
            is_goal = predicate.bind(py).call1((value,))?.is_truthy()?;
        }
        if let Some(heuristic) = self.callbacks.heuristic.as_ref().filter(|_| !is_goal) {
            let given = heuristic.bind(py).call1((value,))?;
            if !self.read_vectors(&given) {
                let plain = self.ask(py, "vectors", (value, given))?;
                assert!(self.read_vectors(&plain), "they were made plain");
            }
        }
        let (value, estimates) = (value.clone().unbind(), self.estimates.len());
        Ok(push(&mut self.states, State { value, is_goal, edges: [NONE; 2], estimates }))
    }

    /// It is false, and does nothing, unless `given` is one plain vector or a list of them.
    fn read_vectors(&mut self, given: &Bound<PyAny>) -> bool {
        let (first, width, listed) = (self.estimates.len(), self.scales.len(), as_list(given));
        let (given, out) = (listed.as_ref().unwrap_or(given), &mut self.estimates);
        let is_plain = read_vector(given, width, out).is_some()
            || each(given, |vector| read_vector(vector, width, out).is_some()).is_some();
        if !is_plain {
            out.truncate(first);
        }
        is_plain
    }
}

/// Appends the `width` numbers of `vector`, if it is plain, and returns a bit for each that is a float.
#[inline]
fn read_vector(vector: &Bound<PyAny>, width: usize, out: &mut Vec<Number>) -> Option<u32> {
    let (first, mut floats) = (out.len(), 0);
    reserve(out, width);
    let count = each(vector, |value| {
        let number = match value.cast_exact::<PyInt>() {
            Ok(whole) => whole.extract().ok().and_then(Number::whole),
            Err(_) => value.cast::<PyFloat>().ok().and_then(|float| {
                floats |= 1u32.unbounded_shl((out.len() - first) as u32);
                Number::float(float.value())
            }),
        };
        number.map(|number| out.push(number)).is_some()
    });
    if count != Some(width) {
        out.truncate(first);
        return read_vector(&as_list(vector)?, width, out);
    }
    Some(floats)
}

/// The length of a tuple or a list, if all of its `items` pass.
#[inline(always)]
fn each(items: &Bound<PyAny>, mut passes: impl FnMut(&Bound<PyAny>) -> bool) -> Option<usize> {
    if let Ok(tuple) = items.cast_exact::<PyTuple>() {
        return tuple.iter_borrowed().all(|it| passes(&it)).then(|| tuple.len());
    }
    let list = items.cast_exact::<PyList>().ok()?;
    list.iter().all(|it| passes(&it)).then(|| list.len())
}

/// That of an array whose numbers have 64 bits. Shorter floats stand for their shortest decimals.
fn as_list<'py>(array: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
    let dtype = array.cast_exact::<PyUntypedArray>().ok()?.dtype();
    let is_plain = b"iu".contains(&dtype.kind()) || (dtype.kind(), dtype.itemsize()) == (b'f', 8);
    is_plain.then(|| array.call_method0(intern!(array.py(), "tolist")).ok())?
}
