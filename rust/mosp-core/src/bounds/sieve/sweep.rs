//! Shortest paths to the target under [`WIDTH`] weighted sums at once.
//!
//! Nodes are swept in order of distance from the target until nothing improves. Shortest paths
//! mostly follow that order, so on roads and grids all the sums cost about one Dijkstra.

use std::ops::Range;

use super::arcs::{Arc, Arcs};
use super::ticks::{FAR, MAX_SIFTED, Sums, Ticks, WIDTH, Weights, weigh};
use crate::model::{Isa, Stop, bytes};
use crate::runtime::Monitor;
use crate::sets::{Loop, Scan, prefetch, specialise};

/// Scans of each node, on average, after which the sums are not worth finishing.
const MAX_SCANS: usize = 32;
/// The words of ranks that are settled together.
const WINDOW: usize = 16;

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

/// By rank, or `None` if the paths wind so much that the sweeps take too long.
pub fn rests(
    arcs: &Arcs,
    weights: &Weights,
    isa: Isa,
    monitor: &mut Monitor,
) -> Result<Option<Vec<Rest>>, Stop> {
    let all = |x: f32| Rest { least: [x; WIDTH], completion: [[x; WIDTH]; MAX_SIFTED] };
    let mut rests = Vec::with_capacity(arcs.ranks.len());
    monitor.holding(arcs.bytes() + bytes(&rests), |monitor| {
        for _ in &arcs.ranks {
            monitor.poll(0, || 0)?;
            rests.push(all(FAR as f32));
        }
        rests[arcs.target] = all(0.0);
        let mut improved = vec![0; rests.len().div_ceil(64)];
        improved[arcs.target / 64] = 1 << (arcs.target % 64);
        let sweeps = Sweeps { arcs, weights: *weights, rests: &mut rests, improved, monitor };
        Ok(specialise::<[u32; 2], _>(isa, 2, sweeps)?.then_some(rests))
    })
}

struct Sweeps<'a, 'm> {
    arcs: &'a Arcs,
    weights: Weights,
    rests: &'a mut [Rest],
    /// A bit for each rank whose arcs are due to be relaxed.
    improved: Vec<u64>,
    monitor: &'a mut Monitor<'m>,
}

impl Sweeps<'_, '_> {
    /// Relaxes the arcs into the first improved node of a word.
    #[inline(always)]
    fn scan(&mut self, word: usize) -> Result<(), Stop> {
        let first_of = |bits: u64| word * 64 + bits.trailing_zeros() as usize;
        let head = first_of(self.improved[word]);
        self.improved[word] &= self.improved[word] - 1;
        if self.improved[word] != 0 {
            for arc in self.arcs.entering(first_of(self.improved[word])) {
                let Rest { least, completion: [.., last] } = &self.rests[arc.tail as usize];
                prefetch(least);
                prefetch(last);
            }
        }
        let mut next = self.rests[head];
        for (lane, rounding) in next.completion.iter_mut().zip(self.arcs.scale.rounding()) {
            lane.iter_mut().for_each(|ticks| *ticks += rounding as f32);
        }
        for &Arc { tail, ref cost } in self.arcs.entering(head) {
            let better = self.rests[tail as usize].relax(&self.weights, cost, &next);
            self.improved[tail as usize / 64] |= u64::from(better) << (tail % 64);
        }
        self.monitor.poll(self.arcs.entering(head).len(), || 0)
    }

    fn first_due(&self, mut words: Range<usize>) -> Option<usize> {
        words.find(|&word| self.improved[word] != 0)
    }
}

impl Loop for Sweeps<'_, '_> {
    /// Whether they ended in time.
    type Output = Result<bool, Stop>;

    #[inline(always)]
    fn run<S: Scan>(mut self, _: S) -> Self::Output {
        let (words, mut scans) = (self.improved.len(), 0);
        while let Some(mut begin) = self.first_due(0..words) {
            while begin < words {
                let end = words.min(begin + WINDOW);
                for word in begin..end {
                    while self.improved[word] != 0 {
                        self.scan(word)?;
                        scans += 1;
                        if scans > MAX_SCANS * self.rests.len() {
                            return Ok(false);
                        }
                    }
                }
                // A correction nearby is made at once, before more is built on what it changes.
                begin = self.first_due(begin.saturating_sub(WINDOW)..end).unwrap_or(end);
                scans += 1;
                self.monitor.poll(1, || 0)?;
            }
        }
        Ok(true)
    }
}
