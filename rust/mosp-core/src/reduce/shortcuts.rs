//! The shortcuts that one tail may need: the pairs of arcs through some of its neighbours.

use super::remainder::{Arc, Remainder};
use crate::model::{NONE, Stop};
use crate::runtime::Monitor;
use crate::sets::Vector;

/// A shortcut is compared with at most so many parallel ones, which bounds the time. One that is
/// kept in vain does no harm.
const COMPARED: usize = 128;

#[derive(Clone, Copy)]
pub struct Shortcut<C> {
    pub cost: C,
    pub head: u32,
    /// The ways of its two arcs, or of one and `NONE`.
    pub parts: [u32; 2],
}

impl<C: Copy> From<&Arc<C>> for Shortcut<C> {
    fn from(&Arc { cost, head, way }: &Arc<C>) -> Self {
        Self { cost, head, parts: [way, NONE] }
    }
}

pub struct Shortcuts<C> {
    pub all: Vec<Shortcut<C>>,
}

impl<C: Vector> Shortcuts<C> {
    pub fn new() -> Self {
        Self { all: Vec::new() }
    }

    /// Adds the pairs that begin with this `arc` of `tail`.
    #[inline(always)]
    pub fn join(&mut self, graph: &Remainder<C>, tail: u32, arc: &Arc<C>) {
        for onward in graph.out(arc.head).iter().filter(|it| it.head != tail) {
            let cost = arc.cost.plus(&onward.cost);
            if cost.dominates(&graph.ceiling) {
                self.all.push(Shortcut { cost, head: onward.head, parts: [arc.way, onward.way] });
            }
        }
    }

    /// Orders them by head, and drops those that a parallel one dominates.
    #[inline(always)]
    pub fn drop_dominated(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let (all, mut kept) = (&mut self.all, 0);
        // In a tie, a single arc comes first and stays.
        let by_cost = |a: &Shortcut<C>, b: &Shortcut<C>| {
            a.cost.lex_cmp(&b.cost).then(b.parts[1].cmp(&a.parts[1]))
        };
        all.sort_unstable_by(|a, b| a.head.cmp(&b.head).then_with(|| by_cost(a, b)));
        for at in 0..all.len() {
            let new = all[at];
            let mut parallel =
                all[..kept].iter().rev().take(COMPARED).take_while(|it| it.head == new.head);
            if !parallel.any(|it| it.cost.dominates(&new.cost)) {
                (all[kept], kept) = (new, kept + 1);
            }
            monitor.poll(kept.min(COMPARED) / 4, || 0)?;
        }
        all.truncate(kept);
        Ok(())
    }
}
