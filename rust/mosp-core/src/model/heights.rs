//! The height of each node, in the steps of an objective that counts climb.

/// Floats hold the difference of two whole numbers up to this, and a half more, exactly.
const HIGHEST: f64 = (1u64 << 50) as f64;

/// Whole numbers, by node.
#[derive(Clone, Copy, Debug)]
pub enum Heights<'a> {
    Single(&'a [f32]),
    Double(&'a [f64]),
}

impl Heights<'_> {
    /// Whether `value` may be a height.
    pub(super) fn admits(value: f64) -> bool {
        value.abs() <= HIGHEST && value as i64 as f64 == value
    }

    #[inline(always)]
    pub fn at(self, node: u32) -> i64 {
        match self {
            Self::Single(values) => values[node as usize] as i64,
            Self::Double(values) => values[node as usize] as i64,
        }
    }
}
