//! The vector kernels, the memory layout that they read, and the choice among them. All the crate's
//! `unsafe` is here.
//!
//! An instruction set supplies one operation, `Compare::at_most`. `scan` builds the kernels from
//! it, and each is compiled once for every instruction set, lane and small number of objectives.
#![allow(unsafe_code)]

mod compare;
mod compiled;
mod index;
mod inline;
mod line;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod scan;
mod store;
pub mod vectorised;
mod wide;
#[cfg(target_arch = "x86_64")]
pub mod words;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use compare::{prefetch, prefetch_at};
pub use compiled::Kernels;
pub use index::{GROUP, INDEX_BLOCKS, Index};
pub use inline::{Call, Loop, Scan, specialise};
pub use line::{Line, per_line};
pub use store::Store;
pub use vectorised::Vectorised;
pub use wide::{Rest, Words, within};
