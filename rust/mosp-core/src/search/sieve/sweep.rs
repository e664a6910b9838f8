//! Shortest paths to the target under [`WIDTH`] weighted sums at once.
//!
//! Nodes are ranked by their distance from the target, and swept in that order until nothing
//! improves. Shortest paths mostly follow it, so all the sums cost about two Dijkstras.

use super::arcs::{Arc, Arcs};
use super::ticks::{FAR, MAX_SIFTED, Sums, Ticks, WIDTH, Weights, weigh};
use crate::closed::{Isa, Loop, Scan, specialise};
use crate::memory::bytes;
use crate::monitor::{Monitor, Stop};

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
        let sweeps = Sweeps { arcs, weights: *weights, rests: &mut rests, monitor };
        Ok(specialise::<[u32; 2], _>(isa, 2, sweeps)?.then_some(rests))
    })
}

struct Sweeps<'a, 'm> {
    arcs: &'a Arcs,
    weights: Weights,
    rests: &'a mut [Rest],
    monitor: &'a mut Monitor<'m>,
}

impl Loop for Sweeps<'_, '_> {
    /// Whether they ended in time.
    type Output = Result<bool, Stop>;

    #[inline(always)]
    fn run<S: Scan>(self, _: S) -> Self::Output {
        let Self { arcs, weights, rests, monitor } = self;
        let mut improved = vec![0u64; rests.len().div_ceil(64)];
        improved[arcs.target / 64] = 1 << (arcs.target % 64);
        // A sweep ends after a window of ranks, so that a correction has little to redo beyond it.
        let window = (improved.len() / 64).max(32);
        let (mut scans, mut nearest) = (0, 0);
        while let Some(ahead) = improved[nearest..].iter().position(|&word| word != 0) {
            nearest += ahead;
            monitor.spend(ahead / 16);
            for word in nearest..improved.len().min(nearest + window) {
                while improved[word] != 0 {
                    let head = word * 64 + improved[word].trailing_zeros() as usize;
                    improved[word] &= improved[word] - 1;
                    monitor.poll(arcs.entering(head).len(), || 0)?;
                    scans += 1;
                    if scans > MAX_SCANS * rests.len() {
                        return Ok(false);
                    }
                    let mut next = rests[head];
                    for (lane, rounding) in next.completion.iter_mut().zip(arcs.scale.rounding()) {
                        lane.iter_mut().for_each(|ticks| *ticks += rounding as f32);
                    }
                    for &Arc { tail, ref cost } in arcs.entering(head) {
                        let better = rests[tail as usize].relax(&weights, cost, &next);
                        improved[tail as usize / 64] |= u64::from(better) << (tail % 64);
                        nearest = nearest.min(tail as usize / 64);
                    }
                }
            }
        }
        Ok(true)
    }
}
