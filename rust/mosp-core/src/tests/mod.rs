//! Every algorithm and heuristic against brute force, on small random graphs.

mod exact;
mod heuristics;
mod oracle;

use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}
