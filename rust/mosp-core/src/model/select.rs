//! The k rows that cover a front best: the least factor within which each row has one of them.
//!
//! The choices that are tried for k are the first of those for k + 1, so more rows never cover worse.

use super::centres::Centres;
use super::cover::{Coverer, thin};
use super::error::GoOn;
use super::kd_tree::KdTree;
use super::logs::{LOG_ZERO, Logs};

/// Beyond this many, a greedy cover is about as good as a search, and far quicker. Until it has
/// surely caught up, rows are also added where the cover is worst.
const MOST_SEARCHED: usize = 24;
const MOST_ADDED: usize = 64;
/// Up to so many rows, the very best are sought. More, or a choice that is only brought up to date,
/// give way to those whose gap is below this share of their own.
const HANDFUL: usize = 8;
const CLEARLY_BETTER: f32 = 0.95;
/// Each greedy cover is this much finer than the one before.
const FINER: f64 = 1.04;
/// One in the fixed point of their logarithms.
const ONE: f64 = (1u64 << 49) as f64;
/// Where ratios say nothing, costs count from this share of their range below the least.
const SPREAD_OFFSET: f64 = 0.25;

/// At most `k` of `rows` in ascending order, and an eps such that each row c has one of at most
/// (1 + eps) c. Where zeros or negative costs make that infinite, they are spread over the ranges.
/// Once `go_on` says no, the rows that are still to be chosen are evenly spaced.
pub fn select(rows: &[f64], width: usize, k: usize, go_on: GoOn) -> (Vec<u32>, f64) {
    let count = rows.len() / width;
    if count <= k {
        return ((0..count as u32).collect(), 0.0);
    }
    if rows.iter().all(|&cost| cost >= 0.0) {
        let (chosen, eps) = by_ratio(rows, width, k, go_on);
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
    (by_ratio(&shifted, width, k, go_on).0, f64::INFINITY)
}

/// The same for more than `k` rows that are not negative, at a fraction of the work. It begins with
/// the rows of an `earlier` choice, and gives none if `go_on` says no.
pub fn reselect(
    rows: &[f64],
    (width, k): (usize, usize),
    earlier: Vec<u32>,
    go_on: GoOn,
) -> Option<(Vec<u32>, f64)> {
    if k > MOST_SEARCHED {
        return Some(by_ratio(rows, width, k, go_on));
    }
    let none = Choice::none(rows, width);
    let mut best = none.measure(if earlier.is_empty() { vec![0] } else { earlier }, go_on)?;
    best.fill(k, go_on)?;
    let mut centres = Centres::new(Logs::new(rows, width));
    let other = centres.improve(best.chosen.clone(), (k, CLEARLY_BETTER), go_on)?;
    best.take_if_better(best.measure(other, go_on)?);
    best.fill(k, go_on)?;
    best.chosen.sort_unstable();
    best.chosen.dedup();
    Some((best.chosen, best.eps))
}

fn by_ratio(rows: &[f64], width: usize, k: usize, go_on: GoOn) -> (Vec<u32>, f64) {
    let mut best = Choice::none(rows, width);
    if best.grow(k, go_on).is_none() {
        let mut even: Vec<u32> = (0..(rows.len() / width) as u32).collect();
        thin(&mut even, k - best.chosen.len());
        best.chosen.append(&mut even);
    }
    best.chosen.sort_unstable();
    best.chosen.dedup();
    (best.chosen, best.eps)
}

/// The least eps, rounded up, at which `cost` covers `other`.
pub fn eps_between(cost: &[f64], other: &[f64]) -> f64 {
    let ratio = cost.iter().zip(other).map(|(&a, &b)| if a <= b { 1.0 } else { a / b });
    match ratio.fold(1.0, f64::max) {
        1.0 => 0.0,
        ratio => ratio * (1.0 + 8.0 * f64::EPSILON) - 1.0,
    }
}

/// The least eps, rounded up, at which each of `rows` has one of the `chosen` rows that covers it.
pub fn eps_of(chosen: &[f64], rows: &[f64], width: usize) -> f64 {
    let (rows, places) = (&[chosen, rows].concat(), (0..(chosen.len() / width) as u32).collect());
    let none = Choice::none(rows, width);
    none.measure(places, &mut |_| true).map_or(none.eps, |it| it.eps)
}

struct Choice<'a> {
    rows: &'a [f64],
    width: usize,
    chosen: Vec<u32>,
    eps: f64,
    /// A row that needs all of `eps`.
    worst: u32,
}

