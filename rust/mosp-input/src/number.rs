//! Costs written as text, with a decimal point or a decimal comma, for every file format.

use std::fmt::Display;

/// A fault in a file, and the line that it is on.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct Fault {
    pub line: u64,
    pub message: String,
}

impl Fault {
    pub fn new(line: u64, message: impl Display) -> Self {
        Self { line, message: message.to_string() }
    }
}

/// A cell, shortened and escaped for a message.
pub fn quoted(text: &[u8]) -> String {
    let ellipsis = if text.len() > 40 { "..." } else { "" };
    format!("{:?}{ellipsis}", String::from_utf8_lossy(&text[..text.len().min(40)]))
}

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
                *self = Self::Floats(values.iter().map(|&v| v as f64).chain([value]).collect());
            }
        }
    }
}

/// Up to 18 digits, which cannot overflow.
#[inline]
pub fn digits(text: &[u8]) -> Option<i64> {
    let digit = |n: i64, &byte: &u8| byte.is_ascii_digit().then(|| 10 * n + i64::from(byte - b'0'));
    (1..=18).contains(&text.len()).then(|| text.iter().try_fold(0, digit))?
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

    pub fn expect_commas(&mut self) {
        self.usual = b',';
    }

    /// Appends the cost that `text` spells, or says what is wrong with it.
    #[inline]
    pub fn push(&mut self, column: &mut Column, text: &[u8], line: u64) -> Result<(), Fault> {
        if let Some(value) = digits(text) {
            column.push_integer(value);
            return Ok(());
        }
        // The usual decimal: up to 15 digits and a power of ten are exact, and so is their quotient.
        if self.proof[0].is_some()
            && text.len() <= 16
            && let Some(point) = text.iter().position(|&byte| byte == b'.')
            && let (Some(whole), Some(part)) = (digits(&text[..point]), digits(&text[point + 1..]))
        {
            let power = 10i64.pow((text.len() - point - 1) as u32);
            column.push_float((whole * power + part) as f64 / power as f64);
            return Ok(());
        }
        self.push_unusual(column, text, line).map_err(|problem| match text {
            [] => Fault::new(line, "a cost is empty"),
            _ => Fault::new(line, format!("the cost {} {problem}", quoted(text))),
        })
    }

    fn push_unusual(&mut self, column: &mut Column, text: &[u8], line: u64) -> Result<(), &str> {
        const NOT_A_NUMBER: &str = "is not a number";
        let written = std::str::from_utf8(text).map_err(|_| NOT_A_NUMBER)?;
        let plain = self.proof[0].is_some()
            && text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'-'))
            && text.iter().filter(|&&byte| byte == b'.').count() <= 1;
        let normalised;
        let number = if plain {
            written
        } else {
            normalised = self.normalise(written, line).ok_or(NOT_A_NUMBER)?;
            &normalised
        };
        let value: f64 = number.parse().map_err(|_| NOT_A_NUMBER)?;
        if value.is_nan() {
            return Err(NOT_A_NUMBER);
        } else if value < 0.0 {
            return Err("is negative");
        } else if value.is_infinite() {
            return Err("is infinite");
        } else if number.contains(['.', 'e', 'E']) {
            column.push_float(value.abs());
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
                "{} has a different decimal mark from {} on line {}: write all costs alike",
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

    fn read(cells: &[&str], named: Option<u8>, usual: u8) -> Result<Column, Fault> {
        let (mut numbers, mut column) = (Numbers::new(named, usual), Column::default());
        for (cell, line) in cells.iter().zip(1..) {
            numbers.push(&mut column, cell.as_bytes(), line)?;
        }
        numbers.finish().map(|()| column)
    }

    #[test]
    fn reads_either_mark_and_grouped_thousands() {
        let expected = Ok(Column::Floats(vec![1.5, 2.0, 1234.25, 1.234, 0.02]));
        assert_eq!(read(&["1.5", "2", "1,234.25", "1.234", "2e-2"], None, b'.'), expected);
        assert_eq!(read(&["1,5", "+2", "1 234,25", "1,234", "2,0E-02"], None, b'.'), expected);
        assert_eq!(read(&["1,234", "5"], Some(b'.'), b'.'), Ok(Column::Integers(vec![1234, 5])));
    }

    #[test]
    fn refuses_what_is_in_doubt() {
        assert_eq!(read(&["5", "1,234"], None, b'.').unwrap_err().line, 2);
        assert_eq!(read(&["1.234", "0,5"], None, b',').unwrap_err().line, 1);
        assert_eq!(read(&["1.5", "2", "0,5"], None, b'.').unwrap_err().line, 3);
        for bad in ["", "nan", "inf", "-1", "1.2.3", "1,5.0", "9223372036854775808", "0x10"] {
            assert_eq!(read(&["0.5", bad], None, b'.').unwrap_err().line, 2, "{bad}");
        }
    }
}
