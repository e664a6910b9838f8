//! The k rows that cover a front best: the least factor within which each row has one of them.

use super::cover::{cover, thin};

/// The search for the best few works on about this many rows, and the rest only correct it.
const CORE: usize = 160;
const ROUNDS: usize = 5;
const SWAPS: usize = 200;
/// Beyond this many, a greedy cover is about as good as swapping, and far quicker.
const MOST_SWAPPED: usize = 24;
/// Stands for the logarithm of zero. Any gap of half as much is infinite.
const LOG_ZERO: f32 = -4000.0;
/// Where ratios say nothing, costs count from this share of their range below the least.
const SPREAD_OFFSET: f64 = 0.25;

/// At most `k` of `rows` in ascending order, and an eps such that each row c has one of at most
/// (1 + eps) c. Where zeros or negative costs make that infinite, they are spread over the ranges.
pub fn select(rows: &[f64], width: usize, k: usize) -> (Vec<u32>, f64) {
    let count = rows.len() / width;
    if count <= k {
        return ((0..count as u32).collect(), 0.0);
    }
    if rows.iter().all(|&cost| cost >= 0.0) {
        let (chosen, eps) = by_ratio(rows, width, k);
        if eps.is_finite() {
            return (chosen, eps);
        }
    }
    let mut shifted = rows.to_vec();
    for objective in 0..width {
        let column = || rows.iter().skip(objective).step_by(width).copied();
        let (least, most) = (column().fold(f64::MAX, f64::min), column().fold(f64::MIN, f64::max));
        let range = (most - least).max(f64::MIN_POSITIVE);
        let column = shifted.iter_mut().skip(objective).step_by(width);
        column.for_each(|cost| *cost = (*cost - least) / range + SPREAD_OFFSET);
    }
    (by_ratio(&shifted, width, k).0, f64::INFINITY)
}

fn by_ratio(rows: &[f64], width: usize, k: usize) -> (Vec<u32>, f64) {
    if k > MOST_SWAPPED {
        return by_bisection(rows, width, k);
    }
    let mut chosen = Logs::new(rows, width).best(k);
    chosen.sort_unstable();
    chosen.dedup();
    let eps_of = |row: &[f64]| {
        let each = chosen.iter().map(|&i| eps_between(&rows[i as usize * width..][..width], row));
        each.fold(f64::INFINITY, f64::min)
    };
    let eps = rows.chunks_exact(width).map(eps_of).fold(0.0, f64::max);
    (chosen, eps)
}

/// The least eps, rounded up, at which `cost` covers `other`.
pub fn eps_between(cost: &[f64], other: &[f64]) -> f64 {
    let ratio = cost.iter().zip(other).map(|(&a, &b)| if a <= b { 1.0 } else { a / b });
    match ratio.fold(1.0, f64::max) {
        1.0 => 0.0,
        ratio => ratio * (1.0 + 8.0 * f64::EPSILON) - 1.0,
    }
}

fn by_bisection(rows: &[f64], width: usize, k: usize) -> (Vec<u32>, f64) {
    // Floats that are not negative order as their bits do.
    let bits = |eps: f64| rows.iter().map(|cost| (cost.abs() / (1.0 + eps)).to_bits()).collect();
    let exact: Vec<u64> = bits(0.0);
    let (mut failed, mut best, mut eps) = (0.0, (Vec::new(), f64::INFINITY), 0.05);
    while best.1 > 1.04 * failed && (1e-14..1e30).contains(&eps) {
        let chosen = cover((&exact, &bits(eps)), width, &mut |_| true);
        if chosen.len() <= k {
            best = (chosen, eps);
        } else {
            failed = eps;
        }
        eps = match (failed, best.1) {
            (0.0, _) => eps / 4.0,
            (_, f64::INFINITY) => eps * 4.0 * (1.0 + eps),
            (low, high) => (low * high).sqrt(),
        };
    }
    (best.0, (1.0 + best.1) * (1.0 + 8.0 * f64::EPSILON) - 1.0)
}

/// In logarithms a factor is a difference.
struct Logs {
    width: usize,
    values: Vec<f32>,
}

impl Logs {
    fn new(rows: &[f64], width: usize) -> Self {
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

    /// Chooses among a core of the rows, which grows by those that the choice serves worst.
    fn best(&self, k: usize) -> Vec<u32> {
        let mut core: Vec<u32> = (0..self.len()).collect();
        thin(&mut core, CORE);
        let (mut chosen, mut best) = (Vec::new(), (f32::INFINITY, Vec::new()));
        for round in 0..ROUNDS {
            chosen = self.swap(&core, &chosen, k);
            for _ in 0..2 {
                let groups = self.groups(&chosen);
                let gap = groups.iter().map(|group| group.gap).fold(0.0, f32::max);
                if gap < best.0 {
                    best = (gap, chosen.clone());
                }
                // A row covers a group as well as it covers the group's apex.
                chosen = groups.iter().map(|group| self.nearest(&group.apex)).collect();
                core.extend(groups.iter().flat_map(|group| &group.least).chain(&chosen));
            }
            core.sort_unstable();
            core.dedup();
            if round == 0 && self.len() as usize <= CORE {
                break;
            }
        }
        best.1
    }

    /// The rows, grouped by which of `chosen` covers them best.
    fn groups(&self, chosen: &[u32]) -> Vec<Group> {
        let alone =
            |&i: &u32| Group { apex: self.row(i).to_vec(), least: vec![i; self.width], gap: 0.0 };
        let mut groups: Vec<Group> = chosen.iter().map(alone).collect();
        for (i, row) in (0..).zip(self.values.chunks_exact(self.width)) {
            let gaps = chosen.iter().map(|&it| self.gap(it, row)).zip(&mut groups);
            let Some((gap, group)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            group.gap = group.gap.max(gap);
            for ((apex, least), &value) in group.apex.iter_mut().zip(&mut group.least).zip(row) {
                if value < *apex {
                    (*apex, *least) = (value, i);
                }
            }
        }
        groups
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
