//! The logarithms of a front's costs, laid out for comparing one row with all.

use std::ops::Range;

use super::error::GoOn;

/// So many rows are compared at once.
const BLOCK: usize = 1024;
/// Stands for the logarithm of zero. Any gap of half as much is infinite.
pub const LOG_ZERO: f32 = -4000.0;

/// By objective, and then by row.
pub struct Logs(Vec<Vec<f32>>);

impl Logs {
    pub fn new(rows: &[f64], width: usize) -> Self {
        let column = |objective: usize| {
            // Taken from the first row, the logarithms of near costs keep their digits.
            let first = if rows[objective] > 0.0 { rows[objective] } else { 1.0 };
            let log = |cost: &f64| ((cost / first).ln() as f32).max(LOG_ZERO);
            rows.iter().skip(objective).step_by(width).map(log).collect()
        };
        Self((0..width).map(column).collect())
    }

    pub fn len(&self) -> usize {
        self.0[0].len()
    }

    pub fn part(&self, rows: &[u32]) -> Self {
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

    /// The same for one row that covers one other.
    pub fn gap(&self, row: u32, other: u32) -> f32 {
        self.0.iter().map(|it| it[row as usize] - it[other as usize]).fold(0.0, f32::max)
    }

    /// For each of `rows`, a bit set of the rows that cover it at a gap below `bar`.
    pub fn able(&self, rows: &[u32], bar: f32) -> Vec<u64> {
        let (mut sets, mut gaps) = (Vec::new(), vec![0.0; self.len()]);
        for &row in rows {
            self.gaps(|_| row as usize, -1.0, 0..self.len(), &mut gaps);
            sets.extend(gaps.chunks(64).map(|gaps| {
                gaps.iter().rev().fold(0, |bits, &gap| bits << 1 | u64::from(gap < bar))
            }));
        }
        sets
    }

    /// For each objective, the one of `rows` that is least in it.
    pub fn least(&self, rows: impl Iterator<Item = u32> + Clone) -> Vec<u32> {
        let least =
            |of: &Vec<f32>| rows.clone().min_by(|&a, &b| of[a as usize].total_cmp(&of[b as usize]));
        self.0.iter().filter_map(least).collect()
    }

    /// The row that best covers the apex of the rows that are `least` in each objective.
    pub fn nearest(&self, least: &[u32], go_on: GoOn) -> Option<u32> {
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
    pub fn groups(&self, chosen: &[u32], go_on: GoOn) -> Option<(Vec<Vec<u32>>, f32)> {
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
