//! Reads the nested dicts of a networkx graph. They lie all over the heap, so each is visited once.

use mosp_input::number::Column;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList};

use crate::input::to_array;

type List<'py> = Bound<'py, PyList>;

/// The size of each mapping, and the keys and the values of all of them end to end.
#[pyfunction]
pub fn flatten<'py>(
    py: Python<'py>,
    mappings: List<'py>,
) -> PyResult<(Bound<'py, PyArray1<isize>>, List<'py>, List<'py>)> {
    let (mut sizes, keys, values) = (Vec::new(), PyList::empty(py), PyList::empty(py));
    for mapping in mappings {
        let dict = match mapping.cast_exact::<PyDict>() {
            Ok(dict) => dict.clone(),
            Err(_) => py.get_type::<PyDict>().call1((mapping,))?.cast_into()?,
        };
        sizes.push(dict.len() as isize);
        for (key, value) in dict {
            keys.append(key)?;
            values.append(value)?;
        }
    }
    Ok((sizes.into_pyarray(py), keys, values))
}

/// For each name, its values in `dicts` as an array, or `None` unless all are plain numbers.
#[pyfunction]
pub fn number_columns<'py>(
    py: Python<'py>,
    dicts: List<'py>,
    names: Vec<Bound<'py, PyAny>>,
) -> Vec<Option<Bound<'py, PyAny>>> {
    let mut columns: Vec<_> = names.iter().map(|_| Some(Column::default())).collect();
    for dict in dicts {
        for (slot, name) in columns.iter_mut().zip(&names) {
            if slot.as_mut().and_then(|column| push(column, &dict, name)).is_none() {
                *slot = None;
            }
        }
    }
    columns.into_iter().map(|column| Some(to_array(py, column?))).collect()
}

fn push(column: &mut Column, dict: &Bound<PyAny>, name: &Bound<PyAny>) -> Option<()> {
    let value = dict.cast_exact::<PyDict>().ok()?.get_item(name).ok()??;
    if let Ok(integer) = value.cast_exact::<PyInt>() {
        column.push_integer(integer.extract().ok()?);
    } else {
        column.push_float(value.cast::<PyFloat>().ok()?.value());
    }
    Some(())
}
