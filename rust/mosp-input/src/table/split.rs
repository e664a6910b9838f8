//! Cuts a line into cells.

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

/// Without the white space around it, no-break spaces included.
#[inline(always)]
pub fn trim(cell: &[u8]) -> &[u8] {
    #[cold]
    fn by_unicode(cell: &[u8]) -> &[u8] {
        std::str::from_utf8(cell).map_or(cell, |text| text.trim().as_bytes())
    }
    let bare = |end: Option<&u8>| end.is_none_or(u8::is_ascii_graphic);
    if bare(cell.first()) & bare(cell.last()) { cell } else { by_unicode(cell) }
}

/// The cells of a line that has no quotes. A run of spaces or tabs counts as one space.
#[inline]
pub fn plain<'a>(line: &'a [u8], delimiter: u8, cells: &mut Vec<&'a [u8]>) {
    if delimiter == b' ' {
        let words = line.split(|&byte| byte == b' ' || byte == b'\t');
        cells.extend(words.map(trim).filter(|word| !word.is_empty()));
    } else {
        cells.extend(line.split(|&byte| byte == delimiter).map(trim));
    }
}

/// Gives `each` the place of every `delimiter` and newline in `text`, until it says to stop. The last
/// few bytes are not looked at.
#[inline(always)]
pub fn marks(text: &[u8], delimiter: u8, mut each: impl FnMut(usize) -> bool) {
    for (index, block) in text.as_chunks::<64>().0.iter().enumerate() {
        let (found, mut bits) = (block.map(|byte| u8::from(byte == delimiter || byte == b'\n')), 0);
        for (at, &word) in found.as_chunks().0.iter().enumerate() {
            // The product gathers one bit of each byte.
            bits |= u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * at);
        }
        while bits != 0 {
            if !each(64 * index + bits.trailing_zeros() as usize) {
                return;
            }
            bits &= bits - 1;
        }
    }
}

fn unwrapped(mut cell: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'"' | b';' | b'~', rest @ ..]
    | [rest @ .., b' ' | b'\t' | b'"' | b';' | b'~'] = cell
    {
        cell = rest;
    }
    cell
}

/// The cells of a TNTP line, which may end in `;` and be padded with empty cells. Only where that
/// leaves fewer than `width` are its empty cells taken to be values that are missing.
pub fn padded<'a>(line: &'a [u8], delimiter: u8, width: usize, cells: &mut Vec<&'a [u8]>) {
    let filled = |cell: &&[u8]| !cell.is_empty();
    if delimiter == b' ' {
        let words = line.split(|&byte| byte <= b' ' || byte == b';');
        cells.extend(words.filter(filled).map(unwrapped).filter(filled));
    } else {
        cells.extend(line.split(|&byte| byte == delimiter).map(unwrapped).filter(filled));
    }
    if cells.len() < width {
        let mark = [if delimiter == b' ' { b'\t' } else { delimiter }];
        let line = line.strip_prefix(&mark).unwrap_or(line);
        let line = line.strip_suffix(b";").unwrap_or(line);
        let line = line.strip_suffix(&mark).unwrap_or(line);
        let placed: Vec<_> = line.split(|&byte| byte == mark[0]).map(unwrapped).collect();
        if placed.len() == width && placed.iter().copied().filter(filled).eq(cells.iter().copied())
        {
            *cells = placed;
        }
    }
}

pub enum Quoted {
    /// The record took this many bytes.
    Whole(usize),
    Unfinished,
    Malformed,
}

/// Reads records that have quotes, and so may hold delimiters and line ends.
pub struct Unquoter {
    reader: csv_core::Reader,
    delimiter: u8,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Unquoter {
    pub fn new(delimiter: u8) -> Self {
        let reader =
            ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        Self { reader, delimiter, text: Vec::new(), ends: Vec::new() }
    }

    /// Reads the record at the start of `input`. `csv_core` accepts anything, so a cell that opens
    /// with a quote is checked to close with one: a stray quote would swallow the rows below it.
    pub fn read(&mut self, input: &[u8]) -> Quoted {
        self.text.resize(self.text.len().max(input.len()), 0);
        self.ends.clear();
        self.reader.reset();
        let (mut at, mut end) = (0, 0);
        loop {
            at += input[at..].iter().take_while(|&&byte| byte == b' ').count();
            let output = &mut self.text[end..];
            let (ReadFieldResult::Field { record_end }, read, written) =
                self.reader.read_field(&input[at..], output)
            else {
                return Quoted::Unfinished;
            };
            if read == 0 {
                return Quoted::Unfinished;
            }
            let (raw, cell) = (&input[at..at + read - 1], &output[..written]);
            if raw.starts_with(b"\"") {
                let doubled = cell.iter().filter(|&&byte| byte == b'"').count();
                if !raw.trim_ascii_end().ends_with(b"\"") || raw.len() != written + doubled + 2 {
                    return Quoted::Malformed;
                }
            }
            (at, end) = (at + read, end + written);
            if self.delimiter != b' ' || !raw.is_empty() {
                self.ends.push(end);
            }
            if record_end {
                return Quoted::Whole(at);
            }
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| trim(&self.text[start..end]))
    }
}
