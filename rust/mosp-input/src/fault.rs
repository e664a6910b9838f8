//! What stops the reading of a file: a fault in it, or a lack of memory.

use std::collections::TryReserveError;
use std::fmt::Display;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("line {line}: {message}")]
    At { line: u64, message: String },
    #[error("there is not enough memory")]
    Memory,
}

impl Fault {
    pub fn new(line: u64, message: impl Display) -> Self {
        Self::At { line, message: message.to_string() }
    }
}

impl From<TryReserveError> for Fault {
    fn from(_: TryReserveError) -> Self {
        Self::Memory
    }
}

/// A cell, shortened and escaped for a message.
pub fn quoted(text: &[u8]) -> String {
    let ellipsis = if text.len() > 40 { "..." } else { "" };
    format!("{:?}{ellipsis}", String::from_utf8_lossy(&text[..text.len().min(40)]))
}

/// Fails unless `bytes` can be had, and enough besides for the work on one run of lines. Rust
/// aborts the process when an ordinary allocation fails, so this goes before those.
pub fn room(bytes: usize) -> Result<(), Fault> {
    // Over 32 MiB, glibc maps and unmaps the block without retuning itself. No page is touched.
    const SPARE: usize = 33 << 20;
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes.saturating_add(SPARE))?;
    std::hint::black_box(&mut probe);
    Ok(())
}
