//! The truncated set of the goal, which every label is checked against.

use super::super::kernels::{Call, Scan};
use super::super::lane::Lane;
use super::set::{ClosedSet, Cost, Stamp};
use super::vector_set::Family;
use crate::model::Isa;

const MAX_CELLS: usize = 16384;

/// With three objectives the truncated vectors (x, y) form a staircase, and a table of its height
/// answers a check in one look-up. Past [`MAX_CELLS`] a cell spans several x, and a check that
/// falls within a step is left undecided.
struct Staircase<T> {
    /// The least y of the members in each cell or to the left of it.
    height: Vec<T>,
    /// The height to the right of the table.
    lowest: T,
    shift: u32,
}

impl<T: Lane> Staircase<T> {
    #[inline(always)]
    fn covers(&self, x: T, y: T) -> Option<bool> {
        let cell = (x.widen() >> self.shift) as usize;
        let Some(&height) = self.height.get(cell) else { return Some(self.lowest <= y) };
        if self.shift == 0 || height > y {
            Some(height <= y)
        } else {
            (cell > 0 && self.height[cell - 1] <= y).then_some(true)
        }
    }

    /// How many of the leading `vectors`, moved by (x, y), are above the cell to their left.
    #[inline(always)]
    fn count_covered<C: Cost<Lane = T>>(&self, (x, y): (T, T), vectors: &[C]) -> usize {
        let Some(last) = self.height.len().checked_sub(1) else { return 0 };
        let Some(x) = x.widen().checked_sub((1 << self.shift) - 1) else { return 0 };
        // In 64 bits the sums of narrower lanes need not saturate.
        let sum =
            |a: u64, b: T| if T::BITS < 64 { a + b.widen() } else { a.saturating_add(b.widen()) };
        let is_covered = |h: &&C| {
            let height = self.height[last.min((sum(x, h.lanes()[1]) >> self.shift) as usize)];
            height.widen() <= sum(y.widen(), h.lanes()[2]) && height != T::MAX
        };
        vectors.iter().take_while(is_covered).count()
    }

    fn insert(&mut self, x: T, y: T) {
        while x.widen() >> self.shift >= MAX_CELLS as u64 {
            self.height = self.height.chunks(2).map(|pair| pair[pair.len() - 1]).collect();
            self.shift += 1;
        }
        let cell = (x.widen() >> self.shift) as usize;
        if cell >= self.height.len() {
            self.height.resize(cell + 1, self.lowest);
        }
        self.lowest = self.lowest.min(y);
        let higher = self.height[cell..].partition_point(|&height| height > y);
        self.height[cell..][..higher].fill(y);
    }
}

pub struct GoalSet<C: Cost> {
    family: Family<C::Lane>,
    set: C::Truncated,
    staircase: Option<Staircase<C::Lane>>,
}

impl<C: Cost> GoalSet<C> {
    pub fn new(isa: Isa, objectives: usize) -> Self {
        Self {
            family: Family::truncated(isa, objectives),
            set: Default::default(),
            staircase: (objectives == 3).then(|| Staircase {
                height: Vec::new(),
                lowest: Lane::MAX,
                shift: 0,
            }),
        }
    }

    #[inline(always)]
    fn look_up(&self, f: &C) -> Option<bool> {
        let &[_, x, y, _] = f.lanes() else { return None };
        self.staircase.as_ref()?.covers(x, y)
    }

    #[inline(always)]
    pub fn covers(&self, scan: impl Scan, f: &C) -> bool {
        match self.look_up(f) {
            Some(covered) => covered,
            None => self.set.covers(scan, &self.family, f),
        }
    }

    /// Whether `f` is covered, if that can be told without a scan. "No" decides nothing.
    #[inline(always)]
    pub fn covers_at_once(&self, f: &C) -> bool {
        if C::LEN == 2 { self.covers(Call, f) } else { self.look_up(f) == Some(true) }
    }

    /// How many of the leading `vectors`, added to `g`, can be told without a scan to be covered.
    #[inline(always)]
    pub fn count_covered(&self, g: &C, vectors: &[C]) -> usize {
        if C::LEN == 2 {
            // They are a front in lexicographic order, so their second costs descend.
            return vectors.partition_point(|h| self.covers(Call, &g.plus(h).apex(&C::ceiling())));
        }
        match (&self.staircase, g.lanes()) {
            (Some(staircase), &[_, x, y, _]) => staircase.count_covered((x, y), vectors),
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn covers_since(&self, scan: impl Scan, f: &C, stamp: Stamp<C>) -> bool {
        match self.look_up(f) {
            Some(covered) => covered,
            None => self.set.covers_since(scan, &self.family, f, stamp),
        }
    }

    #[inline(always)]
    pub fn stamp(&self) -> Stamp<C> {
        self.set.stamp()
    }

    #[inline(never)]
    pub fn insert(&mut self, f: &C) {
        self.set.insert(&mut self.family, f);
        if let (Some(staircase), &[_, x, y, _]) = (&mut self.staircase, f.lanes()) {
            staircase.insert(x, y);
        }
    }

    pub fn bytes(&self) -> usize {
        self.family.bytes()
    }
}
