//! The sieve.

mod arcs;
mod cells;
mod sums;
mod sweep;
mod table;
mod ticks;

pub use sums::WeightedSums;
pub use table::Sieve;
pub use ticks::MAX_SIFTED;
