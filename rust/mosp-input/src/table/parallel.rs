//! Reads a large file on several threads.
//!
//! Each batch of lines goes to a reader of its own, which supposes that the batch begins with a new
//! record. If that is wrong, or the batch has a fault, it is read again in its turn. So the table
//! and the first fault are those that one reader would give.

use std::collections::VecDeque;
use std::ops::Deref;
use std::sync::Arc;
use std::thread::{self, Scope, ScopedJoinHandle};

use super::reader::Reader;
use crate::fault::{Fault, room};

/// Enough bytes to be worth a thread.
const BATCH: usize = 1 << 20;
/// More would only wait for the text.
const MAX_THREADS: usize = 4;
/// A thread takes address space for its stack and its heap, and may abort if there is none.
const THREAD_SPACE: usize = 256 << 20;

/// A run of whole lines, each of which ends in `\n`.
pub trait Run: Deref<Target = str> + Send + Sync {}
impl<T: Deref<Target = str> + Send + Sync> Run for T {}

impl Reader {
    pub fn feed_all(&mut self, runs: impl Iterator<Item: Run>) -> Result<(), Fault> {
        let threads = thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
        self.feed_batches(runs, BATCH, threads)
    }

    fn feed_batches<T: Run>(
        &mut self,
        runs: impl Iterator<Item = T>,
        bytes: usize,
        threads: usize,
    ) -> Result<(), Fault> {
        let (mut runs, mut size) = (runs.fuse(), 0);
        // A small file needs no thread, and a fork needs the header.
        while size < bytes || threads == 1 || !self.knows_columns() {
            let Some(run) = runs.next() else { return Ok(()) };
            size += run.len();
            self.feed_checked(&run)?;
        }
        thread::scope(|scope| {
            let (mut ahead, mut spare) = (VecDeque::new(), None);
            while let Some(batch) = take_batch(&mut runs, bytes) {
                ahead.push_back(Batch::start(
                    scope,
                    batch,
                    spare.take().unwrap_or_else(|| self.fork()),
                ));
                if ahead.len() > threads
                    && let Some(oldest) = ahead.pop_front()
                {
                    spare = oldest.finish(self)?;
                }
            }
            ahead.into_iter().try_for_each(|batch| batch.finish(self).map(drop))
        })
    }
}

fn take_batch<T: Run>(runs: &mut impl Iterator<Item = T>, bytes: usize) -> Option<Vec<T>> {
    let (mut batch, mut size) = (Vec::new(), 0);
    while size < bytes
        && let Some(run) = runs.next()
    {
        size += run.len();
        batch.push(run);
    }
    Some(batch).filter(|batch| !batch.is_empty())
}

struct Batch<'scope, T> {
    runs: Arc<Vec<T>>,
    /// It gives the fork, unless that has met a fault.
    thread: Option<ScopedJoinHandle<'scope, Option<Reader>>>,
}

impl<'scope, T: Run + 'scope> Batch<'scope, T> {
    fn start(scope: &'scope Scope<'scope, '_>, runs: Vec<T>, mut fork: Reader) -> Self {
        let runs = Arc::new(runs);
        let thread = room(THREAD_SPACE).ok().and_then(|()| {
            let runs = Arc::clone(&runs);
            let work = move || runs.iter().all(|run| fork.feed(run).is_ok()).then_some(fork);
            thread::Builder::new().spawn_scoped(scope, work).ok()
        });
        Self { runs, thread }
    }

    /// Adds the batch to `reader`, and returns a fork whose memory can be used again.
    fn finish(self, reader: &mut Reader) -> Result<Option<Reader>, Fault> {
        let fork = self.thread.and_then(|it| it.join().expect("reading does not panic"));
        match fork.filter(|fork| reader.can_join(fork)) {
            Some(mut fork) => reader.join(&mut fork).map(|()| Some(fork)),
            None => self.runs.iter().try_for_each(|run| reader.feed_checked(run)).map(|()| None),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{Dialect, Layout};
    use super::*;

    type Read = (Vec<Vec<Vec<u8>>>, Vec<u64>, Vec<usize>);

    /// The cells of each column, the line of each row, and the rows that may be comments.
    fn read(dialect: Dialect, runs: &[String], threads: usize) -> Result<Read, Fault> {
        let header = dialect == Dialect::Delimited;
        let layout = Layout { dialect, delimiter: ',', first_line: 1, header, width: 3 };
        let mut reader = Reader::new(layout);
        reader.feed_batches(runs.iter().map(String::as_str), 100, threads)?;
        let table = reader.finish()?;
        let columns = table.columns.iter().map(|it| it.iter().map(|it| it.text().into()).collect());
        Ok((columns.collect(), table.lines.runs().flatten().collect(), table.hashed))
    }

    const CELL: &str =
        r"-?[0-9]{1,21}|-?[0-9]{1,9}\.[0-9]{1,19}|-?0\.0|[a-z]{1,3}|x{120,195}|x{126,128}";

    fn config() -> ProptestConfig {
        let rng_seed = proptest::test_runner::RngSeed::Fixed(17);
        ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::with_cases(100) }
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn cells_come_back_as_written(rows in prop::collection::vec([CELL; 3], 1..60), size in 1..20usize) {
            let lines: Vec<_> = rows.iter().map(|row| row.join(",") + "\n").collect();
            let mut runs = vec!["a,b,c\n".to_owned()];
            runs.extend(lines.chunks(size).map(<[_]>::concat));
            let column = |at: usize| rows.iter().map(|row| row[at].clone().into_bytes()).collect();
            let expected = ((0..3).map(column).collect(), (2..).take(rows.len()).collect(), vec![]);
            prop_assert_eq!(read(Dialect::Delimited, &runs, 3), Ok(expected));
        }

        #[test]
        fn threads_give_the_table_or_the_fault_that_one_does(
            rows in prop::collection::vec(
                prop_oneof![
                    100 => "[0-9]{1,6}, ?[0-9]{1,6},[0-9]{1,2}\\.[0-9]{1,17}",
                    20 => "|# note|#1,2,3|1,,|~ a|1,2,\"3,5\"",
                    // Lines within the quotes look like rows.
                    10 => "1,2,\"(\n4,5,6){1,30}\n\"",
                    1 => "1,2,3,4|1,2,\"3",
                ],
                0..100,
            ),
            size in 1..20usize,
            dialect in prop::sample::select(vec![Dialect::Delimited, Dialect::Padded]),
        ) {
            let text = format!("a,b,c\n{}\n", rows.join("\n"));
            let lines: Vec<_> = text.split_inclusive('\n').collect();
            let runs: Vec<_> = lines.chunks(size).map(<[_]>::concat).collect();
            prop_assert_eq!(read(dialect, &runs, 3), read(dialect, &[text], 1));
        }
    }
}
