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
        let near = sorted.chunk_by(|a, b| b.0 - a.0 <= tolerance.at(b.0));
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
