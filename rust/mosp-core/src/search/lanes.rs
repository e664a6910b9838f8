//! The one place where a search gets its cost type.

use super::running::Halt;
use crate::sets::Cost;

pub trait Start {
    type Output;

    fn start<C: Cost>(&self) -> Result<Self::Output, Halt>;
}

/// Starts in the narrowest lanes of at least `bits` that do not overflow at once, and returns their
/// width too.
pub fn in_lanes<S: Start>(search: &S, objectives: usize, bits: u32) -> (S::Output, u32) {
    assert!(bits <= 64, "max_costs keeps every f within 63 bits");
    let (started, bits) = match (objectives, bits) {
        (..=2, ..=32) => (search.start::<[u32; 2]>(), 32),
        (..=2, _) => (search.start::<[u64; 2]>(), 64),
        (..=4, ..=16) => (search.start::<[u16; 4]>(), 16),
        (..=4, ..=32) => (search.start::<[u32; 4]>(), 32),
        (..=4, _) => (search.start::<[u64; 4]>(), 64),
        (..=8, ..=16) => (search.start::<[u16; 8]>(), 16),
        (..=8, ..=32) => (search.start::<[u32; 8]>(), 32),
        (..=8, _) => (search.start::<[u64; 8]>(), 64),
        (..=16, ..=32) => (search.start::<[u32; 16]>(), 32),
        (_, ..=32) => (search.start::<[u32; 32]>(), 32),
        (_, _) => (search.start::<[u64; 32]>(), 64),
    };
    match started {
        Ok(started) => (started, bits),
        Err(_) => in_lanes(search, objectives, 2 * bits),
    }
}

/// The bits of a lane that holds `cost` with room for `MAX` above it.
pub fn bits_for(cost: u64) -> u32 {
    u64::BITS - cost.saturating_add(1).leading_zeros()
}
