//! A visit to a node: it takes the children that are due, closes those that nothing dominates, and
//! offers them along its arcs.

use std::ops::Range;

use super::band::{BINS, Child, Sweep};
use super::parts::{ALL_ARCS, ARC_BITS, Arena, LOCAL, Label, NO_VISIT, Offer, Pass, Span, Visit};
use crate::model::{NONE, Step, Stop, push};
use crate::runtime::Monitor;
use crate::sets::{ClosedSet, Cost, Lane, Loop, Scan, prefetch};

impl<C: Cost> Loop for (&mut Sweep<'_, C>, &mut Monitor<'_>) {
    type Output = Result<(), Stop>;

    #[inline(always)]
    fn run<S: Scan>(self, scan: S) -> Self::Output {
        let (sweep, monitor) = self;
        let before = sweep.band.bytes();
        sweep.collect();
        while let Some(node) = sweep.next_node().filter(|_| {
            !sweep.band.overflowed && !sweep.band.is_crowded() && !sweep.band.is_flooded()
        }) {
            sweep.visit(scan, node, monitor)?;
            monitor
                .poll(1, || (sweep.band.bytes().wrapping_sub(before) as isize).max(0) as usize)?;
        }
        sweep.band.due.clear();
        Ok(())
    }
}

/// Where the labels of a node's visits are, from `last` back. `own` is the arena that is being filled.
#[inline(always)]
pub fn fresh_labels<'a, C>(
    (arenas, own): (&'a [Arena<C>], &'a Arena<C>),
    mut last: Visit,
) -> impl Iterator<Item = (&'a Arena<C>, Range<usize>)> {
    std::iter::from_fn(move || {
        let arena = (last != NO_VISIT).then(|| arenas.get(last[0] as usize).unwrap_or(own))?;
        let [begin, end];
        ([begin, end], last) = arena.visits[last[1] as usize];
        Some((arena, begin as usize..end as usize))
    })
}

/// Puts `order`, which has places in `children`, in lexicographic order. None is above `top` in the
/// first lane.
#[inline(always)]
fn sort<C: Cost>(order: &mut [u64], children: &[Child<C>], top: C::Lane) {
    if order.len() < 2 {
        return;
    }
    // Bare words sort much faster than pairs, so each place goes under as much of its key as fits.
    let places = children.len().next_power_of_two() as u64 - 1;
    let spare = C::from_fn(|_| top).key().leading_zeros() % u64::BITS;
    let f = |word: u64| &children[(word & places) as usize].label.f;
    order.iter_mut().for_each(|word| *word |= f(*word).key() << spare & !places);
    order.sort_unstable();
    for tied in order.chunk_by_mut(|a, b| a ^ b <= places).filter(|tied| tied.len() > 1) {
        tied.sort_unstable_by(|&a, &b| f(a).lex_cmp(f(b)));
    }
    order.iter_mut().for_each(|word| *word &= places);
}

