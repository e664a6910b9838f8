//! The unit that the kernels read.

use bytemuck::{Pod, Zeroable};

/// 64 bytes: one objective of 32, 16 or 8 vectors.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line(pub [u64; 8]);

impl Line {
    /// `MAX` in every lane, which dominates no real cost.
    pub const EMPTY: Self = Self([u64::MAX; 8]);
}

/// The number of vectors in a block.
pub const fn per_line<T>() -> usize {
    size_of::<Line>() / size_of::<T>()
}
