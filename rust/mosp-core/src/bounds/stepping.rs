//! Shortest distances in one objective, advanced only as far as the caller needs.
//!
//! It is Dijkstra's algorithm with a pile in place of a heap: each step takes about the nearest
//! quarter of the pile at once. A few nodes are scanned twice, but no loop has a branch to guess.
//! Where many are scanned twice, the far part of the pile is set aside, so that steps get finer.

use crate::model::{Direction, Edges, Network, Sparse, Stop, bytes};
use crate::runtime::Monitor;

/// A step takes what is at most the second least of this many entries.
const SAMPLE: usize = 7;
/// Steps get finer while more than one node in this many must be scanned again.
const TOLERATED: usize = 6;
/// A pile of fewer entries than this makes steps too small to be worth their overhead.
const SMALL: usize = 48;

/// A search that has scanned one node in this many keeps a distance for all.
const DENSE_FROM: usize = 64;

pub const UNREACHED: u64 = u64::MAX;

enum Distances {
    Few(Sparse<u64>),
    /// Quicker, once the search is large enough to pay for filling it.
    All(Vec<u64>),
}

impl Distances {
    #[inline(always)]
    fn get(&self, node: u32) -> u64 {
        match self {
            Self::Few(distances) => distances[node],
            Self::All(distances) => distances[node as usize],
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Few(distances) => distances.bytes(),
            Self::All(distances) => bytes(distances),
        }
    }
}

#[repr(align(128))] // or two threads would write to one cache line
pub struct Stepping {
    direction: Direction,
    objective: usize,
    source: u32,
    distances: Distances,
    /// Nodes whose edges are due to be relaxed, each with the distance that it had then.
    pile: Vec<(u64, u32)>,
    /// Entries that are set aside, in shelves, each with the least distance on it or on an earlier one.
    shelves: Vec<(Vec<(u64, u32)>, u64)>,
    /// Of the last steps: the nodes scanned, and those that were improved after their scan.
    recent: (usize, usize),
    /// The least distance of any entry. Every distance up to it is final.
    radius: u64,
    scanned: usize,
    near: Vec<(u64, u32)>,
    nodes: Vec<u32>,
    edges: Edges,
}

impl Stepping {
    pub fn new(num_nodes: usize, direction: Direction, objective: usize, source: u32) -> Self {
        let mut sparse = Sparse::new(num_nodes, UNREACHED);
        *sparse.slot(source) = 0;
        let distances = Distances::Few(sparse);
        let (pile, (near, nodes, edges)) = (vec![(0, source)], Default::default());
        Self {
            direction,
            objective,
            source,
            distances,
            pile,
            shelves: Vec::new(),
            recent: (0, 0),
            radius: 0,
            scanned: 0,
            near,
            nodes,
            edges,
        }
    }

    /// At most the distance of `node`, and consistent. It is `UNREACHED` only if there is no path.
    #[inline(always)]
    pub fn bound(&self, node: u32) -> u64 {
        self.distances.get(node).min(self.radius)
    }

    /// Whether `bound` is the distance.
    pub fn is_final(&self, node: u32) -> bool {
        self.distances.get(node) <= self.radius
    }

    pub fn radius(&self) -> u64 {
        self.radius
    }

    pub fn scanned(&self) -> usize {
        self.scanned
    }

    /// Takes steps until `done`, going on only from the nodes that `admit` takes at their distance.
    #[inline]
    pub fn run(
        &mut self,
        graph: &dyn Network,
        done: impl Fn(&Self) -> bool,
        mut admit: impl FnMut(u32, u64) -> bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let zones = graph.zones();
        while self.radius != UNREACHED && !done(self) {
            if let Distances::Few(few) = &self.distances
                && self.scanned > graph.num_nodes() / DENSE_FROM
                && monitor.fits(graph.num_nodes() * size_of::<u64>()).is_ok()
            {
                self.distances = Distances::All(few.to_vec());
            }
            self.restock();
            let threshold = self.take_nearest();
            self.nodes.resize(self.near.len(), 0);
            let mut taken = 0;
            for &(distance, node) in &self.near {
                let passable = zones.get(node as usize) != Some(&true) || node == self.source;
                let current = self.distances.get(node) == distance;
                self.nodes[taken] = node;
                taken += usize::from(current & admit(node, distance) & passable);
            }
            self.scanned += taken;
            self.edges.clear();
            let objective = self.objective..self.objective + 1;
            graph.list(self.direction, &self.nodes[..taken], objective, &mut self.edges);
            let corrected = self.relax(threshold);
            self.recent = (self.recent.0 * 3 / 4 + taken, self.recent.1 * 3 / 4 + corrected);
            monitor.poll(self.edges.links.len() / 4, || self.bytes())?;
        }
        Ok(())
    }

