//! Searching, and reading paths out of the arrays that a search returns.

use bytemuck::{Pod, cast_vec, try_cast_slice};
use mosp_core::{Algorithm, Front, Options, Paths, PathsView, Stop};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{InputError, Limits};
use crate::graph::Graph;
use crate::heuristic::Heuristic;

type Words<'py> = Bound<'py, PyArray1<u32>>;

/// `(algorithm, heuristic, eps, max_costs)`
#[derive(FromPyObject)]
pub struct Request<'py>(String, Option<Bound<'py, Heuristic>>, Vec<f64>, Vec<u64>);

impl Request<'_> {
    pub fn options(&self) -> PyResult<Options<'_>> {
        let Self(name, heuristic, eps, max_costs) = self;
        let algorithm = Algorithm::ALL.into_iter().find(|algorithm| algorithm.name() == name);
        let algorithm = algorithm.ok_or_else(|| InputError::new_err("unknown algorithm"))?;
        let heuristic = heuristic.as_ref().map(|heuristic| &heuristic.get().0);
        Ok(Options { algorithm, heuristic, eps, max_costs, ..Options::default() })
    }
}

/// Without a goal, finds the fronts of all nodes.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    graph: &Graph,
    ends: (u32, Option<u32>),
    request: Request<'py>,
    limits: &Limits,
) -> PyResult<Bound<'py, PyDict>> {
    let options = request.options()?;
    let front = limits.run(py, |isa, monitor| {
        let options = Options { isa, ..options };
        match ends {
            (start, Some(goal)) => {
                mosp_core::solve(graph.network(), start, goal, &options, monitor)
            }
            (start, None) => mosp_core::solve_from(graph.network(), start, &options, monitor),
        }
    })?;
    to_dict(py, front)
}

fn to_dict(py: Python<'_>, front: Front) -> PyResult<Bound<'_, PyDict>> {
    let stats = PyDict::new(py);
    stats.set_item("algorithm", front.stats.algorithm.name())?;
    stats.set_item("expanded", front.stats.expanded)?;
    stats.set_item("generated", front.stats.generated)?;
    stats.set_item("reinserted", front.stats.reinserted)?;
    stats.set_item("local_checks", front.stats.local_checks)?;
    stats.set_item("global_checks", front.stats.global_checks)?;
    stats.set_item("full_checks", front.stats.full_checks)?;
    stats.set_item("heuristic_size", front.stats.heuristic_size)?;
    stats.set_item("heuristic_seconds", front.stats.heuristic_time.as_secs_f64())?;
    stats.set_item("search_seconds", front.stats.search_time.as_secs_f64())?;
    let stopped_by = front.stopped.map(|stop| match stop {
        Stop::Time => "time_limit",
        Stop::Memory => "memory_limit",
        Stop::Interrupted => "interruption",
    });
    stats.set_item("stopped_by", stopped_by)?;

    let result = PyDict::new(py);
    result.set_item("stats", stats)?;
    result.set_item("costs", front.costs.into_pyarray(py))?;
    result.set_item("leaves", front.leaves.into_pyarray(py))?;
    result.set_item("steps", words(py, front.paths.steps))?;
    result.set_item("hops", words(py, front.paths.hops))?;
    result.set_item("backward", front.paths.backward)?;
    Ok(result)
}

fn words<T: Pod>(py: Python<'_>, items: Vec<T>) -> Words<'_> {
    cast_vec::<T, u32>(items).into_pyarray(py)
}

fn broken() -> PyErr {
    InputError::new_err("the paths of this front are corrupt")
}

fn records<'a, T: Pod>(words: &'a PyReadonlyArray1<u32>) -> PyResult<&'a [T]> {
    try_cast_slice(words.as_slice()?).map_err(|_| broken())
}

#[pyfunction]
pub fn trace_path<'py>(
    py: Python<'py>,
    steps: PyReadonlyArray1<u32>,
    hops: PyReadonlyArray1<u32>,
    backward: bool,
    leaf: u32,
) -> PyResult<(Words<'py>, Words<'py>)> {
    let view = PathsView { steps: records(&steps)?, hops: records(&hops)?, backward };
    let (nodes, edges) = view.trace(leaf).ok_or_else(broken)?;
    Ok((nodes.into_pyarray(py), edges.into_pyarray(py)))
}

/// The steps, hops and leaves with only what the paths to `leaves` use.
#[pyfunction]
pub fn prune_paths<'py>(
    py: Python<'py>,
    steps: PyReadonlyArray1<u32>,
    hops: PyReadonlyArray1<u32>,
    leaves: PyReadonlyArray1<u32>,
) -> PyResult<(Words<'py>, Words<'py>, Words<'py>)> {
    let (steps, hops) = (records(&steps)?.to_vec(), records(&hops)?.to_vec());
    let (mut paths, mut leaves) =
        (Paths { steps, hops, backward: false }, leaves.as_array().to_vec());
    paths.prune(&mut leaves);
    Ok((words(py, paths.steps), words(py, paths.hops), leaves.into_pyarray(py)))
}
