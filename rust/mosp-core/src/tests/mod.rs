//! Every algorithm and heuristic against brute force, on small random graphs.

mod auto;
mod exact;
mod heuristics;
mod oracle;
mod stepping;

use proptest::test_runner::{Config, RngSeed};

/// `FUZZ=20000` runs that many cases of each property in place of `cases`.
pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("FUZZ").ok().and_then(|count| count.parse().ok()).unwrap_or(cases);
    let (rng_seed, max_global_rejects) = (RngSeed::Fixed(2026), cases.max(1024));
    Config { cases, rng_seed, max_global_rejects, failure_persistence: None, ..Config::default() }
}
