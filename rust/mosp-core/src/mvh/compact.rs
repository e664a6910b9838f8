//! Compact MVHs. The vectors of a node are split into at most k parts, and each part is replaced by
//! its apex. An apex weakly dominates all of its part, so whatever was covered stays covered.
//!
//! A search prunes by about the least weighted sum of H(s), for the weights that its solutions happen
//! to favour. So the *loss* of an apex is how far it falls below the least sums of the node, and the
//! part that loses most is cut next, along the objective and at the place that leave the least loss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroUsize;
use std::ops::Range;

use super::rows::Rows;
use crate::bounds::{SEEN, evenly};
use crate::model::{Heuristic, Isa, Stop, reserve};
use crate::runtime::Monitor;
use crate::sets::{Loop, Scan, specialise};

/// The apexes whose losses are worked out side by side.
const BLOCK: usize = 16;
/// Trying to cut along more objectives than this gains next to nothing.
const TRIED: usize = 3;

impl Heuristic {
    /// An MVH of at most `k` vectors a node, which is admissible wherever this one is.
    pub fn compact(&self, k: NonZeroUsize, isa: Isa, monitor: &mut Monitor) -> Result<Self, Stop> {
        let (mut splitter, mut compact) =
            (Splitter::new(self, isa, monitor)?, self.without_vectors());
        for &node in &self.nodes {
            let (vectors, count) = (self.values_of(node), self.span(node).len());
            monitor.poll(count, || compact.bytes())?;
            reserve(&mut compact.values, count.min(k.get()) * self.objectives);
            if count <= k.get() {
                compact.values.extend_from_slice(vectors);
            } else {
                splitter.split(vectors, k.get(), &mut compact.values, monitor)?;
            }
            compact.assign(node);
        }
        compact.tidy(Rows::Any, monitor)?;
        Ok(compact.with_packed())
    }
}

/// Splits the vectors of one node after another.
#[derive(Default)]
struct Splitter {
    isa: Isa,
    /// By objective, 1 over how widely the vectors of a node spread in it.
    scales: Vec<f32>,
    /// For each sum, a weight for each objective.
    weights: Vec<f32>,
    /// For each sum, its least value at the node.
    least: Vec<f32>,
    /// By objective, the vectors less their ideal point, so that floats hold their differences.
    excess: Vec<Vec<f32>>,
    /// For each objective, the indices of the vectors: part by part, and in a part by that objective.
    orders: Vec<Vec<u32>>,
    /// The objectives along which a part may be cut.
    along: Vec<usize>,
    /// By objective, the apexes that each cut of a part would leave: on its left, and then on its right.
    apexes: Vec<Vec<f32>>,
    losses: Vec<f32>,
    is_left: Vec<bool>,
    right: Vec<u32>,
}

impl Splitter {
    fn new(heuristic: &Heuristic, isa: Isa, monitor: &mut Monitor) -> Result<Self, Stop> {
        let d = heuristic.objectives;
        let mut spreads = vec![1.0; d];
        for &node in &heuristic.nodes {
            monitor.poll(heuristic.span(node).len() / 8, || 0)?;
            for (i, spread) in spreads.iter_mut().enumerate() {
                let values = || heuristic.vectors(node).map(|h| h[i]);
                *spread += (values().max().unwrap_or(0) - values().min().unwrap_or(0)) as f64;
            }
        }
        let scale = |spread: &f64| (heuristic.nodes.len() as f64 / spread) as f32;
        let (scales, mut weights) = (spreads.iter().map(scale).collect::<Vec<_>>(), Vec::new());
        for weighting in [evenly(d, 0), evenly(d, 1)].concat() {
            let total: f32 = weighting.iter().sum();
            weights.extend((0..d).map(|i| weighting[i % SEEN] / total * scales[i]));
        }
        let (excess, orders) = (vec![Vec::new(); d], vec![Vec::new(); d]);
        Ok(Self { isa, weights, scales, apexes: excess.clone(), excess, orders, ..Self::default() })
    }

    /// Appends the apexes of `k` parts of `vectors`, of which there are more than that.
    fn split(
        &mut self,
        vectors: &[u64],
        k: usize,
        apexes: &mut Vec<u64>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (d, mut parts) = (self.orders.len(), BinaryHeap::with_capacity(k));
        self.take(vectors);
        // A part of one vector comes last, so it is never cut. Floats above 0 order as their bits do.
        let part = |at: Range<usize>, loss: f32| {
            let rank = if at.len() > 1 { 1 + loss.to_bits() } else { 0 };
            (u64::from(rank) << 32 | at.len() as u64, at.start)
        };
        parts.push(part(0..vectors.len() / d, 0.0));
        while parts.len() < k {
            let (rank, start) = parts.pop().expect("there is a part");
            let end = start + rank as u32 as usize;
            monitor.poll(end - start, || 0)?;
            let (middle, [left, right]) = self.cut(start..end);
            parts.push(part(start..middle, left));
            parts.push(part(middle..end, right));
        }
        for (_, start) in parts {
            apexes.extend((0..d).map(|i| vectors[self.orders[i][start] as usize * d + i]));
        }
        Ok(())
    }

