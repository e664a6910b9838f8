//! The loops between a user's data and `mosp-core`: numbers as text, float costs, integer node
//! ids and DIMACS files.

pub mod dimacs;
pub mod nodes;
pub mod number;
pub mod scale;
