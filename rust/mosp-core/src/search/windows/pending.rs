//! The offers that are due in later windows. Where arcs are long beside a window, most wait for many,
//! so those beyond a horizon are looked at only when the windows have reached it.

use super::parts::Offer;
use crate::model::{NONE, bytes, push};
use crate::sets::Lane;

/// The horizon is set this many windows ahead.
const AHEAD: u64 = 8;

struct List<T> {
    offers: Vec<Offer<T>>,
    /// The least `due`, and the oldest arena.
    earliest: T,
    oldest: u32,
}

impl<T: Lane> List<T> {
    fn new() -> Self {
        Self { offers: Vec::new(), earliest: T::MAX, oldest: NONE }
    }

    #[inline(always)]
    fn add(&mut self, offer: Offer<T>) {
        self.earliest = self.earliest.min(offer.due);
        self.oldest = self.oldest.min(offer.parents.arena);
        push(&mut self.offers, offer);
    }

    /// Keeps the offers that `keep` wants, and lets it move their parents.
    #[inline(always)]
    fn retain(&mut self, mut keep: impl FnMut(&mut Offer<T>) -> bool) {
        let (mut earliest, mut oldest, mut kept) = (T::MAX, NONE, 0);
        for i in 0..self.offers.len() {
            let mut offer = self.offers[i];
            if keep(&mut offer) {
                (earliest, oldest) = (earliest.min(offer.due), oldest.min(offer.parents.arena));
                (self.offers[kept], kept) = (offer, kept + 1);
            }
        }
        self.offers.truncate(kept);
        (self.earliest, self.oldest) = (earliest, oldest);
    }

    /// Moves those that are due by `top` to `each`.
    #[inline(always)]
    fn take_due(&mut self, top: T, mut each: impl FnMut(Offer<T>)) {
        self.retain(
            #[inline(always)]
            |offer| {
                if offer.due <= top {
                    each(*offer);
                }
                offer.due > top
            },
        );
    }
}

pub struct Pending<T> {
    near: List<T>,
    far: List<T>,
    horizon: T,
    /// That of the last window.
    top: T,
}

impl<T: Lane> Pending<T> {
    pub fn new() -> Self {
        Self { near: List::new(), far: List::new(), horizon: T::ZERO, top: T::ZERO }
    }

    #[inline(always)]
    pub fn add(&mut self, offer: Offer<T>) {
        if offer.due <= self.horizon { &mut self.near } else { &mut self.far }.add(offer);
    }

    /// Moves those that are due by `top` to `each`.
    #[inline(always)]
    pub fn take_due(&mut self, top: T, each: impl FnMut(Offer<T>)) {
        let width = top.minus(std::mem::replace(&mut self.top, top)).widen();
        if top > self.horizon {
            self.horizon = top.plus(T::narrow(width.saturating_mul(AHEAD)));
            self.far.take_due(self.horizon, |offer| self.near.add(offer));
        }
        self.near.take_due(top, each);
    }

    /// Keeps the offers that `keep` wants, and lets it move their parents.
    pub fn retain(&mut self, mut keep: impl FnMut(&mut Offer<T>) -> bool) {
        self.near.retain(&mut keep);
        self.far.retain(keep);
    }

    pub fn earliest(&self) -> Option<T> {
        [&self.near, &self.far].iter().find(|it| !it.offers.is_empty()).map(|it| it.earliest)
    }

    pub fn oldest_arena(&self) -> u32 {
        self.near.oldest.min(self.far.oldest)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.near.offers) + bytes(&self.far.offers)
    }
}
