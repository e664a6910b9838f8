//! The walks that pass some nodes in order, as the paths of a graph in layers.
//!
//! Layer i is the whole graph for the walks that have passed i of those nodes. An edge that comes to the
//! next one leads on to the next layer. So a turn at a via point counts as any other does.

use std::ops::Range;

use super::edges::{Edges, Link};
use super::error::Error;
use super::network::{Direction, Lattice, Network, Relaxation};
use super::sizes::{MAX_COST, MAX_NODES};
use super::states::Slack;
use super::tolerance::Tolerance;

pub struct Via<'a> {
    base: &'a dyn Network,
    /// No two in a row are the same.
    points: Vec<u32>,
    /// The nodes of a layer.
    size: u32,
    zones: Vec<bool>,
    /// The same walks on the relaxation of the base.
    relaxed: Option<Box<Self>>,
}

impl<'a> Via<'a> {
    pub fn new(base: &'a dyn Network, points: &[u32]) -> Result<Self, Error> {
        let (mut points, size) = (points.to_vec(), base.num_nodes());
        points.dedup();
        if size.saturating_mul(points.len() + 1) > 4 * MAX_NODES {
            return Err(Error::TooManyLayers);
        }
        let mut zones =
            vec![false; if base.zones().is_empty() { 0 } else { size * (points.len() + 1) }];
        for (layer, zones) in zones.chunks_mut(size).enumerate() {
            zones[..base.zones().len()].copy_from_slice(base.zones());
            // A walk may stop at a zone, and set out from it again.
            if let Some(&point) = points[..layer].last() {
                zones[point as usize] = base.is_split(point);
            }
        }
        let relaxed = base.relaxation().map(|it| Self::new(it.graph, &points)).transpose()?;
        Ok(Self { base, points, size: size as u32, zones, relaxed: relaxed.map(Box::new) })
    }

    pub fn start(&self, node: u32) -> u32 {
        self.arrive(0, node)
    }

    pub fn goal(&self, node: u32) -> u32 {
        self.points.len() as u32 * self.size + node
    }

    /// Whether `objective` is so near the limit that a walk could exceed it where no path does.
    pub fn may_overflow(&self, objective: usize) -> bool {
        self.base.ceiling(objective) > MAX_COST / (self.points.len() as u64 + 1)
    }

    #[inline]
    fn is_next(&self, layer: u32, node: u32) -> bool {
        self.points.get(layer as usize) == Some(&self.base.original_node(node))
    }

    /// Where a walk in `layer` is once it has come to `node`.
    #[inline]
    fn arrive(&self, layer: u32, node: u32) -> u32 {
        (layer + u32::from(self.is_next(layer, node))) * self.size + node
    }
}

impl Network for Via<'_> {
    fn num_nodes(&self) -> usize {
        self.size as usize * (self.points.len() + 1)
    }

    fn num_objectives(&self) -> usize {
        self.base.num_objectives()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        for &from in nodes {
            let (layer, node) = (from / self.size, from % self.size);
            let mut list = |place: &dyn Fn(u32) -> u32| {
                let first = out.links.len();
                self.base.list(direction, &[node], objectives.clone(), out);
                out.from[first..].fill(from);
                out.links[first..].iter_mut().for_each(|Link { head, .. }| *head = place(*head));
            };
            if direction == Direction::Forward {
                list(&|head| self.arrive(layer, head));
                continue;
            }
            if !self.is_next(layer, node) {
                list(&|tail| layer * self.size + tail);
            }
            if layer > 0 && self.is_next(layer - 1, node) {
                list(&|tail| (layer - 1) * self.size + tail);
            }
        }
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.base.ceiling(objective).saturating_mul(self.points.len() as u64 + 1).min(MAX_COST)
    }

    fn zones(&self) -> &[bool] {
        &self.zones
    }

    fn tolerances(&self) -> &[Tolerance] {
        self.base.tolerances()
    }

    fn has_states(&self) -> bool {
        true
    }

    fn original_node(&self, node: u32) -> u32 {
        self.base.original_node(node % self.size)
    }

    fn original_edge(&self, edge: u32) -> u32 {
        self.base.original_edge(edge)
    }

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        Some(Relaxation { graph: self.relaxed.as_deref()?, ..self.base.relaxation()? })
    }

    fn slack(&self, objective: usize) -> Option<Slack> {
        self.base.slack(objective)
    }

    fn lattice(&self) -> Option<Lattice> {
        self.base.lattice()
    }
}
