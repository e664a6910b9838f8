//! A*pex, as a solver and as the builder of MVHs.

mod everywhere;
mod pair;
mod search;
mod solutions;

pub use pair::Allowance;
pub use search::{Apex, Role};
