//! Dominance among the rows of a result or a heuristic.

use super::kd_tree::{KdTree, dominates};

/// Up to this many rows, comparing all pairs beats building a tree.
const FEW: usize = 48;

/// Sorts `items` lexicographically by `row`, and drops those that an earlier one weakly dominates.
pub fn keep_nondominated<'a, I: Copy>(items: &mut Vec<I>, row: impl Fn(I) -> &'a [u64]) {
    items.sort_by_key(|&item| row(item));
    let width = items.first().map_or(0, |&item| row(item).len());
    if width > 2 && items.len() > FEW {
        let mut dominated = dominated(items.iter().map(|&item| row(item)), width).into_iter();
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

/// By row, whether an earlier one weakly dominates it. They are in lexicographic order, so a row's
/// place can stand for its first value.
fn dominated<'a>(rows: impl Iterator<Item = &'a [u64]>, width: usize) -> Vec<bool> {
    let mut points = Vec::new();
    for (place, row) in (0..).zip(rows) {
        points.push(place);
        points.extend_from_slice(&row[1..]);
    }
    let (tree, mut bound) = (KdTree::new(&points, width), vec![0; width]);
    let mut dominated = vec![false; points.len() / width];
    for place in tree.places().iter().map(|&place| place as usize).filter(|&place| place > 0) {
        bound.copy_from_slice(&points[place * width..][..width]);
        bound[0] -= 1;
        dominated[place] = tree.covers(&bound);
    }
    dominated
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
