//! Numbers written as text, with a decimal point or a decimal comma, for every file format.

use crate::decimal::Cell;
use crate::digits::digits;
use crate::fault::{Fault, quoted};

/// A column stays integer until it meets a value that is not written as one.
#[derive(Debug, PartialEq)]
pub enum Column {
    Integers(Vec<i64>),
    Floats(Vec<f64>),
}

impl Default for Column {
    fn default() -> Self {
        Self::Integers(Vec::new())
    }
}

impl Column {
    pub fn reserve(&mut self, rows: usize) -> Result<(), Fault> {
        Ok(match self {
            Self::Integers(values) => values.try_reserve(rows),
            Self::Floats(values) => values.try_reserve(rows),
        }?)
    }

    #[inline]
    pub fn push_integer(&mut self, value: i64) {
        match self {
            Self::Integers(values) => values.push(value),
            Self::Floats(values) => values.push(value as f64),
        }
    }

    #[inline]
    pub fn push_float(&mut self, value: f64) {
        match self {
            Self::Floats(values) => values.push(value),
            Self::Integers(values) => {
                // This reuses the integers' memory, with what was reserved.
                let mut floats: Vec<_> =
                    std::mem::take(values).into_iter().map(|v| v as f64).collect();
                floats.push(value);
                *self = Self::Floats(floats);
            }
        }
    }
}

/// A column of a file. A cell that is no finite number has the value 0, and its row is listed.
#[derive(Default)]
pub struct Parsed {
    pub values: Column,
    pub missing: Vec<u32>,
    pub infinite: Vec<u32>,
}

impl Parsed {
    fn push_gap(&mut self, infinite: bool) -> Result<(), Fault> {
        let row = match &self.values {
            Column::Integers(values) => values.len(),
            Column::Floats(values) => values.len(),
        };
        let rows = if infinite { &mut self.infinite } else { &mut self.missing };
        rows.try_reserve(1)?;
        rows.push(row as u32);
        self.values.push_integer(0);
        Ok(())
    }
}

#[inline]
fn is_among(cell: &[u8], words: &[&str]) -> bool {
    !cell.first().is_some_and(u8::is_ascii_digit)
        && words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// How a spreadsheet, a database, R or pandas writes that there is no value, in lower case.
pub const MISSING: [&str; 10] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "\\n"];

#[inline]
pub fn is_missing(cell: &[u8]) -> bool {
    is_among(cell, &MISSING)
}

#[inline]
pub fn is_infinite(cell: &[u8]) -> bool {
    is_among(cell, &["inf", "+inf", "infinity", "+infinity", "∞"])
}

/// Reads the numbers of one file. "1,234" alone could be either of two numbers, so a mark is taken
/// for the decimal one, and [`finish`](Self::finish) checks that the file as a whole bears it out.
pub struct Numbers {
    /// The mark that the user named.
    named: Option<u8>,
    /// The mark that goes with the file's delimiter.
    usual: u8,
    /// For '.' and ',': the first cell that shows it to be the decimal mark.
    proof: [Option<(u64, String)>; 2],
    /// For '.' and ',': the first cell in which it could as well separate thousands.
    doubt: [Option<(u64, String)>; 2],
}

const MARKS: [u8; 2] = [b'.', b','];

impl Numbers {
    pub fn new(named: Option<u8>, usual: u8) -> Self {
        Self { named, usual, proof: Default::default(), doubt: Default::default() }
    }

    /// Takes in what `other` has seen of the same file.
    pub fn take_in(&mut self, other: Self) {
        let own = self.proof.iter_mut().chain(&mut self.doubt);
        for (own, other) in own.zip(other.proof.into_iter().chain(other.doubt)) {
            *own = own.take().or(other);
        }
    }

    pub fn expect_commas(&mut self) {
        self.usual = b',';
    }

