//! Turns runs of whole lines into a [`Table`].

use std::mem::take;

use memchr::{memchr, memchr_iter};
use mosp_core::MAX_EDGES;

use super::Table;
use super::split::{self, Quoted, Unquoter};
use crate::decimal::Cell;
use crate::fault::{Fault, room};

/// A record of several lines may be this long. Beyond it, a quote is taken to be unclosed.
const MAX_RECORD: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// CSV. A row that is short of cells is filled with empty ones.
    Delimited,
    /// DIMACS's auxiliary files: only lines that begin with `q` or `v` are rows.
    Tagged,
    /// TNTP: see [`split::padded`]. Lines that begin with `~`, `#` or `<` are no rows.
    Padded,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub dialect: Dialect,
    pub delimiter: char,
    /// The number of the first line that is fed.
    pub first_line: u64,
    /// Whether the first record names the columns.
    pub header: bool,
    /// For `Padded`, the cells of every row. Otherwise the fewest that make a row.
    pub width: usize,
}

pub struct Reader {
    rows: Rows,
    unquoter: Unquoter,
    /// The delimiter. For one of several bytes this is 0, which no text holds.
    delimiter: u8,
    /// A record whose quoted cell goes on in the next run.
    pending: Vec<u8>,
    starts: Vec<u32>,
    line: u64,
}

struct Rows {
    layout: Layout,
    table: Table,
}

impl Rows {
    /// `hashed` rows begin with `#`. Those that have no row's shape are comments for certain.
    #[inline]
    fn add(&mut self, cells: &[&[u8]], line: u64, hashed: bool) -> Result<(), Fault> {
        let Self { layout, table } = self;
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { return Ok(()) };
        if table.columns.is_empty() {
            table.columns.resize_with(last + 1, Default::default);
            if layout.header {
                let name = |cell: &&[u8]| String::from_utf8_lossy(cell).into_owned();
                table.header = cells[..=last].iter().map(name).collect();
                return Ok(());
            }
        }
        let width = table.columns.len();
        if hashed {
            if !(layout.width..=width).contains(&(last + 1)) {
                return Ok(());
            }
            table.hashed.try_reserve(1)?;
            table.hashed.push(table.lines.rows);
        }
        if layout.dialect == Dialect::Padded && cells.len() != width {
            return Err(Fault::new(
                line,
                format!("{} values for the {width} columns", cells.len()),
            ));
        } else if last >= width && cells[width..=last] != [b";"] {
            let message = format!(
                "{} cells, and line {} has {width}: a name or a decimal comma may need quotes, \
                 or the file another delimiter= (--delimiter)",
                cells.len(),
                layout.first_line
            );
            return Err(Fault::new(line, message));
        } else if table.lines.rows == MAX_EDGES {
            return Err(Fault::new(line, format!("more rows than the limit of {MAX_EDGES}")));
        }
        for (index, column) in table.columns.iter_mut().enumerate() {
            column.push(Cell::parse(cells.get(index).copied().unwrap_or_default()))?;
        }
        table.lines.push(line)
    }
}

impl Reader {
    pub fn new(layout: Layout) -> Self {
        let delimiter = if layout.delimiter.is_ascii() { layout.delimiter as u8 } else { 0 };
        let mut table = Table::default();
        if layout.dialect == Dialect::Padded {
            table.columns.resize_with(layout.width, Default::default);
        }
        let (line, unquoter) = (layout.first_line, Unquoter::new(delimiter));
        Self {
            rows: Rows { layout, table },
            unquoter,
            delimiter,
            pending: Vec::new(),
            starts: Vec::new(),
            line,
        }
    }

    pub(super) fn knows_columns(&self) -> bool {
        self.rows.table.width() > 0
    }

    /// A reader of the same columns for later lines, which it counts from 0.
    pub(super) fn fork(&self) -> Self {
        let mut fork = Self { line: 0, ..Self::new(self.rows.layout) };
        fork.rows.table.columns.resize_with(self.rows.table.width(), Default::default);
        fork
    }

    /// Whether a fork that was fed the next lines has read them as this reader would.
    pub(super) fn can_join(&self, fork: &Self) -> bool {
        self.pending.is_empty() && self.rows.table.rows() + fork.rows.table.rows() <= MAX_EDGES
    }

    /// Takes over what `fork` has read. It can then be fed other lines.
    pub(super) fn join(&mut self, fork: &mut Self) -> Result<(), Fault> {
        let (table, later) = (&mut self.rows.table, &mut fork.rows.table);
        table.hashed.try_reserve(later.hashed.len())?;
        table.hashed.extend(later.hashed.drain(..).map(|row| table.lines.rows + row));
        for (own, more) in table.columns.iter_mut().zip(&mut later.columns) {
            own.append(more)?;
        }
        for lines in take(&mut later.lines).runs() {
            table.lines.extend(self.line + lines.start..self.line + lines.end)?;
        }
        (self.line, self.pending) = (self.line + take(&mut fork.line), take(&mut fork.pending));
        Ok(())
    }

    /// As `feed`, after making sure of the memory for it.
    pub(super) fn feed_checked(&mut self, text: &str) -> Result<(), Fault> {
        room(self.pending.len() + text.len())?;
        self.feed(text)
    }

