//! Graphs from and to arrays.

use mosp_core::{EdgeList, Error, Grid, Network, Raster, Tolerance};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyTypeError};
use pyo3::prelude::*;

use crate::call::to_python;
use crate::memory::{graph_bytes, room};
use crate::raster;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

enum Kind {
    Stored(mosp_core::Graph),
    Raster(Raster),
}

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Graph {
    inner: Kind,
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
            let column = column?.extract::<PyReadonlyArray1<u64>>()?;
            room(8 * column.len()).map(|()| column.as_array().to_vec())
        };
        let costs: Vec<_> = columns.try_iter()?.map(copy).collect::<PyResult<_>>()?;
        let (edges, width) = (ends[0].len(), costs.len());
        room(graph_bytes((num_nodes, edges), width, !directed).saturating_sub(8 * width * edges))?;
        let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
        let edges = EdgeList { num_nodes, tails, heads, costs, undirected: !directed, zones };
        let mut graph = py.detach(|| mosp_core::Graph::new(edges));
        if tolerances.is_some() {
            graph = graph.and_then(|it| it.with_tolerances(as_tolerances(tolerances)));
        }
        Self::checked(graph.map(Kind::Stored))
    }

    /// `objectives` yields a measure's name, its cells and its factor. It overflows as `new` does.
    #[staticmethod]
    fn raster<'py>(
        py: Python<'py>,
        open: PyReadonlyArray2<'py, bool>,
        lengths: Vec<[f64; 3]>,
        diagonals: bool,
        objectives: Bound<'py, PyAny>,
        tolerances: Option<Vec<(u64, u32)>>,
    ) -> PyResult<Self> {
        let objectives =
            objectives.try_iter()?.map(|it| raster::objective(&it?)).collect::<PyResult<_>>()?;
        let (columns, tolerances) = (open.as_array().ncols(), as_tolerances(tolerances));
        let grid = Grid { columns, lengths, diagonals, objectives, tolerances };
        room(8 * open.len())?;
        let open: Vec<bool> = open.as_array().iter().copied().collect();
        Self::checked(py.detach(|| Raster::new(grid, &open)).map(Kind::Raster))
    }

    #[getter]
    pub fn num_edges(&self) -> usize {
        match &self.inner {
            Kind::Stored(graph) => graph.edges().tails.len(),
            Kind::Raster(raster) => raster.num_edges(),
        }
    }

    fn ends<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
        room(8 * self.num_edges())?;
        let (tails, heads) = match &self.inner {
            Kind::Stored(graph) => (graph.edges().tails.clone(), graph.edges().heads.clone()),
            Kind::Raster(raster) => raster::ends(raster),
        };
        Ok((PyArray1::from_vec(py, tails), PyArray1::from_vec(py, heads)))
    }

    fn costs<'py>(&self, py: Python<'py>, objective: usize) -> PyResult<Array<'py, u64>> {
        self.check(objective)?;
        room(8 * self.num_edges())?;
        Ok(match &self.inner {
            Kind::Stored(graph) => PyArray1::from_slice(py, graph.costs(objective)),
            Kind::Raster(raster) => PyArray1::from_vec(py, raster::costs(raster, objective)),
        })
    }

    /// The least and the greatest cost of an edge that can be taken.
    fn cost_range(&self, py: Python<'_>, objective: usize) -> PyResult<Option<(u64, u64)>> {
        self.check(objective)?;
        Ok(py.detach(|| raster::cost_range(self.network(), objective)))
    }

    /// One objective of a raster, as it was given.
    fn layer<'py>(&self, py: Python<'py>, objective: usize) -> PyResult<raster::Layer<'py>> {
        self.check(objective)?;
        room(8 * self.network().num_nodes())?;
        Ok(raster::layer(py, &self.as_raster()?.grid().objectives[objective]))
    }

    /// Where a raster's edges, as paths have them, are in `ends` and `costs`.
    fn ranks<'py>(&self, edges: PyReadonlyArray1<'py, u32>) -> PyResult<Array<'py, u32>> {
        let raster = self.as_raster()?;
        let rank = |&edge: &u32| raster.rank(edge).ok_or_else(|| PyIndexError::new_err(edge));
        let ranks = edges.as_array().iter().map(rank).collect::<PyResult<_>>()?;
        Ok(PyArray1::from_vec(edges.py(), ranks))
    }
}

fn as_tolerances(pairs: Option<Vec<(u64, u32)>>) -> Vec<Tolerance> {
    let tolerance = |(steps, shift): (u64, u32)| Tolerance { steps, shift: shift.min(63) };
    pairs.into_iter().flatten().map(tolerance).collect()
}

impl Graph {
    pub fn network(&self) -> &dyn Network {
        match &self.inner {
            Kind::Stored(graph) => graph,
            Kind::Raster(raster) => raster,
        }
    }

    fn as_raster(&self) -> PyResult<&Raster> {
        match &self.inner {
            Kind::Raster(raster) => Ok(raster),
            _ => Err(PyTypeError::new_err("this graph is not a raster")),
        }
    }

    fn check(&self, objective: usize) -> PyResult<()> {
        let known = objective < self.network().num_objectives();
        if known { Ok(()) } else { Err(PyIndexError::new_err(objective)) }
    }

    fn checked(graph: Result<Kind, Error>) -> PyResult<Self> {
        match graph {
            Ok(inner) => Ok(Self { inner }),
            Err(Error::Overflow(objective)) => Err(PyOverflowError::new_err(objective)),
            Err(error) => Err(to_python(error)),
        }
    }
}
