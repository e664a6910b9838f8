//! A k-d tree that finds the points at or below a bound.

use std::ops::ControlFlow;

const LEAF: usize = 16;

/// Weak dominance, `a ⪯ b`.
#[inline(always)]
pub fn dominates(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

pub struct KdTree {
    width: usize,
    /// In the order of the leaves, and the place that each had before.
    points: Vec<u64>,
    places: Vec<u32>,
    /// The least corner of each subtree. The children of `i` are `2i` and `2i + 1`.
    corners: Vec<u64>,
}

impl KdTree {
    /// `all` has `width` values a point.
    pub fn new(all: &[u64], width: usize) -> Self {
        let mut order: Vec<(u64, u32)> = (0..(all.len() / width) as u32).map(|i| (0, i)).collect();
        let corners = vec![u64::MAX; 2 * order.len().div_ceil(LEAF).next_power_of_two() * width];
        let points = Vec::with_capacity(all.len());
        let mut tree = Self { width, points, places: Vec::new(), corners };
        tree.build(1, &mut order, all);
        tree.places = order.into_iter().map(|(_, place)| place).collect();
        tree
    }

    fn build(&mut self, subtree: usize, order: &mut [(u64, u32)], all: &[u64]) {
        let width = self.width;
        if order.len() <= LEAF {
            for point in order.iter().map(|&(_, i)| &all[i as usize * width..][..width]) {
                self.points.extend_from_slice(point);
                let corner = self.corners[subtree * width..].iter_mut();
                corner.zip(point).for_each(|(least, &value)| *least = value.min(*least));
            }
            return;
        }
        let axis = subtree.ilog2() as usize % width;
        order.iter_mut().for_each(|(key, i)| *key = all[*i as usize * width + axis]);
        let middle = order.len() / 2;
        order.select_nth_unstable(middle);
        self.build(2 * subtree, &mut order[..middle], all);
        self.build(2 * subtree + 1, &mut order[middle..], all);
        for i in subtree * width..(subtree + 1) * width {
            let left = i + subtree * width;
            self.corners[i] = self.corners[left].min(self.corners[left + width]);
        }
    }

    /// The places, with neighbours in space near each other.
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    /// Whether a point weakly dominates `bound`.
    pub fn covers(&self, bound: &[u64]) -> bool {
        self.visit(1, (0, self.places.len()), bound, &mut |_| ControlFlow::Break(())).is_break()
    }

    /// Sets `found` to the places of all the points that weakly dominate `bound`.
    pub fn below(&self, bound: &[u64], found: &mut Vec<u32>) {
        found.clear();
        let _ = self.visit(1, (0, self.places.len()), bound, &mut |place| {
            found.push(place);
            ControlFlow::Continue(())
        });
    }

    fn visit(
        &self,
        subtree: usize,
        (first, len): (usize, usize),
        bound: &[u64],
        each: &mut impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let width = self.width;
        if !dominates(&self.corners[subtree * width..][..width], bound) {
            ControlFlow::Continue(())
        } else if len <= LEAF {
            let points = self.points[first * width..][..len * width].chunks_exact(width);
            let mut hits = points.zip(&self.places[first..]).filter(|it| dominates(it.0, bound));
            hits.try_for_each(|(_, &place)| each(place))
        } else {
            self.visit(2 * subtree, (first, len / 2), bound, each)?;
            self.visit(2 * subtree + 1, (first + len / 2, len - len / 2), bound, each)
        }
    }
}
