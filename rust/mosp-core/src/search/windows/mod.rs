//! NAMOA*dr a window at a time: the search of hard queries, on any number of threads.
//!
//! All the labels whose first lane is within a window are closed before any later one, but within
//! it they are taken node by node. So there is no heap, each closed set is fetched once for many
//! labels, and nodes are tasks. `docs/algorithms.md` has the argument.

mod band;
mod by_rounds;
mod garbage;
mod merging;
mod pacing;
mod parts;
mod pending;
mod search;
mod two_arcs;
mod visit;

pub use by_rounds::Windows;
pub use search::Manner;
