//! How a question is answered: by an algorithm that is named, or by the pipeline and rules of `auto`.

mod admissible;
mod aims;
mod answer;
mod auto;
mod brief;
mod by_labels;
mod by_windows;
mod finish;
mod loops;
mod named;
mod pipeline;
mod polish;
mod rules;
mod shared;

pub use answer::{answer_prepared, answer_problem};
pub use finish::select;
pub use named::solve_everywhere;
pub use polish::{drop_noise, polish};
#[cfg(test)]
pub use rules::Forced;
pub use rules::Rules;
pub use shared::shared_heuristic;
