//! Tables of text. A fault in a cell is raised as `ValueError(line, message, column)`.

use mosp_input::fault::Fault;
use mosp_input::number::Numbers;
use mosp_input::table::{self, Dialect, Layout, Reader};
use numpy::IntoPyArray;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::input::{Array, Gapped, Indexed, indexed, raise, to_arrays};
use crate::threads::both;

/// From this many rows on, a second thread pays.
const LARGE: usize = 1 << 16;

#[pyclass(module = "mosp_mvh._core")]
pub struct Table(table::Table);

impl Table {
    fn check(&self, columns: &[usize]) -> PyResult<()> {
        let beyond = columns.iter().find(|&&column| column >= self.0.width());
        beyond.map_or(Ok(()), |&column| Err(PyIndexError::new_err(column)))
    }
}

#[pymethods]
impl Table {
    /// `chunks` yields runs of whole lines.
    #[new]
    fn new(
        chunks: &Bound<'_, PyAny>,
        dialect: &str,
        delimiter: char,
        first_line: u64,
        header: bool,
        width: usize,
    ) -> PyResult<Self> {
        let dialect = match dialect {
            "padded" => Dialect::Padded,
            "tagged" => Dialect::Tagged,
            _ => Dialect::Delimited,
        };
        let mut reader = Reader::new(Layout { dialect, delimiter, first_line, header, width });
        let (py, chunks, mut failure) = (chunks.py(), chunks.try_iter()?.unbind(), None);
        let next = |py: Python<'_>| -> PyResult<Option<PyBackedStr>> {
            chunks.bind(py).clone().next().map(|chunk| chunk?.extract()).transpose()
        };
        let runs = || Python::attach(next).map_err(|error| failure = Some(error)).ok()?;
        py.detach(|| reader.feed_all(std::iter::from_fn(runs))).map_err(raise)?;
        failure.map_or_else(|| reader.finish().map(Self).map_err(raise), Err)
    }

    #[getter]
    fn header(&self) -> Vec<String> {
        self.0.header.clone()
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        (self.0.rows(), self.0.width())
    }

    /// How many rows begin with `#`, and the first of them.
    fn hashed(&self) -> (usize, usize) {
        (self.0.hashed.len(), self.0.hashed.first().copied().unwrap_or(0))
    }

    fn drop_hashed(&mut self) -> PyResult<()> {
        self.0.drop_hashed().map_err(raise)
    }

    fn line(&self, row: usize) -> u64 {
        self.0.line(row)
    }

    fn survey(&self, column: usize) -> PyResult<(usize, usize)> {
        self.check(&[column]).map(|()| self.0.survey(column))
    }

    fn sample(&self, column: usize, count: usize) -> PyResult<Vec<String>> {
        self.check(&[column]).map(|()| self.0.sample(column, count))
    }

    /// Two columns as `index_nodes` gives them, if all their cells are plainly integers.
    fn integer_nodes<'py>(
        &self,
        py: Python<'py>,
        columns: [usize; 2],
    ) -> PyResult<Option<Indexed<'py, 2>>> {
        self.check(&columns)?;
        let [tails, heads] = columns.map(|column| self.0.integers(column).map_err(raise));
        tails?.zip(heads?).map(|(tails, heads)| indexed(py, [&tails, &heads])).transpose()
    }

    fn words<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<usize>,
    ) -> PyResult<(Array<'py, u8>, Vec<Array<'py, u32>>)> {
        self.check(&columns)?;
        let words = py.detach(|| self.0.words(&columns)).map_err(raise)?;
        let codes = words.codes.into_iter().map(|codes| codes.into_pyarray(py)).collect();
        Ok((words.distinct.into_pyarray(py), codes))
    }

    /// Reads distinct `columns` as numbers. It is the last use of the cells, whose memory goes to
    /// the numbers, so that a file is never held twice.
    fn take_numbers<'py>(
        &mut self,
        py: Python<'py>,
        columns: Vec<usize>,
        decimal: Option<char>,
        usual: char,
    ) -> PyResult<Vec<Gapped<'py>>> {
        self.check(&columns)?;
        let table = &mut self.0;
        let mut spares = Vec::new();
        for unused in (0..table.width()).filter(|column| !columns.contains(column)) {
            spares.push(table.release(unused));
            spares.truncate(2);
        }
        let fresh = || Numbers::new(decimal.map(|mark| mark as u8), usual as u8);
        let (mut numbers, mut arrays) = (fresh(), Vec::new());
        for pair in columns.chunks(2) {
            py.check_signals()?;
            let read = |column: usize, spare: Option<Vec<i64>>| {
                let mut own = fresh();
                (column, table.numbers(column, &mut own, spare.unwrap_or_default()), own)
            };
            let pays = pair.len() > 1 && table.rows() > LARGE;
            let (one, other) = (spares.pop(), spares.pop());
            let (first, second) = py.detach(|| {
                both(pays, || read(pair[0], one), || pair.get(1).map(|&it| read(it, other)))
            });
            for (column, values, own) in [first].into_iter().chain(second) {
                let values = values.map_err(|fault| match fault {
                    Fault::At { line, message } => PyValueError::new_err((line, message, column)),
                    fault => raise(fault),
                })?;
                numbers.take_in(own);
                spares.push(table.release(column));
                arrays.push(to_arrays(py, values));
            }
        }
        numbers.finish().map(|()| arrays).map_err(raise)
    }
}