impl<C: Cost> Sweep<'_, C> {
    #[inline(always)]
    fn visit(&mut self, scan: impl Scan, node: u32, monitor: &mut Monitor) -> Result<(), Stop> {
        let at = (node - self.first) as usize;
        if self.nodes[at].inbox == NONE {
            self.settle(at);
            return Ok(());
        }
        self.look_ahead(node);
        self.settle(at);
        let mut children = std::mem::take(&mut self.band.children);
        let (taken, begin) = (self.take(at, &mut children), self.band.arena.labels.len());
        monitor.spend(taken / 4);
        let mut order = std::mem::take(&mut self.band.order);
        let kept = self.beyond_closed(scan, node, &children[..taken], &mut order);
        sort(&mut order[..kept], &children[..taken], self.pass.top);
        let result = if kept > 0 {
            self.close(scan, node, (&children, &order[..kept]), monitor)
        } else {
            Ok(())
        };
        self.band.order = order;
        self.band.children = children;
        let closed = self.band.arena.labels.len() - begin;
        let bin = &mut self.band.work[node as usize * BINS / self.pass.region.nodes()];
        *bin = bin.saturating_add((8 + taken + 4 * kept + 4 * closed) as u32);
        if closed > 0 {
            self.offer(scan, node, begin, monitor);
        }
        result
    }

    /// On a large graph a visit has few labels, and would spend its time waiting for memory.
    #[inline(always)]
    fn look_ahead(&self, node: u32) {
        let Pass { region, costs, arenas, sum_bounds, .. } = *self.pass;
        for &head in region.heads[region.arcs(node)].iter().take(8) {
            self.nodes.get(head.wrapping_sub(self.first) as usize).into_iter().for_each(prefetch);
            sum_bounds.sums.prefetch(head);
        }
        let left = self.band.active[self.word];
        let next = self.word as u32 * 64 + left.trailing_zeros();
        if let Some(state) =
            self.nodes.get(next.wrapping_sub(self.first) as usize).filter(|_| left != 0)
        {
            let first_arc = region.first_out[next as usize] as usize;
            region.heads.get(first_arc).into_iter().for_each(prefetch);
            costs.get(first_arc).into_iter().for_each(prefetch);
            self.masks
                .get(first_arc - region.first_out[self.first as usize] as usize)
                .into_iter()
                .for_each(prefetch);
            sum_bounds.sums.prefetch(next);
            state.closed.prefetch(&self.band.family);
            if let Some((offer, earlier)) = self.band.due.get(state.inbox as usize) {
                prefetch(&costs[offer.arc as usize]);
                arenas
                    .get(offer.parents.arena as usize)
                    .into_iter()
                    .for_each(|it| prefetch(&it.labels[offer.parents.begin as usize]));
                self.band.due.get(*earlier as usize).into_iter().for_each(prefetch);
            }
        }
    }

    /// Moves the labels of an earlier window to the closed set. A truncated check against them is
    /// sound from now on, since no later child is less in the first lane.
    #[inline(always)]
    fn settle(&mut self, at: usize) {
        let node = &mut self.nodes[at];
        if node.fresh[0] < self.pass.first_arena {
            let last = std::mem::replace(&mut node.fresh, NO_VISIT);
            for (arena, places) in fresh_labels((self.pass.arenas, &self.band.arena), last) {
                for label in &arena.labels[places] {
                    node.closed.insert(&mut self.band.family, &label.f);
                }
            }
        }
    }

    /// Makes the children that are due in `children`, and returns their number.
    #[inline(always)]
    fn take(&mut self, at: usize, children: &mut Vec<Child<C>>) -> usize {
        let Pass { costs, arenas, top, max_costs, .. } = *self.pass;
        let (mut next, mut taken) = (std::mem::replace(&mut self.nodes[at].inbox, NONE), 0);
        while let Some(&(offer, earlier)) = self.band.due.get(next as usize) {
            let Offer { arc, parents: Span { arena, begin, end }, onward, .. } = offer;
            let (arena, base) =
                arenas.get(arena as usize).map_or((&self.band.arena, LOCAL), |it| (it, it.base));
            let (parents, cost) =
                (&arena.labels[begin as usize..end as usize], costs[arc as usize]);
            if children.len() < taken + parents.len() {
                let blank = Child { label: parents[0], step: Step { parent: NONE, hop: NONE } };
                children.resize(taken + parents.len(), blank);
            }
            if let Some(merging) = &mut self.band.merging {
                merging.paths.resize(children.len(), C::ZERO);
            }
            let (mut place, mut rest) = (begin, None);
            for parent in parents {
                let f = parent.f.plus(&cost);
                if f.first() > top {
                    rest = Some(Offer {
                        due: f.first(),
                        parents: Span { begin: place, ..offer.parents },
                        ..offer
                    });
                    break;
                }
                let label = Label {
                    f: f.apex(&C::ceiling()),
                    mark: parent.mark & !ALL_ARCS | onward & ALL_ARCS,
                };
                children[taken] = Child { label, step: Step { parent: base + place, hop: arc } };
                if let Some(merging) = &mut self.band.merging {
                    merging.paths[taken] = arena.paths[place as usize].plus(&cost);
                }
                taken += usize::from(parent.wants(onward) & f.dominates(&max_costs));
                place += 1;
            }
            if let Some(rest) = rest {
                self.send(rest);
            }
            next = earlier;
        }
        self.band.stats.generated += taken as u64;
        taken
    }

    /// Lists in `order` the children that no label of an earlier window dominates, and counts them.
    #[inline(always)]
    fn beyond_closed<S: Scan>(
        &mut self,
        scan: S,
        node: u32,
        children: &[Child<C>],
        order: &mut Vec<u64>,
    ) -> usize {
        let (closed, family) =
            (&self.nodes[(node - self.first) as usize].closed, &self.band.family);
        self.band.stats.local_checks += children.len() as u64;
        if order.len() < children.len() {
            order.resize(children.len(), 0);
        }
        // Which children are dominated is a coin toss, so most are dropped without a branch.
        let (order, mut promising, mut kept) = (&mut order[..children.len()], 0, 0);
        for (i, child) in (0..).zip(children) {
            order[promising] = i;
            promising += usize::from(!closed.glance(scan, family, &child.label.f));
        }
        let mut passed = 0;
        for i in 0..promising {
            order[passed] = order[i];
            passed += usize::from(self.pass.sum_bounds.may_pass(
                scan,
                node,
                &children[order[i] as usize].label.f,
            ));
        }
        for i in 0..passed {
            let f = &children[order[i] as usize].label.f;
            order[kept] = order[i];
            kept += usize::from(!closed.covers_beyond_glance(scan, family, f));
        }
        kept
    }

    /// Closes those of `children` that pass every other check, in lexicographic `order`.
    #[inline(always)]
    fn close(
        &mut self,
        scan: impl Scan,
        node: u32,
        (children, order): (&[Child<C>], &[u64]),
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (Pass { region, arenas, sols, sum_bounds, .. }, band) = (self.pass, &mut *self.band);
        let fresh = self.nodes[(node - self.first) as usize].fresh;
        band.batch.0.clear(&mut band.batch.1);
        band.merging.iter_mut().for_each(|merging| merging.begin(region.progress(node)));
        for &place in order {
            let Child { label: Label { f, mark }, step } = children[place as usize];
            let (batch, family) = &mut band.batch;
            monitor.poll(0, || 0)?;
            if batch.covers(scan, family, &f) {
                continue;
            }
            // An earlier visit in this window may have closed labels that are greater in the first
            // lane, so only whole vectors can be compared with them.
            let (mut dominated, mut wasted) = (false, false);
            for (arena, places) in fresh_labels((arenas, &band.arena), fresh) {
                let labels = &arena.labels[places];
                monitor.spend(labels.len() / 16);
                band.compared += labels.len() as u64;
                for label in labels {
                    dominated |= label.f.dominates(&f);
                    wasted |= f.dominates(&label.f);
                }
            }
            // Whatever discards a label discards all that it dominates.
            batch.insert(family, &f);
            if dominated || sols.covers_at_once(&f) {
                continue;
            }
            band.stats.global_checks += 1;
            let Some(hint) = sum_bounds.passes(scan, node, &f, (mark >> ARC_BITS) as u16) else {
                continue;
            };
            if sols.covers(scan, &f) {
                continue;
            }
            band.wasted += u64::from(wasted);
            let path = band.merging.as_ref().map_or(f, |merging| merging.paths[place as usize]);
            band.overflowed |=
                !path.plus(&C::from_fn(|_| Lane::narrow(1))).dominates(&C::ceiling());
            if let Some(merging) = &mut band.merging
                && let Some(apex) =
                    merging.merge((place as u32, f, step), &mut band.arena, &mut band.steps)
            {
                band.batch.0.insert(&mut band.batch.1, &apex);
                continue;
            }
            push(
                &mut band.arena.labels,
                Label { f, mark: mark & ALL_ARCS | u64::from(hint) << ARC_BITS },
            );
            push(&mut band.steps, step);
        }
        Ok(())
    }

    /// Offers the labels that the arena has from `begin` on along the arcs of their node.
    #[inline(always)]
    fn offer(&mut self, scan: impl Scan, node: u32, begin: usize, monitor: &mut Monitor) {
        let Pass { region, costs, sum_bounds, max_costs, .. } = *self.pass;
        let (band, arcs) = (&mut *self.band, region.arcs(node));
        let (state, end) = (&mut self.nodes[(node - self.first) as usize], band.arena.labels.len());
        if state.fresh == NO_VISIT {
            push(&mut band.visited, node);
        }
        state.fresh =
            [self.arena, push(&mut band.arena.visits, ([begin as u32, end as u32], state.fresh))];
        band.stats.expanded += (end - begin) as u64;

        let first_mask = arcs.start - region.first_out[self.first as usize] as usize;
        if state.heat != NONE {
            state.heat += (end - begin) as u32;
            if f64::from(state.heat) >= self.pass.tuning.two_arcs_from * arcs.len() as f64 {
                let masks = &mut self.masks[first_mask..][..arcs.len()];
                monitor.spend(band.two_arcs.work_out((region, costs), node, masks) / 4);
                state.heat = NONE;
            }
        }
        let is_hot = state.heat == NONE;
        let (mut wanted, mut apex) = (0, band.arena.labels[begin].f);
        for label in &band.arena.labels[begin..] {
            (wanted, apex) = (wanted | label.mark, apex.apex(&label.f));
        }
        let hint = (band.arena.labels[begin].mark >> ARC_BITS) as u16;
        let (parents, mut bit) =
            (Span { arena: self.arena, begin: begin as u32, end: end as u32 }, 0);
        for (place, arc) in arcs.enumerate() {
            let least = apex.plus(&costs[arc]);
            let head = region.heads[arc];
            // What rules out the apex of the children spares their node a visit.
            if (wanted >> bit & 1 == 1) & least.dominates(&max_costs)
                && sum_bounds.is_worth_offering(scan, head, &least, hint)
            {
                let unwanted = if is_hot { self.masks[first_mask + place] } else { 0 };
                let onward = ALL_ARCS ^ unwanted | (bit as u64) << ARC_BITS;
                self.send(Offer { due: least.first(), head, arc: arc as u32, parents, onward });
            }
            bit = if bit + 1 == ARC_BITS { 0 } else { bit + 1 };
        }
    }
}
