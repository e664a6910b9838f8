//! `mosp_mvh._core`: conversion and dispatch. Nodes are indices and costs are integers here;
//! the Python package owns labels, units and messages. `_core.pyi` describes the interface.

mod call;
mod costs;
mod dicts;
mod front;
mod graph;
mod heuristic;
mod hierarchy;
mod input;
mod memory;
mod query;
mod raster;
mod states;
mod table;
mod threads;
mod turns;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::memory::keep_freed_pages();
        Ok(())
    }

    #[pymodule_export]
    use crate::call::{Limits, simd_level};
    #[pymodule_export]
    use crate::costs::{
        potentials, quantise, reweight, scale_as_written, step_of_products, times_ratio, widen,
    };
    #[pymodule_export]
    use crate::dicts::{flatten, number_columns};
    #[pymodule_export]
    use crate::front::{cost_matrix, prune_paths, select, solve, solve_from, trace_path};
    #[pymodule_export]
    use crate::graph::Graph;
    #[pymodule_export]
    use crate::hierarchy::Hierarchy;
    #[pymodule_export]
    use crate::input::{
        DimacsReader, index_nodes, round_down, unscale, upper_bound, with_plain_newlines,
    };
    #[pymodule_export]
    use crate::query::Heuristic;
    #[pymodule_export]
    use crate::states::solve_states;
    #[pymodule_export]
    use crate::table::Table;
    #[pymodule_export]
    use crate::turns::{with_bends, with_turns};

    #[pymodule_export]
    const MAX_OBJECTIVES: usize = mosp_core::MAX_OBJECTIVES;
    #[pymodule_export]
    const MAX_NODES: usize = mosp_core::MAX_NODES;
    #[pymodule_export]
    const MAX_EDGES: usize = mosp_core::MAX_EDGES;
    #[pymodule_export]
    const MISSING: [&str; 10] = mosp_input::number::MISSING;
    #[pymodule_export]
    const WAYS: [(isize, isize); 16] = mosp_core::WAYS;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
