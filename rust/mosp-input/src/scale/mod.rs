//! Float costs as integers: each objective is multiplied by its own power of ten.
//!
//! A float stands for the shortest decimal that reads back as it, so 0.1 + 0.2 ties with 0.3.
//! [`quantise`] also allows for the noise in costs that were computed.

mod common_unit;
mod potentials;
mod rule;
mod stream;
mod summary;

use mosp_core::MAX_COST;
pub use potentials::{NoPotentials, potentials, reweight};
pub use rule::{Precision, Products, Quantised, Reach, Step, quantise, step_of_products};
pub use stream::{Number, Scale};
use summary::Summary;

use crate::digits::powers;

/// Below this, a product with a power of ten is within a quarter of the decimal that it stands for.
const ACCURATE: f64 = 1e15;

/// Floats from here on are whole numbers, in the order of their bits. Adding it rounds a number.
const WHOLE: f64 = (1u64 << 52) as f64;

/// Those of ten that a float holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The most decimals whose power of five fits in a word.
pub(crate) const MOST_DIVIDED: i32 = 27;

/// 10^decimals, where a float holds it exactly.
#[inline]
fn exact_power(decimals: i32) -> Option<f64> {
    POWERS.get(decimals as usize).copied()
}

/// The shortest decimal of `value` as digits and an exponent of ten.
fn shortest(value: f64) -> (u64, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let digits = mantissa.bytes().filter(u8::is_ascii_digit);
    let (number, len) = digits.fold((0, 0), |(n, len), b| (10 * n + u64::from(b - b'0'), len + 1));
    (number, exponent.parse::<i32>().unwrap_or(0) + 1 - len)
}

/// `value` times 10^decimals by its decimal digits, to the nearest integer or rounded down.
fn shift(value: f64, decimals: i32, nearest: bool) -> u64 {
    let (digits, exponent) = shortest(value);
    let places = exponent + decimals;
    let power = 10u64.checked_pow(places.unsigned_abs());
    match power {
        _ if digits == 0 => 0,
        _ if places >= 0 => power.map_or(u64::MAX, |power| digits.saturating_mul(power)),
        Some(power) => (digits + if nearest { power / 2 } else { 0 }) / power,
        None => 0,
    }
}

/// The fewest decimals that represent all `values` exactly, or `most` if that is fewer.
fn decimals_needed(values: &[f64], most: i32) -> i32 {
    let (mut decimals, mut power) = (0, 1.0);
    for &value in values {
        if decimals >= most {
            break;
        }
        let product = value * power;
        if !(product < ACCURATE && (product + 0.5) as i64 as f64 / power == value) {
            decimals = decimals.max(-shortest(value).1);
            power = exact_power(decimals).unwrap_or(f64::NAN);
        }
    }
    decimals.min(most)
}

/// The most decimals that keep a path of 10^`log_longest` within 63 bits.
fn room(log_longest: f64) -> i32 {
    // The margin covers the rounding of each edge and of the estimate.
    ((MAX_COST as f64 * 0.999_999).log10() - log_longest).floor() as i32
}

/// `values` times 10^decimals, to the nearest integer. None is above `largest`.
fn rounded(values: &[f64], largest: f64, decimals: i32) -> Vec<u64> {
    let power = exact_power(decimals).unwrap_or(f64::NAN);
    let mut integers: Vec<u64> = values.iter().map(|value| nearest(value * power)).collect();
    if !is_accurate(largest * power) {
        let others = integers.iter_mut().zip(values).filter(|it| !is_accurate(it.1 * power));
        others.for_each(|(integer, &value)| *integer = shift(value, decimals, true));
    }
    integers
}

#[inline(always)]
fn is_accurate(product: f64) -> bool {
    product < ACCURATE
}

/// `(product + 0.5) as u64` if it is accurate, in a form that is compiled to vector instructions.
#[inline(always)]
fn nearest(product: f64) -> u64 {
    let (raised, whole) = (product + 0.5, product + 0.5 + WHOLE);
    whole.to_bits().wrapping_sub(WHOLE.to_bits() + u64::from(whole - WHOLE > raised))
}

/// The float that the shortest decimal of `value` reads as, or NaN where only text would tell.
pub fn widen(value: f32) -> f64 {
    let wide = f64::from(value.abs());
    // Below a power of two the floats are closer, so the nearest decimal may not be the one.
    if !(1e-4..1e6).contains(&wide) || value.to_bits() << 9 == 0 {
        return if value == 0.0 { value.into() } else { f64::NAN };
    }
    // The products are exact, and six digits are never too many.
    let first =
        [1e5, 1e4, 1e3, 1e2, 1e1, 1e0, 1e-1, 1e-2, 1e-3].iter().filter(|&&it| wide < it).count();
    let decimal = |more: usize| {
        let power = POWERS[first + more];
        (wide * power + WHOLE - WHOLE) / power
    };
    let reads_back = |best: f64, it: f64| if it as f32 == value.abs() { it } else { best };
    [3, 2, 1, 0].map(decimal).into_iter().fold(f64::NAN, reads_back).copysign(value.into())
}

