//! The arcs that a search may take, in ticks and in order of distance from the target.

use super::ticks::{Excess, MAX_SIFTED, Scale, Ticks, in_lanes};
use crate::model::{Heuristic, Problem, Stop, bytes, push};
use crate::runtime::Monitor;
use crate::sets::prefetch;

const BUCKETS: usize = 1 << 14;

pub struct Arc {
    /// A rank.
    pub tail: u32,
    /// Rounded down.
    pub cost: Ticks,
}

pub struct Arcs {
    /// For the index of a node's vector in the heuristic, its place in order of distance.
    pub ranks: Vec<u32>,
    pub target: usize,
    pub scale: Scale,
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Arcs {
    /// `heuristic` is consistent and single-valued, and `extent` is that of the extreme paths.
    pub fn new(
        problem: &Problem,
        heuristic: &Heuristic,
        extent: Excess,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let (graph, goal, against) = (
            problem.graph.stored().expect("only stored graphs change course"),
            heuristic.goal(),
            problem.direction.reversed(),
        );
        let (order, ranks) = rank_by_distance(problem, heuristic, extent, monitor)?;
        let target = ranks[heuristic.span(goal).start as usize] as usize;
        let scale = Scale::new(extent);
        let mut all = Self { ranks, target, scale, first: vec![0], arcs: Vec::new() };
        let columns: Vec<_> = (0..problem.objectives()).map(|i| graph.costs(i)).collect();
        let links_of =
            |rank: usize| match order.get(rank).map(|&key| heuristic.nodes()[key as usize]) {
                Some(node) if node == goal || !graph.is_zone(node) => graph.links(against, node),
                _ => &[],
            };
        for (rank, &head) in order.iter().enumerate() {
            // The graph is stored in another order, so each node would wait for memory twice.
            links_of(rank + 8).iter().take(1).for_each(prefetch);
            for link in links_of(rank + 4) {
                columns.iter().for_each(|column| prefetch(&column[link.edge as usize]));
            }
            let (links, next) = (links_of(rank), heuristic.vector(head));
            monitor.poll(links.len(), || all.bytes() + bytes(&order))?;
            for link in links {
                let Some(tail) = heuristic.span(link.head).next() else { continue };
                let h = heuristic.vector(tail);
                let cost = in_lanes(problem, |i| {
                    columns[i][link.edge as usize].saturating_add(next[i]).saturating_sub(h[i])
                });
                push(&mut all.arcs, Arc { tail: all.ranks[tail as usize], cost: scale.down(cost) });
            }
            push(&mut all.first, all.arcs.len() as u32);
        }
        Ok(all)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.ranks) + bytes(&self.first) + bytes(&self.arcs)
    }

    #[inline(always)]
    pub fn entering(&self, rank: usize) -> &[Arc] {
        &self.arcs[self.first[rank] as usize..self.first[rank + 1] as usize]
    }
}

/// The indices of the heuristic's vectors, about smallest first, and the place of each in that
/// order. It is a counting sort, because that can be interrupted.
fn rank_by_distance(
    problem: &Problem,
    heuristic: &Heuristic,
    extent: Excess,
    monitor: &mut Monitor,
) -> Result<(Vec<u32>, Vec<u32>), Stop> {
    let (mut distances, mut farthest) = (Vec::with_capacity(heuristic.size()), 0.0f32);
    for key in 0..heuristic.size() as u32 {
        monitor.poll(0, || 0)?;
        let h = in_lanes(problem, |i| heuristic.vector(key)[i]);
        let distance: f32 = (0..MAX_SIFTED).map(|i| h[i] as f32 / extent[i] as f32).sum();
        distances.push(distance);
        farthest = farthest.max(distance);
    }
    let bucket = |distance: f32| (distance / farthest * BUCKETS as f32) as usize;
    let mut next = vec![0; BUCKETS + 2];
    distances.iter().for_each(|&distance| next[bucket(distance) + 1] += 1);
    (1..next.len()).for_each(|i| next[i] += next[i - 1]);
    let (mut order, mut ranks) = (vec![0; distances.len()], Vec::with_capacity(distances.len()));
    for (key, &distance) in (0..).zip(&distances) {
        monitor.poll(0, || 0)?;
        let rank = &mut next[bucket(distance)];
        order[*rank as usize] = key;
        ranks.push(*rank);
        *rank += 1;
    }
    Ok((order, ranks))
}
