//! What all layers speak of: graphs, queries, heuristics, paths, fronts and errors.

mod dominance;
mod error;
mod front;
mod graph;
mod heuristic;
mod isa;
mod memory;
mod network;
mod paths;
mod query;
mod raster;
mod sizes;
mod sparse;
mod stats;
mod tolerance;

pub use dominance::{dominates, keep_nondominated};
pub use error::{Error, Stop};
pub use front::Front;
pub use graph::{CLOSED, EdgeList, Graph};
pub use heuristic::Heuristic;
pub use isa::{Isa, Level};
pub use memory::{BLOCK_OVERHEAD, bytes, push, reserve};
pub use network::{Direction, Edges, Link, Network};
pub use paths::{Hop, NONE, Paths, PathsView, Step};
pub use query::{Options, Problem, per_objective};
pub use raster::{Cells, Grid, Measure, Raster};
pub use sizes::{MAX_COST, MAX_EDGES, MAX_NODES, MAX_OBJECTIVES};
pub use sparse::Sparse;
pub use stats::{Algorithm, Stats};
pub use tolerance::Tolerance;
