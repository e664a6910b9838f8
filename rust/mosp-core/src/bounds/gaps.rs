//! What lies between the known paths and the weighted sums: the local upper bounds that no sum rules
//! out. This is the sandwich by which Benson's and the dichotomic method choose their next weights.

use std::array::from_fn;

use super::aim::Aim;
use super::backward_searches::BackwardSearches;
use super::guided::{GuidedSums, Sum, weigh};
use super::known::Known;
use super::quantised::{Quantised, SEEN};
use super::uncovered::Uncovered;
use super::weightings::{Weighting, separating};
use crate::model::{MAX_COST, thin};

/// More than the rounding of floats can take off a sum, as a factor.
const ROUNDING: f64 = 1.0 + 1e-12;

/// A local upper bound that some path may be below.
pub struct Gap {
    /// In whole costs, and as `Known` has it if it is of a cover.
    pub upper_bound: Vec<f64>,
    listed: Option<Quantised>,
    /// The sum that comes nearest to ruling the upper bound out, and the factor by which it fails.
    pub sum: usize,
    pub ratio: f64,
}

impl Gap {
    /// The most that a sum with these `weights` is for a cost below the upper bound.
    pub fn level(&self, weights: &[f64]) -> f64 {
        let most: Vec<f64> = self.upper_bound.iter().map(|it| it.ceil() - 1.0).collect();
        weigh(weights, &most) * ROUNDING
    }

    /// Takes note that no path is below it.
    pub fn close(&self, known: &mut Known) {
        if let Uncovered::List { upper_bounds, .. } = &mut known.uncovered {
            upper_bounds.all.retain(|it| Some(*it) != self.listed);
        }
    }
}

pub struct Gaps {
    /// The widest first.
    open: Vec<Gap>,
    /// Each path's cost times this is in a dominated region.
    pub factor: f64,
}

