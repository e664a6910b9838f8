//! The weighted sums of a query. The ideal point bounds each objective on its own, and these bound
//! how small several can be together. Each also gives every node a real way on to the target.

use std::array::from_fn;

use super::quantised::{
    FAR, GROUP_SIZE, MAX_GROUPS, Profile, Quantised, SEEN, Scale, TIER_SIZE, TIERS,
};
use super::sweep::{Group, Incoming};
use super::weightings::Weighting;
use crate::model::{Isa, NONE, Region, Stop, bytes, reserve};
use crate::runtime::Monitor;
use crate::sets::{Lane, Rest, Scan, Vector, prefetch};

/// More than the rounding of an arc's costs, their products and their sum can add.
const MARGIN: f32 = 1.0 - 16.0 * f32::EPSILON;

/// The sums that share a profile.
#[derive(Default)]
struct Tier {
    /// By lane, in fractions of 2^16.
    weights: [Profile; SEEN],
    /// By node, at most the sums of any path to the target.
    least: Vec<Profile>,
}

pub struct Sums<'a> {
    pub region: &'a Region,
    pub scale: Scale,
    pub weightings: Vec<Weighting>,
    /// How often the last group had to scan each node.
    pub scans: f64,
    pub isa: Isa,
    tiers: [Tier; TIERS],
    /// By group and rank. Once `least` has its sums, the bits in their place number `completions`.
    rests: Vec<Vec<Rest>>,
    /// The costs of the ways on that have been followed. The first is the target's.
    completions: Vec<u64>,
    incoming: Option<Incoming>,
    /// No more sums are to be added.
    pub given_up: bool,
    trail: Vec<(u32, u32)>,
}

impl<'a> Sums<'a> {
    pub fn new(region: &'a Region, isa: Isa) -> Self {
        let mut tiers: [Tier; TIERS] = Default::default();
        tiers[0].weights = from_fn(|lane| from_fn(|k| if k == lane { u16::MAX } else { 0 }));
        let (weightings, rests, incoming, given_up, trail) = Default::default();
        let (scale, completions) = (Scale::new(&region.range.extent), vec![0; region.lanes()]);
        Self {
            region,
            scale,
            weightings,
            scans: 1.0,
            isa,
            tiers,
            rests,
            completions,
            incoming,
            given_up,
            trail,
        }
    }

    pub fn groups(&self) -> usize {
        self.rests.len()
    }

    /// The number of sums.
    pub fn len(&self) -> u32 {
        (self.groups() * GROUP_SIZE) as u32
    }

    pub fn can_grow(&self) -> bool {
        !self.given_up && self.groups() < MAX_GROUPS
    }

    /// A cost in units of the extent. The lanes that the sums do not see are infinite.
    pub fn in_extents(&self, cost: &[u64]) -> Weighting {
        from_fn(|i| {
            cost.get(i)
                .map_or(f32::INFINITY, |&cost| cost as f32 / self.region.range.extent[i] as f32)
        })
    }

    /// Adds a group of sums, if it can be had.
    pub fn add(&mut self, weightings: &[Weighting], monitor: &mut Monitor) -> Result<(), Stop> {
        match monitor.holding(self.bytes(), |monitor| self.try_to_add(weightings, monitor)) {
            Ok(()) => self.weightings.extend(weightings),
            // Sums only save work, so the search gets their room before it gives up.
            Err(Stop::Memory) => self.given_up = true,
            Err(stop) => return Err(stop),
        }
        if !self.can_grow() {
            self.incoming.iter_mut().for_each(Incoming::retire);
        }
        Ok(())
    }

