//! Heuristics that are built by searching.

mod apex_mvh;
mod consistency;
mod rows;
mod shared;

pub use apex_mvh::{apex_mvh, try_for_one_start};
pub use shared::shared_heuristic;
