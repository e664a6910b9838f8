//! Costs that were rounded: sums that differ by no more than the rounding are the same.

use super::dominance::keep_nondominated;

/// How far apart two sums of one objective may be and still count as equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance {
    pub steps: u64,
    /// Two steps more are allowed for each 2^shift of the sum.
    pub shift: u32,
}

impl Tolerance {
    pub const NONE: Self = Self { steps: 0, shift: 63 };

    pub fn at(self, cost: u64) -> u64 {
        self.steps + (cost >> self.shift << 1)
    }
}

/// How many of `sorted` count as equal to the first. All are within the tolerance of it: were each
/// compared with its neighbour, a dense front would become one value.
fn near_the_first(sorted: &[(u64, u32)], tolerance: Tolerance) -> Option<usize> {
    let (least, gap) = (sorted.first()?.0, |at: usize| sorted[at].0 - sorted[at - 1].0);
    let reach = tolerance.at(least);
    let within = sorted.iter().take_while(|it| it.0 - least <= reach).count();
    if within == sorted.len() {
        return Some(within);
    }
    // The widest gap is the least likely to be noise. A late one keeps the whole pass linear.
    (1..=within).filter(|&at| sorted[at].0 - least > reach / 2).max_by_key(|&at| gap(at))
}

/// Of the rows of `costs`, which are a front, those that stay one when near values are made equal.
/// `None` stands for all of them.
pub fn distinct_rows(costs: &[u64], tolerances: &[Tolerance]) -> Option<Vec<u32>> {
    let (width, mut levelled, mut groups) = (tolerances.len(), Vec::new(), Vec::new());
    for (objective, tolerance) in tolerances.iter().enumerate() {
        let column = || costs.iter().copied().skip(objective).step_by(width);
        if tolerance.at(column().max()?) == 0 {
            continue;
        }
        let mut sorted: Vec<(u64, u32)> = column().zip(0..).collect();
        sorted.sort_unstable_by_key(|&(cost, _)| cost);
        let mut rest = &sorted[..];
        let near = std::iter::from_fn(|| rest.split_off(..near_the_first(rest, *tolerance)?));
        for group in near.filter(|group| group[0].0 != group[group.len() - 1].0) {
            if levelled.is_empty() {
                levelled = costs.to_vec();
            }
            group
                .iter()
                .for_each(|&(_, row)| levelled[row as usize * width + objective] = group[0].0);
            groups.push(group.iter().map(|&(_, row)| row).collect::<Vec<_>>());
        }
    }
    // A row can have become dominated only by one that has been made its equal somewhere.
    let mut dropped =
        vec![false; if groups.is_empty() { return None } else { costs.len() / width }];
    for mut group in groups {
        group.retain(|&row| !std::mem::replace(&mut dropped[row as usize], true));
        group.sort_unstable();
        keep_nondominated(&mut group, |row| &levelled[row as usize * width..][..width]);
        group.iter().for_each(|&row| dropped[row as usize] = false);
    }
    Some((0..).zip(dropped).filter(|&(_, dropped)| !dropped).map(|(row, _)| row).collect())
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded(200))]

        #[test]
        fn each_row_has_a_kept_one_within_the_tolerance(
            rows in (2..5usize).prop_flat_map(|d| vec(vec(0..60u64, d - 1), 1..200)),
            steps in 0..6u64,
        ) {
            let on_a_plane = |row: &Vec<u64>| [&row[..], &[200 - row.iter().sum::<u64>()]].concat();
            let mut rows: Vec<Vec<u64>> = rows.iter().map(on_a_plane).collect();
            rows.sort();
            rows.dedup();
            let tolerances = vec![Tolerance { steps, shift: 63 }; rows[0].len()];
            let all = || (0..rows.len() as u32).collect();
            let kept = distinct_rows(&rows.concat(), &tolerances).unwrap_or_else(all);
            for row in &rows {
                let covers = |&i: &u32| rows[i as usize].iter().zip(row).all(|(a, b)| *a <= b + steps);
                assert!(kept.iter().any(covers));
            }
        }
    }
}
