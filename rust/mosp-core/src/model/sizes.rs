//! How large a graph may be.

pub const MAX_OBJECTIVES: usize = 32;
pub const MAX_NODES: usize = 250_000_000;
pub const MAX_EDGES: usize = 500_000_000;
/// No simple path of a graph costs more than this in any objective.
pub const MAX_COST: u64 = i64::MAX as u64;
/// An edge with this cost in its first objective keeps its number, and is never taken.
pub const CLOSED: u64 = u64::MAX;
