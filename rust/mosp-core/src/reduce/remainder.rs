//! The graph of the nodes that have not been contracted yet, in flat arrays.

use super::edges::each_edge;
use super::ways::Ways;
use crate::model::{Network, Stop, bytes, push};
use crate::runtime::Monitor;
use crate::search::bits_for;
use crate::sets::Vector;

#[derive(Clone, Copy)]
pub struct Arc<C> {
    pub cost: C,
    pub head: u32,
    pub way: u32,
}

pub struct Remainder<C> {
    /// What each is in the whole graph, in ascending order.
    pub nodes: Vec<u32>,
    pub first_out: Vec<u32>,
    pub arcs: Vec<Arc<C>>,
    pub ways: Ways,
    /// What no simple path exceeds.
    pub ceiling: C,
}

/// The bits of a lane that holds the cost of any shortcut of `graph`.
pub fn bits_for_shortcuts(graph: &dyn Network) -> u32 {
    (0..graph.num_objectives()).map(|i| bits_for(graph.ceiling(i))).fold(32, u32::max)
}

impl<C: Vector> Remainder<C> {
    pub fn new(graph: &dyn Network, monitor: &mut Monitor) -> Result<Self, Stop> {
        let ceilings: Vec<u64> = (0..graph.num_objectives()).map(|i| graph.ceiling(i)).collect();
        let mut all = Self {
            nodes: (0..graph.num_nodes() as u32).collect(),
            first_out: vec![0; graph.num_nodes() + 1],
            arcs: Vec::new(),
            ways: Ways::default(),
            ceiling: C::narrowed(&ceilings),
        };
        each_edge(graph, monitor, |tail, link, cost| {
            let way = push(&mut all.ways.edges, link);
            push(&mut all.arcs, Arc { cost: C::narrowed(cost), head: link.head, way });
            all.first_out[tail as usize + 1] += 1;
            all.bytes()
        })?;
        (1..all.first_out.len()).for_each(|node| all.first_out[node] += all.first_out[node - 1]);
        Ok(all)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub fn out(&self, node: u32) -> &[Arc<C>] {
        let bounds = &self.first_out[node as usize..][..2];
        &self.arcs[bounds[0] as usize..bounds[1] as usize]
    }

    /// Each arc with its tail.
    pub fn all(&self) -> impl Iterator<Item = (u32, &Arc<C>)> {
        (0..self.len() as u32).flat_map(|tail| self.out(tail).iter().map(move |arc| (tail, arc)))
    }

    /// By node, the number of arcs that enter it.
    pub fn entering(&self) -> Vec<u32> {
        let mut entering = vec![0; self.len()];
        self.arcs.iter().for_each(|arc| entering[arc.head as usize] += 1);
        entering
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.nodes) + bytes(&self.first_out) + bytes(&self.arcs) + self.ways.bytes()
    }
}

/// Drops the items of the `chosen` nodes.
pub fn drop_chosen<T>(by_node: &mut Vec<T>, chosen: &[bool]) {
    let mut chosen = chosen.iter();
    by_node.retain(|_| chosen.next() == Some(&false));
}
