//! What single-objective searches prove: the ideal point, weighted sums, known paths, and the sieve.

mod boxes;
mod cells;
mod corners;
mod dijkstra;
mod ideal_point;
mod incumbent;
mod known;
mod mixes;
mod pruning;
mod sieve;
mod stepping;
mod sums;
mod survey;
mod sweep;
mod ticks;
mod uncovered;
mod upper_set;

pub use ideal_point::{Reach, ideal_point, ideal_point_near};
pub use incumbent::Incumbent;
pub use pruning::Pruning;
pub use sieve::Sieve;
pub use stepping::{Stepping, UNREACHED};
pub use sums::Sums;
pub use survey::Survey;
pub use ticks::{GROUP_SIZE, SEEN};
pub use uncovered::MAX_SIFTED;
pub use upper_set::{Aim, UpperSet};
