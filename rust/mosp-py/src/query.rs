//! A query as Python asks it, and as the engine takes it.

use mosp_core::{Algorithm, End, Error, Monitor, Options, Question, Tuning, Weights};
use pyo3::prelude::*;

use crate::call::{InputError, Limits};

#[pyclass(frozen, module = "mosp_mvh._core")]
pub struct Heuristic(pub mosp_core::Heuristic);

/// Each node with what a path costs for using it.
type Ends = Vec<(u32, Vec<u64>)>;

/// The fields of `search._request.Query`.
#[derive(FromPyObject)]
pub struct Query<'py> {
    starts: Ends,
    goals: Ends,
    algorithm: String,
    heuristic: Option<Bound<'py, Heuristic>>,
    eps: Vec<f64>,
    max_costs: Vec<u64>,
    anytime: bool,
    max_solutions: Option<usize>,
    minimize: Option<(Vec<u64>, bool)>,
    offsets: Vec<i64>,
    workers: usize,
}

impl Query<'_> {
    /// Runs `work` on it without the GIL.
    pub fn run<T: Send>(
        self,
        (py, limits): (Python<'_>, &Limits),
        work: impl Send + FnOnce(&Question, &Options, &mut Monitor) -> Result<T, Error>,
    ) -> PyResult<T> {
        let Self { eps, max_costs, anytime, max_solutions, offsets, workers, .. } = self;
        let listed = |ends: Ends| ends.into_iter().map(|(node, cost)| End { node, cost }).collect();
        let (starts, goals) = (listed(self.starts), listed(self.goals));
        let minimize = self.minimize.map(|(weights, rounded)| Weights { weights, rounded });
        let question =
            Question { starts, goals, anytime, max_solutions, minimize, offsets, workers };
        let algorithm = Algorithm::ALL.into_iter().find(|it| it.name() == self.algorithm);
        let algorithm = algorithm.ok_or_else(|| InputError::new_err("unknown algorithm"))?;
        let (heuristic, tuning) = (self.heuristic.as_ref().map(|it| &it.get().0), &tuning()?);
        limits.run(py, |isa, monitor| {
            let (eps, max_costs) = (&eps, &max_costs);
            work(&question, &Options { algorithm, heuristic, eps, max_costs, isa, tuning }, monitor)
        })
    }
}

/// The settings of an ablation, if there are any.
pub fn tuning() -> PyResult<Tuning> {
    let settings = std::env::var("MOSP_MVH_TUNING").unwrap_or_default();
    settings.parse().map_err(|error| InputError::new_err(format!("MOSP_MVH_TUNING: {error}")))
}
