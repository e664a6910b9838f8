//! All that needs storing of a hierarchy. Its costs follow from this and the graph.

use crate::model::NONE;

/// Ways are numbered as in `Ways`: first the graph's edges in the order of `each_edge`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The nodes that were contracted, in that order. The others are the core.
    pub order: Vec<u32>,
    /// Each shortcut's two ways.
    pub pairs: Vec<[u32; 2]>,
    /// The ways that are arcs of the hierarchy.
    pub arcs: Vec<u32>,
}

impl Outline {
    /// Drops the shortcuts that no arc is made of. The graph has `edges`.
    pub(super) fn prune(&mut self, edges: usize) {
        let mut names = vec![NONE; self.pairs.len()];
        let keep = |names: &mut [u32], way: u32| {
            (way as usize).checked_sub(edges).into_iter().for_each(|pair| names[pair] = 0);
        };
        self.arcs.iter().for_each(|&way| keep(&mut names, way));
        for (pair, parts) in self.pairs.iter().enumerate().rev() {
            if names[pair] != NONE {
                parts.iter().for_each(|&way| keep(&mut names, way));
            }
        }
        (edges as u32..)
            .zip(names.iter_mut().filter(|name| **name != NONE))
            .for_each(|(new, name)| *name = new);
        let renamed = |way: u32| (way as usize).checked_sub(edges).map_or(way, |pair| names[pair]);
        let kept = self.pairs.iter().zip(&names).filter(|(_, name)| **name != NONE);
        self.pairs = kept.map(|(parts, _)| parts.map(renamed)).collect();
        self.arcs.iter_mut().for_each(|way| *way = renamed(*way));
    }
}
