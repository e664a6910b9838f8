//! Time and memory limits, interruption and progress, polled from every long loop.

use std::time::{Duration, Instant};

use crate::model::Stop;

/// Units of work (roughly, dominance checks) between two looks at the clock.
const POLL_WORK: usize = 2048;
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub solutions: usize,
    pub labels: u64,
}

/// Told of progress ten times a second. Returning `false` interrupts the work.
pub type Observer<'a> = &'a mut dyn FnMut(Progress) -> bool;

/// Watches one call. The default has no limits.
pub struct Monitor<'a> {
    deadline: Option<Instant>,
    memory_limit: usize,
    observer: Option<Observer<'a>>,
    next_report: Instant,
    work: usize,
    /// Bytes that the call keeps besides those of the running loop.
    held: usize,
    /// The running search builds a heuristic, so what it finds are not solutions.
    preparing: bool,
}

impl Default for Monitor<'_> {
    fn default() -> Self {
        Self::new(None, None, None)
    }
}

impl<'a> Monitor<'a> {
    pub fn new(
        time_limit: Option<Duration>,
        memory_limit: Option<usize>,
        observer: Option<Observer<'a>>,
    ) -> Self {
        let now = Instant::now();
        Self {
            deadline: time_limit.and_then(|limit| now.checked_add(limit)),
            memory_limit: memory_limit.unwrap_or(usize::MAX),
            observer,
            next_report: now + REPORT_INTERVAL,
            work: 0,
            held: 0,
            preparing: false,
        }
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, work: usize) {
        self.work += work;
    }

    /// Counts one unit of work, and says whether it is time to [`check`](Self::check).
    #[inline(always)]
    pub(crate) fn due(&mut self) -> bool {
        self.work += 1;
        self.work >= POLL_WORK
    }

    /// `bytes` is what the running loop uses, and `wind_up` what it needs to finish its result.
    #[cold]
    pub(crate) fn check(
        &mut self,
        bytes: usize,
        wind_up: Duration,
        progress: Progress,
    ) -> Result<(), Stop> {
        self.work = 0;
        if self.held + bytes > self.memory_limit {
            return Err(Stop::Memory);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now + wind_up >= deadline) {
            return Err(Stop::Time);
        }
        if now >= self.next_report {
            let progress =
                if self.preparing { Progress { solutions: 0, ..progress } } else { progress };
            if self.observer.as_mut().is_some_and(|observer| !observer(progress)) {
                return Err(Stop::Interrupted);
            }
            self.next_report = Instant::now() + REPORT_INTERVAL;
        }
        Ok(())
    }

    /// Counts `work` in a loop that has no progress to tell.
    #[inline(always)]
    pub(crate) fn poll(&mut self, work: usize, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        self.spend(work);
        if self.due() { self.check(bytes(), Duration::ZERO, Progress::default()) } else { Ok(()) }
    }

    /// The bytes that are left under the memory limit.
    pub(crate) fn room(&self) -> usize {
        self.memory_limit.saturating_sub(self.held)
    }

    /// Runs a search that builds a heuristic.
    pub(crate) fn preparing<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        self.preparing = true;
        let result = work(self);
        self.preparing = false;
        result
    }

    /// Runs `work` with `bytes` more counted against the memory limit.
    pub(crate) fn holding<R>(&mut self, bytes: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        self.held += bytes;
        let result = work(self);
        self.held -= bytes;
        result
    }
}