    /// Makes one part of `vectors`.
    fn take(&mut self, vectors: &[u64]) {
        let d = self.orders.len();
        let count = vectors.len() / d;
        self.is_left.resize(count, false);
        for (i, (order, excess)) in self.orders.iter_mut().zip(&mut self.excess).enumerate() {
            let value = |index: u32| vectors[index as usize * d + i];
            order.clear();
            order.extend(0..count as u32);
            order.sort_unstable_by_key(|&index| value(index));
            excess.clear();
            excess.extend(
                (0..count as u32).map(|index| (value(index) - value(order[0])) as i64 as f32),
            );
        }
        self.least.clear();
        for weights in self.weights.chunks_exact(d) {
            self.losses.clear();
            self.losses.resize(count, 0.0);
            for (weight, excess) in weights.iter().zip(&self.excess) {
                self.losses.iter_mut().zip(excess).for_each(|(sum, it)| *sum += weight * it);
            }
            self.least
                .push(f32::from_bits(self.losses.iter().map(|it| it.to_bits()).min().unwrap_or(0)));
        }
    }

    /// Cuts `part` in two. Returns where the second begins, and the loss of each.
    fn cut(&mut self, part: Range<usize>) -> (usize, [f32; 2]) {
        let places = part.len() - 1;
        self.choose_objectives(&part);
        let cuts = self.along.len() * places;
        self.sweep(part.clone(), cuts);
        specialise::<[u32; 2], _>(self.isa, 2, &mut *self);
        let (left, right) = self.losses[..2 * cuts].split_at(cuts);
        let loss = |cut: usize| (left[cut] + right[cut]).to_bits();
        let least = (0..cuts).map(loss).min();
        // Of equal cuts, the most even.
        let best = (0..cuts).filter(|&cut| Some(loss(cut)) == least);
        let best =
            best.min_by_key(|cut| places.abs_diff(2 * (cut % places) + 1)).expect("it has a place");
        let middle = part.start + best % places + 1;
        for at in part.clone() {
            self.is_left[self.orders[self.along[best / places]][at] as usize] = at < middle;
        }
        for order in &mut self.orders {
            partition(&mut order[part.clone()], &self.is_left, &mut self.right);
        }
        (middle, [left[best], right[best]])
    }

    /// Those in which `part` spreads most. With two objectives, both order it alike.
    fn choose_objectives(&mut self, part: &Range<usize>) {
        let d = self.orders.len();
        self.along.clear();
        self.along.extend(0..if d == 2 { 1 } else { d });
        if d > TRIED {
            let value = |i: usize, at: usize| self.excess[i][self.orders[i][at] as usize];
            let spread =
                |i: usize| (value(i, part.end - 1) - value(i, part.start)) * self.scales[i];
            self.along.sort_by_key(|&i| Reverse(spread(i).to_bits()));
            self.along.truncate(TRIED);
        }
    }

    /// Fills `apexes` for the `cuts` of `part`, objective by objective.
    fn sweep(&mut self, part: Range<usize>, cuts: usize) {
        let places = part.len() - 1;
        for (apexes, excess) in self.apexes.iter_mut().zip(&self.excess) {
            apexes.resize((2 * cuts).next_multiple_of(BLOCK), 0.0);
            let (left, right) = apexes.split_at_mut(cuts);
            for (first, &objective) in (0..).step_by(places).zip(&self.along) {
                let (order, mut least) = (&self.orders[objective][part.clone()], [f32::MAX; 2]);
                for at in 0..places {
                    least[0] = lower(least[0], excess[order[at] as usize]);
                    least[1] = lower(least[1], excess[order[places - at] as usize]);
                    (left[first + at], right[first + places - 1 - at]) = least.into();
                }
            }
        }
    }
}

impl Loop for &mut Splitter {
    type Output = ();

    /// The loss of each of `apexes`: the sum of the squares by which it falls below the least sums.
    #[inline(always)]
    fn run<S: Scan>(self, _: S) {
        self.losses.clear();
        for block in 0..self.apexes[0].len() / BLOCK {
            let mut losses = [0.0; BLOCK];
            for (weights, &least) in self.weights.chunks_exact(self.apexes.len()).zip(&self.least) {
                let mut above = [-least; BLOCK];
                for (weight, apexes) in weights.iter().zip(&self.apexes) {
                    let apexes = &apexes.as_chunks::<BLOCK>().0[block];
                    above.iter_mut().zip(apexes).for_each(|(sum, it)| *sum += weight * it);
                }
                losses.iter_mut().zip(above).for_each(|(loss, it)| *loss += lower(it, 0.0).powi(2));
            }
            self.losses.extend_from_slice(&losses);
        }
    }
}

/// Unlike `f32::min`, it is one instruction.
#[inline(always)]
fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Moves the indices that are left to the front, and keeps the order on each side.
fn partition(indices: &mut [u32], is_left: &[bool], right: &mut Vec<u32>) {
    right.resize(indices.len(), 0);
    let mut lefts = 0;
    for at in 0..indices.len() {
        let index = indices[at];
        (indices[lefts], right[at - lefts]) = (index, index);
        lefts += usize::from(is_left[index as usize]);
    }
    let rights = indices.len() - lefts;
    indices[lefts..].copy_from_slice(&right[..rights]);
}
