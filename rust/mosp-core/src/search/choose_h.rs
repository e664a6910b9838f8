//! ChooseH, and the vectors of the reached states that it chooses among.

use std::borrow::Cow;
use std::ops::Range;

use super::running::Halt;
use super::space::Space;
use crate::model::{Heuristic, bytes, push, reserve};
use crate::sets::{Cost, Family, GoalSet, Scan, VectorSet, prefetch_at};

/// What ChooseH asks of the solutions.
pub trait Solutions<C> {
    fn discards(&self, scan: impl Scan, f: &C) -> bool;

    /// How many of the leading `vectors` it discards, added to `g`. It may stop short.
    #[inline(always)]
    fn count_discarded(&self, _g: &C, _vectors: &[C]) -> usize {
        0
    }
}

/// Algorithm 2 compares truncated vectors.
impl<C: Cost> Solutions<C> for GoalSet<C> {
    #[inline(always)]
    fn discards(&self, scan: impl Scan, f: &C) -> bool {
        self.covers(scan, f)
    }

    #[inline(always)]
    fn count_discarded(&self, g: &C, vectors: &[C]) -> usize {
        self.count_covered(g, vectors)
    }
}

/// NAMOA* compares whole ones.
impl<C: Cost> Solutions<C> for (&VectorSet, &Family<C::Lane>) {
    #[inline(always)]
    fn discards(&self, scan: impl Scan, f: &C) -> bool {
        self.0.find(scan, self.1, f, 0).is_some()
    }
}

/// H(s) of each reached state, in the search's lanes. Those are the objectives in their own order, so
/// the vectors stay in lexicographic order.
pub struct Choices<'a, C: Clone> {
    /// By state.
    spans: Vec<[u32; 2]>,
    /// The heuristic's own if it has them in these lanes, and otherwise copies.
    vectors: Cow<'a, [C]>,
}

impl<'a, C: Cost> Choices<'a, C> {
    pub fn new(heuristic: &'a Heuristic) -> Self {
        let packed = heuristic.packed.in_place(C::LEN).map(C::chunks);
        Self { spans: Vec::new(), vectors: packed.map_or(Cow::Owned(Vec::new()), Cow::Borrowed) }
    }

    /// Takes in the states that `space` has added.
    #[inline(always)]
    pub fn follow(&mut self, space: &Space<C>) {
        while self.spans.len() < space.len() {
            self.add_next(space);
        }
    }

    #[inline(never)]
    fn add_next(&mut self, space: &Space<C>) {
        let (heuristic, node) = (space.heuristic(), space.node(self.spans.len() as u32));
        let Range { mut start, mut end } = heuristic.span(node);
        if let Cow::Owned(vectors) = &mut self.vectors {
            reserve(vectors, (end - start) as usize);
            start = vectors.len() as u32;
            vectors.extend(heuristic.vectors(node).map(C::narrowed));
            end = vectors.len() as u32;
        }
        push(&mut self.spans, [start, end]);
    }

    #[inline(always)]
    pub fn vector(&self, index: u32) -> &C {
        &self.vectors[index as usize]
    }

    #[inline(always)]
    pub fn first_of(&self, state: u32) -> u32 {
        self.spans[state as usize][0]
    }

    #[inline(always)]
    pub fn prefetch(&self, state: u32) {
        let first = self.vectors.as_ptr().wrapping_add(self.first_of(state) as usize);
        prefetch_at(first);
        prefetch_at(first.wrapping_byte_add(64));
    }

    /// ChooseH: the first h of `state`, from index `from` on, whose f = g + h is within the bounds
    /// and not discarded by `sols`. Returns that f and the index of h.
    #[inline(always)]
    pub fn choose_h(
        &self,
        scan: impl Scan,
        space: &mut Space<C>,
        (state, from): (u32, u32),
        g: &C,
        sols: &impl Solutions<C>,
    ) -> Result<Option<(C, u32)>, Halt> {
        let vectors = &self.vectors[..self.spans[state as usize][1] as usize];
        let mut index = from as usize;
        let chosen = loop {
            index += sols.count_discarded(g, &vectors[index..]);
            let Some(h) = vectors.get(index) else { break None };
            let f = g.plus(h);
            index += 1;
            if space.admits(&f)? && !sols.discards(scan, &f) {
                break Some((f, index as u32 - 1));
            }
        };
        space.front.stats.global_checks += (index - from as usize) as u64;
        Ok(chosen)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.spans)
            + if let Cow::Owned(vectors) = &self.vectors { bytes(vectors) } else { 0 }
    }
}
