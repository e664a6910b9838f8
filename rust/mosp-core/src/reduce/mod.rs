//! Smaller graphs with the same fronts.

mod chains;

pub use chains::Contracted;
