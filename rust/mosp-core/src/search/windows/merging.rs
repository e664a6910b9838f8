//! A*pex's merging, within one visit to a node. A label's f is then the apex of several paths, and
//! its step is that of one which is within the allowance of it.
//!
//! The allowance is a share of g, where that of A*pex is of f. On a long way all of that would be
//! spent in the first few steps, and no label could merge after them.

use super::super::apex::Allowance;
use super::parts::{ALL_ARCS, Arena};
use crate::model::{Step, bytes, push};
use crate::sets::Cost;

/// A child is tried on this many of the labels that its visit has closed last.
const TRIED: usize = 16;

pub struct Merging<C> {
    /// At the target, and at the node of the visit in progress.
    whole: Allowance<C>,
    allowance: Allowance<C>,
    /// By child of the visit in progress, the cost of its path.
    pub paths: Vec<C>,
    /// By label that the visit has closed, the least apex that its path is within the allowance of.
    floors: Vec<C>,
}

impl<C: Cost> Merging<C> {
    pub fn new(whole: Allowance<C>) -> Self {
        Self { whole, allowance: whole, paths: Vec::new(), floors: Vec::new() }
    }

    /// Begins a visit to a node that is this `share` of the way to the target.
    #[inline(always)]
    pub fn begin(&mut self, share: f32) {
        self.floors.clear();
        self.allowance = self.whole.earned(share);
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.paths) + bytes(&self.floors)
    }

    /// Merges the child in this `place` into a label of the visit, and returns their apex. Failing
    /// that, it makes ready for the child to be closed.
    #[inline(always)]
    pub fn merge(
        &mut self,
        (place, f, step): (u32, C, Step),
        arena: &mut Arena<C>,
        steps: &mut [Step],
    ) -> Option<C> {
        let Self { allowance, paths, floors, .. } = self;
        let path = paths[place as usize];
        let (floor, first) = (allowance.floor(&path), arena.labels.len() - floors.len());
        let labels = &mut arena.labels[first..];
        let mut tried = (0..floors.len()).rev().take(TRIED);
        let Some(at) = tried.find(|&at| floors[at].dominates(&f) | floor.dominates(&labels[at].f))
        else {
            floors.push(floor);
            push(&mut arena.paths, path);
            return None;
        };
        if !floors[at].dominates(&f) {
            (floors[at], arena.paths[first + at], steps[first + at]) = (floor, path, step);
        }
        // No one arc has led to the apex, so none rules out the next.
        labels[at].mark |= ALL_ARCS;
        labels[at].f = labels[at].f.apex(&f);
        Some(labels[at].f)
    }
}
