//! Frees the labels that no offer waits for, and the steps that lead to none of the rest.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::band::Band;
use super::parts::{Arena, Label, Offer, Span};
use super::search::Search;
use crate::model::{NONE, Step, Stop, keep_ancestors, push};
use crate::runtime::{Monitor, Pool};
use crate::sets::{Call, ClosedSet, Cost};

impl<C: Cost> Search<'_, C> {
    /// Frees the arenas before the first that is still needed.
    pub fn release_arenas(&mut self) {
        let needed = self
            .bands
            .iter()
            .map(|band| band.pending.oldest_arena() as usize)
            .fold(self.first_arena, usize::min);
        for arena in &mut self.arenas[self.oldest..needed] {
            let mut arena = std::mem::take(arena);
            if self.spare.len() < self.bands.len()
                && arena.labels.capacity() as u64 > self.last / 16
            {
                arena.labels.clear();
                arena.paths.clear();
                arena.visits.clear();
                self.spare.push(arena);
            }
        }
        self.oldest = needed;
    }

    /// Copies the live labels of old arenas to a new one, and frees the old. Otherwise one offer along a
    /// dear arc would keep every arena after its own.
    pub fn evacuate(&mut self, pool: &Pool, monitor: &mut Monitor) -> Result<(), Stop> {
        let old = self.oldest..self.first_arena;
        let (first, end) = (self.arenas[old.start].base, self.arenas[old.end].base);
        let worth = (self.tuning.evacuated_from)
            .max(self.tuning.evacuated_after * self.last as f64)
            .max(self.tuning.evacuated_growth * self.survivors as f64);
        if !self.is_exact || f64::from(end - first) <= worth {
            return Ok(());
        }
        let marks: Vec<_> = (first..end).map(|_| AtomicBool::new(false)).collect();
        let held = self.bytes() + marks.len() * (1 + size_of::<u32>());
        monitor.holding(held, |monitor| self.mark(&marks, pool, monitor))?;
        self.survivors = marks.iter().filter(|mark| mark.load(Relaxed)).count();
        monitor.fits(held + self.survivors * (size_of::<Label<C>>() + size_of::<Step>()))?;

        let (steps, mut places) = (&mut self.found.paths.steps, vec![NONE; marks.len()]);
        let mut new = Arena { base: steps.len() as u32, ..Arena::default() };
        new.labels.reserve_exact(self.survivors);
        let labels = self.arenas[old.clone()].iter().flat_map(|arena| &arena.labels);
        for (at, &label) in labels.enumerate().filter(|&(at, _)| marks[at].load(Relaxed)) {
            places[at] = push(&mut new.labels, label);
            let step = steps[first as usize + at];
            push(steps, step);
        }
        let (arenas, arena) = (&self.arenas[..old.end], self.arenas.len() as u32);
        for band in &mut self.bands {
            band.pending.retain(|Offer { parents, .. }| {
                if let Some(range) = span_from(first, parents, arenas) {
                    let mut live = places[range].iter().filter(|&&place| place != NONE);
                    let begin = *live.next().expect("an offer without one was dropped");
                    *parents = Span { arena, begin, end: live.next_back().unwrap_or(&begin) + 1 };
                }
                true
            });
        }
        self.arenas.push(new);
        self.release_arenas();
        Ok(())
    }

    /// Marks the old labels that an offer has a use for, and drops the offers of none. Most children
    /// have become dominated while they waited.
    fn mark(
        &mut self,
        marks: &[AtomicBool],
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (first, arenas) = (self.arenas[self.oldest].base, &self.arenas[..self.first_arena]);
        let max_costs = C::narrowed(&self.region.range.max_costs);
        let Self { bands, costs, nodes, sols, .. } = self;
        pool.each(bands, true, monitor, &|Band { pending, family, .. }, monitor| {
            let mut going = Ok(());
            pending.retain(|&mut Offer { head, arc, parents, onward, .. }| {
                let Some(range) = span_from(first, &parents, arenas) else { return true };
                going = going.and_then(|()| monitor.poll(range.len(), || 0));
                if going.is_err() {
                    return true;
                }
                let is_useful = |parent: &Label<C>| {
                    let f = parent.f.plus(&costs[arc as usize]).apex(&C::ceiling());
                    f.dominates(&max_costs)
                        && !nodes[head as usize].closed.covers(Call, family, &f)
                        && !sols.covers(Call, &f)
                };
                let labels = &arenas[parents.arena as usize].labels[parents.begin as usize..];
                let mut is_live = false;
                for (mark, parent) in marks[range].iter().zip(labels) {
                    let is_settled = is_live && mark.load(Relaxed);
                    if parent.wants(onward) && !is_settled && is_useful(parent) {
                        mark.store(true, Relaxed);
                        is_live = true;
                    }
                }
                is_live
            });
            going
        })
    }

    /// Drops the steps that lead neither to a solution nor to a label of an arena that is still needed.
    /// Those that outlive one collection are not looked at again.
    pub fn collect_garbage(&mut self) {
        let (steps, leaves) = (&mut self.found.paths.steps, &mut self.found.leaves);
        let before = steps.len();
        let live = self.arenas.get(self.oldest).map_or(before, |arena| arena.base as usize);
        let doubtful = self.collected..live;
        if self.is_exact
            && doubtful.len() > (self.tuning.collected_from as usize).max(2 * (before - live))
        {
            keep_ancestors(steps, |step| &mut step.parent, leaves, doubtful);
            let dropped = before - steps.len();
            self.arenas[self.oldest..].iter_mut().for_each(|arena| arena.base -= dropped as u32);
            self.collected = live - dropped;
        }
    }
}

/// Where a span of `arenas` lies among the labels from the step `first` on.
fn span_from<C>(first: u32, span: &Span, arenas: &[Arena<C>]) -> Option<Range<usize>> {
    let base = arenas.get(span.arena as usize)?.base - first;
    Some((base + span.begin) as usize..(base + span.end) as usize)
}
