//! Shortest paths to the target under [`WIDTH`] weighted sums at once.
//!
//! Nodes are ranked by their distance from the target, and swept in that order until nothing
//! improves. Shortest paths mostly follow it, so all the sums cost about two Dijkstras.

use std::array::from_fn;

use super::ticks::{Excess, FAR, MAX_SIFTED, Scale, Sums, Ticks, WIDTH, Weights, weigh};
use crate::closed::{Loop, Scan, prefetch, specialise};
use crate::heuristic::Heuristic;
use crate::memory::{bytes, push};
use crate::monitor::{Monitor, Stop};
use crate::search::Problem;

/// Scans of each node, on average, after which the sums are not worth finishing.
const MAX_SCANS: usize = 32;

/// What is known of the way from one node to the target.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Rest {
    /// At most the sum of any path.
    pub least: Sums,
    /// By lane, at least the cost of a real path that has about that sum.
    pub completion: [Sums; MAX_SIFTED],
}

impl Rest {
    /// Takes the way by `next` in the sums where it is better, and says whether there is one.
    #[inline(always)]
    fn relax(&mut self, weights: &Weights, cost: &Ticks, next: &Self) -> bool {
        let through = weigh(next.least, weights, cost);
        let mut better = [0; WIDTH];
        for k in 0..WIDTH {
            better[k] = if through[k] < self.least[k] { u32::MAX } else { 0 };
        }
        take(&mut self.least, (&through, 0.0), &better);
        for ((old, rest), &cost) in self.completion.iter_mut().zip(&next.completion).zip(cost) {
            take(old, (rest, cost as i32 as f32), &better);
        }
        better != [0; WIDTH]
    }
}

/// Replaces `old` by `new` plus `extra` where `mask` is set. Written as a choice, this would
/// compile to a masked store, which some processors take tens of cycles over.
#[inline(always)]
fn take(old: &mut Sums, (new, extra): (&Sums, f32), mask: &[u32; WIDTH]) {
    for k in 0..WIDTH {
        let kept = f32::from_bits(old[k].to_bits() & !mask[k]);
        old[k] = kept + f32::from_bits((new[k] + extra).to_bits() & mask[k]);
    }
}

struct Arc {
    tail: u32,
    /// Rounded down.
    cost: Ticks,
}

/// The arcs that a search may take, by the rank of their head.
pub struct Arcs {
    /// By the index of a node's vector in the heuristic.
    pub ranks: Vec<u32>,
    target: usize,
    scale: Scale,
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Arcs {
    /// `heuristic` is consistent and single-valued, and `extent` is that of the front.
    pub fn new(
        problem: &Problem,
        heuristic: &Heuristic,
        extent: Excess,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let (graph, goal, against) =
            (problem.graph, heuristic.goal(), problem.direction.reversed());
        let order = by_distance(problem, heuristic, extent);
        let mut ranks = vec![0; order.len()];
        for (rank, &key) in (0..).zip(&order) {
            ranks[key as usize] = rank;
        }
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
            monitor.poll(links.len(), || all.bytes())?;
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

    /// By rank, or `None` if the paths wind so much that the sweeps take too long.
    pub fn rests(
        &self,
        problem: &Problem,
        weights: &Weights,
        monitor: &mut Monitor,
    ) -> Result<Option<Vec<Rest>>, Stop> {
        monitor.holding(self.bytes() + self.ranks.len() * size_of::<Rest>(), |monitor| {
            monitor.check(0, Default::default(), Default::default())?;
            specialise::<[u32; 2], _>(problem.isa, 2, Sweeps { arcs: self, weights, monitor })
        })
    }
}

struct Sweeps<'a, 'm> {
    arcs: &'a Arcs,
    weights: &'a Weights,
    monitor: &'a mut Monitor<'m>,
}

impl Loop for Sweeps<'_, '_> {
    type Output = Result<Option<Vec<Rest>>, Stop>;

    #[inline(always)]
    fn run<S: Scan>(self, _: S) -> Self::Output {
        let Arcs { ranks, target, scale, first, arcs } = self.arcs;
        let all = |x: f32| Rest { least: [x; WIDTH], completion: [[x; WIDTH]; MAX_SIFTED] };
        let mut rests = vec![all(FAR as f32); ranks.len()];
        let mut improved = vec![0u64; ranks.len().div_ceil(64)];
        rests[*target] = all(0.0);
        improved[target / 64] = 1 << (target % 64);
        let (weights, mut scans) = (*self.weights, 0);
        while let Some(nearest) = improved.iter().position(|&word| word != 0) {
            scans += improved.len() / 16;
            for word in nearest..improved.len() {
                while improved[word] != 0 {
                    let head = word * 64 + improved[word].trailing_zeros() as usize;
                    improved[word] &= improved[word] - 1;
                    let arcs = &arcs[first[head] as usize..first[head + 1] as usize];
                    self.monitor.poll(arcs.len(), || 0)?;
                    scans += 1;
                    if scans > MAX_SCANS * rests.len() {
                        return Ok(None);
                    }
                    let mut next = rests[head];
                    for (lane, rounding) in next.completion.iter_mut().zip(scale.rounding()) {
                        lane.iter_mut().for_each(|ticks| *ticks += rounding as f32);
                    }
                    for &Arc { tail, ref cost } in arcs {
                        let better = rests[tail as usize].relax(&weights, cost, &next);
                        improved[tail as usize / 64] |= u64::from(better) << (tail % 64);
                    }
                }
            }
        }
        Ok(Some(rests))
    }
}

/// `value` is given the objective in each lane.
#[inline(always)]
pub fn in_lanes(problem: &Problem, value: impl Fn(usize) -> u64) -> Excess {
    from_fn(|lane| problem.order.get(lane).map_or(0, |&i| value(i)))
}

/// The indices of the heuristic's vectors, smallest first.
fn by_distance(problem: &Problem, heuristic: &Heuristic, extent: Excess) -> Vec<u32> {
    let keyed = |key: u32| {
        let h = in_lanes(problem, |i| heuristic.vector(key)[i]);
        let distance: f32 = (0..MAX_SIFTED).map(|i| h[i] as f32 / extent[i] as f32).sum();
        u64::from(distance.to_bits()) << 32 | u64::from(key)
    };
    let mut order: Vec<u64> = (0..heuristic.size() as u32).map(keyed).collect();
    order.sort_unstable();
    order.into_iter().map(|keyed| keyed as u32).collect()
}