    /// Appends the number that `cell` spells, or says what is wrong with it.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        column: &mut Parsed,
        cell: Cell<'_>,
        line: u64,
    ) -> Result<(), Fault> {
        let number = match cell {
            Cell::Decimal(number) => number,
            Cell::Text(text) => return self.push_text(column, text, line),
        };
        let mark = usize::from(number.has_comma());
        let doubtful =
            || number.decimals() == 3 && (1000..1_000_000).contains(&number.digits.abs());
        if number.decimals() == 0 {
            column.values.push_integer(number.digits);
        } else if self.proof[mark].is_some() || (self.doubt[mark].is_some() && doubtful()) {
            column.values.push_float(number.to_float());
        } else {
            // It shows something new about the file's marks.
            return self.push_text(column, &cell.text(), line);
        }
        Ok(())
    }

    fn push_text(&mut self, column: &mut Parsed, text: &[u8], line: u64) -> Result<(), Fault> {
        let pointed = self.proof[0].is_some() && text.iter().any(|byte| b".eE".contains(byte));
        let float = || fast_float2::parse(text).ok().filter(|value: &f64| value.is_finite());
        if let Some(value) = pointed.then(float).flatten() {
            column.values.push_float(value + 0.0); // -0.0 + 0.0 is 0.0
        } else if is_missing(text) || is_infinite(text) {
            column.push_gap(is_infinite(text))?;
        } else if let Err(problem) = self.push_unusual(&mut column.values, text, line) {
            return Err(Fault::new(line, format!("{} {problem}", quoted(text))));
        }
        Ok(())
    }

    #[cold]
    fn push_unusual(&mut self, column: &mut Column, text: &[u8], line: u64) -> Result<(), &str> {
        const NOT_A_NUMBER: &str = "is not a number";
        let written = std::str::from_utf8(text).map_err(|_| NOT_A_NUMBER)?;
        let number = self.normalise(&written.replace('\u{2212}', "-"), line).ok_or(NOT_A_NUMBER)?;
        let value: f64 = number.parse().map_err(|_| NOT_A_NUMBER)?;
        if value.is_nan() {
            return Err(NOT_A_NUMBER);
        } else if value.is_infinite() {
            return Err("is out of range");
        } else if number.contains(['.', 'e', 'E']) {
            column.push_float(value + 0.0);
        } else {
            column.push_integer(number.parse().map_err(|_| "does not fit in 63 bits")?);
        }
        Ok(())
    }

    /// Drops thousands separators and makes the decimal mark a point, noting what the cell shows.
    fn normalise(&mut self, text: &str, line: u64) -> Option<String> {
        let last = text.bytes().rfind(|byte| MARKS.contains(byte));
        let other = |mark: u8| if mark == b'.' { b',' } else { b'.' };
        let repeated = |mark: u8| text.bytes().filter(|&byte| byte == mark).count() > 1;
        let shown = last.map(|mark| if repeated(mark) { other(mark) } else { mark });
        let mark = self.named.or(shown).unwrap_or(b'.');
        let (whole, fraction) = text.split_once(mark as char).unzip();
        let separators = [other(mark) as char, ' ', '\'', '\u{a0}', '\u{202f}', '\u{2019}'];
        let groups: Vec<&str> = whole.unwrap_or(text).split(separators).collect();
        let leading = |group: &str| {
            let group = group.trim_start_matches(['-', '+']);
            group.len() <= 3 && !group.starts_with('0') && digits(group.as_bytes()).is_some()
        };
        let triple = |group: &str| group.len() == 3 && digits(group.as_bytes()).is_some();
        if groups.len() > 1 && !(leading(groups[0]) && groups[1..].iter().all(|g| triple(g))) {
            return None;
        }
        if last.is_some() {
            let doubtful = self.named.is_none()
                && groups.len() == 1
                && leading(groups[0])
                && fraction.is_some_and(triple);
            let notes = if doubtful { &mut self.doubt } else { &mut self.proof };
            notes[usize::from(mark == b',')].get_or_insert_with(|| (line, quoted(text.as_bytes())));
        }
        Some(groups.concat() + &fraction.map_or(String::new(), |digits| format!(".{digits}")))
    }

    /// Refuses a file that mixes the marks or leaves one in doubt.
    pub fn finish(&self) -> Result<(), Fault> {
        const SETTLE: &str = "say which mark is the decimal one with decimal=\".\" or \
                              decimal=\",\" (--decimal on the command line)";
        if let [Some(point), Some(comma)] = &self.proof {
            let (first, second) = (point.min(comma), point.max(comma));
            let message = format!(
                "{} has a different decimal mark from {} on line {}: write all numbers alike",
                second.1, first.1, first.0
            );
            return Err(Fault::new(second.0, message));
        }
        for (i, doubt) in self.doubt.iter().enumerate() {
            let alone = self.proof[1 - i].is_none() && self.doubt[1 - i].is_none();
            let settled = self.proof[i].is_some() || (alone && MARKS[i] == self.usual);
            if let Some((line, cell)) = doubt.as_ref().filter(|_| !settled) {
                let message =
                    format!("{cell} could be a decimal or a number of thousands: {SETTLE}");
                return Err(Fault::new(*line, message));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str], named: Option<u8>, usual: u8) -> Result<Column, u64> {
        let line = |fault| if let Fault::At { line, .. } = fault { line } else { 0 };
        let (mut numbers, mut column) = (Numbers::new(named, usual), Parsed::default());
        for (cell, number) in cells.iter().zip(1..) {
            numbers.push(&mut column, Cell::parse(cell.as_bytes()), number).map_err(line)?;
        }
        numbers.finish().map(|()| column.values).map_err(line)
    }

    #[test]
    fn reads_either_mark_and_grouped_thousands() {
        let expected = Ok(Column::Floats(vec![1.5, 2.0, 1234.25, 1.234, 0.02]));
        assert_eq!(read(&["1.5", "2", "1,234.25", "1.234", "2e-2"], None, b'.'), expected);
        assert_eq!(read(&["1,5", "+2", "1 234,25", "1,234", "2,0E-02"], None, b'.'), expected);
        assert_eq!(read(&["1,234", "5"], Some(b'.'), b'.'), Ok(Column::Integers(vec![1234, 5])));
    }

    #[test]
    fn numbers_of_every_length_read_as_the_standard_library_reads_them() {
        for (seed, len) in (1..4000u64).zip((1..=19).cycle()) {
            let text =
                format!("{:020}", seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))[20 - len..].to_owned();
            assert_eq!(digits(text.as_bytes()), text.parse().ok().filter(|_| len < 19));
            let (at, mut damaged) = (seed as usize / 19 % len, text.clone().into_bytes());
            damaged[at] = [b'/', b':', b' ', b'@', 0, 0xb5, 0xff][seed as usize % 7];
            assert_eq!(digits(&damaged), None);
            let float = format!("{}.{}", &text[..at], &text[at..]);
            let expected = Column::Floats(vec![0.5, float.parse().unwrap()]);
            assert_eq!(read(&["0.5", &float], None, b'.'), Ok(expected));
        }
    }

    #[test]
    fn numbers_that_are_no_plain_decimals_keep_their_values() {
        let cells = ["007", "-0", "9223372036854775807", "+5"];
        assert_eq!(read(&cells, None, b'.'), Ok(Column::Integers(vec![7, 0, i64::MAX, 5])));
        let cells = ["0.5", "-0.0", "1e-05", "9.999999999999999999", "123456789.5", "-01.5", "5."];
        let floats = cells.iter().map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(read(&cells, None, b'.'), Ok(Column::Floats(floats)));
    }

    #[test]
    fn refuses_what_is_in_doubt() {
        assert_eq!(read(&["5", "1,234"], None, b'.').unwrap_err(), 2);
        assert_eq!(read(&["1.234", "0,5"], None, b',').unwrap_err(), 1);
        assert_eq!(read(&["1.5", "2", "0,5"], None, b'.').unwrap_err(), 3);
        for bad in ["-", "-inf", "1e999", "1.2.3", "1,5.0", "9223372036854775808", "0x10"] {
            assert_eq!(read(&["0.5", bad], None, b'.').unwrap_err(), 2, "{bad}");
        }
    }
}
