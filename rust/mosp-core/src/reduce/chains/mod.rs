//! Chains and dead ends.

mod contracted;
mod network;

pub use contracted::Contracted;
