//! One round of contraction, for a core and for a hierarchy alike: some nodes that are not neighbours
//! give way to shortcuts, and the fronts between the others stay as they were.
//!
//! The arcs are written out anew, tail by tail. So there are no lists to keep up, memory is read in
//! order, and any threads give the same result.

use std::ops::Range;

use super::remainder::{Arc, Remainder, drop_chosen};
use super::shortcuts::{Shortcut, Shortcuts};
use super::witness::Witnesses;
use crate::model::{NONE, Stop, bytes, push, reserve};
use crate::runtime::{Monitor, Pool};
use crate::sets::Vector;

/// The tasks of each thread. Several even out their sizes.
const TASKS: usize = 8;
/// A graph of fewer arcs is not worth waking threads for.
const SHARED_FROM: usize = 512;

/// The new arcs of a run of tails. Its shortcuts are numbered as if no other run had any.
struct Part<C> {
    degrees: Vec<u32>,
    arcs: Vec<Arc<C>>,
    pairs: Vec<[u32; 2]>,
}

impl<C: Vector> Remainder<C> {
    /// What `task` makes of each run of tails, in their order.
    pub fn by_tails<T: Send>(
        &self,
        pool: &Pool,
        monitor: &mut Monitor,
        task: impl Fn(Range<u32>, &mut Monitor) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let count = if pool.workers() == 1 { 1 } else { TASKS * pool.workers() };
        let cut = |run: usize| (self.len() as u64 * run as u64 / count as u64) as u32;
        let mut runs: Vec<_> = (0..count).map(|run| (cut(run)..cut(run + 1), None)).collect();
        pool.each(
            &mut runs,
            self.arcs.len() >= SHARED_FROM,
            monitor,
            &|(tails, made), monitor| task(tails.clone(), monitor).map(|it| *made = Some(it)),
        )?;
        Ok(runs.into_iter().filter_map(|run| run.1).collect())
    }

    /// Removes the `chosen` nodes, of which no two are neighbours. Each tail's search for witnesses
    /// expands at most `effort` labels. If it is stopped, nothing has changed.
    pub fn contract(
        &mut self,
        (chosen, effort): (&[bool], usize),
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let names = names(chosen);
        let parts = monitor.holding(self.bytes() + bytes(&names), |monitor| {
            monitor.fits(self.arcs.len() * size_of::<Arc<C>>())?;
            self.by_tails(pool, monitor, |tails, m| self.rewrite(tails, (&names, effort), m))
        })?;
        let first_new = self.ways.len();
        (self.first_out, self.arcs) = (vec![0], Vec::new());
        for Part { degrees, mut arcs, pairs } in parts {
            self.first_out.extend(degrees);
            if self.arcs.is_empty() {
                self.arcs = arcs;
            } else {
                let earlier = self.ways.len() - first_new;
                arcs.iter_mut().filter(|it| it.way >= first_new).for_each(|it| it.way += earlier);
                self.arcs.extend(arcs);
            }
            reserve(&mut self.ways.pairs, pairs.len());
            self.ways.pairs.extend(pairs);
        }
        (1..self.first_out.len()).for_each(|node| self.first_out[node] += self.first_out[node - 1]);
        drop_chosen(&mut self.nodes, chosen);
        Ok(())
    }

    fn rewrite(
        &self,
        tails: Range<u32>,
        (names, effort): (&[u32], usize),
        monitor: &mut Monitor,
    ) -> Result<Part<C>, Stop> {
        let room = self.first_out[tails.end as usize] - self.first_out[tails.start as usize];
        let (degrees, arcs) = (Vec::with_capacity(tails.len()), Vec::with_capacity(room as usize));
        let mut part = Part { degrees, arcs, pairs: Vec::new() };
        let (mut shortcuts, mut witnesses) = (Shortcuts::new(), Witnesses::new());
        let (is_chosen, first_new) = (|node: u32| names[node as usize] == NONE, self.ways.len());
        for tail in tails.filter(|&tail| !is_chosen(tail)) {
            let out = self.out(tail);
            shortcuts.all.clear();
            for arc in out.iter().filter(|arc| is_chosen(arc.head)) {
                shortcuts.join(self, tail, arc);
            }
            if effort > 0 {
                shortcuts.drop_dominated(monitor)?;
                witnesses.refute(&mut shortcuts, (self, tail), (is_chosen, effort), monitor)?;
            }
            let is_changed = !shortcuts.all.is_empty();
            shortcuts.all.extend(out.iter().filter(|arc| !is_chosen(arc.head)).map(Shortcut::from));
            if is_changed {
                shortcuts.drop_dominated(monitor)?;
            }
            for &Shortcut { cost, head, parts } in &shortcuts.all {
                let way = match parts {
                    [way, NONE] => way,
                    _ => first_new + push(&mut part.pairs, parts),
                };
                push(&mut part.arcs, Arc { cost, head: names[head as usize], way });
            }
            part.degrees.push(shortcuts.all.len() as u32);
            monitor
                .poll(out.len() + shortcuts.all.len(), || bytes(&part.arcs) + bytes(&part.pairs))?;
        }
        Ok(part)
    }
}

/// By node, its number once the `chosen` ones are gone, or `NONE` for those.
fn names(chosen: &[bool]) -> Vec<u32> {
    let mut next = 0;
    let name = |&is_chosen: &bool| {
        next += u32::from(!is_chosen);
        if is_chosen { NONE } else { next - 1 }
    };
    chosen.iter().map(name).collect()
}
