//! The rule for float costs, which `docs/python.md` states. An objective is counted in whole steps:
//! exactly where its costs are short decimals, or multiples of one step but for noise, and
//! otherwise so finely that sums within a tolerance can be taken as equal.

use std::borrow::Cow;

use mosp_core::Tolerance;

use super::common_unit::common_unit;
use super::summary::{Summary, median};
use super::{ACCURATE, WHOLE, exact_power, is_accurate, nearest, room, rounded, scale, shortest};

/// The digits of a typical cost that are kept when no step is exact.
const DIGITS: i32 = 14;
/// Sums this many such steps apart are equal: each edge is off by half a step at most.
const TOLERANCE: u64 = 1000;
/// A computed cost below this share of the median is lost in the noise of the others.
pub(super) const NEGLIGIBLE: f64 = 1e-13;
/// A larger cost is not what a difference has left of its terms.
const TINY: f64 = 1e-6;
/// A cost that is off by more than this share may have been meant so.
pub(super) const LAST_BITS: f64 = 4e-13;

/// Costs that are checked at once, with no branch between them.
const BATCH: usize = 256;

/// How much noise a type of float may carry.
#[derive(Clone, Copy)]
pub struct Precision {
    /// A number with no more digits than this was written, not computed.
    pub(super) digits: u32,
    /// Shares of a cost: the noise of a few operations, and of a long computation.
    noise: [f64; 2],
    /// The share of a step that noise may take. More would make any step fit.
    pub(super) play: f64,
    /// See [`Tolerance::shift`].
    shift: u32,
}

impl Precision {
    pub const DOUBLE: Self = Self { digits: 13, noise: [1e-15, 1e-11], play: 1e-4, shift: 41 };
    pub const SINGLE: Self = Self { digits: 6, noise: [1.5e-7, 3e-7], play: 2e-2, shift: 23 };
}

/// What 1 stands for in the integers of an objective: `unit` / 10^`decimals`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub unit: f64,
    pub decimals: i32,
    /// The largest share of its value by which a cost has moved.
    pub drift: f64,
    /// `None` where sums are exact.
    pub tolerance: Option<Tolerance>,
}

impl Step {
    pub fn decimal(decimals: i32) -> Self {
        Self { unit: 1.0, decimals, drift: 0.0, tolerance: None }
    }
}

pub struct Quantised {
    pub costs: Vec<u64>,
    pub step: Step,
    /// Whether the costs are not just those that [`scale`] gives.
    pub computed: bool,
    /// An edge whose cost, though no mere noise, cannot be told from a different one.
    pub blurred: Option<usize>,
}

/// What the rule needs to know of the paths on which costs add up.
#[derive(Clone, Copy)]
pub struct Reach {
    pub nodes: usize,
    /// How many times the cost of the longest path must fit in 63 bits.
    pub headroom: f64,
    /// On a raster, many edges are rounded alike: the most of them that a direct path has.
    pub alike: Option<u64>,
}

/// Counts finite, non-negative `values` in steps, of at most `limit` decimals.
pub fn quantise(
    values: &[f64],
    reach @ Reach { nodes: num_nodes, headroom, .. }: Reach,
    precision: Precision,
    limit: Option<i32>,
) -> Quantised {
    let as_written = || {
        let (costs, decimals) = scale(values, num_nodes, limit);
        Quantised { costs, step: Step::decimal(decimals), computed: false, blurred: None }
    };
    let Some(summary) = Summary::of(values) else { return as_written() };
    let longest = summary.log_longest(num_nodes);
    let room = room(longest + headroom.log10());
    if let Some((costs, decimals)) = written(values, precision.digits, room) {
        let step = Step::decimal(decimals);
        let is_limited = limit.is_some_and(|limit| limit < decimals);
        return if is_limited {
            as_written()
        } else {
            Quantised { costs, step, computed: false, blurred: None }
        };
    }
    let column = Computed::new(values, summary, precision);
    let most =
        room.min(precision.digits as i32 - 1 - column.typical.log10().floor() as i32).min(22);
    let snapped = (0..=most).find_map(|decimals| column.in_decimals(decimals));
    let (costs, step) = snapped
        .or_else(|| column.in_units(longest + headroom.log10()).filter(|_| limit.is_none()))
        .unwrap_or_else(|| column.finely(room, reach));
    if limit.is_some_and(|limit| limit < step.decimals) {
        return as_written();
    }
    let blurred = column.blurred(&step).filter(|_| limit.is_none());
    Quantised { costs, step, computed: true, blurred }
}

