//! Time and memory limits, interruption and progress, polled from every long loop.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::model::{GoOn, Stop};

/// Units of work (roughly, dominance checks) between two looks at the clock.
const POLL_WORK: usize = 2048;
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// Beyond the time limit, finishing may take this fraction of the limit, and at least this much work.
const GRACE: u32 = 20;
const SPARED_WORK: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub solutions: usize,
    pub labels: u64,
    /// The finest cover that has been proven.
    pub eps: Option<f64>,
}

/// Told of progress ten times a second. Returning `false` interrupts the work.
pub type Observer<'a> = &'a mut dyn FnMut(Progress) -> bool;

/// Watches one call. The default has no limits.
pub struct Monitor<'a> {
    deadline: Option<Instant>,
    grace: Duration,
    /// The work that may be done whatever the time.
    spared: usize,
    memory_limit: usize,
    observer: Option<Observer<'a>>,
    next_report: Instant,
    work: usize,
    /// Bytes that the call keeps besides those of the running loop.
    held: usize,
    /// The running search builds a heuristic, so what it finds are not solutions.
    preparing: bool,
    /// The last that a loop has told, for the loops that have nothing to tell.
    progress: Progress,
    /// The time that the call needs after its searches: in all, and for each solution.
    reserved: [Duration; 2],
    /// Why another thread has stopped.
    alarm: Option<Arc<OnceLock<Stop>>>,
    interrupted: bool,
}

/// The limits of a call, for its other threads.
pub(crate) struct Deputy {
    deadline: Option<Instant>,
    room: usize,
    alarm: Arc<OnceLock<Stop>>,
}

impl Deputy {
    pub fn monitor(&self) -> Monitor<'static> {
        let alarm = Some(self.alarm.clone());
        Monitor { deadline: self.deadline, memory_limit: self.room, alarm, ..Monitor::default() }
    }

    /// Stops all threads if `result` is an error.
    pub fn raise(&self, result: Result<(), Stop>) {
        if let Err(stop) = result {
            self.alarm.get_or_init(|| stop);
        }
    }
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
            grace: time_limit.unwrap_or_default() / GRACE,
            spared: 0,
            memory_limit: memory_limit.unwrap_or(usize::MAX),
            observer,
            next_report: now + REPORT_INTERVAL,
            work: 0,
            held: 0,
            preparing: false,
            progress: Progress::default(),
            reserved: Default::default(),
            alarm: None,
            interrupted: false,
        }
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, work: usize) {
        self.work += work;
    }

    /// After work that cannot be counted.
    pub(crate) fn make_due(&mut self) {
        self.work = POLL_WORK;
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
        self.spared = self.spared.saturating_sub(std::mem::take(&mut self.work));
        self.tell(progress);
        self.fits(bytes)?;
        if self.interrupted {
            return Err(Stop::Interrupted);
        } else if let Some(&stop) = self.alarm.as_ref().and_then(|alarm| alarm.get()) {
            return Err(stop);
        }
        let now = Instant::now();
        if self.spared == 0 && self.last_moment().is_some_and(|deadline| now + wind_up >= deadline)
        {
            return Err(Stop::Time);
        }
        if now >= self.next_report {
            self.interrupted =
                self.observer.as_mut().is_some_and(|observer| !observer(self.progress));
            self.next_report = Instant::now() + REPORT_INTERVAL;
        }
        if self.interrupted { Err(Stop::Interrupted) } else { Ok(()) }
    }

    fn last_moment(&self) -> Option<Instant> {
        let reserved = self.reserved[0] + self.reserved[1] * self.progress.solutions as u32;
        self.deadline.map(|deadline| deadline.checked_sub(reserved).unwrap_or(deadline))
    }

    /// [`check`](Self::check), for a thread that only waits.
    pub(crate) fn look(&mut self) -> Result<(), Stop> {
        self.check(0, Duration::ZERO, self.progress)
    }

    /// Counts `work` in a loop that has no progress to tell.
    #[inline(always)]
    pub(crate) fn poll(&mut self, work: usize, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        self.spend(work);
        if self.due() { self.check(bytes(), Duration::ZERO, self.progress) } else { Ok(()) }
    }

    pub(crate) fn tell(&mut self, progress: Progress) {
        let solutions = if self.preparing { 0 } else { progress.solutions };
        self.progress = Progress { solutions, eps: self.progress.eps, ..progress };
    }

    /// Takes note of a cover within `eps`, which is worth reporting at once.
    pub(crate) fn prove(&mut self, eps: f64) {
        (self.progress.eps, self.next_report, self.work) = (Some(eps), Instant::now(), POLL_WORK);
    }

    /// Has searches stop this long before the time limit.
    pub(crate) fn reserve(&mut self, time: Duration) {
        self.reserved[0] = time;
    }

    pub(crate) fn reserve_for_each_solution(&mut self, time: Duration) {
        self.reserved[1] += time;
    }

    pub(crate) fn fits(&self, bytes: usize) -> Result<(), Stop> {
        if self.held.saturating_add(bytes) > self.memory_limit { Err(Stop::Memory) } else { Ok(()) }
    }

    pub(crate) fn has_time(&self, time: Duration) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() + time < deadline)
    }

    /// Runs `work` on several threads, and returns the first stop that any of them raised.
    pub(crate) fn with_deputies(
        &mut self,
        work: impl FnOnce(&mut Self, &Deputy),
    ) -> Result<(), Stop> {
        let deputy =
            Deputy { deadline: self.last_moment(), room: self.room(), alarm: Arc::default() };
        let outer = self.alarm.replace(deputy.alarm.clone());
        work(self, &deputy);
        self.alarm = outer;
        deputy.alarm.get().map_or(Ok(()), |&stop| Err(stop))
    }

    /// The bytes that are left under the memory limit.
    pub(crate) fn room(&self) -> usize {
        self.memory_limit.saturating_sub(self.held)
    }

    /// Lets an answer be made of what an interrupted search has found.
    pub(crate) fn resume(&mut self) {
        self.interrupted = false;
    }

    /// Runs `work`, which only an interruption can stop.
    pub(crate) fn unlimited<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let limits = (self.deadline.take(), std::mem::replace(&mut self.memory_limit, usize::MAX));
        let result = work(self);
        (self.deadline, self.memory_limit) = limits;
        result
    }

    /// Runs `work`, which makes an answer of what a search has found. It has the time that was
    /// reserved and a little more, so that a search that was stopped still gives something.
    pub(crate) fn finishing<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = (self.deadline, std::mem::take(&mut self.reserved));
        self.deadline = self.deadline.and_then(|it| it.max(Instant::now()).checked_add(self.grace));
        self.spared = SPARED_WORK;
        let result = work(self);
        ((self.deadline, self.reserved), self.spared) = (outer, 0);
        result
    }

    /// Runs `work`, which asks now and then, with the work done since, whether it may go on.
    pub fn asked_by<R>(&mut self, work: impl FnOnce(GoOn) -> R) -> (R, Option<Stop>) {
        let mut stopped = None;
        let result = work(&mut |done| {
            stopped = stopped.or_else(|| self.poll(done, || 0).err());
            stopped.is_none()
        });
        (result, stopped)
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
