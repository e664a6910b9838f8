//! Which end a search should begin at. Labels multiply for as long as f falls short of what their
//! paths will cost, so it is the end from which f comes near that sooner.

use super::backward_searches::BackwardSearches;
use crate::model::{Link, Network};

/// The share of its excess that f has yet to show, on average along the extreme paths.
pub fn hidden_share(searches: &BackwardSearches) -> f64 {
    let (graph, problem): (&dyn Network, _) = (searches, &searches.problem);
    let unit = |i: usize| 1.0 / (searches.ideal[i] as f64 + searches.extent(i) as f64 + 1.0);
    let units: Vec<f64> = (0..searches.ideal.len()).map(unit).collect();
    let (mut hidden, mut whole, mut scratch) = (0.0, 0.0, Default::default());
    for path in &searches.paths {
        let mut node = problem.origin;
        for (place, link @ &Link { head, .. }) in path.iter().enumerate() {
            let mut edges = graph.edges_at(problem.direction, node, &mut scratch);
            let cost = edges.find(|it| it.0 == *link).map_or(&[][..], |it| it.1);
            let excess: f64 = cost.iter().zip(&units).map(|(&cost, unit)| cost as f64 * unit).sum();
            hidden += excess * (place as f64 + 0.5) / path.len() as f64;
            (whole, node) = (whole + excess, head);
        }
    }
    hidden / whole
}
