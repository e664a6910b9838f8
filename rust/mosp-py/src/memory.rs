//! Rust aborts when an allocation fails, so each large one is tried first, to raise `MemoryError`.

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

/// Trying takes microseconds, which a short query would feel.
const SMALL: usize = 1 << 18;

pub fn room(bytes: usize) -> PyResult<()> {
    if bytes < SMALL {
        return Ok(());
    }
    mosp_input::fault::room(bytes).map_err(|fault| PyMemoryError::new_err(fault.to_string()))
}

/// At least what building a graph takes: its list of edges, and their links in both directions.
pub fn graph_bytes((nodes, edges): (usize, usize), objectives: usize, undirected: bool) -> usize {
    24 * nodes + edges * (8 + 8 * objectives + if undirected { 32 } else { 16 })
}
