//! Graphs with turn costs. Both kinds raise `OverflowError(objective)` if a path could cost too much.

use mosp_core::{Bends, Network, Rescale, TurnCosts, Turned};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::call::Limits;
use crate::graph::{Graph, Kind, Tolerances, as_tolerances, copied};
use crate::memory::{graph_bytes, room};

/// An objective, the arc before each turn and the arc after it, and what each adds.
type Listed<'py> = (usize, [PyReadonlyArray1<'py, u32>; 2], PyReadonlyArray1<'py, u64>);

fn turn_costs(lists: &[Listed]) -> PyResult<Vec<TurnCosts>> {
    let convert = |(objective, [before, after], costs): &Listed| {
        let costs = copied(costs)?;
        room(64 * costs.len())?;
        let turns = before.as_array().iter().zip(after.as_array()).map(|(&a, &b)| [a, b]).collect();
        Ok(TurnCosts { objective: *objective, turns, costs })
    };
    lists.iter().map(convert).collect()
}

/// From the decimals that each objective gains.
fn rescales(gained: Vec<i32>) -> Vec<Rescale> {
    let rescale = |decimals: i32| match u32::try_from(decimals) {
        Ok(decimals) => Rescale::Times(10u64.saturating_pow(decimals)),
        Err(_) => Rescale::Over(10f64.powi(-decimals)),
    };
    gained.into_iter().map(rescale).collect()
}

/// An arc is an edge, or that plus the number of edges for the way back along an undirected one.
/// `size` is the most nodes and edges that the edge-based graph can have.
#[pyfunction]
pub fn with_turns(
    py: Python,
    graph: &Graph,
    turns: Vec<Listed>,
    size: (usize, usize),
    gained: Vec<i32>,
    tolerances: Tolerances,
) -> PyResult<Graph> {
    let (base, turns) = (graph.as_stored()?, turn_costs(&turns)?);
    let listed: usize = turns.iter().map(|it| it.turns.len()).sum();
    // Its lists grow by an eighth, and it keeps the original of each edge and a table of the turns.
    let built = graph_bytes(size, gained.len(), false) / 8 * 9 + 5 * size.1;
    room(built + listed * (64 + 16 * gained.len()))?;
    let (rescales, tolerances) = (rescales(gained), as_tolerances(tolerances));
    let turned = Limits::default().run(py, |_, monitor| {
        Ok(monitor.asked_by(|go_on| Turned::new(base, &turns, &rescales, tolerances, go_on)).0)
    })?;
    Graph::checked(turned.map(Kind::Turned))
}

/// For a raster. `bends` is by row, the way before, the way after and objective.
#[pyfunction]
pub fn with_bends(
    graph: &Graph,
    bends: PyReadonlyArray1<u64>,
    turns: Vec<Listed>,
    gained: Vec<i32>,
    tolerances: Tolerances,
) -> PyResult<Graph> {
    let (raster, turns) = (graph.as_raster()?.clone(), turn_costs(&turns)?);
    room(raster.num_nodes())?;
    let costs = (copied(&bends)?, &turns[..]);
    Graph::checked(
        Bends::new(raster, costs, rescales(gained), as_tolerances(tolerances)).map(Kind::Bends),
    )
}
