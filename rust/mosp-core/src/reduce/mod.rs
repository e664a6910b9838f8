//! Smaller graphs with the same fronts.

mod cells;
mod chains;
mod core;
mod cut;
mod edges;
mod hierarchy;
mod kept_core;
mod narrow;
mod recombine;
mod view;
mod ways;

pub use cells::view_by_cells;
pub use cut::cut;
#[cfg(test)]
pub use hierarchy::prepare_up_to;
pub use hierarchy::{Hierarchy, Outline, prepare};
pub use kept_core::core_for;
pub use narrow::narrow;
pub use recombine::recombine;
pub use view::View;
