//! Multi-objective shortest paths with multi-valued heuristics, after Wolff, Felner and Salzman,
//! *Bridging Multi-Valued Heuristics and Dimensionality Reduction in Multi-Objective Search*.
//!
//! Make a [`Graph`] of unsigned integer costs and call [`solve`].

mod auto;
mod closed;
mod cost;
mod dominance;
mod error;
mod front;
mod graph;
mod heuristic;
mod memory;
mod monitor;
mod open;
mod paths;
mod search;
mod solve;
mod sparse;
#[cfg(test)]
mod tests;
mod tolerance;

pub use auto::shared_heuristic;
pub use closed::Isa;
pub use dominance::keep_nondominated;
pub use error::Error;
pub use front::{Front, Stats};
pub use graph::{
    CLOSED, Direction, EdgeList, Graph, Link, MAX_COST, MAX_EDGES, MAX_NODES, MAX_OBJECTIVES,
};
pub use heuristic::{Heuristic, apex_mvh, ideal_point};
pub use monitor::{Monitor, Observer, Progress, Stop};
pub use paths::{Hop, NONE, Paths, PathsView, Step};
pub use solve::{Algorithm, Options, solve, solve_from};
pub use tolerance::Tolerance;
