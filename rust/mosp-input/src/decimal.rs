//! A number as programs write it. It is held in nine bytes, and can give back its text.

use std::borrow::Cow;
use std::fmt;

use crate::digits::{POWERS, around_mark};
use crate::scale::unscale;

/// Up to 19 digits with no needless zero in front, and perhaps a minus and a decimal mark.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Decimal {
    /// All the digits as one number, with the sign.
    pub digits: i64,
    /// The number of decimals, plus `COMMA` if that is the mark. It is below [`FORMS`].
    pub form: u8,
}

const COMMA: u8 = 32;
pub const FORMS: u8 = 2 * COMMA;

impl Decimal {
    #[inline(always)]
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
        let (all, decimals) = around_mark(text)?;
        let mark = match (decimals, text[text.len() - 1 - decimals]) {
            (0, _) | (_, b'.') => 0,
            (_, b',') => COMMA,
            _ => return None,
        };
        let (all, form) = (i64::try_from(all).ok()?, mark + decimals as u8);
        // "007" and "-0" would not come back as they were written.
        let needless = matches!(text, [b'0', b'0'..=b'9', ..]) || (sign < 0 && all == 0);
        (!needless).then_some(Self { digits: sign * all, form })
    }

    pub fn decimals(self) -> usize {
        usize::from(self.form % COMMA)
    }

    pub fn has_comma(self) -> bool {
        self.form >= COMMA
    }

    /// The nearest float.
    #[inline(always)]
    pub fn to_float(self) -> f64 {
        unscale(self.digits.unsigned_abs(), self.decimals() as i32).copysign(self.digits as f64)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (all, decimals) = (self.digits.unsigned_abs(), self.decimals());
        if decimals == 0 {
            return self.digits.fmt(out);
        }
        let sign = if self.digits < 0 { "-" } else { "" };
        let mark = if self.has_comma() { ',' } else { '.' };
        write!(out, "{sign}{}{mark}{:0decimals$}", all / POWERS[decimals], all % POWERS[decimals])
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