    /// Every line of `text` ends in `\n`.
    pub(super) fn feed(&mut self, text: &str) -> Result<(), Fault> {
        let mut joined = take(&mut self.pending);
        let quotes = !joined.is_empty() || memchr(b'"', text.as_bytes()).is_some();
        let Layout { dialect, delimiter, .. } = self.rows.layout;
        match delimiter {
            ' ' if quotes && dialect == Dialect::Delimited => {
                joined.extend(text.replace('\t', " ").bytes())
            }
            ' ' if dialect == Dialect::Padded && !text.is_ascii() => {
                let space = |c: char| c != '\n' && c != '\t' && c.is_whitespace();
                joined.extend(text.replace(space, " ").bytes());
            }
            wide if self.delimiter == 0 => joined.extend(text.replace(wide, "\0").bytes()),
            _ if joined.is_empty() => return self.read(text.as_bytes(), quotes),
            _ => joined.extend(text.bytes()),
        }
        self.read(&joined, quotes)
    }

    fn read(&mut self, mut text: &[u8], quotes: bool) -> Result<(), Fault> {
        let mut cells = Vec::new();
        let regular = !quotes
            && self.rows.layout.dialect == Dialect::Delimited
            && self.rows.table.rows() + text.len() < MAX_EDGES;
        loop {
            if regular && self.delimiter != b' ' {
                text = self.read_regular(text)?;
            }
            let Some(end) = memchr(b'\n', text) else { break };
            let (line, mut taken) = (&text[..end], end + 1);
            let Layout { dialect, width, .. } = self.rows.layout;
            let hashed = line.starts_with(b"#") && self.knows_columns();
            cells.clear();
            match (dialect, line) {
                (Dialect::Padded, _) => {
                    let first = line.iter().find(|byte| !b" \t\";,".contains(byte));
                    if first.is_some_and(|byte| !b"~#<".contains(byte)) {
                        split::padded(line, self.delimiter, width, &mut cells);
                    }
                }
                (Dialect::Tagged, [b'q' | b'v', rest @ ..]) => {
                    split::plain(rest, self.delimiter, &mut cells);
                }
                (Dialect::Tagged, _) => {}
                (_, [b'#', b' ', ..]) if hashed => {}
                _ if quotes && memchr(b'"', line).is_some() => {
                    match self.unquoter.read(if hashed { &text[..taken] } else { text }) {
                        Quoted::Whole(length) => {
                            self.add_quoted(hashed)?;
                            self.line += memchr_iter(b'\n', &text[taken..length]).count() as u64;
                            taken = length;
                        }
                        _ if hashed => {}
                        Quoted::Unfinished if text.len() <= MAX_RECORD => break,
                        _ => return Err(self.bad_quote()),
                    }
                }
                _ => split::plain(line, self.delimiter, &mut cells),
            }
            self.rows.add(&cells, self.line, hashed)?;
            (text, self.line) = (&text[taken..], self.line + 1);
        }
        self.pending = text.to_vec();
        Ok(())
    }

    /// Reads lines for as long as they have a cell for each column and begin with a value, as nearly
    /// all do, and returns the rest. It is quicker than the general way.
    fn read_regular<'t>(&mut self, text: &'t [u8]) -> Result<&'t [u8], Fault> {
        let Table { columns, lines, .. } = &mut self.rows.table;
        // Where each cell begins, row after row, and then where the rest of the text does.
        let (starts, width) = (&mut self.starts, columns.len());
        starts.clear();
        starts.push(0);
        let mut whole = 0;
        split::marks(text, self.delimiter, |at| {
            starts.push(at as u32 + 1);
            if text[at] != b'\n' {
                return true;
            }
            let first = text[starts[whole] as usize];
            let regular = starts.len() == whole + width + 1
                && first != self.delimiter
                && (b'$'..=b'~').contains(&first);
            whole += if regular { width } else { 0 };
            regular
        });
        for (column, cells) in columns.iter_mut().enumerate().filter(|_| whole > 0) {
            let pairs = starts[column..=whole].windows(2).step_by(width);
            cells.extend(pairs.map(|it| &text[it[0] as usize..it[1] as usize - 1]))?;
        }
        let first = self.line;
        self.line += (whole / width.max(1)) as u64;
        lines.extend(first..self.line)?;
        Ok(&text[starts[whole] as usize..])
    }

    fn add_quoted(&mut self, hashed: bool) -> Result<(), Fault> {
        if self.delimiter != 0 {
            return self.rows.add(&self.unquoter.cells().collect::<Vec<_>>(), self.line, hashed);
        }
        let wide = self.rows.layout.delimiter.to_string();
        let restore = |cell| String::from_utf8_lossy(cell).replace('\0', &wide);
        let cells: Vec<String> = self.unquoter.cells().map(restore).collect();
        self.rows.add(&cells.iter().map(String::as_bytes).collect::<Vec<_>>(), self.line, hashed)
    }

    fn bad_quote(&self) -> Fault {
        Fault::new(self.line, "a quoted cell is malformed: it must end with its closing quote")
    }

    pub fn finish(self) -> Result<Table, Fault> {
        if self.pending.is_empty() { Ok(self.rows.table) } else { Err(self.bad_quote()) }
    }
}
