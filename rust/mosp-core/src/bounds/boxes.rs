//! A tree that finds, among the profiles of many upper bounds, one that a label's is within.

use super::quantised::{Profile, SEEN};
use crate::model::bytes;
use crate::sets::Scan;

const FAN: usize = 4;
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

/// Level 0 has the leaves, and each box of a level holds one run of the level before.
#[derive(Default)]
pub struct Boxes {
    levels: Vec<Vec<Siblings>>,
}

impl Boxes {
    pub fn new(mut boxes: Vec<Profile>, lanes: usize) -> Self {
        assert!(boxes.len() <= MAX_BOXES);
        let mut order: Vec<(u16, u32)> = (0..boxes.len() as u32).map(|i| (0, i)).collect();
        arrange(&mut order, &boxes, lanes.min(SEEN));
        boxes = order.iter().map(|&(_, i)| boxes[i as usize]).collect();
        let mut levels = Vec::new();
        while !boxes.is_empty() && levels.last().is_none_or(|top: &Vec<_>| top.len() > 1) {
            // A short run is filled with its last box, which leads to no run of its own.
            let filled =
                |run: &[Profile]| Siblings(std::array::from_fn(|i| run[i.min(run.len() - 1)]));
            levels.push(boxes.chunks(FAN).map(filled).collect());
            let hull = |run: &[Profile]| {
                run.iter().fold([0; _], |a: Profile, b| std::array::from_fn(|k| a[k].max(b[k])))
            };
            boxes = boxes.chunks(FAN).map(hull).collect();
        }
        Self { levels }
    }

    /// A hint for the next search if a leaf holds `profile`. Any `hint` will do.
    #[inline(always)]
    pub fn find(&self, scan: impl Scan, profile: &Profile, hint: u16) -> Option<u16> {
        if let Some(run) = self.levels.first()?.get(usize::from(hint))
            && run.holding(scan, profile) != 0
        {
            return Some(hint);
        }
        // For each level on the way down, the boxes of its run that are still to be tried.
        let (mut untried, mut level, mut run) = ([0; MAX_DEPTH], self.levels.len() - 1, 0);
        loop {
            let holding = match self.levels[level].get(run) {
                Some(siblings) => siblings.holding(scan, profile),
                None => 0,
            };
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
