//! Smaller graphs with the same fronts.

mod cells;
mod contract;
mod core;
mod cut;
mod edges;
mod hierarchy;
mod kept_core;
mod narrow;
mod recombine;
mod remainder;
mod shortcuts;
mod view;
mod ways;
mod witness;

pub use cells::view_by_cells;
pub use cut::cut;
pub use hierarchy::{Bags, Crossing, Hierarchy, Outline, Ranking, prepare, prepare_with};
pub use kept_core::core_for;
pub use narrow::narrow;
pub use recombine::{explore, recombine};
pub use view::View;
