//! How a call is watched: limits, interruption, progress and threads.

mod monitor;
mod pool;

pub use monitor::{Monitor, Observer, Progress};
pub use pool::{Pool, Task};
