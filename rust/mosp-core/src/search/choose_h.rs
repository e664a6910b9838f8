//! ChooseH, and the vectors of the reached states that it chooses among.

use super::running::Halt;
use super::space::Space;
use crate::model::{Heuristic, bytes, push, reserve};
use crate::sets::{Cost, prefetch};

/// H(s) of each reached state, in the search's lanes and lexicographic order.
pub struct Choices<'a, C> {
    heuristic: &'a Heuristic,
    first: Vec<u32>,
    vectors: Vec<C>,
}

impl<'a, C: Cost> Choices<'a, C> {
    pub fn new(heuristic: &'a Heuristic) -> Self {
        Self { heuristic, first: vec![0], vectors: Vec::new() }
    }

    /// Copies in the vectors of the states that `space` has added.
    #[inline(always)]
    pub fn follow(&mut self, space: &Space<C>) {
        while self.first.len() <= space.len() {
            self.copy_next(space);
        }
    }

    #[inline(never)]
    fn copy_next(&mut self, space: &Space<C>) {
        let begin = self.vectors.len();
        let vectors = self.heuristic.vectors(space.node(self.first.len() as u32 - 1));
        reserve(&mut self.vectors, vectors.len());
        self.vectors.extend(vectors.map(|h| space.pack(h)));
        self.vectors[begin..].sort_unstable_by(C::lex_cmp);
        push(&mut self.first, self.vectors.len() as u32);
    }

    #[inline(always)]
    pub fn vector(&self, index: u32) -> &C {
        &self.vectors[index as usize]
    }

    /// The index of the first vector of `state` whose first component is at least `least`.
    #[inline(always)]
    pub fn first_from(&self, state: u32, least: C::Lane) -> u32 {
        let (begin, end) = (self.first[state as usize], self.first[state as usize + 1]);
        let vectors = &self.vectors[begin as usize..end as usize];
        begin + vectors.partition_point(|h| h.first() < least) as u32
    }

    #[inline(always)]
    pub fn first_of(&self, state: u32) -> u32 {
        self.first[state as usize]
    }

    #[inline(always)]
    pub fn prefetch(&self, state: u32) {
        self.vectors.get(self.first_of(state) as usize).into_iter().for_each(prefetch);
    }

    /// ChooseH: the first h of `state`, from index `from` on, whose f = g + h is within the bounds
    /// and not `discarded` by the solutions. Returns that f and the index of h.
    #[inline(always)]
    pub fn choose_h(
        &self,
        space: &Space<C>,
        (state, from): (u32, u32),
        g: &C,
        mut discarded: impl FnMut(&C) -> bool,
    ) -> Result<Option<(C, u32)>, Halt> {
        for index in from..self.first[state as usize + 1] {
            let f = g.plus(self.vector(index));
            if space.admits(&f)? && !discarded(&f) {
                return Ok(Some((f, index)));
            }
        }
        Ok(None)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.first) + bytes(&self.vectors)
    }
}
