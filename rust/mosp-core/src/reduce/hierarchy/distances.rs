//! The distances across a small core, in each objective.

use crate::bounds::UNREACHED;
use crate::model::{EdgeList, Graph};

/// The most values in a table. A larger one would hold up the loading of a hierarchy.
const TABLED: usize = if cfg!(test) { 200 } else { 1 << 17 };

/// For each node in turn, the ideal point of the paths to it from each node.
pub struct Distances(Vec<u64>);

impl Distances {
    /// By Floyd and Warshall's algorithm, unless the `core` is too large.
    pub fn new(core: &Graph) -> Option<Self> {
        let (nodes, width) = (core.num_nodes(), core.num_objectives());
        let EdgeList { tails, heads, .. } = core.edges();
        let row = nodes * width;
        let mut table = vec![UNREACHED; nodes.checked_mul(row).filter(|&it| it <= TABLED)?];
        (0..nodes).for_each(|node| table[node * (row + width)..][..width].fill(0));
        for i in 0..width {
            for ((&tail, &head), &cost) in tails.iter().zip(heads).zip(core.costs(i)) {
                let least = &mut table[head as usize * row + tail as usize * width + i];
                *least = cost.min(*least);
            }
        }
        for via in 0..nodes {
            let to_via = table[via * row..][..row].to_vec();
            for to_node in table.chunks_exact_mut(row) {
                let onward = to_node[via * width..][..width].to_vec();
                relax(to_node, &to_via, &onward);
            }
        }
        Some(Self(table))
    }

    /// `least` has a vector of `width` for each node: what it costs to reach a goal by leaving the core
    /// there. Each is lowered to what it costs by leaving anywhere.
    #[inline(always)]
    pub fn spread(&self, least: &mut [u64], width: usize) {
        let exits = least.to_vec();
        for (exit, onward) in exits.chunks_exact(width).enumerate() {
            if onward[0] != UNREACHED {
                relax(least, &self.0[exit * exits.len()..], onward);
            }
        }
    }
}

/// Lowers the vector of each node in `least` to its way to one node and `onward` from there.
#[inline(always)]
fn relax(least: &mut [u64], ways: &[u64], onward: &[u64]) {
    for (least, way) in least.chunks_exact_mut(onward.len()).zip(ways.chunks_exact(onward.len())) {
        for ((least, way), onward) in least.iter_mut().zip(way).zip(onward) {
            *least = way.saturating_add(*onward).min(*least);
        }
    }
}
