//! A search over the states of Python functions. It keeps the GIL, which every new state needs.

mod explored;
mod plain;
mod table;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

use explored::{Explored, GOAL};
use mosp_core::{
    Caveat, Direction, Edges, Front, Implicit, NONE, Network, Options, Tolerance, answer_implicit,
};
use mosp_input::scale::{Scale, Step};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::call::{Limits, to_python};
use crate::front::to_tuple;
use crate::query::algorithm_named;

/// The explored states as a graph, for as long as their costs keep to `steps`.
struct States<'a> {
    explored: Mutex<&'a mut Explored>,
    steps: Vec<Step>,
    tolerances: Vec<Tolerance>,
    /// What a callback has raised.
    raised: Mutex<Option<PyErr>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("a panic ends the search")
}

/// Only a heuristic depends on the drift.
fn steps(explored: &Explored) -> impl Iterator<Item = Step> {
    let step = |it: &Scale| Step {
        drift: if explored.is_informed() { it.step.drift } else { 0.0 },
        ..it.step
    };
    explored.scales.iter().map(step)
}

impl Network for States<'_> {
    fn num_nodes(&self) -> usize {
        locked(&self.explored).len()
    }

    fn num_objectives(&self) -> usize {
        self.steps.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        assert_eq!(direction, Direction::Forward, "a state has no predecessors to list");
        let explored = locked(&self.explored);
        for &node in nodes {
            for (link, cost) in explored.links(node) {
                out.from.push(node);
                out.links.push(link);
                out.costs.extend(objectives.clone().map(|i| explored.scales[i].cost(cost[i])));
            }
        }
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    fn implicit(&self) -> Option<&dyn Implicit> {
        Some(self)
    }
}

impl Implicit for States<'_> {
    fn expand(&self, node: u32, go_on: &mut dyn FnMut(usize) -> bool) -> Option<usize> {
        let mut explored = locked(&self.explored);
        let whole = Python::attach(|py| explored.expand(py, node, go_on));
        let whole = whole.map_err(|error| *locked(&self.raised) = Some(error)).ok()?;
        (whole && steps(&explored).eq(self.steps.iter().copied())).then(|| explored.bytes())
    }

    fn estimate(&self, node: u32, out: &mut Vec<u64>) {
        let explored = locked(&self.explored);
        match explored.estimates(node) {
            Some(values) => {
                let scaled = values.iter().zip(explored.scales.iter().cycle());
                out.extend(scaled.map(|(&value, scale)| scale.bound(value)));
            }
            None => out.extend(self.steps.iter().map(|_| 0)),
        }
    }
}

/// Returns what `solve` does, the state and the place of each hop, and what was raised, if anything.
///
/// `space` is a `search._moves.Space`. When a cost asks for another step, the search begins again on
/// the states that it has.
#[pyfunction]
pub fn solve_states<'py>(
    space: &Bound<'py, PyAny>,
    start: &Bound<'py, PyAny>,
    how: (String, Vec<f64>),
    decimals: Vec<Option<i32>>,
    limits: &Limits,
) -> PyResult<Bound<'py, PyTuple>> {
    let (py, algorithm, eps) = (space.py(), algorithm_named(&how.0)?, how.1);
    let mut explored = Explored::new(space, decimals.into_iter().map(Scale::new).collect())?;
    let start = explored.enter(start, false)?;
    let (ends, informed) = ((explored.node(start), GOAL), explored.is_informed());
    let (result, signalled) = limits.run_attached(py, |isa, monitor| {
        loop {
            let max_costs: Vec<u64> = rescale(space, &explored)?.extract()?;
            let before: Vec<Step> = steps(&explored).collect();
            let tolerances =
                before.iter().map(|it| it.tolerance.unwrap_or(Tolerance::NONE)).collect();
            let (states, raised) = (Mutex::new(&mut explored), Mutex::new(None));
            let graph = States { explored: states, steps: before.clone(), tolerances, raised };
            let options =
                Options { algorithm, eps: &eps, max_costs: &max_costs, isa, ..Options::default() };
            let front =
                answer_implicit(&graph, ends, informed, &options, monitor).map_err(to_python)?;
            let raised = locked(&graph.raised).take();
            if raised.is_some() || steps(&explored).eq(before) {
                return PyResult::Ok((front, raised));
            }
        }
    })?;
    let (mut front, raised) = result?;
    rescale(space, &explored)?;
    let (states, places) = name_hops(py, &mut front, &explored, start);
    let hops = (states, places.into_pyarray(py));
    (to_tuple(py, front, false)?, hops, raised.or(signalled)).into_pyobject(py)
}

/// Tells `space` of the steps. It returns `max_costs` in them.
fn rescale<'py>(space: &Bound<'py, PyAny>, explored: &Explored) -> PyResult<Bound<'py, PyAny>> {
    let plain = |scale @ Scale { step, is_float, .. }: &Scale| {
        (
            step.decimals,
            *is_float,
            step.tolerance.map(|it| (it.steps, it.shift)),
            scale.is_blurred(),
        )
    };
    space.call_method1("rescale", (explored.scales.iter().map(plain).collect::<Vec<_>>(),))
}

/// Numbers the nodes and edges of `front` by hop, and returns the state and the place of each. The state
/// of a caveat comes last.
fn name_hops(
    py: Python,
    front: &mut Front,
    explored: &Explored,
    start: u32,
) -> (Vec<Py<PyAny>>, Vec<u32>) {
    let (mut states, mut places) = (Vec::new(), Vec::new());
    for (index, hop) in (0..).zip(&mut front.paths.hops) {
        let [state, place] = if hop.edge == NONE { [start, 0] } else { explored.edge(hop.edge) };
        states.push(explored.value(state).clone_ref(py));
        places.push(place);
        (hop.node, hop.edge) = (index, if hop.edge == NONE { NONE } else { index });
    }
    if let Some(Caveat::Inadmissible(state) | Caveat::Inconsistent(state)) = front.caveat {
        states.push(explored.value(state).clone_ref(py));
    }
    (states, places)
}
