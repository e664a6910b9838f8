//! What one window teaches of the next: how wide it is, and how its nodes are shared out.

use super::band::BINS;
use super::search::Search;
use crate::sets::{Call, Cost, Lane};

/// The labels of a window by which its waste is judged.
const SAMPLE: usize = 48;

impl<C: Cost> Search<'_, C> {
    /// Cuts the nodes into bands of about equal work, going by the last window.
    pub fn recut(&mut self) {
        let mut work = vec![0u64; BINS];
        for band in &mut self.bands {
            work.iter_mut()
                .zip(&mut band.work)
                .for_each(|(all, own)| *all += u64::from(std::mem::take(own)));
        }
        let (total, bands) = (work.iter().sum::<u64>(), self.bands.len() as u64);
        let (mut bin, mut done) = (0, 0);
        for band in 1..bands {
            while bin < BINS && (2 * done + work[bin]) * bands <= 2 * total * band {
                (done, bin) = (done + work[bin], bin + 1);
            }
            self.cuts[band as usize] = (bin * self.region.nodes()).div_ceil(BINS) as u32;
        }
        for band in 0..self.bands.len() {
            let mut visited = std::mem::take(&mut self.bands[band].visited);
            for node in visited.drain(..) {
                self.bands[self.cuts.partition_point(|&cut| cut <= node) - 1].unsettled.push(node);
            }
            self.bands[band].visited = visited;
        }
    }

    /// Wide windows make large batches. But a label that arrives after its node has been visited
    /// may dominate some that have been expanded, and solutions prune only from the next window on.
    pub fn adjust_width(&mut self, new_solutions: bool) {
        let (mut sampled, mut covered) = (1, 0);
        let labels = self.arenas[self.first_arena..].iter().flat_map(|arena| &arena.labels);
        for label in labels.step_by(self.last as usize / SAMPLE + 1).filter(|_| new_solutions) {
            // A label that a solution only equals may well be on that solution's path.
            let less =
                |lane: usize| label.f.minus(&C::from_fn(|i| Lane::narrow(u64::from(i == lane))));
            let beaten = |lane: usize| less(lane) != label.f && self.sols.covers(Call, &less(lane));
            let wasted = self.sols.covers(Call, &label.f) && (1..self.region.lanes()).any(beaten);
            (sampled, covered) = (sampled + 1, covered + u32::from(wasted));
        }
        let late: u64 = self.bands.iter_mut().map(|band| std::mem::take(&mut band.wasted)).sum();
        for band in &mut self.bands {
            (band.expanded_before, band.compared, band.expected) =
                (band.stats.expanded, 0, self.last);
        }
        // About half of the solutions would have come after the label anyway.
        let waste =
            late as f64 / (self.last + 1) as f64 + 0.5 * f64::from(covered) / f64::from(sampled);
        let most = (self.tuning.window_labels * self.bands.len() as f64)
            .min(self.tuning.window_labels_per_node * self.nodes.len() as f64);
        let factor =
            (self.tuning.waste / waste).sqrt().min(most / self.last as f64).clamp(0.6, 1.3);
        let widest = (self.region.range.extent[0] as f64).max(self.bottom.widen() as f64)
            / self.tuning.fewest_windows;
        self.width = (self.width * if self.last < 256 { 2.0 } else { factor }).min(widest).max(1.0);
    }
}
