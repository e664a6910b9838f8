//! The loops between a user's data and `mosp-core`: numbers as text, float costs, integer node
//! ids, tables and DIMACS files.

mod decimal;
mod digits;
pub mod dimacs;
pub mod fault;
pub mod newlines;
pub mod nodes;
pub mod number;
pub mod scale;
pub mod table;
