//! Reads what the user's functions give, where it is plain tuples, lists or arrays of plain numbers.

use mosp_core::reserve;
use mosp_input::scale::Number;
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

/// It is false, and does nothing, unless `given` is one plain vector or a list of them.
pub fn read_vectors(given: &Bound<PyAny>, width: usize, out: &mut Vec<Number>) -> bool {
    let (first, listed) = (out.len(), as_list(given));
    let given = listed.as_ref().unwrap_or(given);
    let is_plain = read_vector(given, width, out).is_some()
        || each(given, |vector| read_vector(vector, width, out).is_some()).is_some();
    if !is_plain {
        out.truncate(first);
    }
    is_plain
}

/// Appends the `width` numbers of `vector`, if it is plain, and returns a bit for each that is a float.
#[inline]
pub fn read_vector(vector: &Bound<PyAny>, width: usize, out: &mut Vec<Number>) -> Option<u32> {
    let (first, mut floats) = (out.len(), 0);
    reserve(out, width);
    let count = each(vector, |value| {
        let number = match value.cast_exact::<PyInt>() {
            Ok(whole) => whole.extract().ok().and_then(Number::whole),
            Err(_) => value.cast::<PyFloat>().ok().and_then(|float| {
                floats |= 1u32.unbounded_shl((out.len() - first) as u32);
                Number::float(float.value())
            }),
        };
        number.map(|number| out.push(number)).is_some()
    });
    if count != Some(width) {
        out.truncate(first);
        return read_vector(&as_list(vector)?, width, out);
    }
    Some(floats)
}

/// The length of a tuple or a list, if all of its `items` pass.
#[inline(always)]
fn each(items: &Bound<PyAny>, mut passes: impl FnMut(&Bound<PyAny>) -> bool) -> Option<usize> {
    if let Ok(tuple) = items.cast_exact::<PyTuple>() {
        return tuple.iter_borrowed().all(|it| passes(&it)).then(|| tuple.len());
    }
    let list = items.cast_exact::<PyList>().ok()?;
    list.iter().all(|it| passes(&it)).then(|| list.len())
}

/// That of an array whose numbers have 64 bits. Shorter floats stand for their shortest decimals.
fn as_list<'py>(array: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
    let dtype = array.cast_exact::<PyUntypedArray>().ok()?.dtype();
    let is_plain = b"iu".contains(&dtype.kind()) || (dtype.kind(), dtype.itemsize()) == (b'f', 8);
    is_plain.then(|| array.call_method0(intern!(array.py(), "tolist")).ok())?
}