impl<'a> Choice<'a> {
    fn none(rows: &'a [f64], width: usize) -> Self {
        Self { rows, width, chosen: Vec::new(), eps: f64::INFINITY, worst: 0 }
    }

    fn grow(&mut self, k: usize, go_on: GoOn) -> Option<()> {
        let mut centres = Centres::new(Logs::new(self.rows, self.width));
        for size in 1..=k.min(MOST_SEARCHED) {
            let share = if size <= HANDFUL { 1.0 } else { CLEARLY_BETTER };
            let other = centres.improve(self.with_worst(), (size, share), go_on)?;
            self.take_if_better(self.measure(other, go_on)?);
            self.fill(size, go_on)?;
        }
        let searched = self.eps;
        self.fill(k.min(MOST_ADDED), go_on)?;
        if k > MOST_SEARCHED { self.refine((searched, k), go_on) } else { Some(()) }
    }

    /// Adds rows where the cover is worst, until there are `size`.
    fn fill(&mut self, size: usize, go_on: GoOn) -> Option<()> {
        while self.chosen.len() < size {
            *self = self.measure(self.with_worst(), go_on)?;
        }
        Some(())
    }

    fn with_worst(&self) -> Vec<u32> {
        [&self.chosen[..], &[self.worst]].concat()
    }

    /// Tries ever finer greedy covers of the logarithms, from `eps` down, until one needs more than
    /// `k` rows.
    fn refine(&mut self, (eps, k): (f64, usize), go_on: GoOn) -> Option<()> {
        let log = |cost: &f64| (cost.abs().ln().max(LOG_ZERO.into()) * ONE) as i64 + (1 << 62);
        let logs: Vec<_> = self.rows.iter().map(|cost| log(cost) as u64).collect();
        let coverer = Coverer::new((&logs, &logs), self.width);
        let mut gap = eps.ln_1p().min(f64::from(-LOG_ZERO) / 2.0);
        while gap * ONE >= 1.0 {
            gap /= FINER;
            let chosen = coverer.cover((gap * ONE) as u64, go_on);
            go_on(0).then_some(())?;
            if chosen.len() > k {
                break;
            }
            let other = self.measure(chosen, go_on)?;
            gap = gap.min(other.eps.ln_1p());
            self.take_if_better(other);
        }
        Some(())
    }

    fn take_if_better(&mut self, other: Self) {
        // Rounding must not break a tie, or the choice would depend on the unit of the costs.
        if other.eps * (1.0 + 1e-9) < self.eps || self.eps.is_infinite() {
            *self = other;
        }
    }

