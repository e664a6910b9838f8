//! Cost vectors in lanes, the open list, the closed sets, and the kernels under them.

mod closed;
mod kernels;
mod lane;
mod open;
mod vector;

pub use closed::{ClosedSet, Cost, Family, GoalSet, Stamp, VectorSet};
pub use kernels::{Call, Loop, Rest, Scan, Words, prefetch, prefetch_at, specialise, within};
pub use lane::Lane;
pub use open::Open;
pub use vector::Vector;
