//! What a search may be told beyond its own rules.

use crate::model::Paths;
use crate::sets::Vector;

/// Discards labels that the paper's algorithms would keep. For those it is `()`.
pub trait Pruning {
    /// Whether a path that goes on from this label could be wanted.
    #[inline(always)]
    fn passes<C: Vector>(&self, _node: impl FnOnce() -> u32, _f: &C) -> bool {
        true
    }

    /// Takes note of a label that is being expanded, and of its step in the tree of paths.
    #[inline(always)]
    fn observe<C: Vector>(&self, _node: impl FnOnce() -> u32, _f: &C, _step: (&Paths, u32)) {}

    fn bytes(&self) -> usize {
        0
    }
}

impl Pruning for () {}