    fn shelved(&self) -> u64 {
        self.shelves.last().map_or(UNREACHED, |&(_, least)| least)
    }

    /// Takes back the last shelf once the pile has reached it, or shelves the far part of the pile.
    fn restock(&mut self) {
        while self.radius == self.shelved()
            || self.pile.len() < SMALL / 4 && !self.shelves.is_empty()
        {
            self.pile.extend(self.shelves.pop().into_iter().flat_map(|(entries, _)| entries));
        }
        if self.recent.1 * TOLERATED > self.recent.0 && self.pile.len() >= 4 * SMALL {
            let radius = self.radius;
            self.take_nearest();
            let far = std::mem::replace(&mut self.pile, std::mem::take(&mut self.near));
            self.shelves.push((far, std::mem::replace(&mut self.radius, radius)));
        }
    }

    /// Moves the nearest entries from `pile` to `near`, and returns the most that one may have.
    fn take_nearest(&mut self) -> u64 {
        let len = self.pile.len();
        let (mut least, mut second) = (UNREACHED, UNREACHED);
        for i in 0..SAMPLE {
            let distance = self.pile[i * len / SAMPLE].0;
            (least, second) = (least.min(distance), second.min(least.max(distance)));
        }
        let shelved = self.shelved();
        let second = second.min(shelved);
        self.near.resize(len, (0, 0));
        let (pile, near) = (&mut self.pile[..], &mut self.near[..]);
        let (mut kept, mut taken, mut radius) = (0, 0, shelved);
        for i in 0..len {
            let entry = pile[i];
            let is_near = entry.0 <= second;
            (pile[kept], near[taken]) = (entry, entry);
            (kept, taken) = (kept + usize::from(!is_near), taken + usize::from(is_near));
            radius = radius.min(entry.0 | 0u64.wrapping_sub(is_near.into()));
        }
        self.pile.truncate(kept);
        self.near.truncate(taken);
        self.radius = radius;
        second
    }

    /// Returns how many of the nodes that it improves had been within `threshold` already.
    fn relax(&mut self, threshold: u64) -> usize {
        let Self { distances, edges, pile, radius, .. } = self;
        match distances {
            Distances::Few(few) => relax(edges, (pile, radius), threshold, few),
            Distances::All(all) => relax(edges, (pile, radius), threshold, all.as_mut_slice()),
        }
    }

    pub fn bytes(&self) -> usize {
        self.shelves.iter().map(|shelf| bytes(&shelf.0)).sum::<usize>()
            + self.distances.bytes()
            + bytes(&self.pile)
            + bytes(&self.near)
            + 3 * bytes(&self.edges.costs)
    }
}

trait Slots {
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

#[inline(never)]
fn relax(
    edges: &Edges,
    (all, least): (&mut Vec<(u64, u32)>, &mut u64),
    threshold: u64,
    distances: &mut (impl Slots + ?Sized),
) -> usize {
    let (Edges { from, links, costs }, mut len) = (edges, all.len());
    all.resize(len + links.len(), (0, 0));
    let (pile, mut radius, mut corrected) = (&mut all[..], *least, 0);
    for ((&tail, link), &cost) in from.iter().zip(links).zip(costs) {
        let through = distances.at(tail).saturating_add(cost);
        let known = distances.at(link.head);
        let better = through < *known;
        corrected += usize::from(better & (*known <= threshold));
        *known = through.min(*known);
        pile[len] = (through, link.head);
        len += usize::from(better);
        radius = radius.min(through | u64::from(better).wrapping_sub(1));
    }
    all.truncate(len);
    *least = radius;
    corrected
}
