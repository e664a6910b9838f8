//! What the crate refuses, and why.

use super::sizes::{MAX_EDGES, MAX_NODES, MAX_OBJECTIVES};

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the time limit")]
    Time,
    #[error("the memory limit")]
    Memory,
    #[error("an interruption")]
    Interrupted,
}

/// Is told the work done since it was last asked, and says whether more may be done.
pub type GoOn<'a> = &'a mut dyn FnMut(usize) -> bool;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("a graph has 1 to {MAX_OBJECTIVES} objectives, not {0}")]
    Objectives(usize),
    #[error("a graph has at most {MAX_NODES} nodes and {MAX_EDGES} edges")]
    TooLarge,
    #[error("the graph is too large for so many via points: solve the route in parts")]
    TooManyLayers,
    #[error("{0} has the wrong length")]
    Length(&'static str),
    #[error("node index {0} is out of range")]
    Node(u32),
    #[error("edge index {0} is out of range")]
    Edge(u32),
    #[error("the cost of a path could exceed 63 bits in objective {0}")]
    Overflow(usize),
    #[error("eps must be finite and at least 0, not {0}")]
    Eps(f64),
    #[error("unknown instruction set {0:?}: choose from avx512, avx2, neon and portable")]
    Isa(String),
    #[error("the heuristic of the goal must hold the zero vector")]
    GoalNotZero,
    #[error("the heuristic was built for another graph, goal or start")]
    ForeignHeuristic,
    #[error(
        "\"{0}\" needs a single-valued heuristic, because several vectors for a node break the \
         order that it relies on: use \"l-namoa-dr-mvh\", or pass ideal_point(graph, goal)"
    )]
    MultiValued(&'static str),
    #[error(
        "\"{0}\" needs a consistent heuristic and would lose solutions with this one: use \
         \"l-namoa-dr-mvh\", which takes any admissible one, or repair it with make_consistent()"
    )]
    Inconsistent(&'static str),
    #[error("\"{0}\" is exact and takes no eps: use \"apex\", or on a graph give eps to apex_mvh")]
    Exact(&'static str),
    #[error("\"{0}\" has no first answer to refine: anytime needs the algorithm \"auto\"")]
    Anytime(&'static str),
    #[error("a heuristic leads to one goal from one start, so it cannot serve several")]
    SeveralEnds,
    #[error("a heuristic bounds the sums of plain paths, so it cannot go with {0}")]
    NoHeuristic(&'static str),
    #[error("the hierarchy does not fit its graph: {0}")]
    Hierarchy(&'static str),
    /// Work that has no partial result was stopped.
    #[error("stopped by {0}")]
    Stopped(#[from] Stop),
}
