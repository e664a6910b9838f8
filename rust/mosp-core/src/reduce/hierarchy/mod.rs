//! A contraction hierarchy for any number of objectives.
//!
//! Nodes are removed in rounds, each replaced by the shortcuts that no other path dominates. Every
//! Pareto-optimal cost then has a path that goes up the order, across the *core* that was left, and
//! down. `docs/algorithms.md` says more.

mod contraction;
mod crossing;
mod distances;
mod ideal_point;
mod labels;
mod layout;
mod outline;
mod space;
mod view;

pub use contraction::{prepare, prepare_with};
pub use crossing::Crossing;
pub use labels::{Bags, Ranking};
pub use layout::Hierarchy;
pub use outline::Outline;
