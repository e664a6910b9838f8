//! What single-objective searches prove: the ideal point, weighted sums, known paths, and what they
//! rule out.

mod aim;
mod backward_searches;
mod bidirectional;
mod boxes;
mod cells;
mod completions;
mod foresight;
mod gaps;
mod guided;
mod ideal_point;
mod incumbent;
mod known;
mod metric;
mod pruning;
mod quantised;
mod relax;
mod relief;
mod routes;
mod simplex;
mod stepping;
mod sum_bounds;
mod sums;
mod sweep;
mod uncovered;
mod upper_bounds;
mod via;
mod vicinity;
mod weightings;

pub use aim::{Aim, Selection};
pub use backward_searches::BackwardSearches;
pub use completions::Completions;
pub use foresight::hidden_share;
pub use gaps::{Gap, Gaps};
pub use guided::{GuidedSums, straighten};
pub use ideal_point::{Reach, ideal_point, ideal_point_near};
pub use incumbent::Incumbent;
pub use known::Known;
pub use pruning::{Pruner, Pruning};
pub use quantised::SEEN;
pub use stepping::{Stepping, UNREACHED};
pub use sum_bounds::SumBounds;
pub use sums::Sums;
pub use uncovered::MAX_BOUNDED;
pub use uncovered::Uncovered;
