//! The rule for float costs, where they arrive one at a time. The step changes when one does not fit.

use mosp_core::MAX_COST;

use super::rule::{LAST_BITS, NEGLIGIBLE, Precision, Reach, Step, fine_step, is_residue, is_short};
use super::{ACCURATE, exact_power, nearest, room, shift, unscale};

/// A path and a heuristic are each kept below this, so that their sum fits.
const HALF: u64 = MAX_COST / 2;
/// A rounded objective leaves room for the graph to grow by this factor.
const HEADROOM: f64 = 100.0;
/// A rounded cost of fewer steps is blurred.
const FEW_STEPS: f64 = 1e4;
/// More than the share of a cost by which a computed heuristic is off.
const NOISE: f64 = 1e-9;
/// The same where the costs are float32.
const SINGLE_NOISE: f64 = 1e-6;
/// The drift grows by at least this factor, since each change begins a search again.
const MARGIN: f64 = 1.25;

/// A finite number that is at least 0: a whole one, or the bits of a float with the sign set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Number(u64);

impl Number {
    #[inline]
    pub fn whole(value: i64) -> Option<Self> {
        u64::try_from(value).ok().map(Self)
    }

    #[inline]
    pub fn float(value: f64) -> Option<Self> {
        let is_whole = value < HALF as f64 && value == value as i64 as f64;
        let bits = if is_whole { value as u64 } else { (-value).to_bits() };
        (0.0..f64::INFINITY).contains(&value).then_some(Self(bits))
    }

    #[inline]
    fn as_whole(self) -> Option<u64> {
        (self.0 <= MAX_COST).then_some(self.0)
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.as_whole().map_or(-f64::from_bits(self.0), |it| it as i64 as f64)
    }
}

/// The step of one objective, as far as its costs are known.
#[derive(Clone, Debug)]
pub struct Scale {
    pub step: Step,
    /// Whether any cost was given as a float.
    pub is_float: bool,
    limit: Option<i32>,
    is_single: bool,
    /// The least cost that is not negligible beside the others, which the step is chosen for.
    least: f64,
    /// The least that is not plainly noise, which may be smaller.
    meant: f64,
    /// No simple path costs more.
    longest: f64,
    /// The most that `longest` may be at this step.
    room: f64,
}

impl Scale {
    /// With at most `limit` decimals.
    pub fn new(limit: Option<i32>) -> Self {
        let (step, room) = (Step::decimal(0), HALF as f64);
        let (least, meant) = (f64::MAX, f64::MAX);
        Self { step, is_float: false, limit, is_single: false, least, meant, longest: 0.0, room }
    }

    /// Takes note that `cost` came as a float32. If it was computed, that noise is allowed for.
    pub fn note_single(&mut self, cost: Number) {
        if cost.value().fract() == 0.0 || is_short(cost.value(), Precision::SINGLE.digits) {
            return;
        }
        if !std::mem::replace(&mut self.is_single, true) && self.step.tolerance.is_some() {
            self.round();
        }
    }

    fn precision(&self) -> Precision {
        if self.is_single { Precision::SINGLE } else { Precision::DOUBLE }
    }

    /// Takes in the `costs` of the edges of one node. It is false if whole numbers could overflow.
    #[inline]
    pub fn admit(&mut self, costs: impl Iterator<Item = Number> + Clone) -> bool {
        self.longest += costs.clone().map(Number::value).fold(0.0, f64::max);
        if let Some(decimals) = self.limit.filter(|&it| self.is_float && it < self.step.decimals) {
            self.change(Step { drift: self.worst_drift(decimals), ..Step::decimal(decimals) });
        }
        for cost in costs.filter(|it| it.0 != 0) {
            if cost.value() < self.least {
                self.note_small(cost.value());
            }
            if (cost.as_whole().is_none() || self.step.decimals < 0)
                && self.step.tolerance.is_none()
            {
                self.fit(cost.value());
            }
        }
        let is_coarse = || self.worst_drift(self.step.decimals) > self.step.drift;
        if self.is_float && self.longest > self.room || self.step.tolerance.is_some() && is_coarse()
        {
            self.round();
        }
        self.longest <= self.room
    }

    #[cold]
    fn note_small(&mut self, cost: f64) {
        if cost > NEGLIGIBLE * self.longest.min(1.0) {
            self.least = cost;
        } else if cost >= self.meant || is_residue(cost, self.precision()) {
            return;
        }
        self.meant = self.meant.min(cost);
    }

    /// Whether a cost is lost in the rounding of far larger ones.
    pub fn is_blurred(&self) -> bool {
        self.step.tolerance.is_some() && self.times(self.meant, self.step.decimals) < FEW_STEPS
    }

    /// Takes the fewest decimals that hold `value`, if any do.
    #[inline]
    fn fit(&mut self, value: f64) {
        if self.limit != Some(self.step.decimals) && !self.holds(value, self.step.decimals) {
            let written = self.precision().digits as i32 - 1 - value.log10().floor() as i32;
            let limit = self.limit.filter(|&limit| limit <= written);
            let exact =
                (self.step.decimals..=limit.unwrap_or(written)).find(|&it| self.holds(value, it));
            match exact.or(limit) {
                Some(decimals) => self.change(Step::decimal(decimals)),
                None => self.round(),
            }
        }
        if self.limit == Some(self.step.decimals) {
            let steps = self.times(value, self.step.decimals);
            let lost = 1.0 - (steps + 0.5).floor() / steps;
            if lost > self.step.drift + LAST_BITS {
                self.step.drift = (MARGIN * lost + NOISE).min(1.0);
            }
        }
    }

