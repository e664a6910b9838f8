//! Dominance among the rows of a result or a heuristic.

/// Up to this many rows, comparing all pairs beats building a tree.
const FEW: usize = 48;
const LEAF: usize = 16;

/// Weak dominance, `a ⪯ b`.
pub fn dominates(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// Sorts `items` lexicographically by `row`, and drops those that an earlier one weakly dominates.
pub fn keep_nondominated<'a, I: Copy>(items: &mut Vec<I>, row: impl Fn(I) -> &'a [u64]) {
    items.sort_by_key(|&item| row(item));
    let width = items.first().map_or(0, |&item| row(item).len());
    if width > 2 && items.len() > FEW {
        let tree = Tree::new(items.iter().map(|&item| &row(item)[1..]), width - 1);
        let mut dominated = tree.dominated().into_iter();
        return items.retain(|_| dominated.next() == Some(false));
    }
    let mut kept = 0;
    for i in 0..items.len() {
        let candidate = row(items[i]);
        // With two objectives the last row kept is the only one that can dominate.
        let rivals = if width <= 2 { kept.max(1) - 1 } else { 0 };
        if !items[rivals..kept].iter().rev().any(|&other| dominates(row(other), candidate)) {
            items[kept] = items[i];
            kept += 1;
        }
    }
    items.truncate(kept);
}

/// A k-d tree of points, each of which is a row's place in the order, then its truncated vector.
struct Tree {
    width: usize,
    /// In the order of the leaves.
    points: Vec<u64>,
    /// The least corner of each subtree. The children of `i` are `2i` and `2i + 1`.
    corners: Vec<u64>,
}

impl Tree {
    fn new<'a>(rows: impl Iterator<Item = &'a [u64]>, truncated: usize) -> Self {
        let (width, mut all) = (truncated + 1, Vec::new());
        for (place, row) in (0..).zip(rows) {
            all.push(place);
            all.extend_from_slice(row);
        }
        let mut order: Vec<(u64, u32)> = (0..(all.len() / width) as u32).map(|i| (0, i)).collect();
        let subtrees = 2 * order.len().div_ceil(LEAF).next_power_of_two();
        let corners = vec![u64::MAX; subtrees * width];
        let mut tree = Self { width, points: Vec::with_capacity(all.len()), corners };
        tree.build(1, &mut order, &all);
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

    /// By place, whether an earlier point dominates it.
    fn dominated(&self) -> Vec<bool> {
        let mut dominated = vec![false; self.points.len() / self.width];
        let mut bound = vec![0; self.width];
        for point in self.points.chunks_exact(self.width).filter(|point| point[0] > 0) {
            bound.copy_from_slice(point);
            bound[0] -= 1;
            dominated[point[0] as usize] = self.covers(1, (0, dominated.len()), &bound);
        }
        dominated
    }

    fn covers(&self, subtree: usize, (first, len): (usize, usize), bound: &[u64]) -> bool {
        let width = self.width;
        if !dominates(&self.corners[subtree * width..][..width], bound) {
            false
        } else if len <= LEAF {
            let mut points = self.points[first * width..][..len * width].chunks_exact(width);
            points.any(|point| dominates(point, bound))
        } else {
            self.covers(2 * subtree, (first, len / 2), bound)
                || self.covers(2 * subtree + 1, (first + len / 2, len - len / 2), bound)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded(100))]

        #[test]
        fn keeps_what_no_other_row_dominates(
            rows in (1..7usize, 2..40u64).prop_flat_map(|(d, top)| vec(vec(0..top, d), 0..400)),
        ) {
            let mut kept: Vec<&Vec<u64>> = rows.iter().collect();
            keep_nondominated(&mut kept, |row| row);
            let beaten = |row: &&Vec<u64>| rows.iter().any(|other| other != *row && dominates(other, row));
            let mut expected: Vec<_> = rows.iter().filter(|row| !beaten(row)).collect();
            expected.sort();
            expected.dedup();
            assert_eq!(kept, expected);
        }
    }
}
