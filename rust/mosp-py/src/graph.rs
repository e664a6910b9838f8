//! Graphs from and to arrays.

use mosp_core::{EdgeList, Error};
use mosp_input::scale::scale;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyOverflowError};
use pyo3::prelude::*;

use crate::call::to_python;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// One objective's costs, which the package has found to be finite and non-negative.
#[derive(FromPyObject)]
pub enum Costs<'py> {
    Integers(PyReadonlyArray1<'py, u64>),
    Floats(PyReadonlyArray1<'py, f64>),
}

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Graph {
    pub inner: mosp_core::Graph,
    /// The power of ten by which each float objective was multiplied.
    #[pyo3(get)]
    decimals: Vec<i32>,
}

#[pymethods]
impl Graph {
    #[new]
    fn new<'py>(
        py: Python<'py>,
        num_nodes: usize,
        ends: [PyReadonlyArray1<'py, u32>; 2],
        columns: Vec<(Costs<'py>, Option<i32>)>,
        directed: bool,
        zones: Vec<u32>,
    ) -> PyResult<Self> {
        let (mut costs, mut decimals) = (Vec::new(), Vec::new());
        for (column, limit) in &columns {
            py.check_signals()?;
            let (integers, kept) = match column {
                Costs::Integers(values) => (values.as_array().to_vec(), 0),
                Costs::Floats(values) => scale(values.as_slice()?, num_nodes, *limit),
            };
            costs.push(integers);
            decimals.push(kept);
        }
        let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
        let edges = EdgeList { num_nodes, tails, heads, costs, undirected: !directed, zones };
        match py.detach(|| mosp_core::Graph::new(edges)) {
            Ok(inner) => Ok(Self { inner, decimals }),
            Err(Error::Overflow(objective)) => Err(PyOverflowError::new_err(objective)),
            Err(error) => Err(to_python(error)),
        }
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
