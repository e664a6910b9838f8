//! A query as Python asks it, and as the engine takes it.

use mosp_core::{Algorithm, Alternatives, End, Error, Monitor, Options, Question, Tuning, Weights};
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
    via: Vec<u32>,
    bottleneck: Vec<usize>,
    max_detour: Vec<(usize, f64)>,
    alternatives: Option<(usize, f64, Option<usize>)>,
}

impl Query<'_> {
    pub fn pairs(&self) -> usize {
        self.starts.len().saturating_mul(self.goals.len())
    }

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
        let Self { via, bottleneck, max_detour, .. } = self;
        let alternatives = self.alternatives.map(|(count, max_overlap, overlap_in)| Alternatives {
            count,
            max_overlap,
            overlap_in,
        });
        let question = Question {
            starts,
            goals,
            via,
            bottleneck,
            max_detour,
            alternatives,
            anytime,
            max_solutions,
            minimize,
            offsets,
            workers,
        };
        let algorithm = algorithm_named(&self.algorithm)?;
        let (heuristic, tuning) = (self.heuristic.as_ref().map(|it| &it.get().0), &tuning()?);
        limits.run(py, |isa, monitor| {
            let (eps, max_costs) = (&eps, &max_costs);
            work(&question, &Options { algorithm, heuristic, eps, max_costs, isa, tuning }, monitor)
        })
    }
}

pub fn algorithm_named(name: &str) -> PyResult<Algorithm> {
    let algorithm = Algorithm::ALL.into_iter().find(|it| it.name() == name);
    algorithm.ok_or_else(|| InputError::new_err("unknown algorithm"))
}

/// The settings of an ablation, if there are any.
pub fn tuning() -> PyResult<Tuning> {
    let settings = std::env::var("MOSP_MVH_TUNING").unwrap_or_default();
    settings.parse().map_err(|error| InputError::new_err(format!("MOSP_MVH_TUNING: {error}")))
}
