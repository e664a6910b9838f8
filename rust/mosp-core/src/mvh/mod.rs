//! Heuristics that are built by searching.

mod apex_mvh;
mod compact;
mod consistency;
mod rows;

pub use apex_mvh::{apex_mvh, for_every_start, try_for_one_start};
