//! How a question is answered: by an algorithm that is named, or by the pipeline and rules of `auto`.

mod aims;
mod alternatives;
mod answer;
mod auto;
mod bottleneck;
mod brief;
mod detour;
mod implicit;
mod labels;
mod matrix;
mod named;
mod penalty;
mod pipeline;
mod query;
mod rules;
mod shared;

pub use alternatives::answer_alternatives;
pub use bottleneck::answer_by_levels;
pub use detour::bound_detours;
pub use implicit::answer_implicit;
pub use matrix::answer_matrix;
pub use named::solve_everywhere;
pub use query::Query;
pub use shared::shared_heuristic;
