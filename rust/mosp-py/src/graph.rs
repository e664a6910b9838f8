//! Graphs from and to arrays.

use mosp_core::{
    Bends, CLOSED, EdgeList, Error, Grid, Network, Raster, Tolerance, Turned, largest_component,
    nodes_with_edges,
};
use numpy::{Element, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyTypeError};
use pyo3::prelude::*;

use crate::call::{Limits, to_python};
use crate::memory::{graph_bytes, room};
use crate::raster;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

pub type Tolerances = Option<Vec<(u64, u32)>>;

#[expect(clippy::large_enum_variant, reason = "there is one for a whole graph")]
pub enum Kind {
    Stored(mosp_core::Graph),
    Raster(Raster),
    Turned(Turned),
    Bends(Bends),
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
        tolerances: Tolerances,
    ) -> PyResult<Self> {
        let copy = |column: PyResult<Bound<'py, PyAny>>| copied(&column?.extract()?);
        let costs: Vec<_> = columns.try_iter()?.map(copy).collect::<PyResult<_>>()?;
        let (edges, width) = (ends[0].len(), costs.len());
        room(graph_bytes((num_nodes, edges), width, !directed).saturating_sub(8 * width * edges))?;
        let [tails, heads] = ends.map(|nodes| nodes.as_array().to_vec());
        let edges = EdgeList { num_nodes, tails, heads, costs, undirected: !directed, zones };
        Self::stored(py.detach(|| mosp_core::Graph::new(edges)), tolerances)
    }

    /// With these objectives replaced or added, and with these edges closed too.
    fn changed(
        &self,
        py: Python,
        columns: Vec<(usize, PyReadonlyArray1<u64>)>,
        closed: PyReadonlyArray1<u32>,
        tolerances: Tolerances,
    ) -> PyResult<Self> {
        let (graph, closed) = (self.as_stored()?, copied(&closed)?);
        let columns = columns.iter().map(|(i, column)| Ok((*i, copied(column)?)));
        let columns = columns.collect::<PyResult<_>>()?;
        if !closed.is_empty() {
            room(graph_bytes((graph.num_nodes(), self.num_edges()), 0, graph.edges().undirected))?;
        }
        Self::stored(py.detach(|| graph.changed(columns, &closed)), tolerances)
    }

    /// `lengths` are by row and way. `forbidden` is empty, or has a bit for each way of each cell.
    /// `objectives` yields a measure's name, its cells and its factor. It overflows as `new` does.
    #[staticmethod]
    fn raster<'py>(
        open: PyReadonlyArray2<'py, bool>,
        forbidden: PyReadonlyArray1<'py, u16>,
        lengths: PyReadonlyArray2<'py, f64>,
        cut_corners: bool,
        objectives: Bound<'py, PyAny>,
        tolerances: Tolerances,
    ) -> PyResult<Self> {
        let (py, layers) = (objectives.py(), objectives.try_iter()?);
        let objectives = layers.map(|it| raster::objective(&it?)).collect::<PyResult<_>>()?;
        let (columns, ways) = (open.as_array().ncols(), lengths.as_array().ncols());
        let lengths = lengths.as_array().iter().copied().collect();
        let (grid, forbidden) = (Grid { columns, ways, cut_corners, lengths }, copied(&forbidden)?);
        let open = raster::open_cells(&open)?;
        Self::of_cells(py.detach(|| Raster::new(grid, (&open, &forbidden), objectives)), tolerances)
    }

    /// A raster with these objectives replaced or added.
    fn with_layers(
        &self,
        layers: Vec<(usize, Bound<PyAny>)>,
        tolerances: Tolerances,
    ) -> PyResult<Self> {
        let layers = layers.iter().map(|(i, layer)| Ok((*i, raster::objective(layer)?)));
        let layers = layers.collect::<PyResult<_>>()?;
        Self::of_cells(self.as_raster()?.with_objectives(layers), tolerances)
    }

    /// A raster with only the moves that the `open` cells allow, and with these edges closed too.
    fn without(
        &self,
        open: PyReadonlyArray2<bool>,
        closed: PyReadonlyArray1<u32>,
    ) -> PyResult<Self> {
        let (py, raster) = (open.py(), self.as_raster()?);
        let (open, closed) = (raster::open_cells(&open)?, copied(&closed)?);
        Self::of_cells(py.detach(|| raster.without(&open, &closed)), None)
    }

    /// With turns, those between its states.
    #[getter]
    pub fn num_edges(&self) -> usize {
        match &self.inner {
            Kind::Stored(graph) => graph.edges().tails.len(),
            Kind::Raster(raster) => raster.num_edges(),
            Kind::Turned(turned) => turned.num_edges(),
            Kind::Bends(bends) => bends.num_edges(),
        }
    }

    fn ends<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
        room(8 * self.num_edges())?;
        let (tails, heads) = match &self.inner {
            Kind::Stored(graph) => (graph.edges().tails.clone(), graph.edges().heads.clone()),
            _ => raster::ends(self.as_raster()?),
        };
        Ok((PyArray1::from_vec(py, tails), PyArray1::from_vec(py, heads)))
    }

    fn costs<'py>(&self, py: Python<'py>, objective: usize) -> PyResult<Array<'py, u64>> {
        self.check(objective)?;
        room(8 * self.num_edges())?;
        Ok(match &self.inner {
            Kind::Stored(graph) => PyArray1::from_slice(py, graph.costs(objective)),
            _ => PyArray1::from_vec(py, raster::costs(self.as_raster()?, objective)),
        })
    }

    /// Of each edge of a stored graph whether it is closed, if any is.
    fn closed<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, bool>>> {
        let graph = self.as_stored()?;
        let marks = graph.costs(0).iter().map(|&cost| cost == CLOSED);
        Ok(graph.has_closed().then(|| PyArray1::from_iter(py, marks)))
    }

    /// No simple path costs more.
    fn ceiling(&self, objective: usize) -> PyResult<u64> {
        self.check(objective).map(|()| self.network().ceiling(objective))
    }

    /// By node, whether it has an open edge to or from another, or is in the largest strongly connected part.
    fn usable<'py>(&self, py: Python<'py>, connected: bool) -> PyResult<Array<'py, bool>> {
        let graph = self.network();
        room(graph.num_nodes() * if connected { 32 } else { 2 })?;
        if let (Kind::Raster(raster), false) = (&self.inner, connected) {
            return Ok(PyArray1::from_vec(py, raster.cells_with_edges()));
        }
        let find = if connected { largest_component } else { nodes_with_edges };
        Ok(PyArray1::from_vec(
            py,
            Limits::default().run(py, |_, monitor| Ok(find(graph, monitor)?))?,
        ))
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
        Ok(raster::layer(py, self.as_raster()?.objective(objective)))
    }

    /// Where a raster's edges, as paths have them, are in `ends` and `costs`.
    fn ranks<'py>(&self, edges: PyReadonlyArray1<'py, u32>) -> PyResult<Array<'py, u32>> {
        let raster = self.as_raster()?;
        let rank = |&edge: &u32| raster.rank(edge).ok_or_else(|| PyIndexError::new_err(edge));
        let ranks = edges.as_array().iter().map(rank).collect::<PyResult<_>>()?;
        Ok(PyArray1::from_vec(edges.py(), ranks))
    }
}

