//! Graphs from and to arrays.

use mosp_core::{EdgeList, Error, Network, Tolerance};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyOverflowError};
use pyo3::prelude::*;

use crate::call::to_python;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Graph {
    inner: mosp_core::Graph,
}

#[pymethods]
impl Graph {
    /// Raises `OverflowError(objective)` if a path could cost too much.
    #[new]
    fn new<'py>(
        py: Python<'py>,
        num_nodes: usize,
        ends: [PyReadonlyArray1<'py, u32>; 2],
        columns: Bound<'py, PyAny>,
        directed: bool,
        zones: Vec<u32>,
        tolerances: Option<Vec<(u64, u32)>>,
    ) -> PyResult<Self> {
        let copy = |column: PyResult<Bound<'py, PyAny>>| {
            Ok(column?.extract::<PyReadonlyArray1<u64>>()?.as_array().to_vec())
        };
        let costs = columns.try_iter()?.map(copy).collect::<PyResult<_>>()?;
        let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
        let edges = EdgeList { num_nodes, tails, heads, costs, undirected: !directed, zones };
        Self::tolerating(py.detach(|| mosp_core::Graph::new(edges)), tolerances)
    }

    fn ends<'py>(&self, py: Python<'py>) -> (Array<'py, u32>, Array<'py, u32>) {
        let edges = self.inner.edges();
        (PyArray1::from_slice(py, &edges.tails), PyArray1::from_slice(py, &edges.heads))
    }

    fn costs<'py>(&self, py: Python<'py>, objective: usize) -> PyResult<Array<'py, u64>> {
        let column = self.inner.edges().costs.get(objective);
        Ok(PyArray1::from_slice(py, column.ok_or_else(|| PyIndexError::new_err(objective))?))
    }
}

impl Graph {
    pub fn network(&self) -> &dyn Network {
        &self.inner
    }

    fn tolerating(
        graph: Result<mosp_core::Graph, Error>,
        tolerances: Option<Vec<(u64, u32)>>,
    ) -> PyResult<Self> {
        let tolerance = |(steps, shift): (u64, u32)| Tolerance { steps, shift: shift.min(63) };
        let graph = match tolerances {
            Some(each) => {
                graph.and_then(|it| it.with_tolerances(each.into_iter().map(tolerance).collect()))
            }
            None => graph,
        };
        match graph {
            Ok(inner) => Ok(Self { inner }),
            Err(Error::Overflow(objective)) => Err(PyOverflowError::new_err(objective)),
            Err(error) => Err(to_python(error)),
        }
    }
}
