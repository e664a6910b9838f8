//! One column's cells, kept as text until it is known what they are.

use std::ops::Range;

use super::split::trim;
use crate::fault::Fault;

/// Each cell follows its length: one byte, or `LONG` and then four. They are kept in blocks, which
/// unlike one long list are never copied as they grow.
#[derive(Default)]
pub struct Cells(Vec<Vec<u8>>);

const LONG: u8 = u8::MAX;
/// Copying this many bytes takes less time than copying a number of them that varies.
const SHORT: usize = 32;
const BATCH: usize = 1024;
const LARGEST_BLOCK: usize = 1 << 20;

impl Cells {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) -> Result<(), Fault> {
        let block = self.room_for(cell.len() + 5)?;
        if cell.len() < LONG.into() {
            block.push(cell.len() as u8);
        } else {
            block.push(LONG);
            block.extend((cell.len() as u32).to_le_bytes());
        }
        block.extend_from_slice(cell);
        Ok(())
    }

    /// Pushes the cells that lie at `places` in `text`, without the white space around them.
    #[inline(always)]
    pub fn extend(
        &mut self,
        text: &[u8],
        places: impl Iterator<Item = Range<usize>>,
    ) -> Result<(), Fault> {
        let (mut batch, mut used) = ([0; BATCH + SHORT + 1], 0);
        for Range { start, end } in places {
            let bare = text[start].is_ascii_graphic() & text[end.max(1) - 1].is_ascii_graphic();
            let block =
                text[start..].first_chunk::<SHORT>().filter(|_| bare && end - start <= SHORT);
            if used > BATCH || block.is_none() {
                self.room_for(used)?.extend_from_slice(&batch[..used]);
                used = 0;
            }
            if let Some(block) = block {
                batch[used] = (end - start) as u8;
                batch[used + 1..][..SHORT].copy_from_slice(block);
                used += 1 + end - start;
            } else {
                self.push(trim(&text[start..end]))?;
            }
        }
        self.room_for(used).map(|block| block.extend_from_slice(&batch[..used]))
    }

    #[inline]
    fn room_for(&mut self, bytes: usize) -> Result<&mut Vec<u8>, Fault> {
        let (size, used) = self.0.last().map_or((0, 0), |it| (it.capacity(), it.len()));
        if size - used <= bytes {
            let mut block = Vec::new();
            block.try_reserve_exact((2 * size).min(LARGEST_BLOCK).max(bytes + 1))?;
            self.0.push(block);
        }
        Ok(self.0.last_mut().expect("there is a block"))
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let (mut blocks, mut rest) = (self.0.iter(), &[][..]);
        std::iter::from_fn(move || {
            while rest.is_empty() {
                rest = blocks.next()?;
            }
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
