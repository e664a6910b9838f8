//! Preparing a graph, and the arrays that store the result.

use bytemuck::{cast_vec, try_cast_slice};
use mosp_core::{Error, Outline, prepare_with};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::call::{Limits, stop_name, to_python};
use crate::graph::Graph;
use crate::memory::room;
use crate::query::tuning;

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Hierarchy(pub mosp_core::Hierarchy);

#[pymethods]
impl Hierarchy {
    /// From what `export` gave.
    #[new]
    fn new(
        py: Python,
        graph: &Graph,
        arrays: [PyReadonlyArray1<u32>; 3],
        limits: &Limits,
    ) -> PyResult<Self> {
        let [order, pairs, arcs] = &arrays;
        let (nodes, width) = (graph.network().num_nodes(), graph.network().num_objectives());
        if !order.is_empty() {
            // Each way is priced, and each arc laid out, in lists that grow by doubling.
            let ways = 2 * graph.num_edges() + pairs.len() / 2;
            room(32 * nodes + (ways + 2 * arcs.len()) * (32 + 16 * width))?;
        }
        let pairs =
            try_cast_slice(pairs.as_slice()?).map_err(|_| to_python(Error::Length("the pairs")))?;
        let outline = Outline {
            order: order.as_slice()?.to_vec(),
            pairs: pairs.to_vec(),
            arcs: arcs.as_slice()?.to_vec(),
        };
        limits
            .run(py, |_, monitor| mosp_core::Hierarchy::new(graph.network(), outline, monitor))
            .map(Self)
    }

    #[staticmethod]
    fn prepare(py: Python, graph: &Graph, workers: usize, limits: &Limits) -> PyResult<Self> {
        let tuning = &tuning()?;
        limits
            .run(py, |_, monitor| prepare_with(graph.network(), workers, tuning, monitor))
            .map(Self)
    }

    /// For a graph that has other costs or closed edges.
    fn for_changed(
        &self,
        py: Python,
        graph: &Graph,
        workers: usize,
        limits: &Limits,
    ) -> PyResult<Self> {
        let tuning = &tuning()?;
        limits
            .run(py, |_, monitor| self.0.for_changed(graph.network(), workers, tuning, monitor))
            .map(Self)
    }

    /// The order, the pairs end to end, and the arcs.
    fn export<'py>(&self, py: Python<'py>) -> PyResult<[Bound<'py, PyArray1<u32>>; 3]> {
        room(self.0.outline_bytes())?;
        let Outline { order, pairs, arcs } = self.0.outline();
        Ok([order, cast_vec(pairs), arcs].map(|words| words.into_pyarray(py)))
    }

    #[getter]
    fn contracted(&self) -> usize {
        self.0.contracted()
    }

    #[getter]
    fn stopped_by(&self) -> Option<&'static str> {
        self.0.stopped.map(stop_name)
    }
}
