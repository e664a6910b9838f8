//! What single-objective searches prove.

mod dijkstra;
mod ideal_point;
mod sieve;
mod survey;

pub use ideal_point::{Reach, ideal_point, ideal_point_near, survey};
pub use sieve::{MAX_SIFTED, Sieve, WeightedSums};
pub use survey::Survey;
