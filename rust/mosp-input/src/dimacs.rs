//! The DIMACS shortest-path format: `p sp nodes edges`, then `a tail head cost...` for each edge.

use mosp_core::{MAX_EDGES, MAX_NODES, MAX_OBJECTIVES};

use crate::decimal::Cell;
use crate::digits::digits;
use crate::fault::{Fault, quoted, room};
use crate::number::{Numbers, Parsed, is_missing};

/// The counts that a file declares. They are compared with what it holds, and size nothing.
#[derive(Clone, Copy)]
pub struct Header {
    pub nodes: u64,
    pub edges: u64,
}

/// The edges of one file or several, with the cost columns of all of them side by side.
#[derive(Default)]
pub struct Edges {
    pub tails: Vec<i64>,
    pub heads: Vec<i64>,
    pub columns: Vec<Parsed>,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub decimal: Option<u8>,
    pub allow_missing: bool,
    pub allow_negative: bool,
}

impl Options {
    /// Why a cell cannot be a cost. It is found here because only here is its line known.
    fn objection(&self, cell: &[u8]) -> Option<&'static str> {
        let mut mantissa = cell.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
        if !self.allow_missing && is_missing(cell) {
            Some("is not a number: say what a missing cost means with missing= (--missing)")
        } else if !self.allow_negative
            && cell[0] == b'-'
            && mantissa.any(|b| matches!(b, b'1'..=b'9'))
        {
            Some("is negative: if that is meant, pass allow_negative=True (--allow-negative)")
        } else {
            None
        }
    }
}

/// Reads one file, a run of whole lines at a time.
pub struct Reader {
    edges: Edges,
    /// Those of earlier files.
    earlier_columns: usize,
    options: Options,
    numbers: Numbers,
    header: Option<Header>,
    /// Text that is a title if a header follows it, and otherwise a fault.
    stray: Option<Fault>,
    line: u64,
    count: usize,
}

/// The cells of a line. Spreadsheets put tabs, semicolons, commas and quotes between them.
struct Cells<'a> {
    rest: &'a [u8],
    commas: bool,
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let commas = self.commas;
        let parts = |&b: &u8| b <= b' ' || b == b';' || b == b'"' || (commas && b == b',');
        let start = self.rest.iter().position(|byte| !parts(byte))?;
        let opened = start > 0 && self.rest[start - 1] == b'"';
        let rest = &self.rest[start..];
        let end = match opened && commas {
            true => rest.iter().position(|&byte| byte != b',' && parts(&byte)),
            false => rest.iter().position(parts),
        };
        let (cell, rest) = rest.split_at(end.unwrap_or(rest.len()));
        self.rest = rest;
        Some(cell)
    }
}

/// Fills `values` from the usual line: `a`, then just that many short integers after single spaces.
#[inline]
fn plain_edge(line: &[u8], values: &mut [i64]) -> bool {
    let Some(mut rest) = line.strip_prefix(b"a") else { return false };
    for value in values {
        let Some(text) = rest.strip_prefix(b" ") else { return false };
        let (mut number, mut len) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = text.get(len).filter(|_| len < 18) {
            (number, len) = (10 * number + i64::from(digit - b'0'), len + 1);
        }
        if len == 0 {
            return false;
        }
        (*value, rest) = (number, &text[len..]);
    }
    rest == b"\n"
}

impl Reader {
    /// `earlier` holds the files read so far, whose edges this one must repeat.
    pub fn new(earlier: Edges, options: Options) -> Self {
        Self {
            earlier_columns: earlier.columns.len(),
            edges: earlier,
            options,
            numbers: Numbers::new(options.decimal, b'.'),
            header: None,
            stray: None,
            line: 0,
            count: 0,
        }
    }

    /// Every line of `text` ends in `\n`.
    pub fn feed(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.reserve(memchr::memchr_iter(b'\n', text).count())?;
        let (mut start, mut values) = (0, [0; 2 + MAX_OBJECTIVES]);
        for end in memchr::memchr_iter(b'\n', text) {
            self.line += 1;
            let values = &mut values[..2 + self.edges.columns.len() - self.earlier_columns];
            if self.count > 0 && plain_edge(&text[start..=end], values) {
                let columns = &mut self.edges.columns[self.earlier_columns..];
                columns
                    .iter_mut()
                    .zip(&values[2..])
                    .for_each(|(c, &cost)| c.values.push_integer(cost));
                self.add_ends(values[0], values[1])?;
            } else {
                self.read_line(&text[start..end])?;
            }
            start = end + 1;
        }
        Ok(())
    }

    fn reserve(&mut self, edges: usize) -> Result<(), Fault> {
        if self.earlier_columns == 0 {
            self.edges.tails.try_reserve(edges)?;
            self.edges.heads.try_reserve(edges)?;
        }
        let columns = &mut self.edges.columns[self.earlier_columns..];
        columns.iter_mut().try_for_each(|column| column.values.reserve(edges))?;
        room(0)
    }

    fn fault(&self, message: impl std::fmt::Display) -> Fault {
        Fault::new(self.line, message)
    }

