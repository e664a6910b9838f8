//! A*pex's merging, within one visit to a node. A label's f is then the apex of several paths, and
//! its step is that of one which is within the allowance of it.

use super::super::apex::Allowance;
use super::parts::{ALL_ARCS, Arena};
use crate::model::{Step, bytes, push};
use crate::sets::Cost;

/// A child is tried on this many of the labels that its visit has closed last.
const TRIED: usize = 16;

pub struct Merging<C> {
    allowance: Allowance<C>,
    /// The labels of the search before which paths are only kept track of.
    unmerged: u64,
    is_on: bool,
    /// By child of the visit in progress, the cost of its path.
    pub paths: Vec<C>,
    /// By label that the visit has closed, the least apex that its path is within the allowance of.
    floors: Vec<C>,
}

impl<C: Cost> Merging<C> {
    pub fn new(allowance: Allowance<C>, unmerged: u64) -> Self {
        Self { allowance, unmerged, is_on: false, paths: Vec::new(), floors: Vec::new() }
    }

    /// Begins a visit after so many `labels`. One window can have millions, so it cannot wait for the next.
    #[inline(always)]
    pub fn begin(&mut self, labels: u64) {
        self.floors.clear();
        self.is_on = labels >= self.unmerged;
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
        let Self { allowance, is_on, paths, floors, .. } = self;
        let path = paths[place as usize];
        if !*is_on {
            push(&mut arena.paths, path);
            return None;
        }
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
