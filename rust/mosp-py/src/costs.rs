//! Costs between the user's numbers and the engine's integers.

use mosp_core::{CLOSED, EdgeList, Graph};
use mosp_input::scale::{self, NoPotentials, Precision, Quantised};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;

use crate::call::to_python;
use crate::memory::{graph_bytes, room};

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The unit, the decimals, the drift, and the tolerance if sums are not exact.
type Step = (f64, i32, f64, Option<(u64, u32)>);

/// The integers, their step, whether the costs were computed, and an edge whose cost is blurred.
#[pyfunction]
pub fn quantise<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<f64>,
    paths: (usize, f64),
    single: bool,
    limit: Option<i32>,
) -> PyResult<(Array<'py, u64>, Step, bool, Option<usize>)> {
    room(40 * values.len())?;
    let precision = if single { Precision::SINGLE } else { Precision::DOUBLE };
    let Quantised { costs, step, computed, blurred } =
        scale::quantise(values.as_slice()?, paths, precision, limit);
    let tolerance = step.tolerance.map(|it| (it.steps, it.shift));
    let step = (step.unit, step.decimals, step.drift, tolerance);
    Ok((costs.into_pyarray(py), step, computed, blurred))
}

/// The integers and the decimals of `values` as they are written.
#[pyfunction]
pub fn scale_as_written<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<f64>,
    num_nodes: usize,
    limit: Option<i32>,
) -> PyResult<(Array<'py, u64>, i32)> {
    room(8 * values.len())?;
    let (costs, decimals) = scale::scale(values.as_slice()?, num_nodes, limit);
    Ok((costs.into_pyarray(py), decimals))
}

/// Each of `values` times `numerator / denominator`, which is at most 2^63, rounded down.
#[pyfunction]
pub fn times_ratio<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<u64>,
    numerator: u64,
    denominator: std::num::NonZeroU64,
) -> PyResult<Array<'py, u64>> {
    room(16 * values.len())?;
    let times = |&value: &u64| {
        let product = u128::from(value) * u128::from(numerator) / u128::from(denominator.get());
        product.min(mosp_core::MAX_COST.into()) as u64
    };
    Ok(PyArray1::from_iter(py, values.as_array().iter().map(times)))
}

/// A negative cycle is raised as `ValueError(nodes)`, and a path beyond 63 bits as `OverflowError`.
#[pyfunction]
pub fn potentials<'py>(
    py: Python<'py>,
    shape: (usize, bool),
    ends: [PyReadonlyArray1<u32>; 2],
    closed: PyReadonlyArray1<bool>,
    costs: PyReadonlyArray1<i64>,
    noise: i64,
) -> PyResult<Array<'py, i64>> {
    let (num_nodes, undirected) = shape;
    room(graph_bytes((num_nodes, costs.len()), 1, undirected) + 32 * num_nodes)?;
    let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
    let open = closed.as_array().iter().map(|&closed| if closed { CLOSED } else { 0 }).collect();
    let edges = EdgeList { num_nodes, tails, heads, costs: vec![open], undirected, zones: vec![] };
    let (graph, mut signal) = (py.detach(|| Graph::new(edges)).map_err(to_python)?, Ok(()));
    let found = scale::potentials(&graph, costs.as_slice()?, noise, || {
        signal = py.check_signals();
        signal.is_ok()
    });
    signal?;
    match found {
        Ok(potentials) => Ok(potentials.into_pyarray(py)),
        Err(NoPotentials::Cycle(nodes)) => Err(PyValueError::new_err((nodes,))),
        Err(_) => Err(PyOverflowError::new_err(())),
    }
}

#[pyfunction]
pub fn reweight<'py>(
    ends: [PyReadonlyArray1<u32>; 2],
    costs: PyReadonlyArray1<'py, i64>,
    potentials: PyReadonlyArray1<i64>,
) -> PyResult<Array<'py, u64>> {
    room(8 * costs.len())?;
    let ends = [ends[0].as_slice()?, ends[1].as_slice()?];
    Ok(scale::reweight(ends, costs.as_slice()?, potentials.as_slice()?).into_pyarray(costs.py()))
}
