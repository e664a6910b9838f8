//! Building, checking and exporting heuristics.

use std::num::NonZeroUsize;

use mosp_core::{Error, Monitor, apex_mvh, ideal_point, shared_heuristic};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{Limits, to_python};
use crate::graph::Graph;
use crate::memory::room;
use crate::query::{Heuristic, Query};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pymethods]
impl Heuristic {
    #[new]
    fn new(
        graph: &Graph,
        ends: (Option<u32>, u32),
        nodes: PyReadonlyArray1<u32>,
        values: PyReadonlyArray1<u64>,
    ) -> PyResult<Self> {
        let (py, network) = (nodes.py(), graph.network());
        let (nodes, values) = (nodes.as_slice()?, values.as_slice()?);
        room(16 * network.num_nodes() + 3 * size_of_val(values) + 2 * size_of_val(nodes))?;
        let build = |_, monitor: &mut Monitor| {
            mosp_core::Heuristic::from_vectors(network, ends, nodes, values, monitor)
        };
        Limits::default().run(py, build).map(Self)
    }

    #[staticmethod]
    fn ideal_point(py: Python, graph: &Graph, goal: u32, limits: &Limits) -> PyResult<Self> {
        limits.run(py, |_, monitor| ideal_point(graph.network(), goal, monitor)).map(Self)
    }

    #[staticmethod]
    fn apex_mvh(
        py: Python,
        graph: &Graph,
        ends: (Option<u32>, u32),
        eps: Vec<f64>,
        max_vectors: Option<NonZeroUsize>,
        limits: &Limits,
    ) -> PyResult<Self> {
        limits
            .run(py, |isa, monitor| {
                apex_mvh(graph.network(), ends, (&eps, max_vectors), isa, monitor)
            })
            .map(Self)
    }

    #[staticmethod]
    fn shared(py: Python, graph: &Graph, query: Query, limits: &Limits) -> PyResult<Option<Self>> {
        let built = query.run((py, limits), |question, options, monitor| {
            shared_heuristic(graph.network(), question, options, monitor)
        });
        Ok(built?.map(Self))
    }

    fn is_consistent(&self, py: Python, graph: &Graph, limits: &Limits) -> PyResult<bool> {
        limits.run(py, |isa, monitor| self.0.is_consistent(graph.network(), isa, monitor))
    }

    fn make_consistent(&self, py: Python, graph: &Graph, limits: &Limits) -> PyResult<Self> {
        limits
            .run(py, |isa, monitor| self.0.make_consistent(graph.network(), isa, monitor))
            .map(Self)
    }

    fn compact(&self, py: Python, k: NonZeroUsize, limits: &Limits) -> PyResult<Self> {
        limits.run(py, |isa, monitor| Ok(self.0.compact(k, isa, monitor)?)).map(Self)
    }

    #[getter]
    fn ends(&self) -> (Option<u32>, u32) {
        (self.0.start(), self.0.goal())
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    fn vectors<'py>(&self, py: Python<'py>, graph: &Graph, node: u32) -> PyResult<Array<'py, u64>> {
        if node as usize >= graph.network().num_nodes() {
            return Err(to_python(Error::Node(node)));
        }
        Ok(PyArray1::from_iter(py, self.0.vectors(node).flatten().copied()))
    }

    /// The arguments of `new`: the node of each vector, and the vectors end to end.
    fn export<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u32>, Array<'py, u64>)> {
        let (size, width) = (self.0.size(), self.0.vectors(self.0.goal()).flatten().count());
        room(size * (4 + 8 * width))?;
        let (mut nodes, mut values) = (Vec::with_capacity(size), Vec::with_capacity(size * width));
        for &node in self.0.nodes() {
            for vector in self.0.vectors(node) {
                nodes.push(node);
                values.extend_from_slice(vector);
            }
        }
        Ok((nodes.into_pyarray(py), values.into_pyarray(py)))
    }
}
