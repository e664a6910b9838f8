//! `Algorithm::Auto`: what it observes, the rules that decide, and the courses that it can take.

pub mod auto;
mod rules;
mod shared;

#[cfg(test)]
pub use rules::{Course, Mark, Thresholds};
pub use shared::shared_heuristic;