/// Costs that are not listed, each of which is computed as a product when it is needed.
pub struct Products {
    /// The least above zero, a typical one, and the largest.
    pub sizes: [f64; 3],
    /// No path costs more.
    pub longest: f64,
    /// The decimals that hold them exactly, if their factors are short decimals.
    pub decimals: Option<i32>,
}

/// The step that [`quantise`] would take, as far as that can be told without the costs.
pub fn step_of_products(
    Products { sizes: [least, typical, largest], longest, decimals }: Products,
    reach: Reach,
    precision: Precision,
    limit: Option<i32>,
) -> Step {
    let room = room(longest.log10() + reach.headroom.log10());
    // A product is rounded more often than a single cost.
    let exact = decimals.filter(|&it| it <= room && largest * 10f64.powi(it + 1) < ACCURATE);
    let step =
        exact.map_or_else(|| fine_step((least, typical), room, reach, precision), Step::decimal);
    limit.filter(|&limit| limit <= step.decimals).map_or(step, Step::decimal)
}

/// The step for costs that none holds exactly.
pub(super) fn fine_step(
    (least, typical): (f64, f64),
    room: i32,
    reach: Reach,
    precision: Precision,
) -> Step {
    let wanted = DIGITS - 1 - typical.log10().floor() as i32;
    let decimals = wanted.min(room);
    let steps = match reach.alike {
        Some(edges) => edges.max(TOLERANCE / 10),
        None if decimals < wanted => (TOLERANCE / 10).min(reach.nodes as u64),
        None => TOLERANCE,
    };
    let drift = (0.5 * 10f64.powi(-decimals) / least).min(1.0);
    let tolerance = Some(Tolerance { steps, shift: precision.shift });
    Step { drift, tolerance, ..Step::decimal(decimals) }
}

pub(super) fn is_short(value: f64, digits: u32) -> bool {
    (value.fract() == 0.0 && value <= 2f64.powi(53)) || shortest(value).0 < 10u64.pow(digits)
}

/// If all are short decimals that `room` decimals hold exactly: their integers, and their decimals.
fn written(values: &[f64], digits: u32, room: i32) -> Option<(Vec<u64>, i32)> {
    let (mut decimals, mut power) = (0, if room < 0 { f64::NAN } else { 1.0 });
    // The integers before this place were counted in fewer decimals, or not accurately.
    let (mut costs, mut stale) = (Vec::with_capacity(values.len()), 0);
    let is_held = |value: f64, power: f64| {
        let product = value * power;
        (value == 0.0) | is_accurate(product) & ((product + WHOLE - WHOLE) / power == value)
    };
    for batch in values.chunks(BATCH) {
        costs.extend(batch.iter().map(|value| nearest(value * power)));
        if batch.iter().fold(!power.is_nan(), |all, &value| all & is_held(value, power)) {
            continue;
        }
        for &value in batch {
            let needed = if is_held(value, power) { continue } else { -shortest(value).1 };
            if needed > decimals {
                (decimals, power) = (needed, exact_power(needed).unwrap_or(f64::NAN));
            }
            if needed > room || !is_short(value, digits) {
                return None;
            }
        }
        stale = costs.len();
    }
    let decimals = decimals.min(room);
    costs[..stale].copy_from_slice(&rounded(&values[..stale], f64::INFINITY, decimals));
    Some((costs, decimals))
}

/// The place of the last 1 in `value`. In a difference, that is about the noise of its terms.
fn last_bit(value: f64) -> f64 {
    let zeros = value.to_bits().trailing_zeros().min(52);
    f64::from_bits(value.to_bits() >> 52 << 52) * f64::EPSILON * (1u64 << zeros) as f64
}

/// What 0.1 + 0.2 - 0.3 leaves has many digits and few bits.
pub(super) fn is_residue(value: f64, precision: Precision) -> bool {
    value < 256.0 * last_bit(value) && !is_short(value, precision.digits)
}

/// Costs of which some are not short decimals.
struct Computed<'a> {
    /// Without what is only noise.
    values: Cow<'a, [f64]>,
    summary: Summary,
    precision: Precision,
    /// The median, or less where some costs are far smaller.
    typical: f64,
    /// An edge whose cost has been taken as zero, and may have been meant.
    dropped: Option<usize>,
}

