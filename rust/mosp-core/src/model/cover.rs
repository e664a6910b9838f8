//! A few rows that stand for all.

use super::error::GoOn;
use super::kd_tree::KdTree;

/// Of the rows that would cover the next one, this many are tried, each on this many others.
const TRIED: usize = 48;
const SAMPLE: usize = 192;

/// 1 / (1 + eps) for each objective, in fixed point and rounded up, so that a bound holds exactly.
#[derive(Clone, Default)]
pub struct Shade(Vec<u64>);

impl Shade {
    const ONE: u64 = 1 << 62;

    pub fn new(eps: impl IntoIterator<Item = f64>) -> Self {
        // The margin is for whoever checks the bound in floats.
        let factor = |eps: f64| Self::ONE.min((Self::ONE as f64 / (1.0 + eps)) as u64 + (1 << 13));
        Self(eps.into_iter().map(factor).collect())
    }

    /// In fractions of 2^`bits`, rounded up.
    pub fn factor(&self, objective: usize, bits: u32) -> u64 {
        self.0[objective].div_ceil(Self::ONE >> bits)
    }

    /// The least cost that `cost` is within (1 + eps) of.
    #[inline]
    pub fn least(&self, objective: usize, cost: u64) -> u64 {
        (u128::from(cost) * u128::from(self.0[objective])).div_ceil(Self::ONE.into()) as u64
    }
}

/// Finds few of `rows`, such that the floor of one of them weakly dominates each. A floor is the
/// least cost that a row covers.
pub struct Coverer<'a> {
    rows: &'a [u64],
    floors: &'a [u64],
    width: usize,
    by_floor: KdTree,
    /// Turned upside down, the rows at or above a floor are those at or below it.
    by_row: KdTree,
    order: Vec<u32>,
}

impl<'a> Coverer<'a> {
    pub fn new((rows, floors): (&'a [u64], &'a [u64]), width: usize) -> Self {
        let by_row = KdTree::new(&rows.iter().map(|cost| !cost).collect::<Vec<_>>(), width);
        let mut order: Vec<u32> = (0..(rows.len() / width) as u32).collect();
        order.sort_by_key(|&i| &rows[i as usize * width..][..width]);
        Self { rows, floors, width, by_floor: KdTree::new(floors, width), by_row, order }
    }

    /// The cover in which each floor is lower by `slack`, which none is below. `go_on` is asked now
    /// and then, and once it says no, the rows that are left stand for themselves.
    ///
    /// The least row that is not yet covered gets the floor that covers most others too. For two
    /// objectives that is the smallest cover.
    pub fn cover(&self, slack: u64, go_on: GoOn) -> Vec<u32> {
        let width = self.width;
        let row = |i: u32| &self.rows[i as usize * width..][..width];
        let floor = |i: u32| &self.floors[i as usize * width..][..width];
        let shades = |i: u32, j: u32| {
            floor(i).iter().zip(row(j)).fold(true, |all, (a, b)| all & (a - slack <= *b))
        };
        let (mut able, mut near, mut bound) = (Vec::new(), Vec::new(), vec![0; width]);
        let mut shaded_by = |shades: &[u32], found: &mut Vec<u32>| {
            bound.fill(0);
            for &i in shades {
                let lower =
                    |(bound, cost): (&mut u64, &u64)| *bound = (!(cost - slack)).max(*bound);
                bound.iter_mut().zip(floor(i)).for_each(lower);
            }
            self.by_row.below(&bound, found);
        };
        let (mut covers, mut picks, mut hurried) = (vec![0u32; self.order.len()], vec![], false);
        for &next in &self.order {
            if covers[next as usize] > 0 {
                continue;
            } else if hurried {
                picks.push(next);
                continue;
            }
            let raised: Vec<u64> = row(next).iter().map(|cost| cost + slack).collect();
            self.by_floor.below(&raised, &mut able);
            // Nothing is left below in the first objective, so the last floor in it spends it best.
            let last = able.iter().copied().max_by_key(|&i| floor(i));
            thin(&mut able, TRIED);
            able.extend(last);
            shaded_by(&able, &mut near);
            let mut sample: Vec<u32> =
                near.iter().copied().filter(|&i| covers[i as usize] == 0).collect();
            thin(&mut sample, SAMPLE);
            let gain = |&i: &u32| sample.iter().filter(|&&j| shades(i, j)).count();
            let pick = able.iter().copied().max_by_key(gain).unwrap_or(next);
            near.iter().for_each(|&i| covers[i as usize] += u32::from(shades(pick, i)));
            picks.push(pick);
            hurried = !go_on(near.len() / 4 + able.len() * sample.len() / 16 + 16);
        }
        // Later picks may have covered all that an earlier one was needed for.
        picks.retain(|&pick| {
            hurried = hurried || !go_on(near.len() / 4 + 16);
            hurried || {
                shaded_by(&[pick], &mut near);
                let needed = near.iter().any(|&i| covers[i as usize] == 1);
                near.iter().filter(|_| !needed).for_each(|&i| covers[i as usize] -= 1);
                needed
            }
        });
        picks.sort_unstable();
        picks.dedup();
        picks
    }

    /// Whether no cover has `k` rows, as shown by k + 1 rows of which no floor covers two.
    pub fn needs_more_than(&self, k: usize, go_on: GoOn) -> bool {
        let (mut apart, mut apex) = (Vec::<&[u64]>::new(), Vec::new());
        for &next in &self.order {
            let row = &self.rows[next as usize * self.width..][..self.width];
            let shared = |other: &&[u64]| {
                apex.clear();
                apex.extend(row.iter().zip(*other).map(|(a, b)| *a.min(b)));
                self.by_floor.covers(&apex) || !go_on(16)
            };
            if !apart.iter().rev().any(shared) {
                apart.push(row);
            }
            if apart.len() > k || !go_on(16) {
                break;
            }
        }
        apart.len() > k
    }
}

/// Keeps at most `most` of `items`, evenly spaced.
pub fn thin(items: &mut Vec<u32>, most: usize) {
    let len = items.len();
    if len > most {
        (0..most).for_each(|i| items[i] = items[(2 * i + 1) * len / (2 * most)]);
        items.truncate(most);
    }
}
