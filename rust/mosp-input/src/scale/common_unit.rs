//! The greatest common divisor of noisy floats, such as thirds or multiples of √2.

use super::Precision;

/// Any two numbers have a common unit if it is small enough. One is believed when chance would
/// give so large a one less often than this.
const CHANCE: f64 = 0.01;
/// The values that are taken in ascending order, so that each sharpens the unit for the next.
const SAMPLE: usize = 256;

/// The largest number that all `values` are multiples of, each but for its `noise`.
pub fn common_unit(
    values: &[f64],
    least: f64,
    noise: &dyn Fn(f64) -> f64,
    precision: Precision,
) -> Option<f64> {
    let mut sample: Vec<f64> = values.iter().copied().step_by(values.len() / SAMPLE + 1).collect();
    sample.sort_by(f64::total_cmp);
    // The unit is `base / parts`, and is uncertain by the share `doubt`.
    let (mut base, mut parts, mut doubt) = (least, 1.0, noise(least) / least);
    let mut least_parts = 1.0;
    for &value in sample.iter().chain(values).filter(|&&value| value > 0.0) {
        let (ratio, share) = (value * parts / base, noise(value) / value);
        let within = ratio * (doubt + share);
        let finer = denominator(ratio, within)?;
        (parts, least_parts) = (parts * finer, least_parts * finer);
        if within * finer > 0.25 {
            return None;
        } else if share < doubt {
            (base, parts, doubt) = (value, (ratio * finer).round(), share);
        }
    }
    // Where the least cost is the unit to its last digits, multiples come back as they were given.
    let (sharp, plain) = (base / parts, least / least_parts);
    Some(if (plain - sharp).abs() <= precision.play * 1e-11 * sharp { plain } else { sharp })
}

/// The least q for which some p / q is `within` reach of `ratio`, by its continued fraction.
fn denominator(ratio: f64, within: f64) -> Option<f64> {
    let (mut before, mut q, mut rest) = (0.0, 1.0, ratio.fract());
    while (ratio * q - (ratio * q).round()).abs() > within * q {
        rest = rest.recip();
        (before, q, rest) = (q, rest.floor() * q + before, rest.fract());
        if q.is_nan() || q * q * within > CHANCE {
            return None;
        }
    }
    Some(q)
}
