//! Costs between the user's numbers and the engine's integers.

use mosp_core::{CLOSED, EdgeList, Graph};
use mosp_input::scale::{self, NegativeCycle, Precision, Quantised};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::to_python;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The unit, the decimals, the drift, and the tolerance if sums are not exact.
type Step = (f64, i32, f64, Option<(u64, u32)>);

/// The integers, their step, whether the costs were computed, and an edge whose cost is blurred.
#[pyfunction]
pub fn quantise<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<f64>,
    room: (usize, f64),
    single: bool,
    limit: Option<i32>,
) -> PyResult<(Array<'py, u64>, Step, bool, Option<usize>)> {
    let precision = if single { Precision::SINGLE } else { Precision::DOUBLE };
    let Quantised { costs, step, computed, blurred } =
        scale::quantise(values.as_slice()?, room, precision, limit);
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
) -> Array<'py, u64> {
    let times = |&value: &u64| {
        let product = u128::from(value) * u128::from(numerator) / u128::from(denominator.get());
        product.min(mosp_core::MAX_COST.into()) as u64
    };
    PyArray1::from_iter(py, values.as_array().iter().map(times))
}

/// The reweighted costs and the potentials. A negative cycle is raised as `ValueError(nodes)`.
#[pyfunction]
pub fn make_nonnegative<'py>(
    py: Python<'py>,
    shape: (usize, bool),
    ends: [PyReadonlyArray1<u32>; 2],
    closed: PyReadonlyArray1<bool>,
    costs: PyReadonlyArray1<i64>,
    noise: i64,
) -> PyResult<(Array<'py, u64>, Array<'py, i64>)> {
    let (num_nodes, undirected) = shape;
    let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
    let open = closed.as_array().iter().map(|&closed| if closed { CLOSED } else { 0 }).collect();
    let edges = EdgeList { num_nodes, tails, heads, costs: vec![open], undirected, zones: vec![] };
    let (graph, mut signal) = (Graph::new(edges).map_err(to_python)?, Ok(()));
    let found = scale::make_nonnegative(&graph, costs.as_slice()?, noise, || {
        signal = py.check_signals();
        signal.is_ok()
    });
    signal?;
    match found.expect("only a signal stops it") {
        Ok((costs, potentials)) => Ok((costs.into_pyarray(py), potentials.into_pyarray(py))),
        Err(NegativeCycle(nodes)) => Err(PyValueError::new_err((nodes,))),
    }
}
