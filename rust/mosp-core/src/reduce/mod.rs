//! Smaller graphs with the same fronts.

mod chains;
mod cut;
mod hierarchy;
mod narrow;
mod recombine;

pub use chains::contract;
pub use cut::cut;
#[cfg(test)]
pub use hierarchy::prepare_up_to;
pub use hierarchy::{Hierarchy, Outline, View, prepare};
pub use narrow::narrow;
pub use recombine::recombine;
