//! The two ways in which the solutions of an A*pex search prune its labels.

use super::pair::Pair;
use crate::model::{Isa, bytes, push};
use crate::sets::{Cost, Family, GoalSet, Scan, VectorSet};

/// For a solver: a label is dropped when a solution is within (1 + eps) of it.
pub struct Approximate<C: Cost> {
    family: Family<C::Lane>,
    floors: VectorSet,
    /// By slot of `floors`. An apex takes in every label dropped on that solution's account.
    pub pairs: Vec<Option<Pair<C>>>,
}

impl<C: Cost> Approximate<C> {
    pub fn new(isa: Isa, objectives: usize) -> Self {
        Self {
            family: Family::full(isa, objectives),
            floors: Default::default(),
            pairs: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn absorbs(&mut self, scan: impl Scan, apex: &C) -> bool {
        let Some(slot) = self.floors.find(scan, &self.family, apex, 0) else { return false };
        if let Some(solution) = &mut self.pairs[slot] {
            solution.apex = solution.apex.apex(apex);
        }
        true
    }

    /// From now on it absorbs all that `floor` dominates, which a path found elsewhere covers.
    pub fn add_floor(&mut self, floor: &C) {
        self.floors.push(&mut self.family, floor);
        push(&mut self.pairs, None);
    }

    /// Adds a solution, which replaces those whose whole group it can stand for.
    pub fn insert(&mut self, mut new: Pair<C>) {
        for (slot, entry) in self.pairs.iter_mut().enumerate().rev() {
            match *entry {
                Some(old) if old.apex.first() < new.floor.first() => break,
                Some(old) if new.floor.dominates(&old.apex) => {
                    new.apex = new.apex.apex(&old.apex);
                    self.floors.erase(&self.family, slot);
                    *entry = None;
                }
                _ => {}
            }
        }
        self.floors.push(&mut self.family, &new.floor);
        push(&mut self.pairs, Some(new));
    }

    pub fn bytes(&self) -> usize {
        self.family.bytes() + bytes(&self.pairs)
    }
}

/// For a query-directed MVH: a label is dropped when a solution *strictly* dominates it. Weak
/// dominance would drop the cover of that very solution.
///
/// A solution starts to prune once the search has passed its first cost. From then on it is
/// strictly better in that objective, and a truncated check is enough.
pub struct Strict<C: Cost> {
    passed: GoalSet<C>,
    /// In descending order of the first cost.
    ahead: Vec<C>,
}

impl<C: Cost> Strict<C> {
    pub fn new(isa: Isa, objectives: usize) -> Self {
        Self { passed: GoalSet::new(isa, objectives), ahead: Vec::new() }
    }

    #[inline(always)]
    pub fn advance_to(&mut self, f: &C) {
        while let Some(cost) = self.ahead.pop_if(|cost| cost.first() < f.first()) {
            self.passed.insert(&cost);
        }
    }

    #[inline(always)]
    pub fn dominates(&self, scan: impl Scan, apex: &C) -> bool {
        self.passed.covers(scan, apex)
    }

    pub fn insert(&mut self, cost: C) {
        let at = self.ahead.partition_point(|other| other.first() >= cost.first());
        self.ahead.insert(at, cost);
    }

    pub fn bytes(&self) -> usize {
        self.passed.bytes() + bytes(&self.ahead)
    }
}
