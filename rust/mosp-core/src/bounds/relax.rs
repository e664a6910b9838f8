//! The inner loops of `Stepping`, which relax all the edges of a step with no branch to guess.

use crate::model::{Column, Edges, NONE, Sparse, bytes};
use crate::sets::prefetch;

/// A node that is due to be scanned.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// Its distance, plus its potential if there is one.
    pub key: u64,
    pub node: u32,
    /// The low bits of the distance, by which an entry is seen to be out of date.
    pub tag: u32,
}

#[derive(Clone)]
pub enum Distances {
    Few(Sparse<u64>),
    /// Quicker, once the search is large enough to pay for filling it.
    All(Vec<u64>),
}

impl Distances {
    #[inline(always)]
    pub fn get(&self, node: u32) -> u64 {
        match self {
            Self::Few(distances) => distances[node],
            Self::All(distances) => distances[node as usize],
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Few(distances) => distances.bytes(),
            Self::All(distances) => bytes(distances),
        }
    }
}

pub trait Slots {
    fn at(&mut self, node: u32) -> &mut u64;
}

impl Slots for Sparse<u64> {
    #[inline(always)]
    fn at(&mut self, node: u32) -> &mut u64 {
        self.slot(node)
    }
}

impl Slots for [u64] {
    #[inline(always)]
    fn at(&mut self, node: u32) -> &mut u64 {
        &mut self[node as usize]
    }
}

/// Adds an entry to `all` for each node that `edges` improve, and returns how many of those had been
/// within `threshold` already.
#[inline(never)]
pub fn relax<const GUIDED: bool>(
    edges: &Edges,
    (all, least, replaced): (&mut Vec<Entry>, &mut u64, &mut Vec<u64>),
    threshold: u64,
    distances: &mut (impl Slots + ?Sized),
) -> usize {
    let (Edges { from, links, costs }, mut len) = (edges, all.len());
    let first = len;
    all.resize(len + links.len(), Entry::default());
    if GUIDED && replaced.len() < links.len() {
        replaced.resize(links.len(), 0);
    }
    let (bucket, mut radius, mut corrected) = (&mut all[..], *least, 0);
    for ((&tail, link), &cost) in from.iter().zip(links).zip(costs) {
        let through = distances.at(tail).saturating_add(cost);
        let known = distances.at(link.head);
        let better = through < *known;
        corrected += usize::from(better & (*known <= threshold));
        if GUIDED {
            replaced[len - first] = *known;
        }
        *known = through.min(*known);
        bucket[len] = Entry { key: through, node: link.head, tag: through as u32 };
        len += usize::from(better);
        radius = radius.min(through | u64::from(better).wrapping_sub(1));
    }
    all.truncate(len);
    if !GUIDED {
        *least = radius;
    }
    corrected
}

pub fn has_all_edges(Column { first_out, added, .. }: Column, nodes: &[u32]) -> bool {
    let is_stored = |node: u32| node as usize + 1 < first_out.len();
    added.is_none_or(|added| nodes.iter().all(|&node| is_stored(node) && added[node] == NONE))
}

/// [`relax`] for the edges of `nodes`, which it reads where they are stored. It returns their number too.
#[inline(never)]
pub fn relax_in_place(
    (Column { first_out, links, costs, .. }, nodes): (Column, &[u32]),
    (all, least, scratch): (&mut Vec<Entry>, &mut u64, &mut Vec<Entry>),
    threshold: u64,
    distances: &mut [u64],
) -> (usize, usize) {
    let span = |node: u32| first_out[node as usize] as usize..first_out[node as usize + 1] as usize;
    let mut edges = 0;
    for span in nodes.iter().map(|&node| span(node)) {
        links.get(span.start).into_iter().for_each(prefetch);
        costs.get(span.start).into_iter().for_each(prefetch);
        edges += span.len();
    }
    if scratch.len() < edges {
        scratch.resize(edges, Entry::default());
    }
    let (improved, mut len, mut corrected) = (&mut scratch[..], 0, 0);
    for &node in nodes {
        let (here, span) = (distances[node as usize], span(node));
        for (link, &cost) in links[span.clone()].iter().zip(&costs[span]) {
            let (through, known) = (here + u64::from(cost), &mut distances[link.head as usize]);
            let better = through < *known;
            corrected += usize::from(better & (*known <= threshold));
            *known = through.min(*known);
            improved[len] = Entry { key: through, node: link.head, tag: through as u32 };
            len += usize::from(better);
        }
    }
    *least = improved[..len].iter().map(|entry| entry.key).fold(*least, u64::min);
    all.extend_from_slice(&improved[..len]);
    (corrected, edges)
}
