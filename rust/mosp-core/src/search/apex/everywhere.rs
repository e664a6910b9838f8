//! The result of an A*pex search that has no target: the closed pairs of each state, merged once more.
//!
//! They are only logged while the search runs. Merging them as they come would spread its memory over
//! more pages than the processor keeps track of.

use super::super::space::{Place, Space};
use super::pair::{Allowance, Pair, merge_or_push};
use crate::model::{Stop, bytes, push, reserve};
use crate::runtime::Monitor;
use crate::sets::{ClosedSet, Cost, Family, Scan};

#[derive(Clone, Copy)]
struct Closed<C> {
    state: u32,
    apex: C,
    path: C,
}

pub struct Everywhere<C> {
    /// By step.
    closed: Vec<Closed<C>>,
    /// What the pairs may merge within, if they are to merge.
    allowance: Option<Allowance<C>>,
    /// Whether the result is the apexes that none dominates, and not the representatives.
    apexes: bool,
}

impl<C: Cost> Everywhere<C> {
    pub fn new(allowance: Option<Allowance<C>>, apexes: bool) -> Self {
        Self { closed: Vec::new(), allowance, apexes }
    }

    #[inline(always)]
    pub fn push(&mut self, pair: &Pair<C>) {
        push(
            &mut self.closed,
            Closed { state: pair.place.state, apex: pair.apex, path: pair.path },
        );
    }

    /// Records the result of a search that has finished.
    #[inline(always)]
    pub fn merge(
        &mut self,
        scan: impl Scan,
        space: &mut Space<C>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (steps, ends) = self.by_state(space.len());
        let held = self.bytes() + bytes(&steps) + bytes(&ends);
        let mut family = Family::short_lived(space.problem.isa, space.problem.objectives());
        let (mut pairs, mut earlier, mut begin) = (Vec::new(), C::Truncated::default(), 0);
        let mut group = Vec::new();
        // About half of them are left.
        reserve(&mut space.front.costs, steps.len() * 5 / 8 * space.problem.objectives());
        for end in ends {
            let steps = &steps[std::mem::replace(&mut begin, end) as usize..end as usize];
            // Read in one go, their cache misses overlap.
            group.clear();
            group.extend(steps.iter().map(|&step| self.closed[step as usize]));
            for (&Closed { state, apex, path }, &parent) in group.iter().zip(steps) {
                monitor.poll(pairs.len() / 8, || held + space.bytes())?;
                let pair = Pair {
                    apex,
                    floor: apex,
                    path,
                    place: Place { state, parent, hop: 0 },
                    hint: 0,
                };
                match &self.allowance {
                    Some(allowance) => {
                        _ = merge_or_push(
                            &mut pairs,
                            Pair { floor: allowance.floor(&path), ..pair },
                        )
                    }
                    None => pairs.push(pair),
                }
            }
            if self.apexes {
                pairs.sort_by(|a, b| a.apex.lex_cmp(&b.apex));
            }
            earlier.clear(&mut family);
            for Pair { apex, path, place, .. } in pairs.drain(..) {
                monitor.poll(0, || held + space.bytes())?;
                if !self.apexes {
                    space.record(&path, place.parent);
                } else if !earlier.covers(scan, &family, &apex) {
                    earlier.insert(&mut family, &apex);
                    // An apex has no path, and any step of its state names the node.
                    space.record(&apex, steps[0]);
                }
            }
        }
        self.closed = Vec::new();
        Ok(())
    }

    /// For a search that was stopped, records every representative.
    pub fn record_unmerged(&self, space: &mut Space<C>) {
        if !self.apexes && !self.closed.is_empty() {
            space.front.select(&[]);
            (0..).zip(&self.closed).for_each(|(step, closed)| space.record(&closed.path, step));
        }
    }

    /// A counting sort of the steps by their state, and where those of each state end.
    fn by_state(&self, states: usize) -> (Vec<u32>, Vec<u32>) {
        let (mut steps, mut ends) = (vec![0; self.closed.len()], vec![0; states]);
        self.closed.iter().for_each(|closed| ends[closed.state as usize] += 1);
        ends.iter_mut().fold(0, |begin, end| begin + std::mem::replace(end, begin));
        for (step, closed) in (0..).zip(&self.closed) {
            let end = &mut ends[closed.state as usize];
            steps[*end as usize] = step;
            *end += 1;
        }
        (steps, ends)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.closed)
    }
}
