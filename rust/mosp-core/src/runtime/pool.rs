//! The threads of one call.
//!
//! They start when there is first work enough to share, and end with the call. So an easy query
//! pays nothing, and a process that forks later inherits no pool that it could wait on for ever.

use std::cell::OnceCell;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::monitor::Monitor;
use crate::model::Stop;

/// How often the calling thread looks at signals while it waits for the others.
const PATIENCE: Duration = Duration::from_millis(10);
/// More threads than this are never started, whatever is asked for.
const MOST: usize = 1024;

pub type Task<'a, T> = &'a (dyn Fn(&mut T, &mut Monitor) -> Result<(), Stop> + Sync);

pub struct Pool {
    workers: usize,
    /// All but the calling thread. `None` if the system would not start them.
    threads: OnceCell<Option<ThreadPool>>,
}

impl Pool {
    pub fn new(workers: usize) -> Self {
        Self { workers: workers.clamp(1, MOST), threads: OnceCell::new() }
    }

    pub fn workers(&self) -> usize {
        self.workers
    }

    /// Does `task` for each of `items`, side by side if they are `large` enough to pay for that.
    /// The tasks share what is left of the memory limit, and when one is stopped all are.
    pub fn each<T: Send>(
        &self,
        items: &mut [T],
        large: bool,
        monitor: &mut Monitor,
        task: Task<T>,
    ) -> Result<(), Stop> {
        let helpers = self.workers.min(items.len()).saturating_sub(1);
        let start = || ThreadPoolBuilder::new().num_threads(self.workers - 1).build().ok();
        let pool =
            (large && helpers > 0).then(|| self.threads.get_or_init(start).as_ref()).flatten();
        let others = monitor.room() - monitor.room() / items.len().max(1);
        monitor.holding(others, |monitor| {
            let Some(pool) = pool else {
                return items.iter_mut().try_for_each(|item| task(item, monitor));
            };
            let queue = Mutex::new(items.iter_mut());
            let next = || queue.lock().expect("taking an item cannot panic").next();
            let work = |monitor: &mut Monitor| {
                std::iter::from_fn(next).try_for_each(|item| task(item, monitor))
            };
            share(pool, helpers, monitor, &work)
        })
    }
}

fn share(
    pool: &ThreadPool,
    helpers: usize,
    monitor: &mut Monitor,
    work: &(dyn Fn(&mut Monitor) -> Result<(), Stop> + Sync),
) -> Result<(), Stop> {
    monitor.with_deputies(|monitor, deputy| {
        pool.in_place_scope(|scope| {
            let (alive, all_done) = channel::<()>();
            for alive in std::iter::repeat_n(alive, helpers) {
                scope.spawn(move |_| {
                    deputy.raise(work(&mut deputy.monitor()));
                    drop(alive);
                });
            }
            deputy.raise(work(monitor));
            while all_done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                deputy.raise(monitor.look());
            }
        });
    })
}
