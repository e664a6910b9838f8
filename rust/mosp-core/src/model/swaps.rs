//! A local search for the few rows that cover a front best.

use super::cover::thin;

/// It works on about this many rows, and the rest only correct it.
const CORE: usize = 160;
const ROUNDS: usize = 2;
const SWAPS: usize = 100;
/// Stands for the logarithm of zero. Any gap of half as much is infinite.
pub const LOG_ZERO: f32 = -4000.0;

/// In logarithms a factor is a difference.
pub struct Logs {
    width: usize,
    values: Vec<f32>,
}

impl Logs {
    pub fn new(rows: &[f64], width: usize) -> Self {
        // Taken from the first row, the logarithms of near costs keep their digits.
        let firsts = rows[..width].iter().map(|&cost| if cost > 0.0 { cost } else { 1.0 }).cycle();
        let log = |(cost, first): (&f64, f64)| ((cost / first).ln() as f32).max(LOG_ZERO);
        Self { width, values: rows.iter().zip(firsts).map(log).collect() }
    }

    fn len(&self) -> u32 {
        (self.values.len() / self.width) as u32
    }

    fn row(&self, i: u32) -> &[f32] {
        &self.values[i as usize * self.width..][..self.width]
    }

    /// The logarithm of the factor at which row `i` covers `other`.
    #[inline]
    fn gap(&self, i: u32, other: &[f32]) -> f32 {
        let gaps = self.row(i).iter().zip(other).map(|(a, b)| a - b);
        gaps.fold(0.0, |most, gap| if gap > most { gap } else { most })
    }

    /// The row that covers `apex` best.
    fn nearest(&self, apex: &[f32]) -> u32 {
        let gaps = (0..self.len()).map(|i| (self.gap(i, apex), i));
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, i)| i)
    }

    /// `k` rows that are likely to cover better than `start`. They are chosen among a core of the
    /// rows, which grows by those that a choice serves worst.
    pub fn improve(
        &self,
        start: &[u32],
        k: usize,
        go_on: &mut dyn FnMut(usize) -> bool,
    ) -> Option<Vec<u32>> {
        let mut core: Vec<u32> = (0..self.len()).collect();
        thin(&mut core, CORE);
        let (mut chosen, mut best) = (start.to_vec(), (f32::INFINITY, Vec::new()));
        let rounds = if self.len() as usize <= CORE { 1 } else { ROUNDS };
        for round in 0..=rounds {
            for _ in 0..if round == 0 { 1 } else { 2 } {
                let groups = self.groups(&chosen, go_on)?;
                let gap = groups.iter().map(|group| group.gap).fold(0.0, f32::max);
                if gap < best.0 {
                    best = (gap, chosen.clone());
                }
                core.extend(&chosen);
                // A row covers a group as well as it covers the group's apex.
                let centre =
                    |it: &Group| go_on(self.len() as usize / 4).then(|| self.nearest(&it.apex));
                chosen = groups.iter().map(centre).collect::<Option<_>>()?;
                core.extend(groups.iter().flat_map(|group| &group.least).chain(&chosen));
            }
            if round < rounds {
                core.sort_unstable();
                core.dedup();
                chosen = self.swap(&core, &chosen, k);
                go_on(core.len() * core.len()).then_some(())?;
            }
        }
        Some(best.1)
    }

    /// The rows, grouped by which of `chosen` covers them best.
    fn groups(&self, chosen: &[u32], go_on: &mut dyn FnMut(usize) -> bool) -> Option<Vec<Group>> {
        let alone =
            |&i: &u32| Group { apex: self.row(i).to_vec(), least: vec![i; self.width], gap: 0.0 };
        let mut groups: Vec<Group> = chosen.iter().map(alone).collect();
        for (i, row) in (0..).zip(self.values.chunks_exact(self.width)) {
            if i % 256 == 0 && !go_on(64 * chosen.len()) {
                return None;
            }
            let gaps = chosen.iter().map(|&it| self.gap(it, row)).zip(&mut groups);
            let Some((gap, group)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            group.gap = group.gap.max(gap);
            for ((apex, least), &value) in group.apex.iter_mut().zip(&mut group.least).zip(row) {
                if value < *apex {
                    (*apex, *least) = (value, i);
                }
            }
        }
        Some(groups)
    }

    /// A local search for `k` of `core` that cover it within a gap, which tightens each time that
    /// they do. A row that stays uncovered gains weight until it is worth a swap.
    fn swap(&self, core: &[u32], start: &[u32], k: usize) -> Vec<u32> {
        let n = core.len();
        let gaps_to = |&j: &u32| core.iter().map(move |&i| self.gap(i, self.row(j)));
        let gaps: Vec<f32> = core.iter().flat_map(gaps_to).collect();
        let gaps_to = |row: usize| &gaps[row * n..][..n];
        let least = |chosen: &[usize], row| {
            chosen.iter().map(|&i| gaps_to(row)[i]).fold(f32::MAX, f32::min)
        };
        let mut chosen: Vec<usize> =
            start.iter().filter_map(|i| core.binary_search(i).ok()).collect();
        let (mut weights, mut gains) = (vec![1.0f32; n], vec![0.0f32; n]);
        let (mut bar, mut best, mut newest) = (f32::MAX, chosen.clone(), usize::MAX);
        for _ in 0..SWAPS.min(8 * n) + k {
            let worst = (0..n).map(|row| least(&chosen, row)).fold(0.0, f32::max);
            if worst < bar {
                (bar, best) = (worst, chosen.clone());
            }
            if chosen.len() >= k {
                let mut losses = vec![0.0; chosen.len()];
                for (row, weight) in weights.iter().enumerate() {
                    let mut covering =
                        (0..chosen.len()).filter(|&at| gaps_to(row)[chosen[at]] < bar);
                    if let (Some(only), None) = (covering.next(), covering.next()) {
                        losses[only] += weight;
                    }
                }
                let others = (0..chosen.len()).filter(|&at| k == 1 || chosen[at] != newest);
                chosen.swap_remove(
                    others.min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0),
                );
            }
            gains.fill(0.0);
            for row in (0..n).filter(|&row| least(&chosen, row) >= bar) {
                for (gain, &gap) in gains.iter_mut().zip(gaps_to(row)) {
                    *gain += if gap < bar { weights[row] } else { 0.0 };
                }
            }
            newest = (0..n).max_by(|&a, &b| gains[a].total_cmp(&gains[b])).unwrap_or(0);
            chosen.push(newest);
            (0..n).filter(|&row| least(&chosen, row) >= bar).for_each(|row| weights[row] += 1.0);
        }
        // Rows that the bar did not need go where the cover is worst.
        while best.len() < k {
            best.extend((0..n).max_by(|&a, &b| least(&best, a).total_cmp(&least(&best, b))));
        }
        best.into_iter().map(|i| core[i]).collect()
    }
}

struct Group {
    apex: Vec<f32>,
    /// By objective, the row that is least in it.
    least: Vec<u32>,
    gap: f32,
}
