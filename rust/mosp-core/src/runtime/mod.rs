//! How a call is watched: limits, interruption, progress and threads.

mod crew;
mod monitor;

pub use crew::Crew;
pub use monitor::{Monitor, Observer, Progress};
