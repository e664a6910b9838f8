//! A*pex, as a solver and as the builder of MVHs.

mod everywhere;
mod found;
mod pair;
mod search;
mod solutions;

pub use found::Role;
pub use pair::Allowance;
pub use search::Apex;
