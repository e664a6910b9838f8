//! Building, checking and exporting heuristics.

use mosp_core::{Algorithm, Error, Monitor, Options, apex_mvh, ideal_point, shared_heuristic};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{InputError, Limits, to_python};
use crate::graph::Graph;
use crate::memory::room;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Heuristic(pub mosp_core::Heuristic);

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
        limits: &Limits,
    ) -> PyResult<Self> {
        limits.run(py, |isa, monitor| apex_mvh(graph.network(), ends, &eps, isa, monitor)).map(Self)
    }

    #[staticmethod]
    fn shared(
        py: Python,
        graph: &Graph,
        starts: Vec<u32>,
        goal: u32,
        request: Request,
        limits: &Limits,
    ) -> PyResult<Option<Self>> {
        let options = request.options()?;
        let built = limits.run(py, |isa, monitor| {
            shared_heuristic(graph.network(), &starts, goal, &Options { isa, ..options }, monitor)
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
