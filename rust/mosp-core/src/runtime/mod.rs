//! How a call is watched: limits, interruption and progress.

mod monitor;

pub use monitor::{Monitor, Observer, Progress};
