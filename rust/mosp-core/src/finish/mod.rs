//! What is done to a front after its search, whichever algorithm has found it.

mod admissible;
mod choice;
mod keep;
mod loops;
mod polish;

pub use admissible::refuting_node;
pub use choice::{Choice, near_the_least};
pub use keep::{keep_cover, keep_few, keep_front, keep_least, prove_by_ideal, select};
pub use loops::cut_loops;
pub use polish::{drop_noise, polish};
