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

/// glibc hands freed pages back to the system until it has seen a large block freed, and each query
/// would then spend up to a fifth of its time in faulting them in again. So it is shown one, as any
/// temporary array of this size would show it. The block is never touched.
pub fn keep_freed_pages() {
    let mut block = Vec::<u8>::new();
    _ = block.try_reserve_exact(12 << 20);
    std::hint::black_box(block);
}