    /// Keeps the digits of the least cost, or as many as there is room for.
    #[cold]
    fn round(&mut self) {
        let room = room((2.0 * HEADROOM).log10() + self.longest.min(f64::MAX).log10());
        let reach = Reach { nodes: usize::MAX, headroom: HEADROOM, alike: None };
        let step = fine_step((self.least, self.least), room, reach, self.precision());
        let decimals = step.decimals.min(self.limit.unwrap_or(i32::MAX));
        let noise = if self.is_single { SINGLE_NOISE } else { NOISE };
        let drift = (MARGIN * self.worst_drift(decimals) + noise).min(1.0);
        self.change(Step { decimals, drift, ..step });
    }

    fn worst_drift(&self, decimals: i32) -> f64 {
        (0.5 / self.times(self.least, decimals)).min(1.0)
    }

    fn change(&mut self, step: Step) {
        (self.step, self.room) = (step, unscale(HALF, step.decimals));
    }

    #[inline]
    fn times(&self, value: f64, decimals: i32) -> f64 {
        value * exact_power(decimals).unwrap_or_else(|| 10f64.powi(decimals))
    }

    /// Whether `value` has at most so many decimals, but for the noise in its last bits.
    #[inline]
    fn holds(&self, value: f64, decimals: i32) -> bool {
        let product = self.times(value, decimals);
        let whole = nearest(product);
        product < ACCURATE
            && ((product - whole as f64).abs() <= (product * LAST_BITS).min(Precision::DOUBLE.play)
                || unscale(whole, decimals) == value)
    }

    /// A cost that has been admitted, in steps.
    #[inline]
    pub fn cost(&self, cost: Number) -> u64 {
        match (cost.as_whole(), self.step.decimals) {
            (Some(whole), 0) => whole,
            (Some(whole), decimals @ 1..19) => whole * 10u64.pow(decimals as u32),
            (_, decimals) => match exact_power(decimals).map(|power| cost.value() * power) {
                Some(product) if product < ACCURATE => nearest(product),
                Some(product) if self.step.tolerance.is_some() => product as u64,
                _ => shift(cost.value(), decimals, true),
            },
        }
    }

    /// A lower bound on costs, in steps. It shrinks by the share that rounding has taken off any cost,
    /// which keeps it a bound, and keeps a consistent heuristic so.
    #[inline]
    pub fn bound(&self, bound: Number) -> u64 {
        let steps = match (bound.as_whole(), self.step) {
            (Some(whole), Step { decimals: decimals @ 0..19, drift: 0.0, .. }) => {
                whole.saturating_mul(10u64.pow(decimals as u32))
            }
            (_, Step { decimals, drift, .. }) => {
                let steps = self.times(bound.value(), decimals) * (1.0 - drift);
                (steps + (steps * NEGLIGIBLE).min(0.25)) as u64
            }
        };
        steps.min(HALF)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scaled(values: &[f64], limit: Option<i32>) -> (Vec<u64>, Scale) {
        let mut scale = Scale { is_float: true, ..Scale::new(limit) };
        let numbers = || values.iter().filter_map(|&it| Number::float(it));
        assert!(numbers().all(|number| scale.admit([number].into_iter())));
        (numbers().map(|it| scale.cost(it)).collect(), scale)
    }

    #[test]
    fn short_decimals_are_exact_in_any_order() {
        assert_eq!(scaled(&[3.0, 0.1, 0.25, 0.1 * 3.0], None).0, [300, 10, 25, 30]);
        assert_eq!(scaled(&[0.25, 1e14, -0.0], None).0, [25, 10u64.pow(16), 0]);
    }

    #[test]
    fn computed_costs_tie_within_the_tolerance() {
        let (costs, scale) = scaled(&[1e6 / 3.0, 1.0, 1.0 / 3.0], None);
        let tolerance = scale.step.tolerance.expect("a third has no end");
        assert!(costs[1].abs_diff(3 * costs[2]) <= tolerance.steps);
        assert!(costs[2] > 1_000_000_000 && !scale.is_blurred());
        assert!(scaled(&[1e17 / 3.0, 1.0 / 3.0], None).1.is_blurred());
        assert!(scaled(&[1.0 / 3.0, 1e17 / 3.0], None).1.is_blurred());
    }

    #[test]
    fn a_bound_stays_below_the_rounded_costs() {
        let (costs, scale) = scaled(&[1.0, 2f64.sqrt()], Some(1));
        assert_eq!(costs, [10, 14]);
        let bound = scale.bound(Number::float(100.0 * 2f64.sqrt()).expect("it is finite"));
        assert!((1390..=1400).contains(&bound));
        assert_eq!(scaled(&[120.0, 260.5], Some(-2)).0, [1, 3]);
    }

    #[test]
    fn no_path_overflows() {
        let mut whole = Scale::new(None);
        let dear = Number::whole(1 << 61).into_iter();
        assert_eq!([(); 3].map(|()| whole.admit(dear.clone())), [true, true, false]);
        let (costs, _) = scaled(&[1e300, 0.5e300, 1e305], None);
        assert!(costs.iter().sum::<u64>() <= HALF && costs[0].abs_diff(2 * costs[1]) <= 1);
    }
}
