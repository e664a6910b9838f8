//! One column's cells, kept as text until it is known what they are.

use crate::fault::Fault;

/// Each cell follows its length: one byte, or `LONG` and then four.
#[derive(Default)]
pub struct Cells(Vec<u8>);

const LONG: u8 = u8::MAX;
/// Copying this many bytes takes less time than copying a number of them that varies.
const SHORT: usize = 32;

impl Cells {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) -> Result<(), Fault> {
        if self.0.capacity() - self.0.len() < cell.len() + 5 {
            self.0.try_reserve_exact(cell.len() + 5 + self.0.len() / 4)?;
        }
        if cell.len() < LONG.into() {
            self.0.push(cell.len() as u8);
        } else {
            self.0.push(LONG);
            self.0.extend((cell.len() as u32).to_le_bytes());
        }
        self.0.extend_from_slice(cell);
        Ok(())
    }

    /// The same for the first `length` bytes of `text`.
    #[inline(always)]
    pub fn push_from(&mut self, text: &[u8], length: usize) -> Result<(), Fault> {
        let (used, spare) = (self.0.len(), self.0.capacity() - self.0.len());
        let Some(block) = text.first_chunk::<SHORT>().filter(|_| length <= SHORT && spare > SHORT)
        else {
            return self.push(&text[..length]);
        };
        self.0.push(length as u8);
        self.0.extend_from_slice(block);
        self.0.truncate(used + 1 + length);
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let (length, text) = match rest.split_first()? {
                (&LONG, text) => {
                    let (length, text) = text.split_first_chunk()?;
                    (u32::from_le_bytes(*length) as usize, text)
                }
                (&length, text) => (length.into(), text),
            };
            rest = &text[length..];
            Some(&text[..length])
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
        if self.jumps.last().is_none_or(|&(row, at)| at + (self.rows - row) as u64 != line) {
            self.jumps.try_reserve(1)?;
            self.jumps.push((self.rows, line));
        }
        self.rows += 1;
        Ok(())
    }

    pub fn of(&self, row: usize) -> u64 {
        let before = &self.jumps[..self.jumps.partition_point(|&(first, _)| first <= row)];
        before.last().map_or(0, |&(first, line)| line + (row - first) as u64)
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> {
        let ends = self.jumps.iter().skip(1).map(|jump| jump.0).chain([self.rows]);
        self.jumps.iter().zip(ends).flat_map(|(&(row, line), end)| line..line + (end - row) as u64)
    }
}
