//! Sets of cost vectors that answer one question: does a member weakly dominate this vector?

mod goal;
mod set;
#[cfg(test)]
mod tests;
mod vector_set;

pub use goal::GoalSet;
pub use set::{ClosedSet, Cost, Stamp};
pub use vector_set::{Family, VectorSet};
