//! How a question is answered: by an algorithm that is named, or by the pipeline and rules of `auto`.

mod aims;
mod answer;
mod auto;
mod brief;
mod labels;
mod named;
mod pipeline;
mod rules;
mod shared;

pub use answer::{answer_in_view, answer_problem};
pub use named::solve_everywhere;
pub use shared::shared_heuristic;