    fn try_to_add(&mut self, weightings: &[Weighting], monitor: &mut Monitor) -> Result<(), Stop> {
        let (region, scale) = (self.region, self.scale);
        // Half the room is left for the search.
        monitor.fits(2 * region.nodes() * (size_of::<Profile>() + size_of::<Rest>()))?;
        let incoming = match &mut self.incoming {
            Some(incoming) => incoming,
            none => none.insert(Incoming::new(region, scale.lanes, monitor)?),
        };
        let fractions = |weighting: &Weighting| -> Quantised {
            let per_quantum =
                |i: usize| weighting[i] / (region.range.extent[i] as f32 * scale.factor(i));
            let total: f32 = (0..scale.lanes).map(per_quantum).sum();
            from_fn(
                |i| if i < scale.lanes { (65_000.0 * per_quantum(i) / total) as u16 } else { 0 },
            )
        };
        let group: Group<Quantised> = from_fn(|k| fractions(&weightings[k]));
        let per_unit =
            |i: usize, k: usize| f32::from(group[k][i]) / 65_536.0 * scale.factor(i) * MARGIN;
        let weights: [Group<f32>; SEEN] = from_fn(|i| from_fn(|k| per_unit(i, k)));
        let (mut rests, scans) = incoming.rests(&weights, self.isa, monitor)?;
        let first = SEEN + self.rests.len() * GROUP_SIZE;
        let (tier, first) = (&mut self.tiers[first / TIER_SIZE], first % TIER_SIZE);
        tier.least.resize(region.nodes(), [0; _]);
        for (least, &rank) in tier.least.iter_mut().zip(&incoming.ranks) {
            let sums = std::mem::take(&mut rests[rank as usize].least);
            least[first..][..GROUP_SIZE].copy_from_slice(&sums.map(|sum| sum as u16));
        }
        for (lane, weights) in tier.weights.iter_mut().enumerate() {
            weights[first..][..GROUP_SIZE].copy_from_slice(&group.map(|sum| sum[lane]));
        }
        self.rests.push(rests);
        self.scans = scans;
        Ok(())
    }

    pub fn tiers(&self) -> usize {
        (SEEN + self.len() as usize).div_ceil(TIER_SIZE)
    }

    /// At most the profile of any path that goes on from a label.
    #[inline(always)]
    pub fn lower<C: Vector, S: Scan>(&self, scan: S, (tier, node): (usize, u32), f: &C) -> Profile {
        let Tier { weights, least } = &self.tiers[tier];
        let mut profile = least[node as usize];
        for (lane, cost) in f.lanes().iter().enumerate().take(SEEN.min(S::OBJECTIVES)) {
            scan.weigh(&mut profile, &weights[lane], self.scale.down(lane, cost.widen()));
        }
        profile
    }

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        self.tiers[0].least.get(node as usize).into_iter().for_each(prefetch);
    }

    /// At least the profile of any cost that is strictly below `upper_bound`.
    pub fn upper(&self, tier: usize, upper_bound: &Quantised) -> Profile {
        let mut sums = [0u32; TIER_SIZE];
        for (lane, weights) in self.tiers[tier].weights.iter().enumerate().take(self.scale.lanes) {
            let quantised = self.scale.below(lane, upper_bound[lane]);
            for (sum, &weight) in sums.iter_mut().zip(weights) {
                let infinite = if quantised == FAR && weight > 0 { u32::MAX } else { 0 };
                *sum = sum.saturating_add((u32::from(weight) * u32::from(quantised)) | infinite);
            }
        }
        sums.map(|sum| (sum >> 16) as u16)
    }

    #[inline(always)]
    fn rest(&mut self, node: u32, sum: u32) -> (&mut f32, u32) {
        let rank = self.incoming.as_ref().expect("there are sums").ranks[node as usize];
        let rest = &mut self.rests[sum as usize / GROUP_SIZE][rank as usize];
        (&mut rest.least[sum as usize % GROUP_SIZE], rest.next[sum as usize % GROUP_SIZE])
    }

    /// The arc by which the shortest way under `sum` leaves `node`, or `NONE`.
    pub fn next(&mut self, node: u32, sum: u32) -> u32 {
        self.rest(node, sum).1
    }

    /// The cost of that way, if the node has one.
    pub fn completion(&mut self, mut node: u32, sum: u32) -> Option<&[u64]> {
        let (region, width) = (self.region, self.region.lanes());
        self.trail.clear();
        let mut known = loop {
            match self.rest(node, sum) {
                (known, _) if known.to_bits() != 0 || node == region.target => {
                    break known.to_bits();
                }
                (_, NONE) => return None,
                (_, arc) => {
                    self.trail.push((std::mem::replace(&mut node, region.reached(arc)), arc))
                }
            }
        };
        reserve(&mut self.completions, self.trail.len() * width);
        while let Some((node, arc)) = self.trail.pop() {
            for (lane, cost) in region.costs.get(arc as usize).enumerate() {
                self.completions
                    .push(cost.saturating_add(self.completions[known as usize * width + lane]));
            }
            known = (self.completions.len() / width - 1) as u32;
            *self.rest(node, sum).0 = f32::from_bits(known);
        }
        Some(&self.completions[known as usize * width..][..width])
    }

    pub fn bytes(&self) -> usize {
        let rests: usize = self.rests.iter().map(bytes).sum();
        let incoming = self.incoming.as_ref().map_or(0, Incoming::bytes);
        let least: usize = self.tiers.iter().map(|tier| bytes(&tier.least)).sum();
        least + rests + bytes(&self.completions) + incoming
    }
}
