//! What every long call shares: the released GIL, limits, signals, progress and errors.

use std::time::Duration;

use mosp_core::{Error, Isa, Monitor, Progress, Stop};
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(mosp_mvh.errors, InputError);
import_exception!(mosp_mvh.errors, HeuristicError);
import_exception!(mosp_mvh.errors, LimitError);

pub fn to_python(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Stopped(_) => LimitError::new_err(message),
        Error::GoalNotZero
        | Error::ForeignHeuristic
        | Error::SeveralEnds
        | Error::NoHeuristic(_)
        | Error::MultiValued(_)
        | Error::Inconsistent(_) => HeuristicError::new_err(message),
        _ => InputError::new_err(message),
    }
}

pub fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Time => "time_limit",
        Stop::Memory => "memory_limit",
        Stop::Interrupted => "interruption",
    }
}

fn isa() -> PyResult<Isa> {
    match std::env::var("MOSP_MVH_SIMD") {
        Ok(name) if !name.is_empty() => Isa::at_most(&name)
            .map_err(|error| InputError::new_err(format!("MOSP_MVH_SIMD: {error}"))),
        _ => Ok(Isa::default()),
    }
}

#[pyfunction]
pub fn simd_level() -> PyResult<&'static str> {
    Ok(isa()?.name())
}

#[pyclass(frozen, module = "mosp_mvh._core")]
#[derive(Default)]
pub struct Limits {
    time: Option<Duration>,
    memory: Option<usize>,
    /// Called with the solutions, the labels and the proven eps so far. An exception from it ends the call.
    report: Option<Py<PyAny>>,
}

#[pymethods]
impl Limits {
    #[new]
    fn new(time: Option<f64>, memory: Option<usize>, report: Option<Py<PyAny>>) -> Self {
        Self { time: time.and_then(|time| Duration::try_from_secs_f64(time).ok()), memory, report }
    }
}

impl Limits {
    /// Runs `work` without the GIL, taking it back ten times a second for signals and progress.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl Send + FnOnce(Isa, &mut Monitor) -> Result<T, Error>,
    ) -> PyResult<T> {
        let isa = isa()?;
        let mut raised = None;
        let result = py.detach(|| {
            let mut observer = |progress: Progress| {
                // An interpreter that is shutting down has no use for the result.
                let outcome = Python::try_attach(|py| self.observe(py, progress));
                let alive = outcome.is_some();
                raised = outcome.and_then(Result::err);
                alive && raised.is_none()
            };
            work(isa, &mut Monitor::new(self.time, self.memory, Some(&mut observer)))
        });
        raised.map_or_else(|| result.map_err(to_python), Err)
    }

    /// Runs `work` with the GIL, lending it to other threads ten times a second. Also returns what a
    /// signal or the report has raised.
    pub fn run_attached<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Isa, &mut Monitor) -> T,
    ) -> PyResult<(T, Option<PyErr>)> {
        let mut raised = None;
        let mut observer = |progress: Progress| {
            py.detach(|| ());
            self.observe(py, progress).map_err(|error| raised = Some(error)).is_ok()
        };
        let result = work(isa()?, &mut Monitor::new(self.time, self.memory, Some(&mut observer)));
        Ok((result, raised))
    }

    fn observe(&self, py: Python<'_>, progress: Progress) -> PyResult<()> {
        py.check_signals()?;
        if let Some(report) = &self.report {
            report.call1(py, (progress.solutions, progress.labels, progress.eps))?;
        }
        Ok(())
    }
}
