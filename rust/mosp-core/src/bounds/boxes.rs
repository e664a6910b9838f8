//! A tree that finds, among the profiles of many upper bounds, one that a label's is within.

use std::array::from_fn;

use super::quantised::{Profile, SEEN};
use crate::model::bytes;
use crate::sets::Scan;

const FAN: usize = 8;
/// A hint is 16 bits, and names a run of `FAN` leaves.
pub const MAX_BOXES: usize = FAN << 16;
const MAX_DEPTH: usize = 10;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Siblings([Profile; FAN]);

impl Siblings {
    /// A bit for each that `profile` is within.
    #[inline(always)]
    fn holding(&self, scan: impl Scan, profile: &Profile) -> u32 {
        let mut bits = 0;
        for (i, upper) in self.0.iter().enumerate() {
            bits |= u32::from(scan.within(profile, upper)) << i;
        }
        bits
    }
}

/// A bit for each box of `run` that holds the profiles of all tiers.
#[inline(always)]
fn holding(scan: impl Scan, level: &[Siblings], run: usize, (first, later): Profiles) -> u32 {
    let Some([own, others @ ..]) = level.get(run * (later.len() + 1)..) else { return 0 };
    let mut bits = own.holding(scan, first);
    for (siblings, profile) in others.iter().zip(later) {
        if bits == 0 {
            break;
        }
        bits &= siblings.holding(scan, profile);
    }
    bits
}

/// Those of the first tier, and of the others.
type Profiles<'a> = (&'a Profile, &'a [Profile]);

pub struct Boxes {
    /// Level 0 has the leaves, and each box of a level holds one run of the level before. A run has
    /// its tiers side by side.
    levels: Vec<Vec<Siblings>>,
    pub tiers: usize,
}

impl Boxes {
    /// Each of `boxes` is one profile for each tier.
    pub fn new(boxes: &[Profile], (lanes, tiers): (usize, usize)) -> Self {
        assert!(boxes.len() <= MAX_BOXES * tiers);
        let mut order: Vec<_> = (0..boxes.len() as u32).step_by(tiers).map(|i| (0, i)).collect();
        arrange(&mut order, boxes, lanes.min(SEEN));
        let sorted = order.iter().flat_map(|&(_, i)| &boxes[i as usize..][..tiers]);
        let (mut boxes, mut levels): (Vec<Profile>, Vec<Vec<_>>) =
            (sorted.copied().collect(), vec![]);
        while !boxes.is_empty() && levels.last().is_none_or(|top| top.len() > tiers) {
            // A short run is filled with its last box, which leads to no run of its own.
            let filled = |run: &[Profile], tier: usize| {
                Siblings(from_fn(|i| run[(i * tiers).min(run.len() - tiers) + tier]))
            };
            let runs = boxes.chunks(FAN * tiers);
            let level: Vec<_> =
                runs.flat_map(|run| (0..tiers).map(move |it| filled(run, it))).collect();
            let hull =
                |run: &Siblings| from_fn(|k| run.0.iter().fold(0, |most, it| it[k].max(most)));
            boxes = level.iter().map(hull).collect();
            levels.push(level);
        }
        Self { levels, tiers }
    }

    /// A hint for the next search if a leaf holds the `profiles`. Any `hint` will do.
    #[inline(always)]
    pub fn find(&self, scan: impl Scan, profiles: Profiles, hint: u16) -> Option<u16> {
        if holding(scan, self.levels.first()?, hint.into(), profiles) != 0 {
            return Some(hint);
        }
        // For each level on the way down, the boxes of its run that are still to be tried.
        let (mut untried, mut level, mut run) = ([0; MAX_DEPTH], self.levels.len() - 1, 0);
        loop {
            let holding = holding(scan, &self.levels[level], run, profiles);
            if level == 0 && holding != 0 {
                return Some(run as u16);
            }
            untried[level] = holding;
            while untried[level] == 0 {
                (level, run) = (level + 1, run / FAN);
                if level == self.levels.len() {
                    return None;
                }
            }
            run = run * FAN + untried[level].trailing_zeros() as usize;
            untried[level] &= untried[level] - 1;
            level -= 1;
        }
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().map(bytes).sum()
    }
}

/// Puts neighbours in the same runs, by splitting across the widest lane.
fn arrange(order: &mut [(u16, u32)], boxes: &[Profile], lanes: usize) {
    if order.len() <= FAN {
        return;
    }
    let sample = || order.iter().step_by(order.len() / 16 + 1).map(|&(_, i)| &boxes[i as usize]);
    let width = |lane: &usize| {
        let values = || sample().map(|upper| upper[*lane]);
        values().max().unwrap_or(0) - values().min().unwrap_or(0)
    };
    let lane = (0..lanes).max_by_key(width).unwrap_or(0);
    order.iter_mut().for_each(|(key, i)| *key = boxes[*i as usize][lane]);
    let middle = order.len().next_power_of_two() / 2;
    order.select_nth_unstable(middle);
    arrange(&mut order[..middle], boxes, lanes);
    arrange(&mut order[middle..], boxes, lanes);
}
