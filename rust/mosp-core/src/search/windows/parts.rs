//! What the windows keep: closed labels in arenas, and offers of them along arcs.

use crate::bounds::SumBounds;
use crate::model::{NONE, Region, Tuning, bytes};
use crate::sets::{Cost, GoalSet};

/// Arcs of one node share the bits of a mask if there are more than this.
pub const ARC_BITS: usize = 48;
pub const ALL_ARCS: u64 = (1 << ARC_BITS) - 1;
/// Marks a parent in the same arena, whose place in the tree is not known yet.
pub const LOCAL: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub struct Label<C> {
    pub f: C,
    /// The arcs that are worth taking next, and above those bits the hint of the sum bounds.
    pub mark: u64,
}

impl<C> Label<C> {
    /// Whether it has a child along the arc of an offer with this `onward`.
    #[inline(always)]
    pub fn wants(&self, onward: u64) -> bool {
        self.mark >> (onward >> ARC_BITS) & 1 == 1
    }
}

/// The labels of one visit to a node, in lexicographic order, or those of them that are left.
#[derive(Clone, Copy)]
pub struct Span {
    pub arena: u32,
    pub begin: u32,
    pub end: u32,
}

/// A visit, as its arena and its place there.
pub type Visit = [u32; 2];
pub const NO_VISIT: Visit = [NONE; 2];

/// What one band has closed in one pass. Once that is over, any band may read it.
pub struct Arena<C> {
    pub labels: Vec<Label<C>>,
    /// Where labels merge, the cost of each one's path.
    pub paths: Vec<C>,
    /// The step of the first label.
    pub base: u32,
    /// The range of each visit's labels, and the node's visit before it in the same window.
    pub visits: Vec<([u32; 2], Visit)>,
}

impl<C> Default for Arena<C> {
    fn default() -> Self {
        Self { labels: Vec::new(), paths: Vec::new(), base: 0, visits: Vec::new() }
    }
}

impl<C: Copy> Arena<C> {
    pub fn path(&self, label: usize) -> C {
        self.paths.get(label).copied().unwrap_or(self.labels[label].f)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.labels) + bytes(&self.paths) + bytes(&self.visits)
    }
}

/// The children of some labels along one arc. They are made when the head takes them.
#[derive(Clone, Copy)]
pub struct Offer<T> {
    /// The first lane of the least child.
    pub due: T,
    pub head: u32,
    pub arc: u32,
    pub parents: Span,
    /// The children's mask, and above those bits the place of the arc's bit in their parents'.
    pub onward: u64,
}

pub struct Node<C: Cost> {
    /// The truncated labels of earlier windows, but for those of `fresh`.
    pub closed: C::Truncated,
    /// The last visit whose labels are not in `closed` yet.
    pub fresh: Visit,
    /// The newest offer that is due, in its band's list.
    pub inbox: u32,
    /// How many labels it has closed, or `NONE` once the arcs that may follow its own have been
    /// worked out.
    pub heat: u32,
}

impl<C: Cost> Default for Node<C> {
    fn default() -> Self {
        Self { closed: Default::default(), fresh: NO_VISIT, inbox: NONE, heat: 0 }
    }
}

/// What no band changes during a pass.
pub struct Pass<'a, C: Cost> {
    pub region: &'a Region,
    pub tuning: &'a Tuning,
    /// The region's costs, in lanes.
    pub costs: &'a [C],
    pub arenas: &'a [Arena<C>],
    /// The first arena of this window.
    pub first_arena: u32,
    /// The last value of the first lane in this window.
    pub top: C::Lane,
    /// Where each band begins, and where the last ends.
    pub cuts: &'a [u32],
    pub sols: &'a GoalSet<C>,
    pub sum_bounds: &'a SumBounds<'a>,
    pub max_costs: C,
}
