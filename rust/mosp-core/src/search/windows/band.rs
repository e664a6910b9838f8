//! A band is a run of nodes that one thread works on. It passes offers to the others by mail.

use super::merging::Merging;
use super::parts::{Arena, Label, Node, Offer, Pass};
use super::pending::Pending;
use super::two_arcs::TwoArcs;
use crate::model::{Isa, Region, Stats, Step, Tuning, bytes, push};
use crate::sets::{Cost, Family};

/// Work is counted in this many runs of nodes, from which the bands are cut.
pub const BINS: usize = 1024;

#[derive(Clone, Copy)]
pub struct Child<C> {
    pub label: Label<C>,
    pub step: Step,
}

/// What a band bears before it gives up, from the fields of [`Tuning`] that have these names.
#[derive(Clone, Copy)]
pub struct Patience {
    crowded: u64,
    flooded: u64,
    flood_comparisons: u64,
    flood_growth: u64,
    /// The labels whose comparisons any window may make.
    free: u64,
}

impl Patience {
    pub fn new(tuning: &Tuning, is_exact: bool) -> Self {
        // So capped, no product overflows.
        let count = |setting: f64| setting.min(1e9) as u64;
        Self {
            crowded: count(if is_exact { tuning.crowded } else { tuning.merging_crowded }),
            flooded: count(if is_exact { tuning.flooded } else { tuning.merging_flooded }),
            flood_comparisons: count(tuning.flood_comparisons),
            flood_growth: count(tuning.flood_growth),
            free: count(tuning.flooded / 32.0),
        }
    }
}

/// What a band keeps from one pass to the next.
#[repr(align(128))] // or two threads would write to one cache line
pub struct Band<C: Cost> {
    pub patience: Patience,
    /// Offers that are not due in this window.
    pub pending: Pending<C::Lane>,
    /// By band, the offers for its nodes, and whether one of them is due.
    pub outboxes: Vec<(Vec<Offer<C::Lane>>, bool)>,
    pub mail: Vec<Vec<Offer<C::Lane>>>,
    /// Offers that are due, each with the one before it for the same node.
    pub due: Vec<(Offer<C::Lane>, u32)>,
    /// A bit for each node that is to be visited.
    pub active: Vec<u64>,
    /// The nodes that have closed labels in this window, and those of the last.
    pub visited: Vec<u32>,
    pub unsettled: Vec<u32>,
    pub arena: Arena<C>,
    pub steps: Vec<Step>,
    pub family: Family<C::Lane>,
    pub work: Vec<u32>,
    pub stats: Stats,
    /// The labels of this window that have turned out to dominate one that was closed before them.
    pub wasted: u64,
    /// `stats.expanded` when the window began.
    pub expanded_before: u64,
    /// The labels of the last window, and the whole vectors that have been compared in this one.
    pub expected: u64,
    pub compared: u64,
    pub overflowed: bool,
    /// Scratch space of a visit: its children, and the places of those that are left.
    pub children: Vec<Child<C>>,
    pub order: Vec<u64>,
    /// The labels of the visit in progress.
    pub batch: (C::Truncated, Family<C::Lane>),
    pub two_arcs: TwoArcs<C>,
    pub merging: Option<Merging<C>>,
}

impl<C: Cost> Band<C> {
    pub fn new(region: &Region, isa: Isa, bands: usize, patience: Patience) -> Self {
        Self {
            patience,
            pending: Pending::new(),
            outboxes: vec![(Vec::new(), false); bands],
            mail: vec![Vec::new(); bands],
            due: Vec::new(),
            active: vec![0; region.nodes().div_ceil(64)],
            visited: Vec::new(),
            unsettled: Vec::new(),
            arena: Arena::default(),
            steps: Vec::new(),
            family: Family::truncated(isa, region.lanes()),
            work: vec![0; BINS],
            stats: Stats::default(),
            wasted: 0,
            expanded_before: 0,
            expected: 0,
            compared: 0,
            overflowed: false,
            children: Vec::new(),
            order: Vec::new(),
            batch: (Default::default(), Family::short_lived(isa, region.lanes())),
            two_arcs: TwoArcs::new(region.nodes()),
            merging: None,
        }
    }

