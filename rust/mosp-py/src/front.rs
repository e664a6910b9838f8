//! Searching, and reading paths out of the arrays that a search returns.

use std::num::NonZeroUsize;

use bytemuck::{Pod, cast_vec, try_cast_slice};
use mosp_core::{Caveat, Front, Paths, PathsView};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::call::{InputError, Limits, stop_name};
use crate::graph::Graph;
use crate::hierarchy::Hierarchy;
use crate::memory::room;
use crate::query::Query;

type Words<'py> = Bound<'py, PyArray1<u32>>;

#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    graph: &Graph,
    hierarchy: Option<&Hierarchy>,
    query: Query<'py>,
    limits: &Limits,
) -> PyResult<Bound<'py, PyTuple>> {
    let (graph, hierarchy) = (graph.network(), hierarchy.map(|it| &it.0));
    let (front, has_gap) = query.run((py, limits), |question, options, monitor| {
        let front = mosp_core::answer(graph, hierarchy, question, options, monitor)?;
        Ok((front, question.minimize.is_some()))
    })?;
    to_tuple(py, front, has_gap)
}

/// The ends of `query` are not read.
#[pyfunction]
pub fn solve_from<'py>(
    py: Python<'py>,
    graph: &Graph,
    start: u32,
    query: Query<'py>,
    limits: &Limits,
) -> PyResult<Bound<'py, PyTuple>> {
    let front = query.run((py, limits), |_, options, monitor| {
        mosp_core::solve_from(graph.network(), start, options, monitor)
    })?;
    to_tuple(py, front, false)
}

/// By start, goal and objective, with the greatest value where there is no route.
#[pyfunction]
pub fn cost_matrix<'py>(
    py: Python<'py>,
    graph: &Graph,
    hierarchy: &Hierarchy,
    query: Query<'py>,
    limits: &Limits,
) -> PyResult<Bound<'py, PyArray1<u64>>> {
    room(query.pairs().saturating_mul(24 * graph.network().num_objectives()))?;
    let costs = query.run((py, limits), |question, options, monitor| {
        mosp_core::cost_matrix(graph.network(), &hierarchy.0, question, options, monitor)
    })?;
    Ok(costs.into_pyarray(py))
}

/// The costs, the fields of `Paths`, those of `Stats`, eps, and a caveat with its node.
pub fn to_tuple(py: Python<'_>, front: Front, has_gap: bool) -> PyResult<Bound<'_, PyTuple>> {
    let Front { costs, leaves, paths, stats, stopped, eps, caveat, .. } = front;
    let stopped_by = stopped.map(stop_name);
    let caveat = caveat.map(|caveat| match caveat {
        Caveat::TooFew => ("too few", None),
        Caveat::Unproven => ("unproven", None),
        Caveat::Inadmissible(node) => ("inadmissible", Some(node)),
        Caveat::Inconsistent(node) => ("inconsistent", Some(node)),
    });
    let counts = (
        stats.algorithm.name(),
        stats.expanded,
        stats.generated,
        stats.reinserted,
        stats.local_checks,
        stats.global_checks,
        stats.full_checks,
        stats.heuristic_size,
    );
    let seconds = (stats.heuristic_time.as_secs_f64(), stats.search_time.as_secs_f64());
    let rest =
        (seconds.0, seconds.1, stopped_by, stats.course.join(", "), has_gap.then_some(stats.gap));
    let tree =
        (words(py, paths.steps), words(py, paths.hops), leaves.into_pyarray(py), paths.backward);
    (costs.into_pyarray(py), tree, (counts, rest), eps, caveat).into_pyobject(py)
}

/// At most `k` of `rows`, which have `width` values each, and the eps at which they cover all.
#[pyfunction]
pub fn select(
    py: Python<'_>,
    rows: PyReadonlyArray1<f64>,
    width: NonZeroUsize,
    k: NonZeroUsize,
) -> PyResult<(Vec<u32>, f64)> {
    let rows = rows.as_slice()?;
    room(6 * size_of_val(rows) + 32 * rows.len() / width)?;
    Limits::default()
        .run(py, |_, monitor| Ok(mosp_core::select(rows, (width.get(), k.get()), monitor)?))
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
    room(8 * (steps.len() + hops.len() + leaves.len()))?;
    let (steps, hops) = (records(&steps)?.to_vec(), records(&hops)?.to_vec());
    let (mut paths, mut leaves) =
        (Paths { steps, hops, backward: false }, leaves.as_array().to_vec());
    paths.prune(&mut leaves);
    Ok((words(py, paths.steps), words(py, paths.hops), leaves.into_pyarray(py)))
}
