//! Bindings of `mosp-input`. A fault in a file is raised as `ValueError(line, message)`.

use mosp_input::dimacs::{Edges, Reader};
use mosp_input::number::{Column, Fault, Numbers};
use mosp_input::{nodes, scale};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

fn raise(fault: Fault) -> PyErr {
    PyValueError::new_err((fault.line, fault.message))
}

pub fn to_array(py: Python<'_>, column: Column) -> Bound<'_, PyAny> {
    match column {
        Column::Integers(values) => values.into_pyarray(py).into_any(),
        Column::Floats(values) => values.into_pyarray(py).into_any(),
    }
}

#[pyfunction]
pub fn index_nodes<'py>(
    py: Python<'py>,
    lists: [PyReadonlyArray1<i64>; 3],
) -> PyResult<(Array<'py, i64>, [Array<'py, u32>; 3])> {
    let [a, b, c] = &lists;
    let (ids, lists) = nodes::index_nodes([a.as_slice()?, b.as_slice()?, c.as_slice()?]);
    Ok((ids.into_pyarray(py), lists.map(|list| list.into_pyarray(py))))
}

/// `costs` holds rows of one value for each item of `decimals`.
#[pyfunction]
pub fn unscale<'py>(
    py: Python<'py>,
    costs: PyReadonlyArray1<u64>,
    decimals: Vec<i32>,
) -> PyResult<Array<'py, f64>> {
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
    let pairs = values.as_slice()?.iter().zip(decimals.iter().cycle());
    Ok(PyArray1::from_iter(py, pairs.map(|(&value, &decimals)| scale::round_down(value, decimals))))
}

#[pyfunction]
pub fn upper_bound(bound: f64, decimals: i32) -> u64 {
    scale::upper_bound(bound, decimals)
}

/// Reads the cost cells of one table.
#[pyclass(module = "mosp_mvh._core")]
pub struct NumberReader {
    numbers: Numbers,
    columns: Vec<Column>,
}

#[pymethods]
impl NumberReader {
    #[new]
    fn new(columns: usize, decimal: Option<char>, usual: char) -> Self {
        let numbers = Numbers::new(decimal.map(|mark| mark as u8), usual as u8);
        Self { numbers, columns: (0..columns).map(|_| Column::default()).collect() }
    }

    /// A fault is raised with the index of its column as a third argument.
    fn feed(&mut self, line: u64, cells: Vec<PyBackedStr>) -> PyResult<()> {
        for (index, (column, cell)) in self.columns.iter_mut().zip(cells).enumerate() {
            let pushed = self.numbers.push(column, cell.as_bytes(), line);
            pushed.map_err(|fault| PyValueError::new_err((fault.line, fault.message, index)))?;
        }
        Ok(())
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.numbers.finish().map_err(raise)?;
        Ok(self.columns.drain(..).map(|column| to_array(py, column)).collect())
    }
}

/// Reads DIMACS files one after another.
#[pyclass(module = "mosp_mvh._core")]
pub struct DimacsReader {
    decimal: Option<u8>,
    /// The files that have ended. While one is being read, `file` has them.
    edges: Edges,
    file: Option<Reader>,
}

impl DimacsReader {
    fn take_file(&mut self) -> Reader {
        self.file
            .take()
            .unwrap_or_else(|| Reader::new(std::mem::take(&mut self.edges), self.decimal))
    }
}

#[pymethods]
impl DimacsReader {
    #[new]
    fn new(decimal: Option<char>) -> Self {
        Self { decimal: decimal.map(|mark| mark as u8), edges: Edges::default(), file: None }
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
    ) -> (Array<'py, i64>, Array<'py, i64>, Vec<Bound<'py, PyAny>>) {
        let Edges { tails, heads, columns } = std::mem::take(&mut self.edges);
        let columns = columns.into_iter().map(|column| to_array(py, column)).collect();
        (tails.into_pyarray(py), heads.into_pyarray(py), columns)
    }
}
