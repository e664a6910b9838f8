//! Costs between the user's numbers and the engine's integers.

use mosp_core::{CLOSED, EdgeList, Graph};
use mosp_input::scale::{self, NoPotentials, Precision, Products, Quantised, Reach};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;

use crate::call::to_python;
use crate::memory::{graph_bytes, room};

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The unit, the decimals, the drift, and the tolerance if sums are not exact.
type Step = (f64, i32, f64, Option<(u64, u32)>);
/// The fields of `Reach`, and whether the costs came as float32.
type Setting = (usize, f64, Option<u64>, bool);

fn from_setting((nodes, headroom, alike, single): Setting) -> (Reach, Precision) {
    (Reach { nodes, headroom, alike }, if single { Precision::SINGLE } else { Precision::DOUBLE })
}

fn to_tuple(step: scale::Step) -> Step {
    (step.unit, step.decimals, step.drift, step.tolerance.map(|it| (it.steps, it.shift)))
}

/// The integers, their step, whether the costs were computed, and an edge whose cost is blurred.
#[pyfunction]
pub fn quantise<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<f64>,
    setting: Setting,
    limit: Option<i32>,
) -> PyResult<(Array<'py, u64>, Step, bool, Option<usize>)> {
    room(40 * values.len())?;
    let (reach, precision) = from_setting(setting);
    let Quantised { costs, step, computed, blurred } =
        scale::quantise(values.as_slice()?, reach, precision, limit);
    Ok((costs.into_pyarray(py), to_tuple(step), computed, blurred))
}

#[pyfunction]
pub fn step_of_products(
    sizes: [f64; 3],
    longest: f64,
    decimals: Option<i32>,
    setting: Setting,
    limit: Option<i32>,
) -> Step {
    let (reach, precision) = from_setting(setting);
    to_tuple(scale::step_of_products(
        Products { sizes, longest, decimals },
        reach,
        precision,
        limit,
    ))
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

/// What each float32 reads as when it is written, or NaN where only text would tell.
#[pyfunction]
pub fn widen<'py>(values: PyReadonlyArray1<'py, f32>) -> PyResult<Array<'py, f64>> {
    room(8 * values.len())?;
    Ok(PyArray1::from_iter(values.py(), values.as_slice()?.iter().map(|&it| scale::widen(it))))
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