impl Gaps {
    /// It makes `known` forget the local upper bounds that no path is below.
    pub fn new(known: &mut Known, sums: &[Sum], searches: &BackwardSearches) -> Self {
        let bounded: Vec<_> = searches
            .in_lanes(&searches.problem.max_costs)
            .iter()
            .map(|&it| it < MAX_COST)
            .collect();
        let nearest = |upper_bound: &[f64]| {
            let ratios =
                sums.iter().map(|sum| sum.of(upper_bound) / sum.least.max(1e-100)).enumerate();
            ratios.min_by(|a, b| a.1.total_cmp(&b.1)).expect("each lane is a sum")
        };
        let (mut open, mut factor, top) = (Vec::new(), 1f64, known.range.top());
        let mut is_open = Vec::new();
        for (upper_bound, listed) in upper_bounds(known) {
            let (sum, ratio) = nearest(&upper_bound);
            // A multiple of a cost need not keep within a bound.
            let lifted = |i: usize| {
                if bounded[i] && upper_bound[i] >= top[i] { f64::INFINITY } else { upper_bound[i] }
            };
            factor = factor.max(match bounded.contains(&true) {
                true => nearest(&(0..top.len()).map(lifted).collect::<Vec<_>>()).1,
                false => ratio,
            });
            is_open.push(ratio * ROUNDING > 1.0);
            if ratio * ROUNDING > 1.0 {
                open.push(Gap { upper_bound, listed, sum, ratio });
            }
        }
        if let (Aim::Cover { .. }, Uncovered::List { upper_bounds, .. }) =
            (&known.aim, &mut known.uncovered)
        {
            let mut is_open = is_open.into_iter();
            upper_bounds.all.retain(|_| is_open.next() == Some(true));
        }
        open.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        let factor = if factor < 1e50 { factor * ROUNDING } else { f64::INFINITY };
        Self { open, factor }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// The weights that promise to narrow a wide gap most, and the least sum of a path so far.
    pub fn next_weights(&self, known: &Known, sums: &GuidedSums) -> Option<(Vec<f64>, f64)> {
        let mut best = known.best();
        thin(&mut best, known.tuning.gap_paths as usize);
        let whole = |excess: &[u64]| -> Vec<f64> {
            excess.iter().zip(&known.range.ideal).map(|(&a, &b)| a as f64 + b as f64).collect()
        };
        let costs =
            best.iter().map(|&it| known.cost(it)).chain(known.optima.iter().map(|it| &it[..]));
        let points: Vec<Vec<f64>> = costs.map(whole).collect();
        // Half are the widest, and the others are spread over the rest.
        let tried = known.tuning.gaps_tried as usize;
        let (len, half) = (self.open.len(), tried.div_ceil(2));
        let spread = |at: usize| if at < half { at } else { at.max((at - half) * len / half) };
        let promise = |Gap { upper_bound, ratio, .. }: &Gap| {
            let weights = weights_for(upper_bound, &points);
            let least = points.iter().map(|it| weigh(&weights, it)).fold(f64::INFINITY, f64::min);
            let (now, then) = (ratio.min(1e6), (weigh(&weights, upper_bound) / least).max(1.0));
            let enough = known.tuning.least_gain * (now - 1.0) + 1e-6;
            if least == 0.0 {
                return None;
            } else if now - then > enough {
                return Some(((now - then) / now, (weights, least)));
            }
            // An upper bound in a hollow of the front stays open whatever the weights. But what looks
            // like a hollow may only lack its paths, which the sum would find. Such weights rank last.
            let doubt = least / sums.lower_bound(&weights).max(1e-100) - 1.0;
            (doubt > enough).then_some((-1.0 / doubt, (weights, least)))
        };
        let promises = (0..tried.min(len)).filter_map(|at| promise(&self.open[spread(at)]));
        promises.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// For each, the sum that comes nearest to closing it.
    pub fn sums(&self) -> Vec<usize> {
        self.open.iter().map(|gap| gap.sum).collect()
    }

    /// In groups that have the same sum, each with its widest first.
    pub fn by_sum(&self) -> Vec<Vec<&Gap>> {
        let mut open: Vec<&Gap> = self.open.iter().collect();
        open.sort_by_key(|gap| gap.sum);
        open.chunk_by(|a, b| a.sum == b.sum).map(<[_]>::to_vec).collect()
    }
}

/// Whole costs, one of which each uncovered cost is strictly below in every lane.
fn upper_bounds(known: &Known) -> Vec<(Vec<f64>, Option<Quantised>)> {
    let (ideal, top) = (&known.range.ideal, known.range.top());
    let whole = |lane: usize, excess: f64| (ideal[lane] as f64 + excess).min(top[lane]);
    let lanes = || 0..ideal.len();
    if let (Aim::Cover { .. }, Uncovered::List { upper_bounds, .. }) =
        (&known.aim, &known.uncovered)
    {
        let upper_bound = |it: &Quantised| {
            (lanes().map(|i| whole(i, known.scale.cost(i, it[i]))).collect(), Some(*it))
        };
        return upper_bounds.all.iter().map(upper_bound).collect();
    }
    // Those of one path alone hold for all.
    let stretch = |floor: &[u64]| -> f64 {
        floor.iter().zip(ideal).map(|(&excess, &least)| excess as f64 / (least as f64 + 1e-3)).sum()
    };
    let floors = known.floors.chunks_exact(ideal.len());
    let Some(floor) = floors.min_by(|a, b| stretch(a).total_cmp(&stretch(b))) else {
        return vec![(top, None)];
    };
    let below = |lane: usize| {
        lanes().map(|i| if i == lane { whole(i, floor[i] as f64) } else { top[i] }).collect()
    };
    lanes().filter(|&lane| floor[lane] > 0).map(|lane| (below(lane), None)).collect()
}

/// The weights under which the least of `points` is the greatest multiple of `upper_bound`.
fn weights_for(upper_bound: &[f64], points: &[Vec<f64>]) -> Vec<f64> {
    let seen = |i: usize| upper_bound.get(i).is_some_and(|it| it.is_finite());
    let ones: Weighting = from_fn(|i| if seen(i) { 1.0 } else { f32::INFINITY });
    let relative = |point: &Vec<f64>| -> Weighting {
        from_fn(|i| if seen(i) { (point[i] / upper_bound[i]).min(1e3) as f32 } else { 0.0 })
    };
    let weighting = separating(&ones, &points.iter().map(relative).collect::<Vec<_>>());
    let weight =
        |i: usize| if i < SEEN && seen(i) { f64::from(weighting[i]) / upper_bound[i] } else { 0.0 };
    (0..upper_bound.len()).map(weight).collect()
}