impl<'a> Computed<'a> {
    fn new(values: &'a [f64], mut summary: Summary, precision: Precision) -> Self {
        let residue = |value: f64| is_residue(value, precision);
        let real =
            |&value: &f64| if value > 0.0 && value <= TINY && residue(value) { 0.0 } else { value };
        let middle = match summary.least > TINY {
            true => median(values),
            false => median(&values.iter().map(real).collect::<Vec<_>>()),
        };
        let (middle, mut values, mut dropped) =
            (middle.unwrap_or(summary.largest), Cow::Borrowed(values), None);
        if summary.least < 1e-9 * middle {
            summary.least = f64::INFINITY;
            for (edge, value) in values.to_mut().iter_mut().enumerate().filter(|it| *it.1 > 0.0) {
                if *value < 1e-9 * middle && residue(*value) {
                    *value = 0.0;
                } else if *value < NEGLIGIBLE * middle && !is_short(*value, precision.digits) {
                    (*value, dropped) = (0.0, dropped.or(Some(edge)));
                } else {
                    summary.least = summary.least.min(*value);
                }
            }
        }
        Self { values, summary, precision, typical: middle.min(1e7 * summary.least), dropped }
    }

    /// How far a long computation, or a difference of large numbers, may have moved `value`.
    fn noise(&self, value: f64) -> f64 {
        let size = value.max(self.typical);
        (self.precision.noise[1] * size).max((2.0 * last_bit(value)).min(1e-7 * size))
    }

    /// The costs as multiples of `unit` / `power` and their drift, if only noise keeps them from it.
    fn multiples(&self, unit: f64, power: f64) -> Option<(Vec<u64>, f64)> {
        let (play, mut drift) = (self.precision.play * unit / power, 0.0f64);
        let mut costs = Vec::with_capacity(self.values.len());
        let product = |value: f64| if unit == 1.0 { value * power } else { value * power / unit };
        for batch in self.values.chunks(BATCH) {
            // Most are off by their last bit or not at all, and by no more than an earlier one.
            let usual = drift.min(LAST_BITS) * (1.0 - 1e-15);
            let is_usual = |value: f64| {
                let off = ((product(value) + WHOLE - WHOLE) * unit / power - value).abs();
                is_accurate(product(value)) & (off <= usual * value) & (off <= play)
            };
            if batch.iter().fold(true, |all, &value| all & is_usual(value)) {
                costs.extend(batch.iter().map(|&value| nearest(product(value))));
                continue;
            }
            for &value in batch {
                let count = (product(value) + 0.5) as i64;
                let off = (count as f64 * unit / power - value).abs();
                if (off > LAST_BITS * value) | (off > play) {
                    let meant = unit == 1.0 && self.is_brief(value);
                    if count == 0 || off > play.min(self.noise(value)) || meant {
                        return None;
                    }
                }
                let share = off / value; // NaN for a zero, which is then passed over
                drift = if share > drift { share } else { drift };
                costs.push(count as u64);
            }
        }
        Some((costs, drift))
    }

    /// Like [`is_short`], but quick, and by a margin that noise seldom meets by chance.
    fn is_brief(&self, value: f64) -> bool {
        let decimals = self.precision.digits as i32 - 3 - value.log10().floor() as i32;
        exact_power(decimals).is_some_and(|power| (value * power).round() / power == value)
    }

    fn in_decimals(&self, decimals: i32) -> Option<(Vec<u64>, Step)> {
        let (costs, drift) = self.multiples(1.0, exact_power(decimals)?)?;
        Some((costs, Step { drift, ..Step::decimal(decimals) }))
    }

    fn in_units(&self, log_longest: f64) -> Option<(Vec<u64>, Step)> {
        let tight = |value: f64| self.precision.noise[0] * value;
        let noises: [&dyn Fn(f64) -> f64; 2] = [&tight, &|value| self.noise(value)];
        noises.into_iter().find_map(|noise| {
            let unit = common_unit(&self.values, self.summary.least, noise, self.precision)?;
            let (costs, drift) = self.multiples(unit, 1.0)?;
            (room(log_longest - unit.log10()) >= 0)
                .then_some((costs, Step { unit, drift, ..Step::decimal(0) }))
        })
    }

    fn finely(&self, room: i32, reach: Reach) -> (Vec<u64>, Step) {
        let step = fine_step((self.summary.least, self.typical), room, reach, self.precision);
        (rounded(&self.values, self.summary.largest, step.decimals), step)
    }

    /// The smallest cost, if the tolerance is a noticeable share of it or of the typical one.
    fn blurred(&self, step: &Step) -> Option<usize> {
        let blur = step.tolerance.map_or(0.0, |it| it.steps as f64 * 10f64.powi(-step.decimals));
        let noticeable = blur > (0.1 * self.summary.least).min(1e-6 * self.typical);
        let smallest = || self.values.iter().position(|&it| it == self.summary.least);
        noticeable.then(smallest).flatten().or(self.dropped)
    }
}
