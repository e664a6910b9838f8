//! A local search for the few rows that cover a front best. In logarithms a factor is a difference.

use std::ops::Range;

use super::cover::thin;

/// The last rows that have proved to matter, which swaps are always made among.
const CRITICAL: usize = 200;
/// The rounds for each size, of which all but the first are for few rows only.
const ROUNDS: usize = 5;
const FEW: usize = 12;
/// So many rows are compared at once.
const BLOCK: usize = 1024;
/// Stands for the logarithm of zero. Any gap of half as much is infinite.
pub const LOG_ZERO: f32 = -4000.0;

pub type GoOn<'a> = &'a mut dyn FnMut(usize) -> bool;

pub struct Swaps {
    all: Logs,
    /// The other rows that swaps are made among, and the swaps of a round.
    effort: usize,
    /// Rows that a choice has served worst, or that have served a group best. The newest are last.
    critical: Vec<u32>,
}

impl Swaps {
    pub fn new(rows: &[f64], width: usize, effort: usize) -> Self {
        let column = |objective: usize| {
            // Taken from the first row, the logarithms of near costs keep their digits.
            let first = if rows[objective] > 0.0 { rows[objective] } else { 1.0 };
            let log = |cost: &f64| ((cost / first).ln() as f32).max(LOG_ZERO);
            rows.iter().skip(objective).step_by(width).map(log).collect()
        };
        Self { all: Logs((0..width).map(column).collect()), effort, critical: Vec::new() }
    }

    /// `k` rows that are likely to cover better than `start`.
    pub fn improve(&mut self, start: &[u32], k: usize, go_on: GoOn) -> Option<Vec<u32>> {
        let (mut chosen, mut best) = (start.to_vec(), (f32::INFINITY, Vec::new()));
        let whole = self.all.len() <= self.effort;
        if k == 1 {
            // One row covers all as well as it covers their apex.
            let (groups, _) = self.all.groups(start, go_on)?;
            return Some(vec![self.all.nearest(&groups[0], go_on)?]);
        }
        if self.critical.is_empty() {
            chosen = self.centre(chosen, &mut best, go_on)?;
        }
        let mut failures = 0;
        for _ in 0..if whole || k > FEW { 1 } else { ROUNDS } {
            let before = best.0;
            let mut core: Vec<u32> = (0..self.all.len() as u32).collect();
            thin(&mut core, self.effort);
            core.extend(self.critical.iter().rev().take(CRITICAL).chain(&chosen));
            core.sort_unstable();
            core.dedup();
            let start = chosen.iter().filter_map(|i| core.binary_search(i).ok()).collect();
            let swapped = swap(&self.all.part(&core), start, (k, self.effort));
            go_on(core.len() * core.len()).then_some(())?;
            chosen =
                self.centre(swapped.into_iter().map(|i| core[i]).collect(), &mut best, go_on)?;
            failures += usize::from(best.0 >= before);
            if failures == 2 {
                break;
            }
        }
        Some(best.1)
    }

    /// Twice moves each of `chosen` to the centre of the rows that it serves, and notes the `best`.
    fn centre(
        &mut self,
        mut chosen: Vec<u32>,
        best: &mut (f32, Vec<u32>),
        go_on: GoOn,
    ) -> Option<Vec<u32>> {
        for _ in 0..2 {
            let (groups, gap) = self.all.groups(&chosen, go_on)?;
            if gap < best.0 {
                *best = (gap, chosen.clone());
            }
            // A row covers a group as well as it covers the group's apex.
            let centres = groups.iter().map(|least| self.all.nearest(least, go_on));
            chosen = centres.collect::<Option<_>>()?;
            for &row in groups.iter().flatten().chain(&chosen) {
                self.critical.retain(|&other| other != row);
                self.critical.push(row);
            }
        }
        Some(chosen)
    }
}

/// By objective, and then by row.
struct Logs(Vec<Vec<f32>>);

impl Logs {
    fn len(&self) -> usize {
        self.0[0].len()
    }

    fn part(&self, rows: &[u32]) -> Self {
        Self(self.0.iter().map(|it| rows.iter().map(|&i| it[i as usize]).collect()).collect())
    }

    fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).step_by(BLOCK).map(|first| first..self.len().min(first + BLOCK))
    }

    /// The logarithm of the factor at which a point covers each of `rows`, or if `sign` is -1, at
    /// which each covers it. In each objective it has the value of the row that `point` names.
    fn gaps(&self, point: impl Fn(usize) -> usize, sign: f32, rows: Range<usize>, out: &mut [f32]) {
        out.fill(0.0);
        for (objective, column) in self.0.iter().enumerate() {
            let own = column[point(objective)];
            for (most, other) in out.iter_mut().zip(&column[rows.clone()]) {
                let gap = sign * (own - other);
                *most = if gap > *most { gap } else { *most };
            }
        }
    }

    /// The row that best covers the apex of the rows that are `least` in each objective.
    fn nearest(&self, least: &[u32], go_on: GoOn) -> Option<u32> {
        let (mut gaps, mut best) = ([0.0; BLOCK], (f32::INFINITY, 0));
        for rows in self.blocks() {
            let gaps = &mut gaps[..rows.len()];
            self.gaps(|objective| least[objective] as usize, -1.0, rows.clone(), gaps);
            if gaps.iter().fold(false, |any, &gap| any | (gap < best.0)) {
                best =
                    gaps.iter().copied().zip(rows).fold(best, |a, b| if b.0 < a.0 { b } else { a });
            }
            go_on(gaps.len() / 16).then_some(())?;
        }
        Some(best.1 as u32)
    }

    /// Groups the rows by which of `chosen` covers them best. Returns for each group the row that
    /// is least in each objective, and the widest gap of all.
    fn groups(&self, chosen: &[u32], go_on: GoOn) -> Option<(Vec<Vec<u32>>, f32)> {
        let mut groups: Vec<Vec<u32>> = chosen.iter().map(|&i| vec![i; self.0.len()]).collect();
        let (mut gaps, mut widest) = ([0.0; BLOCK], 0.0);
        for rows in self.blocks() {
            let (gaps, mut least, mut owners) =
                (&mut gaps[..rows.len()], [f32::MAX; BLOCK], [0; BLOCK]);
            for (group, &i) in (0u32..).zip(chosen) {
                self.gaps(|_| i as usize, 1.0, rows.clone(), gaps);
                for ((least, owner), &gap) in least.iter_mut().zip(&mut owners).zip(&*gaps) {
                    let nearer = gap < *least;
                    *owner = if nearer { group } else { *owner };
                    *least = if nearer { gap } else { *least };
                }
            }
            widest = least[..rows.len()].iter().copied().fold(widest, f32::max);
            for (row, owner) in rows.zip(owners) {
                for (least, column) in groups[owner as usize].iter_mut().zip(&self.0) {
                    if column[row] < column[*least as usize] {
                        *least = row as u32;
                    }
                }
            }
            go_on(gaps.len()).then_some(())?;
        }
        Some((groups, widest))
    }
}

/// Looks for `k` rows that cover `core` within a bar, which is lowered each time that they do. A row
/// that stays uncovered gains weight until it is worth a swap.
fn swap(core: &Logs, mut chosen: Vec<usize>, (k, swaps): (usize, usize)) -> Vec<usize> {
    let n = core.len();
    let [from, to] = [1.0, -1.0].map(|sign| {
        let mut gaps = vec![0.0; n * n];
        gaps.chunks_mut(n).enumerate().for_each(|(i, out)| core.gaps(|_| i, sign, 0..n, out));
        gaps
    });
    let (from, to) = (|i: usize| &from[i * n..][..n], |row: usize| &to[row * n..][..n]);
    let least = |chosen: &[usize], row| chosen.iter().map(|&i| to(row)[i]).fold(f32::MAX, f32::min);
    let count = |covers: &mut [i32], i: usize, bar: f32, change: i32| {
        covers
            .iter_mut()
            .zip(from(i))
            .for_each(|(it, &gap)| *it += if gap < bar { change } else { 0 });
    };
    // By row, how many of the chosen cover it.
    let (mut covers, mut weights, mut gains) = (vec![1; n], vec![1i32; n], vec![0; n]);
    let (mut bar, mut best, mut newest) = (f32::MAX, chosen.clone(), usize::MAX);
    for _ in 0..swaps.min(8 * n) {
        if !covers.contains(&0) {
            (bar, best) =
                ((0..n).map(|row| least(&chosen, row)).fold(0.0, f32::max), chosen.clone());
            covers.fill(0);
            chosen.iter().for_each(|&i| count(&mut covers, i, bar, 1));
        }
        let mut dropped = usize::MAX;
        if chosen.len() >= k {
            let loss = |&at: &usize| -> i32 {
                let rows = from(chosen[at]).iter().zip(&covers).zip(&weights);
                rows.map(|((&gap, &it), &weight)| if (gap < bar) & (it == 1) { weight } else { 0 })
                    .sum()
            };
            let others = (0..chosen.len()).filter(|&at| k == 1 || chosen[at] != newest);
            dropped = chosen.swap_remove(others.min_by_key(loss).unwrap_or(0));
            count(&mut covers, dropped, bar, -1);
        }
        gains.fill(0);
        for (row, &weight) in weights.iter().enumerate().filter(|&(row, _)| covers[row] == 0) {
            for (gain, &gap) in gains.iter_mut().zip(to(row)) {
                *gain += if gap < bar { weight } else { 0 };
            }
        }
        // The newcomer covers the row that has waited longest, or the same two would swap for ever.
        let waiting = (0..n).filter(|&row| covers[row] == 0).max_by_key(|&row| weights[row]);
        let able = (0..n).filter(|&i| i != dropped && waiting.is_none_or(|row| to(row)[i] < bar));
        newest = able.max_by_key(|&i| gains[i]).unwrap_or(dropped.min(n - 1));
        chosen.push(newest);
        count(&mut covers, newest, bar, 1);
        weights.iter_mut().zip(&covers).for_each(|(weight, &it)| *weight += i32::from(it == 0));
    }
    // Rows that the bar did not need go where the cover is worst.
    while best.len() < k {
        best.extend((0..n).max_by(|&a, &b| least(&best, a).total_cmp(&least(&best, b))));
    }
    best
}
