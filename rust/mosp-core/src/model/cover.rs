//! A few rows that stand for all.

use super::kd_tree::{KdTree, dominates};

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

    /// The least cost that `cost` is within (1 + eps) of.
    #[inline]
    pub fn least(&self, objective: usize, cost: u64) -> u64 {
        (u128::from(cost) * u128::from(self.0[objective])).div_ceil(Self::ONE.into()) as u64
    }
}

/// Few of `rows`, such that the shadow of one of them weakly dominates each. A row's own does.
/// `go_on` is asked now and then, and once it says no, the rows that are left stand for themselves.
///
/// The least row that is not yet covered gets the shadow that covers most others too. For two
/// objectives that is the smallest cover.
pub fn cover(
    (rows, shadows): (&[u64], &[u64]),
    width: usize,
    go_on: &mut dyn FnMut(usize) -> bool,
) -> Vec<u32> {
    let row = |i: u32| &rows[i as usize * width..][..width];
    let shadow = |i: u32| &shadows[i as usize * width..][..width];
    let by_shadow = KdTree::new(shadows, width);
    // Turned upside down, the rows at or above a shadow are those at or below it.
    let by_row = KdTree::new(&rows.iter().map(|cost| !cost).collect::<Vec<_>>(), width);
    let (mut able, mut near, mut bound) = (Vec::new(), Vec::new(), vec![0; width]);
    let mut shaded_by = |shades: &[u32], found: &mut Vec<u32>| {
        bound.fill(0);
        for &i in shades {
            bound.iter_mut().zip(shadow(i)).for_each(|(bound, cost)| *bound = (!cost).max(*bound));
        }
        by_row.below(&bound, found);
    };
    let mut order: Vec<u32> = (0..(rows.len() / width) as u32).collect();
    order.sort_by_key(|&i| row(i));
    let (mut covers, mut picks, mut hurried) = (vec![0u32; order.len()], Vec::new(), false);
    for next in order {
        if covers[next as usize] > 0 {
            continue;
        } else if hurried {
            picks.push(next);
            continue;
        }
        by_shadow.below(row(next), &mut able);
        // Nothing is left below in the first objective, so the last shadow in it spends it best.
        let last = able.iter().copied().max_by_key(|&i| shadow(i));
        thin(&mut able, TRIED);
        able.extend(last);
        shaded_by(&able, &mut near);
        let mut sample: Vec<u32> =
            near.iter().copied().filter(|&i| covers[i as usize] == 0).collect();
        thin(&mut sample, SAMPLE);
        let gain = |&i: &u32| sample.iter().filter(|&&j| dominates(shadow(i), row(j))).count();
        let pick = able.iter().copied().max_by_key(gain).unwrap_or(next);
        near.iter().for_each(|&i| covers[i as usize] += u32::from(dominates(shadow(pick), row(i))));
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

/// Keeps at most `most` of `items`, evenly spaced.
pub fn thin(items: &mut Vec<u32>, most: usize) {
    let len = items.len();
    if len > most {
        (0..most).for_each(|i| items[i] = items[(2 * i + 1) * len / (2 * most)]);
        items.truncate(most);
    }
}
