//! What a search may be told beyond its own rules.

use std::cell::RefCell;

use super::aim::Aim;
use super::completions::{Completions, Steps};
use super::incumbent::Incumbent;
use super::known::Known;
use super::sums::Sums;
use crate::model::{Isa, Region, Shade, Stop, bytes};
use crate::runtime::Monitor;
use crate::sets::{Lane, Scan, Vector};

/// Discards labels that the paper's algorithms would keep. For those it is `()`.
pub trait Pruning {
    /// A hint for its children, if a path that goes on from this label could be wanted. Any `hint`
    /// will do, and its parent's saves most time.
    #[inline(always)]
    fn passes<C: Vector>(
        &self,
        _: impl Scan,
        _node: impl FnOnce() -> u32,
        _f: &C,
        hint: u16,
    ) -> Option<u16> {
        Some(hint)
    }

    /// Takes note of a label that is being expanded: the f of its path, and its step in the tree.
    #[inline(always)]
    fn observe<C: Vector>(&self, _node: impl FnOnce() -> u32, _f: &C, _step: u32) {}

    /// Gives `each` the vectors from the `first` on, at or above which no cost is wanted.
    fn floors(&self, _first: usize, _each: &mut dyn FnMut(&[u64])) {}

    fn bytes(&self) -> usize {
        0
    }
}

impl Pruning for () {}

/// What `auto` tells a search, and the labels that it takes from it.
#[derive(Default)]
pub struct Pruner<'a> {
    pub target: u32,
    pub lanes: usize,
    pub incumbent: Option<Incumbent>,
    /// Only a search of a region has them.
    pub completions: Option<Completions<'a>>,
    pub floors: Vec<u64>,
    /// About how many labels all its searches have expanded.
    pub expanded: u64,
    /// One label in `stride` is sampled, or none if that is 0, and all at the target: their nodes
    /// and steps, and their f.
    pub stride: u32,
    pub sampled: Vec<(u32, u32)>,
    pub costs: Vec<u64>,
    /// Of each sample at the target, if its search never lowers the apex of a solution.
    pub apexes: Vec<u64>,
}

impl<'a> Pruner<'a> {
    pub fn new(region: &'a Region, isa: Isa) -> Self {
        let completions = Some(Completions::new(region, isa));
        Self { target: region.target, lanes: region.lanes(), completions, ..Self::default() }
    }

    /// Gets ready for a new search.
    pub fn begin(&mut self, incumbent: Option<Incumbent>) {
        (self.incumbent, self.floors) = (incumbent, Vec::new());
        // It looks at its first label before it is told anything, and the aim may have changed.
        self.completions.iter_mut().for_each(|it| it.sum_bounds.open());
        self.restart();
    }

    /// The next samples have the steps of another tree.
    fn restart(&mut self) {
        (self.sampled, self.costs, self.apexes) = Default::default();
        self.completions.iter_mut().for_each(Completions::forget_search);
    }

    /// Takes a sample: its node and its step, and the cost of its path.
    pub fn note(&mut self, place: (u32, u32), cost: impl Iterator<Item = u64>) {
        self.sampled.push(place);
        self.costs.extend(cost.take(self.lanes));
    }

    pub fn completions(&mut self) -> &mut Completions<'a> {
        self.completions.as_mut().expect("it is of a region")
    }

    pub fn sums(&mut self) -> &mut Sums<'a> {
        &mut self.completions().sum_bounds.sums
    }

    /// Tells the search what is `known`. None of its labels is below `risen` in the first lane.
    pub fn publish(&mut self, known: &mut Known, risen: u64, stride: usize) {
        known.uncovered.publish(known.scale.down(0, risen), &mut self.completions().sum_bounds);
        if known.aim != Aim::Exact {
            self.floors.extend_from_slice(&known.floors[self.floors.len()..]);
        }
        if let (Some(incumbent), Some(floor)) =
            (&mut self.incumbent, known.floors.rchunks(self.lanes).next())
        {
            incumbent.bar = incumbent.bar.min(floor[0]);
        }
        (self.stride, known.risen) = (stride as u32, known.risen.max(risen));
    }

    /// Offers the samples of so many `labels`. If those have `merged`, a chosen path must cover the
    /// apex of each solution, or else all that the solution is within that of.
    pub fn review(
        &mut self,
        known: &mut Known,
        (steps, merged): (Steps, Option<&Shade>),
        labels: u64,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.expanded += labels;
        let (sampled, costs) = (std::mem::take(&mut self.sampled), std::mem::take(&mut self.costs));
        let (target, lanes, apexes) = (self.target, self.lanes, std::mem::take(&mut self.apexes));
        if self.stride == 0 {
            return Ok(());
        }
        let (completions, samples) =
            (self.completions(), || sampled.iter().zip(costs.chunks_exact(lanes)));
        for (&(node, step), f) in samples() {
            completions.sample(known, (node, f, step));
            monitor.poll(8, || 0)?;
        }
        completions.take_offers(known, Some(steps), monitor)?;
        let Some(merged) = merged else { return Ok(()) };
        let mut apexes = apexes.chunks_exact(lanes);
        for (&(_, step), cost) in samples().filter(|it| it.0.0 == target) {
            let shaded = || known.range.shaded(merged, cost).collect();
            let needed = apexes.next().map_or_else(shaded, <[u64]>::to_vec);
            if !known.covers(&needed) {
                let path = completions.keep(known, (cost, step), steps);
                known.require(&needed, path, monitor)?;
            }
        }
        Ok(())
    }
}

impl Pruning for &RefCell<Pruner<'_>> {
    #[inline(always)]
    fn passes<C: Vector>(
        &self,
        scan: impl Scan,
        node: impl FnOnce() -> u32,
        f: &C,
        hint: u16,
    ) -> Option<u16> {
        let Pruner { incumbent, completions, .. } = &*self.borrow();
        if incumbent.as_ref().is_some_and(|incumbent| !incumbent.passes(f)) {
            return None;
        }
        completions.as_ref().map_or(Some(hint), |it| it.sum_bounds.passes(scan, node(), f, hint))
    }

    #[inline(always)]
    fn observe<C: Vector>(&self, node: impl FnOnce() -> u32, f: &C, step: u32) {
        let (pruner, node) = (&mut *self.borrow_mut(), node());
        if step == 0 {
            pruner.restart();
        }
        if node == pruner.target {
            pruner.incumbent.iter_mut().for_each(|incumbent| incumbent.meet(f));
        }
        if pruner.completions.is_some()
            && (node == pruner.target || step.is_multiple_of(pruner.stride))
        {
            pruner.note((node, step), f.lanes().iter().map(|lane| lane.widen()));
        }
    }

    fn floors(&self, first: usize, each: &mut dyn FnMut(&[u64])) {
        let Pruner { floors, lanes, .. } = &*self.borrow();
        floors.chunks_exact(*lanes).skip(first).for_each(each);
    }

    fn bytes(&self) -> usize {
        let pruner = self.borrow();
        pruner.completions.as_ref().map_or(0, Completions::bytes) + bytes(&pruner.floors)
    }
}
