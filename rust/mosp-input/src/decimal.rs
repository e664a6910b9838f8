//! A number as programs write it. It is held in nine bytes, and can give back its text.

use std::borrow::Cow;
use std::fmt;

use crate::digits::{around_mark, digits};
use crate::scale::{MOST_DIVIDED, unscale};

/// Digits with no needless zero in front, and perhaps a minus, a decimal mark and an exponent.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Decimal {
    /// All the digits as one number, with the sign.
    pub digits: i64,
    /// The power of ten that divides them, plus `COMMA` if that is the mark, plus `EXPONENT` if it
    /// is written with one. It is below [`FORMS`].
    pub form: u8,
}

const COMMA: u8 = 32;
const EXPONENT: u8 = 2 * COMMA;
pub const FORMS: u8 = 2 * EXPONENT;

#[inline(always)]
fn form(mark: u8, decimals: usize) -> Option<u8> {
    match (decimals, mark) {
        (0, _) | (_, b'.') => Some(decimals as u8),
        (_, b',') => Some(COMMA + decimals as u8),
        _ => None,
    }
}

#[inline(always)]
fn ordinary(text: &[u8]) -> Option<(u64, u8)> {
    let (all, decimals) = around_mark(text)?;
    Some((all, form(text[text.len() - 1 - decimals], decimals)?))
}

/// A computed float far below 1, as in 0.00012345678901234567 and 1.2345678901234567e-05.
fn small(text: &[u8]) -> Option<(u64, u8)> {
    match text {
        [b'1'..=b'9', b'.' | b',', .., b'e', b'-', _, _] | [b'1'..=b'9', b'e', b'-', _, _] => {
            let (all, form) = ordinary(&text[..text.len() - 4])?;
            let exponent = digits(&text[text.len() - 2..])? as u8;
            let usual = exponent >= 4 && i32::from(form % COMMA + exponent) <= MOST_DIVIDED;
            usual.then(|| (all, form + exponent + EXPONENT))
        }
        [b'0', mark, b'0', b'0', rest @ ..] if rest.len() <= 18 => {
            Some((digits(rest)? as u64, form(*mark, 2 + rest.len())?))
        }
        _ => None,
    }
}

impl Decimal {
    #[inline(always)]
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
        let (all, form) = ordinary(text).or_else(|| small(text))?;
        let all = i64::try_from(all).ok()?;
        // "007" and "-0" would not come back as they were written.
        let needless = matches!(text, [b'0', b'0'..=b'9', ..]) || (sign < 0 && all == 0);
        (!needless).then_some(Self { digits: sign * all, form })
    }

    pub fn decimals(self) -> usize {
        usize::from(self.form % COMMA)
    }

    pub fn has_comma(self) -> bool {
        self.form & COMMA != 0
    }

    /// The nearest float.
    #[inline(always)]
    pub fn to_float(self) -> f64 {
        unscale(self.digits.unsigned_abs(), self.decimals() as i32).copysign(self.digits as f64)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (all, mut decimals, mut exponent) = (self.digits.unsigned_abs(), self.decimals(), 0);
        if self.form >= EXPONENT {
            exponent = decimals - all.ilog10() as usize;
            decimals -= exponent;
        }
        let mut text = format!("{all:00$}", decimals + 1);
        if decimals > 0 {
            text.insert(text.len() - decimals, if self.has_comma() { ',' } else { '.' });
        }
        write!(out, "{}{text}", if self.digits < 0 { "-" } else { "" })?;
        if exponent > 0 { write!(out, "e-{exponent:02}") } else { Ok(()) }
    }
}

/// A cell of a file. Two are equal if their texts are.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
pub enum Cell<'a> {
    Decimal(Decimal),
    Text(&'a [u8]),
}

impl<'a> Cell<'a> {
    #[inline(always)]
    pub fn parse(text: &'a [u8]) -> Self {
        Decimal::parse(text).map_or(Self::Text(text), Self::Decimal)
    }

    pub fn text(self) -> Cow<'a, [u8]> {
        match self {
            Self::Decimal(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_floats_keep_their_value_and_their_text() {
        for seed in 0..20_000u64 {
            let all = format!("{:020}", seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let (first, rest) = (&all[19..], &all[..seed as usize % 19]);
            let mantissa = if rest.is_empty() { first.into() } else { format!("{first}.{rest}") };
            let exponent = seed % 31;
            for text in [format!("{mantissa}e-{exponent:02}"), format!("-0.00{rest}{first}")] {
                for written in [text.clone(), text.replace('.', ",")] {
                    let cell = Cell::parse(written.as_bytes());
                    assert_eq!(cell.text(), written.as_bytes());
                    if let Cell::Decimal(number) = cell {
                        assert_eq!(Ok(number.to_float()), text.parse());
                    }
                }
            }
        }
        for usual in ["1e-05", "7.068947147427806e-05", "0.00012345678901234567"] {
            assert!(Decimal::parse(usual.as_bytes()).is_some(), "{usual}");
        }
    }
}
