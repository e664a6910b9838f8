//! What the arcs of a reduced graph stand for.

use crate::model::{Link, bytes};

/// A way is one edge of the graph, or two earlier ways in a row. Edges are numbered first.
#[derive(Clone, Debug, Default)]
pub struct Ways {
    pub edges: Vec<Link>,
    pub pairs: Vec<[u32; 2]>,
}

impl Ways {
    pub fn len(&self) -> u32 {
        (self.edges.len() + self.pairs.len()) as u32
    }

    /// Appends the edges of `way` to `links`. `stack` is scratch space.
    #[inline]
    pub fn unpack(&self, way: u32, links: &mut Vec<Link>, stack: &mut Vec<u32>) {
        stack.push(way);
        while let Some(mut way) = stack.pop() {
            while let Some(pair) = (way as usize).checked_sub(self.edges.len()) {
                stack.push(self.pairs[pair][1]);
                way = self.pairs[pair][0];
            }
            links.push(self.edges[way as usize]);
        }
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.edges) + bytes(&self.pairs)
    }
}
