//! Tables of text: CSV, TNTP, queries and coordinates. A [`Reader`] cuts a file into columns, and
//! each is then read as what the caller finds it to be: node ids, numbers or words.

mod cells;
mod reader;
mod split;

use foldhash::{HashMap, HashMapExt};
pub use reader::{Dialect, Layout, Reader};

use self::cells::{Cells, Lines};
use crate::digits::digits;
use crate::fault::{Fault, room};
use crate::number::{Numbers, Parsed, is_infinite, is_missing};

const CONVINCING: usize = 1 << 16;

#[derive(Default)]
pub struct Table {
    /// Empty without a header.
    pub header: Vec<String>,
    /// The rows that begin with `#`, and may be comments.
    pub hashed: Vec<usize>,
    columns: Vec<Cells>,
    lines: Lines,
}

/// The distinct cells of some columns, and each column as positions among them.
pub struct Words {
    /// In order of first appearance, column by column. A zero byte follows each.
    pub distinct: Vec<u8>,
    pub codes: Vec<Vec<u32>>,
}

/// An integer as a program writes it: "007" and "+7" are text.
#[inline(always)]
fn plain_integer(cell: &[u8]) -> Option<i64> {
    match cell {
        b"0" => Some(0),
        [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => {
            digits(cell).or_else(|| std::str::from_utf8(cell).ok()?.parse().ok())
        }
        _ => None,
    }
}

/// Whether the first letter or digit is a digit, as in "3", "-.5", "€3" and "3 km".
#[inline]
fn looks_numeric(cell: &[u8]) -> bool {
    let first = || String::from_utf8_lossy(cell).chars().find(|&c| c.is_alphanumeric() || c == '_');
    match cell[0] {
        b'0'..=b'9' => true,
        _ => is_infinite(cell) || first().is_some_and(char::is_numeric),
    }
}

impl Table {
    pub fn rows(&self) -> usize {
        self.lines.rows
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn line(&self, row: usize) -> u64 {
        self.lines.of(row)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.columns[column].iter().filter(|cell| !is_missing(cell))
    }

    /// How many cells hold a value, and how many of those look like numbers. A column that
    /// begins with very many numbers is one of numbers, and the rest is not looked at.
    pub fn survey(&self, column: usize) -> (usize, usize) {
        let count = |(all, numeric), cell| (all + 1, numeric + usize::from(looks_numeric(cell)));
        let mut values = self.values(column);
        match values.by_ref().take(CONVINCING).fold((0, 0), count) {
            (_, CONVINCING) => (CONVINCING, CONVINCING),
            first => values.fold(first, count),
        }
    }

    /// The beginnings of the first cells that hold a value.
    pub fn sample(&self, column: usize, count: usize) -> Vec<String> {
        let start = |cell: &[u8]| String::from_utf8_lossy(&cell[..cell.len().min(100)]).into();
        self.values(column).take(count).map(start).collect()
    }

    /// The column, if every cell is plainly an integer. One that has been through floats has ".0"
    /// on them all.
    pub fn integers(&self, column: usize) -> Result<Option<Vec<i64>>, Fault> {
        fn whole(cell: &[u8]) -> Option<&[u8]> {
            cell.strip_suffix(b".0").or_else(|| cell.strip_suffix(b",0"))
        }
        let cells = &self.columns[column];
        let floats = cells.iter().next().and_then(whole).is_some();
        let mut values = Vec::new();
        values.try_reserve_exact(self.rows())?;
        for cell in cells.iter() {
            let cell = if floats { whole(cell).unwrap_or_default() } else { cell };
            let Some(value) = plain_integer(cell) else { return Ok(None) };
            values.push(value);
        }
        Ok((values.len() == self.rows()).then_some(values))
    }

    pub fn words(&self, columns: &[usize]) -> Result<Words, Fault> {
        let mut seen = HashMap::new();
        let mut words = Words { distinct: Vec::new(), codes: Vec::new() };
        for &column in columns {
            let mut codes = Vec::new();
            codes.try_reserve_exact(self.rows())?;
            for cell in self.columns[column].iter() {
                seen.try_reserve(1)?;
                let next = seen.len() as u32;
                let code = *seen.entry(cell).or_insert(next);
                if code == next {
                    words.distinct.try_reserve(cell.len() + 1)?;
                    words.distinct.extend(cell.iter().chain(&[0]));
                }
                codes.push(code);
            }
            words.codes.push(codes);
        }
        Ok(words)
    }

    pub fn numbers(&self, column: usize, numbers: &mut Numbers) -> Result<Parsed, Fault> {
        let mut parsed = Parsed::default();
        parsed.values.reserve(self.rows())?;
        room(0)?;
        for (cell, line) in self.columns[column].iter().zip(self.lines.iter()) {
            numbers.push(&mut parsed, cell, line)?;
        }
        Ok(parsed)
    }

    /// Frees a column's text, after which it has no cells.
    pub fn release(&mut self, column: usize) {
        self.columns[column] = Cells::default();
    }

    /// Takes the rows that begin with `#` for comments.
    pub fn drop_hashed(&mut self) -> Result<(), Fault> {
        let hashed = std::mem::take(&mut self.hashed);
        let kept = |row: &usize| hashed.binary_search(row).is_err();
        for column in &mut self.columns {
            let all = std::mem::take(column);
            let mut cells = all.iter().enumerate().filter(|(row, _)| kept(row));
            cells.try_for_each(|(_, cell)| column.push(cell))?;
        }
        let all = std::mem::take(&mut self.lines);
        let mut lines = all.iter().enumerate().filter(|(row, _)| kept(row));
        lines.try_for_each(|(_, line)| self.lines.push(line))
    }
}
