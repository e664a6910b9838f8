//! How a question is answered: by an algorithm that is named, or by the courses and rules of `auto`.

mod answer;
mod auto;
mod brief;
mod budget;
mod by_merging;
mod by_windows;
mod finish;
mod named;
mod rules;
mod shared;

pub use answer::{answer_prepared, answer_problem};
pub use named::solve_everywhere;
#[cfg(test)]
pub use rules::Forced;
pub use rules::Rules;
pub use shared::shared_heuristic;
