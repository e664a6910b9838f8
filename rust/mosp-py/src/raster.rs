//! A raster's layers from and to arrays, and its edges listed in full.

use std::ops::Range;

use mosp_core::{CLOSED, Cells, Direction, Edges, Link, Measure, Network, Raster};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::memory::room;

/// The name of a measure, its cells if it has any, and its factor.
pub type Layer<'py> = (String, Option<Bound<'py, PyAny>>, f64);

/// The edges of so many nodes are listed at once.
const BATCH: usize = 1024;

pub fn objective(layer: &Bound<'_, PyAny>) -> PyResult<(Measure, f64)> {
    let (name, values, factor): Layer = layer.extract()?;
    let cells = |values: Bound<PyAny>| -> PyResult<Cells> {
        room(values.getattr("nbytes")?.extract()?)?;
        Ok(match values.extract::<PyReadonlyArray1<f32>>() {
            Ok(values) => Cells::Single(values.as_array().to_vec()),
            Err(_) => Cells::Double(values.extract::<PyReadonlyArray1<f64>>()?.as_array().to_vec()),
        })
    };
    let measure = match (name.as_str(), values) {
        ("length", None) => Measure::Length,
        ("climb", Some(values)) => Measure::Climb(cells(values)?),
        ("mean", Some(values)) => Measure::Mean(cells(values)?),
        ("listed", Some(values)) => Measure::Listed(cells(values)?),
        _ => return Err(PyValueError::new_err(name)),
    };
    Ok((measure, factor))
}

pub fn open_cells(open: &PyReadonlyArray2<bool>) -> PyResult<Vec<bool>> {
    room(8 * open.len())?;
    Ok(open.as_array().iter().copied().collect())
}

pub fn layer<'py>(py: Python<'py>, (measure, factor): (&Measure, f64)) -> Layer<'py> {
    let (name, cells) = match measure {
        Measure::Length => ("length", None),
        Measure::Climb(cells) => ("climb", Some(cells)),
        Measure::Mean(cells) => ("mean", Some(cells)),
        Measure::Listed(cells) => ("listed", Some(cells)),
    };
    let array = |cells: &Cells| match cells {
        Cells::Single(values) => PyArray1::from_slice(py, values).into_any(),
        Cells::Double(values) => PyArray1::from_slice(py, values).into_any(),
    };
    (name.into(), cells.map(array), factor)
}

fn visit(graph: &dyn Network, objectives: Range<usize>, mut with: impl FnMut(&Edges)) {
    let (mut edges, count) = (Edges::default(), graph.num_nodes() as u32);
    for first in (0..count).step_by(BATCH) {
        let nodes: Vec<u32> = (first..count).take(BATCH).collect();
        edges.clear();
        graph.list(Direction::Forward, &nodes, objectives.clone(), &mut edges);
        with(&edges);
    }
}

pub fn ends(raster: &Raster) -> (Vec<u32>, Vec<u32>) {
    let [mut tails, mut heads] = [(); 2].map(|()| Vec::with_capacity(raster.num_edges()));
    visit(&raster.reopened(), 0..0, |edges| {
        tails.extend_from_slice(&edges.from);
        heads.extend(edges.links.iter().map(|link| link.head));
    });
    (tails, heads)
}

pub fn costs(raster: &Raster, objective: usize) -> Vec<u64> {
    let mut costs = Vec::with_capacity(raster.num_edges());
    let marked = |(link, &cost): (&Link, &u64)| {
        if objective > 0 || raster.is_open(link.edge) { cost } else { CLOSED }
    };
    visit(&raster.reopened(), objective..objective + 1, |edges| {
        costs.extend(edges.links.iter().zip(&edges.costs).map(marked));
    });
    costs
}

pub fn cost_range(graph: &dyn Network, objective: usize) -> Option<(u64, u64)> {
    let (mut least, mut most) = (u64::MAX, 0);
    visit(graph, objective..objective + 1, |edges| {
        for &cost in &edges.costs {
            (least, most) = (least.min(cost), most.max(cost));
        }
    });
    (least <= most).then_some((least, most))
}
