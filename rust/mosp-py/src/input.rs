//! Bindings of `mosp-input`. A fault in a file is raised as `ValueError(line, message)`.

use mosp_input::dimacs::{Edges, Options, Reader};
use mosp_input::fault::Fault;
use mosp_input::number::{Column, Parsed};
use mosp_input::{newlines, nodes, scale};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::memory;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The values, the rows that are missing, and those that are infinite.
pub type Gapped<'py> = (Bound<'py, PyAny>, Array<'py, u32>, Array<'py, u32>);
/// The distinct ids, and each list as indices into them.
pub type Indexed<'py, const N: usize> = (Array<'py, i64>, [Array<'py, u32>; N]);

pub fn raise(fault: Fault) -> PyErr {
    match fault {
        Fault::At { line, message } => PyValueError::new_err((line, message)),
        Fault::Memory => PyMemoryError::new_err(fault.to_string()),
    }
}

pub fn to_array(py: Python<'_>, column: Column) -> Bound<'_, PyAny> {
    match column {
        Column::Integers(values) => values.into_pyarray(py).into_any(),
        Column::Floats(values) => values.into_pyarray(py).into_any(),
    }
}

pub fn to_arrays(py: Python<'_>, parsed: Parsed) -> Gapped<'_> {
    (to_array(py, parsed.values), parsed.missing.into_pyarray(py), parsed.infinite.into_pyarray(py))
}

#[pyfunction]
pub fn with_plain_newlines(text: &[u8]) -> Vec<u8> {
    newlines::with_plain_newlines(text)
}

pub fn indexed<'py, const N: usize>(
    py: Python<'py>,
    lists: [&[i64]; N],
) -> PyResult<Indexed<'py, N>> {
    let (ids, lists) = nodes::index_nodes(lists).map_err(raise)?;
    Ok((ids.into_pyarray(py), lists.map(|list| list.into_pyarray(py))))
}

#[pyfunction]
pub fn index_nodes<'py>(
    py: Python<'py>,
    lists: [PyReadonlyArray1<i64>; 3],
) -> PyResult<Indexed<'py, 3>> {
    let [a, b, c] = &lists;
    indexed(py, [a.as_slice()?, b.as_slice()?, c.as_slice()?])
}

/// `costs` holds rows of one value for each item of `decimals`.
#[pyfunction]
pub fn unscale<'py>(
    py: Python<'py>,
    costs: PyReadonlyArray1<u64>,
    decimals: Vec<i32>,
) -> PyResult<Array<'py, f64>> {
    memory::room(8 * costs.len())?;
    let pairs = costs.as_slice()?.iter().zip(decimals.iter().cycle());
    Ok(PyArray1::from_iter(py, pairs.map(|(&cost, &decimals)| scale::unscale(cost, decimals))))
}

/// `values` holds rows of one value for each item of `decimals`.
#[pyfunction]
pub fn round_down<'py>(
    py: Python<'py>,
    values: PyReadonlyArray1<f64>,
    decimals: Vec<i32>,
) -> PyResult<Array<'py, u64>> {
    memory::room(8 * values.len())?;
    let pairs = values.as_slice()?.iter().zip(decimals.iter().cycle());
    Ok(PyArray1::from_iter(py, pairs.map(|(&value, &decimals)| scale::round_down(value, decimals))))
}

#[pyfunction]
pub fn upper_bound(bound: f64, decimals: i32) -> u64 {
    scale::upper_bound(bound, decimals)
}

/// Reads DIMACS files one after another.
#[pyclass(module = "mosp_mvh._core")]
pub struct DimacsReader {
    options: Options,
    /// The files that have ended. While one is being read, `file` has them.
    edges: Edges,
    file: Option<Reader>,
}

impl DimacsReader {
    fn take_file(&mut self) -> Reader {
        self.file
            .take()
            .unwrap_or_else(|| Reader::new(std::mem::take(&mut self.edges), self.options))
    }
}

#[pymethods]
impl DimacsReader {
    #[new]
    fn new(decimal: Option<char>, allow_missing: bool, allow_negative: bool) -> Self {
        let decimal = decimal.map(|mark| mark as u8);
        let options = Options { decimal, allow_missing, allow_negative };
        Self { options, edges: Edges::default(), file: None }
    }

    fn feed(&mut self, py: Python<'_>, lines: &[u8]) -> PyResult<()> {
        let file = self.take_file();
        let file = self.file.insert(file);
        py.detach(|| file.feed(lines)).map_err(raise)
    }

    /// Returns the nodes and edges that the file's header declared, if it had one.
    fn end_file(&mut self) -> PyResult<Option<(u64, u64)>> {
        let (edges, header) = self.take_file().finish().map_err(raise)?;
        self.edges = edges;
        Ok(header.map(|header| (header.nodes, header.edges)))
    }

    fn finish<'py>(
        &mut self,
        py: Python<'py>,
    ) -> (Array<'py, i64>, Array<'py, i64>, Vec<Gapped<'py>>) {
        let Edges { tails, heads, columns } = std::mem::take(&mut self.edges);
        let columns = columns.into_iter().map(|column| to_arrays(py, column)).collect();
        (tails.into_pyarray(py), heads.into_pyarray(py), columns)
    }
}
