//! One column's cells, kept as they are written until it is known what they are.

use std::ops::Range;

use super::split::trim;
use crate::decimal::{Cell, Decimal, FORMS};
use crate::fault::Fault;

/// Most of the time of reading goes to fresh memory, so numbers are not kept as text.
#[derive(Default)]
pub struct Cells {
    /// For each cell, a decimal's form or else `FORMS` plus the text's length. After `LONG`, the
    /// length is in four bytes before the text.
    forms: Vec<u8>,
    digits: Vec<i64>,
    text: Vec<u8>,
}

const LONG: u8 = u8::MAX;

impl Cells {
    #[inline(always)]
    pub fn push(&mut self, cell: Cell<'_>) -> Result<(), Fault> {
        self.forms.try_reserve(1)?;
        match cell {
            Cell::Decimal(Decimal { digits, form }) => {
                self.digits.try_reserve(1)?;
                self.digits.push(digits);
                self.forms.push(form);
            }
            Cell::Text(text) => {
                self.text.try_reserve(text.len() + 4)?;
                let form = (usize::from(FORMS) + text.len()).min(LONG.into()) as u8;
                if form == LONG {
                    self.text.extend((text.len() as u32).to_le_bytes());
                }
                self.text.extend_from_slice(text);
                self.forms.push(form);
            }
        }
        Ok(())
    }

    /// Pushes `texts` without the white space around them.
    #[inline(always)]
    pub fn extend<'t>(
        &mut self,
        texts: impl ExactSizeIterator<Item = &'t [u8]>,
    ) -> Result<(), Fault> {
        self.forms.try_reserve(texts.len())?;
        self.digits.try_reserve(texts.len())?;
        for text in texts {
            if let Some(Decimal { digits, form }) = Decimal::parse(text) {
                self.digits.push(digits);
                self.forms.push(form);
            } else {
                self.push(Cell::parse(trim(text)))?;
            }
        }
        Ok(())
    }

    /// Moves the cells of `later` here, and leaves it its memory.
    pub fn append(&mut self, later: &mut Self) -> Result<(), Fault> {
        fn append<T>(own: &mut Vec<T>, later: &mut Vec<T>) -> Result<(), Fault> {
            own.try_reserve(later.len())?;
            own.append(later);
            Ok(())
        }
        append(&mut self.forms, &mut later.forms)?;
        append(&mut self.digits, &mut later.digits)?;
        append(&mut self.text, &mut later.text)
    }

    /// The column, if every cell is a decimal without a mark.
    pub fn integers(&self) -> Option<&[i64]> {
        (self.forms.iter().fold(0, |all, form| all | form) == 0).then_some(&self.digits)
    }

    pub fn into_spare(mut self) -> Vec<i64> {
        self.digits.clear();
        self.digits
    }

    pub fn iter(&self) -> impl Iterator<Item = Cell<'_>> {
        let (mut digits, mut text) = (self.digits.iter(), &self.text[..]);
        self.forms.iter().map_while(move |&form| {
            let length = match form {
                ..FORMS => return Some(Cell::Decimal(Decimal { digits: *digits.next()?, form })),
                LONG => u32::from_le_bytes(text.split_off(..4)?.try_into().ok()?) as usize,
                _ => usize::from(form - FORMS),
            };
            text.split_off(..length).map(Cell::Text)
        })
    }
}

/// The line on which each row begins, kept only where it is not the one after the last row's.
#[derive(Default)]
pub struct Lines {
    jumps: Vec<(usize, u64)>,
    pub rows: usize,
}

impl Lines {
    #[inline]
    pub fn push(&mut self, line: u64) -> Result<(), Fault> {
        self.extend(line..line + 1)
    }

    #[inline]
    pub fn extend(&mut self, lines: Range<u64>) -> Result<(), Fault> {
        let next = self.jumps.last().map(|&(row, line)| line + (self.rows - row) as u64);
        if next != Some(lines.start) && !lines.is_empty() {
            self.jumps.try_reserve(1)?;
            self.jumps.push((self.rows, lines.start));
        }
        self.rows += (lines.end - lines.start) as usize;
        Ok(())
    }

    pub fn of(&self, row: usize) -> u64 {
        let before = &self.jumps[..self.jumps.partition_point(|&(first, _)| first <= row)];
        before.last().map_or(0, |&(first, line)| line + (row - first) as u64)
    }

    pub fn runs(&self) -> impl Iterator<Item = Range<u64>> {
        let ends = self.jumps.iter().skip(1).map(|jump| jump.0).chain([self.rows]);
        self.jumps.iter().zip(ends).map(|(&(row, line), end)| line..line + (end - row) as u64)
    }
}
