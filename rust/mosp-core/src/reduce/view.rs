//! The small graph on which one query is answered, and the way back from its paths.

use super::core::Core;
use crate::model::{Extended, Heuristic, Hop, Link, NONE, Paths, Stop, push};
use crate::runtime::Monitor;

/// A core, and the arcs that join the ends of the query to it. Its edges are numbered as those of the
/// core, then the ways, then the ramps.
pub struct View<'a> {
    pub core: &'a Core,
    pub graph: Extended<'a>,
    pub source: u32,
    pub sink: u32,
    /// Its ideal point, where that is quicker to have than by backward searches.
    pub heuristic: Option<Heuristic>,
    /// Paths that are no way of the core's.
    ramps: Vec<Vec<Link>>,
}

impl<'a> View<'a> {
    /// With room for `more` nodes. Its ends are still to be named.
    pub(super) fn new(core: &'a Core, more: usize) -> Self {
        let graph = Extended::new(&core.graph, more);
        Self { core, graph, source: NONE, sink: NONE, heuristic: None, ramps: Vec::new() }
    }

    /// The number of an edge that stands for way 0.
    pub(super) fn first_way(&self) -> u32 {
        self.core.way_of.len() as u32
    }

    /// The number of an edge that stands for `links`.
    pub(super) fn ramp(&mut self, links: Vec<Link>) -> u32 {
        self.first_ramp() + push(&mut self.ramps, links)
    }

    fn first_ramp(&self) -> u32 {
        self.first_way() + self.core.ways.len()
    }

    /// Rewrites the paths of a front of this graph in the nodes and edges of the problem's.
    pub fn unpack(&self, paths: &mut Paths, monitor: &mut Monitor) -> Result<(), Stop> {
        let (core, first_way, first_ramp) = (self.core, self.first_way(), self.first_ramp());
        let packed = std::mem::replace(&mut paths.hops, Vec::with_capacity(1024));
        let (mut lasts, mut stack, mut links) =
            (Vec::with_capacity(packed.len()), Vec::new(), Vec::new());
        for &Hop { previous, edge, node } in &packed {
            let mut last = lasts.get(previous as usize).copied().unwrap_or(NONE);
            let reached = match (node as usize).checked_sub(core.graph.num_nodes()) {
                Some(new) => self.graph.originals[new],
                None => core.nodes[node as usize],
            };
            links.clear();
            match edge {
                NONE if [self.source, self.sink].contains(&node) => {
                    last = paths.hop(last, NONE, reached)
                }
                NONE => {}
                _ if edge >= first_ramp => {
                    links.extend_from_slice(&self.ramps[(edge - first_ramp) as usize])
                }
                _ => {
                    let way =
                        edge.checked_sub(first_way).unwrap_or_else(|| core.way_of[edge as usize]);
                    core.ways.unpack(way, &mut links, &mut stack);
                }
            }
            if paths.backward && !links.is_empty() {
                // Each link names the node after it, and going backward a hop names the one before.
                (1..links.len()).rev().for_each(|i| links[i].head = links[i - 1].head);
                links[0].head = reached;
                links.reverse();
            }
            lasts.push(links.iter().fold(last, |last, link| paths.hop(last, link.edge, link.head)));
            monitor.poll(links.len(), || 0)?;
        }
        paths.steps.iter_mut().for_each(|step| step.hop = lasts[step.hop as usize]);
        Ok(())
    }
}
