//! A raster in the steps that its bends are counted in.

use std::ops::Range;

use super::edges::Edges;
use super::heights::Heights;
use super::network::{Direction, Network};
use super::raster::Raster;
use super::turns::Rescale;

#[derive(Debug)]
pub(super) struct Rescaled {
    pub raster: Raster,
    /// By objective.
    pub rescales: Vec<Rescale>,
}

impl Network for Rescaled {
    fn num_nodes(&self) -> usize {
        self.raster.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.rescales.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (first, width) = (out.costs.len(), objectives.len());
        self.raster.list(direction, nodes, objectives.clone(), out);
        for (lane, &rescale) in self.rescales[objectives].iter().enumerate() {
            if rescale != Rescale::Times(1) {
                for cost in out.costs[first..].chunks_exact_mut(width) {
                    cost[lane] = rescale.of(cost[lane]);
                }
            }
        }
    }

    fn heights(&self, objective: usize) -> Option<Heights<'_>> {
        self.raster.heights(objective).filter(|_| self.rescales[objective] == Rescale::Times(1))
    }
}