pub fn copied<T: Element + Copy>(array: &PyReadonlyArray1<T>) -> PyResult<Vec<T>> {
    room(size_of::<T>() * array.len()).map(|()| array.as_array().to_vec())
}

pub fn as_tolerances(pairs: Tolerances) -> Vec<Tolerance> {
    let tolerance = |(steps, shift): (u64, u32)| Tolerance { steps, shift: shift.min(63) };
    pairs.into_iter().flatten().map(tolerance).collect()
}

impl Graph {
    pub fn network(&self) -> &dyn Network {
        match &self.inner {
            Kind::Stored(graph) => graph,
            Kind::Raster(raster) => raster,
            Kind::Turned(turned) => turned,
            Kind::Bends(bends) => bends,
        }
    }

    pub fn as_stored(&self) -> PyResult<&mosp_core::Graph> {
        match &self.inner {
            Kind::Stored(graph) => Ok(graph),
            _ => Err(PyTypeError::new_err("the edges of this graph are not stored")),
        }
    }

    pub fn as_raster(&self) -> PyResult<&Raster> {
        match &self.inner {
            Kind::Raster(raster) => Ok(raster),
            _ => Err(PyTypeError::new_err("this graph is not a raster")),
        }
    }

    fn check(&self, objective: usize) -> PyResult<()> {
        let known = objective < self.network().num_objectives();
        if known { Ok(()) } else { Err(PyIndexError::new_err(objective)) }
    }

    fn stored(
        mut graph: Result<mosp_core::Graph, Error>,
        tolerances: Tolerances,
    ) -> PyResult<Self> {
        if tolerances.is_some() {
            graph = graph.and_then(|it| it.with_tolerances(as_tolerances(tolerances)));
        }
        Self::checked(graph.map(Kind::Stored))
    }

    fn of_cells(mut raster: Result<Raster, Error>, tolerances: Tolerances) -> PyResult<Self> {
        if tolerances.is_some() {
            raster = raster.and_then(|it| it.with_tolerances(as_tolerances(tolerances)));
        }
        Self::checked(raster.map(Kind::Raster))
    }

    pub fn checked(graph: Result<Kind, Error>) -> PyResult<Self> {
        match graph {
            Ok(inner) => Ok(Self { inner }),
            Err(Error::Overflow(objective)) => Err(PyOverflowError::new_err(objective)),
            Err(error) => Err(to_python(error)),
        }
    }
}