    fn measure(&self, chosen: Vec<u32>, go_on: GoOn) -> Option<Self> {
        let (rows, width) = (self.rows, self.width);
        let cost = |i: u32| &rows[i as usize * width..][..width];
        // Floats that are not negative order as their bits do.
        let bits: Vec<u64> =
            chosen.iter().flat_map(|&i| cost(i)).map(|it| it.abs().to_bits()).collect();
        let (tree, mut bound) = (KdTree::new(&bits, width), vec![0; width]);
        let (count, mut eps, mut worst) = ((rows.len() / width) as u32, 0.0, 0);
        // A sample first, after which few rows are worse than any before.
        for i in (0..count).step_by(count as usize / 256 + 1).chain(0..count) {
            let within = f64::max((1.0 + eps) * (1.0 - 12.0 * f64::EPSILON), 1.0);
            bound.iter_mut().zip(cost(i)).for_each(|(to, it)| *to = (it.abs() * within).to_bits());
            if !tree.covers(&bound) {
                let each = chosen.iter().map(|&it| eps_between(cost(it), cost(i)));
                let least = each.fold(f64::INFINITY, f64::min);
                worst = if least > eps * (1.0 + 1e-9) { i } else { worst };
                eps = eps.max(least);
                if eps.is_infinite() {
                    break;
                }
                go_on(chosen.len()).then_some(())?;
            }
            if i % 64 == 0 && !go_on(64) {
                return None;
            }
        }
        Some(Self { rows, width, chosen, eps, worst })
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::model::keep_nondominated;

    fn fronts() -> impl Strategy<Value = Vec<Vec<u64>>> {
        let rows = (2..5usize).prop_flat_map(|d| vec(vec(0..200u64, d - 1), 2..220));
        rows.prop_map(|rows| {
            let bent =
                |row: &Vec<u64>| [&row[..], &[9000 / (1 + row.iter().sum::<u64>())]].concat();
            let rows: Vec<_> = rows.iter().map(bent).collect();
            let mut kept: Vec<_> = rows.iter().collect();
            keep_nondominated(&mut kept, |row| row);
            kept.into_iter().cloned().collect()
        })
    }

    /// The least eps of any `k` more of `rows`, given the eps that each row `needs` so far.
    fn best_of_all(rows: &[&[f64]], first: usize, k: usize, needs: &[f64]) -> f64 {
        if k == 0 {
            return needs.iter().copied().fold(0.0, f64::max);
        }
        let with = |i: usize| {
            let each = rows.iter().zip(needs).map(|(row, it)| it.min(eps_between(rows[i], row)));
            best_of_all(rows, i + 1, k - 1, &each.collect::<Vec<_>>())
        };
        (first..rows.len()).map(with).fold(f64::INFINITY, f64::min)
    }

    proptest! {
        #![proptest_config(crate::tests::seeded(12))]

        #[test]
        fn a_handful_of_rows_are_the_best_of_all(front in fronts(), k in 1..=5usize) {
            let (width, count) = (front[0].len(), [220, 120, 40, 24, 18][k - 1]);
            let rows: Vec<f64> = front.concat().iter().map(|&cost| cost as f64).collect();
            let rows: Vec<_> = rows.chunks(width).take(count).collect();
            let eps = select(&rows.concat(), width, k, &mut |_| true).1;
            let best = best_of_all(&rows, 0, k.min(rows.len()), &vec![f64::INFINITY; rows.len()]);
            assert!(eps >= best && eps <= best * 1.0001, "{eps} for {best}");
        }

        #[test]
        fn more_rows_never_cover_worse(front in fronts(), asks in 0..400usize) {
            let (width, mut before) = (front[0].len(), f64::INFINITY);
            let rows: Vec<f64> = front.concat().iter().map(|&cost| cost as f64).collect();
            let factor = |chosen: &[u32]| {
                let cost = |&i: &u32| &rows[i as usize * width..][..width];
                let least = |row| chosen.iter().map(|i| eps_between(cost(i), row)).reduce(f64::min);
                rows.chunks(width).filter_map(least).fold(0.0, f64::max)
            };
            for k in [1, 2, 3, 4, 23, 24, 25, 26, 27, 64, 65, 66] {
                let (chosen, eps) = select(&rows, width, k, &mut |_| true);
                assert!(chosen.len() <= k && eps <= before && eps == factor(&chosen));
                before = eps;
            }
            let mut left = asks;
            let (chosen, eps) = select(&rows, width, 30, &mut |_| {
                left = left.saturating_sub(1);
                left > 0
            });
            assert!((1..=30).contains(&chosen.len()) && factor(&chosen) <= eps);
        }
    }
}