/// Scales one objective's finite, non-negative edge costs as they are written. Returns the integers
/// and the decimals kept: as many as are needed, but no more than `limit` or than keeps every path
/// within 63 bits. The fingerprints in files stored by 0.1 rest on this, so it must not change.
pub fn scale(values: &[f64], num_nodes: usize, limit: Option<i32>) -> (Vec<u64>, i32) {
    let Some(summary) = Summary::of(values) else { return (vec![0; values.len()], 0) };
    let longest = summary.log_longest(num_nodes);
    let decimals = decimals_needed(values, limit.unwrap_or(i32::MAX).min(room(longest)));
    (rounded(values, summary.largest, decimals), decimals)
}

/// The float nearest to `cost` / 10^decimals.
#[inline(always)]
pub fn unscale(cost: u64, decimals: i32) -> f64 {
    match exact_power(decimals) {
        Some(power) if cost < 1 << f64::MANTISSA_DIGITS => cost as i64 as f64 / power,
        _ if cost > 0 && (1..=MOST_DIVIDED).contains(&decimals) => quotient(cost, decimals as u32),
        _ => by_text(cost, decimals),
    }
}

#[cold]
fn by_text(cost: u64, decimals: i32) -> f64 {
    format!("{cost}e{}", -decimals).parse().unwrap_or(f64::INFINITY)
}

/// The float nearest to `cost` / 10^decimals, for a `cost` above zero.
#[inline]
fn quotient(cost: u64, decimals: u32) -> f64 {
    // The powers of two go into the exponent.
    const FIVES: [u64; MOST_DIVIDED as usize + 1] = powers(5);
    let power = FIVES[decimals as usize];
    // The quotient then has 62 or 63 bits, and a last one that says whether more would follow.
    let bits = 62 + cost.leading_zeros() - power.leading_zeros();
    let shifted = u128::from(cost) << bits;
    let whole = (shifted / u128::from(power)) as u64;
    let inexact = whole.wrapping_mul(power) != shifted as u64;
    (whole | u64::from(inexact)) as i64 as f64
        * f64::from_bits(u64::from(1023 - bits - decimals) << 52)
}

/// A non-negative lower bound, rounded down so that it stays one.
pub fn round_down(value: f64, decimals: i32) -> u64 {
    if value.is_finite() { shift(value, decimals, false).min(MAX_COST) } else { MAX_COST }
}

/// The largest cost that [`unscale`] reports as at most the non-negative `bound`.
pub fn upper_bound(bound: f64, decimals: i32) -> u64 {
    let (mut within, mut beyond) = (0, MAX_COST + 1);
    while beyond - within > 1 {
        let middle = u64::midpoint(within, beyond);
        *(if unscale(middle, decimals) <= bound { &mut within } else { &mut beyond }) = middle;
    }
    within
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_fewest_decimals_that_are_exact() {
        assert_eq!(scale(&[0.1, 0.25, 3.0], 4, None), (vec![10, 25, 300], 2));
        assert_eq!(scale(&[100.0, 200.0], 3, None), (vec![100, 200], 0));
        assert_eq!(scale(&[2e-30, 1.5e-29], 3, None), (vec![2, 15], 30));
        assert_eq!(scale(&[0.126, 0.5], 3, Some(2)), (vec![13, 50], 2));
    }

    #[test]
    fn short_decimals_stay_exact_beside_long_ones() {
        let (costs, decimals) = scale(&[0.07, 0.01, 0.08, 1.0 / 3.0, 1e-30], 6, None);
        assert_eq!((costs[0] + costs[1], decimals), (costs[2], 19));
        assert_eq!(unscale(costs[2], decimals), 0.08);
    }

    #[test]
    fn large_costs_come_back_as_the_nearest_float() {
        for (i, decimals) in (0..20_000u64).zip((1..=29).cycle()) {
            for shift in [1 + i % 9, i % 64] {
                let cost = i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift;
                assert_eq!(Ok(unscale(cost, decimals)), format!("{cost}e-{decimals}").parse());
            }
        }
    }

    #[test]
    fn huge_costs_are_scaled_down() {
        let (costs, decimals) = scale(&[1e308, 1.5e308], 3, None);
        assert_eq!((costs, decimals), (vec![10u64.pow(18), 15 * 10u64.pow(17)], -290));
    }

    #[test]
    fn bounds_round_the_safe_way() {
        assert_eq!((round_down(0.3, 1), round_down(0.39, 1), round_down(1e-300, 2)), (3, 3, 0));
        assert_eq!((upper_bound(0.3, 1), upper_bound(f64::INFINITY, 1)), (3, MAX_COST));
    }
}
