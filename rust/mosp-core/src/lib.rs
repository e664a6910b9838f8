//! Multi-objective shortest paths with multi-valued heuristics, after Wolff, Felner and Salzman,
//! *Bridging Multi-Valued Heuristics and Dimensionality Reduction in Multi-Objective Search*.
//!
//! Make a [`Graph`] of unsigned integer costs and call [`solve`].

mod bounds;
mod finish;
mod model;
mod mvh;
mod plan;
mod reduce;
mod runtime;
mod search;
mod sets;
mod solve;
#[cfg(test)]
mod tests;

pub use bounds::{ideal_point, largest_component, nodes_with_edges};
pub use finish::select;
pub use model::{
    Algorithm, CLOSED, Caveat, Column, Direction, EdgeList, Edges, End, Error, Front, Graph,
    Heuristic, Hop, Implicit, Isa, Kept, Link, MAX_COST, MAX_EDGES, MAX_NODES, MAX_OBJECTIVES,
    NONE, Network, Options, Paths, PathsView, Question, Stats, Step, Stop, Tolerance, Tuning,
    Weights, bytes, keep_nondominated, push, reserve,
};
pub use model::{
    Alternatives, Bends, Cells, Grid, Lattice, Measure, Raster, Rescale, TurnCosts, Turned, WAYS,
};
pub use mvh::apex_mvh;
pub use plan::{answer_implicit, shared_heuristic};
pub use reduce::{Hierarchy, Outline, prepare, prepare_with};
pub use runtime::{Monitor, Observer, Progress};
pub use sets::{prefetch, prefetch_at};
pub use solve::{answer, cost_matrix, solve, solve_from};