    #[inline]
    fn read_line(&mut self, text: &[u8]) -> Result<(), Fault> {
        let mut cells = Cells { rest: text, commas: true };
        let Some(kind) = cells.next() else { return Ok(()) };
        let delimiter = cells.rest.iter().find(|&&byte| byte != b'"');
        cells.commas = delimiter == Some(&b',');
        if delimiter == Some(&b';') {
            self.numbers.expect_commas();
        }
        let read = match kind {
            b"a" | b"A" => self.read_edge(cells),
            b"p" | b"P" => self.read_header(cells),
            [b'c' | b'C' | b'#' | b'%', ..] => Ok(()),
            _ => Err(self.fault(format!("{} is not a comment, header or edge", quoted(text)))),
        };
        let numeric = || text.iter().filter(|b| b.is_ascii_alphabetic()).count() <= 3;
        match read {
            Err(fault) if self.header.is_none() && self.count == 0 && self.line <= 20 => {
                if matches!(kind, b"a" | b"A" | b"p" | b"P") && numeric() {
                    return Err(fault);
                }
                self.stray.get_or_insert(fault);
                Ok(())
            }
            read => read,
        }
    }

    fn read_header(&mut self, cells: Cells) -> Result<(), Fault> {
        if self.header.is_some() {
            return Err(self.fault("a second header: is this two files joined?"));
        }
        let count = |cell: &[u8]| std::str::from_utf8(cell).ok()?.parse::<u64>().ok();
        let mut counts = cells.skip_while(|cell| cell[0].is_ascii_alphabetic()).map(count);
        let (Some(Some(nodes)), Some(Some(edges))) = (counts.next(), counts.next()) else {
            return Err(self.fault("the header should read \"p sp NODES EDGES\""));
        };
        if nodes > MAX_NODES as u64 || edges > MAX_EDGES as u64 {
            return Err(self.fault(format!(
                "the header declares {nodes} nodes and {edges} edges, and the limits are \
                 {MAX_NODES} and {MAX_EDGES}"
            )));
        }
        self.header = Some(Header { nodes, edges });
        Ok(())
    }

    #[inline]
    fn read_node(&self, cell: Option<&[u8]>) -> Result<i64, Fault> {
        let cell = cell.ok_or_else(|| self.fault("an edge should read \"a TAIL HEAD COST...\""))?;
        let long = || std::str::from_utf8(cell).ok()?.parse().ok().filter(|&id: &i64| id >= 0);
        digits(cell).or_else(long).ok_or_else(|| {
            self.fault(format!("the node id {} is not a whole number below 2^63", quoted(cell)))
        })
    }

    #[inline]
    fn read_edge(&mut self, mut cells: Cells) -> Result<(), Fault> {
        let (tail, head) = (self.read_node(cells.next())?, self.read_node(cells.next())?);
        if self.count == 0 {
            self.start_columns(Cells { ..cells }.count())?;
        }
        let columns = &mut self.edges.columns[self.earlier_columns..];
        let mut found = 0;
        for (column, cell) in columns.iter_mut().zip(&mut cells) {
            if let Some(problem) = self.options.objection(cell) {
                return Err(Fault::new(self.line, format!("the cost {} {problem}", quoted(cell))));
            }
            self.numbers.push(column, Cell::parse(cell), self.line)?;
            found += 1;
        }
        let (expected, found) = (columns.len(), found + cells.count());
        if found != expected {
            let message = format!("this edge has {found} costs, and those before it {expected}");
            return Err(self.fault(message));
        }
        self.add_ends(tail, head)
    }

    #[inline]
    fn add_ends(&mut self, tail: i64, head: i64) -> Result<(), Fault> {
        if self.earlier_columns > 0 {
            self.check_alignment(tail, head)?;
        } else if self.count == MAX_EDGES {
            return Err(self.fault(format!("more edges than the limit of {MAX_EDGES}")));
        } else {
            self.edges.tails.push(tail);
            self.edges.heads.push(head);
        }
        self.count += 1;
        Ok(())
    }

    fn start_columns(&mut self, costs: usize) -> Result<(), Fault> {
        let total = self.earlier_columns + costs;
        if costs == 0 {
            return Err(self.fault("this edge has no cost"));
        } else if total > MAX_OBJECTIVES {
            return Err(
                self.fault(format!("{total} objectives, and the limit is {MAX_OBJECTIVES}"))
            );
        }
        self.edges.columns.truncate(self.earlier_columns);
        self.edges.columns.resize_with(total, Parsed::default);
        Ok(())
    }

    fn check_alignment(&self, tail: i64, head: i64) -> Result<(), Fault> {
        let first = match self.edges.tails.get(self.count).zip(self.edges.heads.get(self.count)) {
            Some(ends) if ends == (&tail, &head) => return Ok(()),
            Some((tail, head)) => format!("{tail} -> {head}"),
            None => "missing".to_owned(),
        };
        Err(self.fault(format!(
            "the files do not line up: edge {} is {tail} -> {head} here and {first} in the first",
            self.count + 1
        )))
    }

    pub fn finish(mut self) -> Result<(Edges, Option<Header>), Fault> {
        let count = self.count;
        self.line = self.line.max(1);
        match (self.header, self.stray.take()) {
            (None, Some(fault)) => return Err(fault),
            (None, None) if count == 0 => return Err(self.fault("no header and no edges")),
            (Some(Header { edges, .. }), _) if edges > count as u64 => {
                let message = format!("the file is cut short: {count} of its {edges} edges");
                return Err(self.fault(message));
            }
            _ => {}
        }
        if count < self.edges.tails.len() {
            let first = self.edges.tails.len();
            let message =
                format!("the files do not line up: {count} edges here, {first} in the first");
            return Err(self.fault(message));
        }
        if count == 0 {
            self.start_columns(1)?;
        }
        self.numbers.finish()?;
        Ok((self.edges, self.header))
    }
}