    /// Whether most of the work is being done over, because the nodes have no order in the first lane.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.wasted > self.patience.crowded + (self.stats.expanded - self.expanded_before) / 2
    }

    /// Whether the labels of this window are multiplying without end, as where few are dominated.
    #[inline(always)]
    pub fn is_flooded(&self) -> bool {
        let labels = self.stats.expanded - self.expanded_before;
        let Patience { flooded, flood_comparisons, flood_growth, free, .. } = self.patience;
        let dear = labels > flooded || self.compared > flood_comparisons * (labels + free);
        dear && labels > flood_growth * self.expected
    }

    /// A band's sets may have been made by another, so only the sum over all bands is meaningful.
    pub fn bytes(&self) -> usize {
        let mail = self.outboxes.iter().map(|it| &it.0).chain(&self.mail).map(bytes).sum::<usize>();
        let offers = self.pending.bytes() + bytes(&self.due) + mail;
        let labels = self.arena.bytes()
            + bytes(&self.steps)
            + bytes(&self.children)
            + self.merging.as_ref().map_or(0, Merging::bytes);
        let nodes = bytes(&self.active) + bytes(&self.visited) + self.two_arcs.bytes();
        (offers + labels + nodes + self.batch.1.bytes()).wrapping_add(self.family.bytes())
    }
}

/// One pass of one band.
#[repr(align(128))]
pub struct Sweep<'a, C: Cost> {
    pub pass: &'a Pass<'a, C>,
    pub band: &'a mut Band<C>,
    pub index: usize,
    /// The band's nodes from `first`, and the masks of their arcs.
    pub first: u32,
    pub nodes: &'a mut [Node<C>],
    pub masks: &'a mut [u64],
    /// The number that the band's arena will have.
    pub arena: u32,
    /// It is the first pass of a window.
    pub opening: bool,
    /// No word of `active` before this has a bit, but for those left to the next round.
    pub word: usize,
}

impl<C: Cost> Sweep<'_, C> {
    /// A node this many words back is visited at once, so that its labels catch up with the rest.
    const NEAR: usize = 16;

    /// Files the offers that were waiting for this pass.
    #[inline(always)]
    pub fn collect(&mut self) {
        if self.opening {
            let mut pending = std::mem::replace(&mut self.band.pending, Pending::new());
            pending.take_due(self.pass.top, |offer| self.send(offer));
            self.band.pending = pending;
            for node in self.band.unsettled.drain(..) {
                self.band.active[node as usize / 64] |= 1 << (node % 64);
            }
        }
        for sender in 0..self.band.mail.len() {
            let mut mail = std::mem::take(&mut self.band.mail[sender]);
            for offer in mail.drain(..) {
                self.send(offer);
            }
            self.band.mail[sender] = mail;
        }
        self.word = self.first as usize / 64;
    }

    #[inline(always)]
    pub fn send(&mut self, offer: Offer<C::Lane>) {
        let (band, is_due) = (&mut *self.band, offer.due <= self.pass.top);
        if !is_due {
            band.pending.add(offer);
        } else if let Some(node) = self.nodes.get_mut(offer.head.wrapping_sub(self.first) as usize)
        {
            node.inbox = push(&mut band.due, (offer, node.inbox));
            let word = offer.head as usize / 64;
            band.active[word] |= 1 << (offer.head % 64);
            self.word =
                if word + Self::NEAR >= self.word { word.min(self.word) } else { self.word };
        } else {
            let (outbox, has_due) =
                &mut band.outboxes[self.pass.cuts.partition_point(|&cut| cut <= offer.head) - 1];
            *has_due = true;
            push(outbox, offer);
        }
    }

    /// The next node to visit: about the first of those that are active.
    #[inline(always)]
    pub fn next_node(&mut self) -> Option<u32> {
        let end = (self.first as usize + self.nodes.len()).div_ceil(64);
        let active = &mut self.band.active[..end];
        let ahead = (self.word..end).find(|&word| active[word] != 0);
        self.word = ahead
            .or_else(|| (self.first as usize / 64..self.word).find(|&word| active[word] != 0))?;
        let node = self.word as u32 * 64 + active[self.word].trailing_zeros();
        active[self.word] &= active[self.word] - 1;
        Some(node)
    }
}
