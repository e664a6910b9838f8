//! The least paths within bounds from many ends to one. Distances across the core to that end, in each
//! bounded objective and in a few Lagrangian sums, are found once and guide a short search for each pair.

use super::labels::{Bag, Bags, Labels, Ranking};
use super::layout::Hierarchy;
use crate::bounds::{Metric, Stepping, UNREACHED};
use crate::model::{Direction, Edges, Extended, MAX_COST, NONE, Network, Stop};
use crate::runtime::Monitor;

/// The weights of the bounded objectives in the sums, as multiples of a typical rate of exchange.
const RATES: [f64; 8] = [0.0, 0.04, 0.1, 0.25, 0.6, 1.5, 4.0, 12.0];
/// More than the rounding of floats takes off a sum, as a factor.
const ROUNDING: f64 = 1.0 + 1e-9;

/// By rate.
type Sums = [f64; RATES.len()];

pub struct Crossing<'a> {
    hierarchy: &'a Hierarchy,
    ranking: &'a Ranking<'a>,
    /// The climb of the one end, and the direction in which paths cross to it.
    exits: Bags,
    direction: Direction,
    /// For each bounded objective, its distances and its weight at a rate of 1.
    distances: Vec<(Stepping, f64)>,
    /// By node of the core, at most the sums of its way on.
    rests: Vec<Sums>,
}

impl<'a> Crossing<'a> {
    pub fn new(
        hierarchy: &'a Hierarchy,
        ranking: &'a Ranking<'a>,
        (exits, direction): (Bags, Direction),
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        let (mut joined, back) = (Extended::new(&hierarchy.core.graph, 1), direction.reversed());
        let end = joined.add_node(NONE);
        for (node, bag) in in_core(hierarchy, &exits) {
            let edge =
                if back == Direction::Forward { [end, node, NONE] } else { [node, end, NONE] };
            bag.labels.chunks_exact(ranking.width()).for_each(|it| joined.add_edge(edge, &it[1..]));
        }
        let mut search = |graph: &dyn Network, objective: usize| {
            let mut search = Stepping::new(graph.num_nodes(), back, objective, end);
            search.run(graph, |_| false, |_, _| true, monitor).map(|()| search)
        };
        // What all arcs of the core cost says how the units compare.
        let core = &hierarchy.core.graph;
        let total = |i: usize| core.costs(i).iter().map(|&it| it as f64).sum::<f64>() + 1.0;
        let minimized: f64 = ranking.weights.iter().enumerate().map(|(i, it)| it * total(i)).sum();
        let weight = |i: usize| minimized / total(i) / ranking.bounded.len() as f64;
        let distances =
            ranking.bounded.iter().map(|&i| Ok((search(&joined, i - 1)?, weight(i - 1))));
        let distances = distances.collect::<Result<Vec<_>, Stop>>()?;
        let mut rests = vec![Sums::default(); end as usize];
        for (place, rate) in
            RATES.into_iter().enumerate().take(if distances.is_empty() { 1 } else { usize::MAX })
        {
            let mut weights = ranking.weights.clone();
            ranking
                .bounded
                .iter()
                .zip(&distances)
                .for_each(|(&i, it)| weights[i - 1] += rate * it.1);
            let size = weights
                .iter()
                .enumerate()
                .map(|(i, it)| it * (joined.ceiling(i) as f64 + 1.0))
                .sum();
            let metric = Metric::new(&joined, &weights, size, &vec![f64::INFINITY; weights.len()]);
            let sums = search(&metric, 0)?;
            for (node, rest) in (0..).zip(&mut rests) {
                let steps = sums.distance(node);
                rest[place] =
                    if steps == UNREACHED { f64::INFINITY } else { metric.at_least(steps) };
            }
        }
        Ok(Self { hierarchy, ranking, exits, direction, distances, rests })
    }

    /// The least cost of a path from the end of `entries` in `objective`, which is bounded.
    pub fn least(&self, entries: &Bags, objective: usize) -> u64 {
        let place = self.ranking.bounded.iter().position(|&it| it == objective + 1);
        let across = &self.distances[place.expect("it is bounded")].0;
        let rest = |bag: &Bag| match bag.rank.checked_sub(self.hierarchy.contracted() as u32) {
            Some(node) => across.distance(node),
            None => self.exits.get(bag.rank).map_or(UNREACHED, |it| it.apex[objective + 1]),
        };
        let through = |bag: &Bag| bag.apex[objective + 1].saturating_add(rest(bag));
        entries.all.iter().map(through).min().unwrap_or(UNREACHED)
    }

    /// The label of the best path from the end of `entries` within `bounds`, or all `UNREACHED`.
    pub fn best(
        &self,
        entries: &Bags,
        bounds: &[u64],
        monitor: &mut Monitor,
    ) -> Result<Vec<u64>, Stop> {
        let (Self { hierarchy, ranking, .. }, width) = (self, self.ranking.width());
        let mut best = vec![UNREACHED; width];
        for bag in entries.all.iter().rev() {
            self.meet((bag.rank, &bag.labels), bounds, &mut best);
            monitor.poll(bag.labels.len() / 8, || 0)?;
        }
        let starts = || {
            let each = in_core(hierarchy, entries);
            each.flat_map(|(node, bag)| bag.labels.chunks_exact(width).map(move |it| (node, it)))
        };
        // Labels are taken in the order of the sum that bounds the whole path best.
        let mut whole = [f64::INFINITY; RATES.len()];
        for floors in starts().filter_map(|(node, label)| self.floors(node, label, bounds)) {
            whole.iter_mut().zip(floors).for_each(|(whole, floor)| *whole = floor.min(*whole));
        }
        let lead =
            (0..whole.len()).rev().max_by(|&a, &b| whole[a].total_cmp(&whole[b])).unwrap_or(0);
        let key = |node: u32, label: &[u64], best: u64| {
            let most = best.saturating_add(ranking.tolerances[0].at(best) + 1) as f64;
            let floors = self
                .floors(node, label, bounds)
                .filter(|it| it.iter().fold(true, |all, &it| all & (it <= most)))?;
            Some((floors[lead] - whole[lead]).max(0.0).to_bits())
        };
        let core: &dyn Network = &hierarchy.core.graph;
        let (mut labels, mut label, mut edges) =
            (Labels::new(ranking, core.num_nodes()), vec![0; width], Edges::default());
        for (node, start) in starts() {
            labels.offer(node, [&start[1..], &label], |it| key(node, it, best[0]));
        }
        while let Some(node) =
            labels.settle(&mut label, |node, it| key(node, it, best[0]).is_some(), monitor)?
        {
            self.meet((node + hierarchy.contracted() as u32, &label), bounds, &mut best);
            for (link, cost) in core.edges_at(self.direction, node, &mut edges) {
                labels.offer(link.head, [&label[1..], cost], |it| key(link.head, it, best[0]));
            }
        }
        Ok(best)
    }

    /// By rate, at most what is minimised by any path within `bounds` that begins with this `label`.
    #[inline(always)]
    fn floors(&self, node: u32, label: &[u64], bounds: &[u64]) -> Option<Sums> {
        let mut spare = 0.0;
        for (&i, (distances, weight)) in self.ranking.bounded.iter().zip(&self.distances) {
            let left = bounds[i - 1]
                .min(MAX_COST)
                .checked_sub(label[i])
                .filter(|&it| it >= distances.distance(node))?;
            spare += weight * left as i64 as f64 * ROUNDING;
        }
        let (so_far, rests) = (label[0].min(MAX_COST) as i64 as f64, &self.rests[node as usize]);
        (rests[0] < f64::INFINITY).then(|| {
            std::array::from_fn(|k| (so_far + rests[k]) * (1.0 / ROUNDING) - RATES[k] * spare)
        })
    }

    /// Lowers `best` to the best path within `bounds` that joins one of these labels to the one end. They
    /// are in the order of what is minimised.
    #[inline]
    fn meet(&self, (rank, labels): (u32, &[u64]), bounds: &[u64], best: &mut [u64]) {
        let (Some(exit), ranking) = (self.exits.get(rank), self.ranking) else { return };
        let (width, mut joined) = (best.len(), Vec::new());
        // A sum may be rounded, by a step in each part.
        let is_worse = |a: &[u64], b: &[u64], best: u64| {
            a[0].saturating_add(b[0]) > best.saturating_add(ranking.tolerances[0].at(best) + 1)
        };
        let keeps = |a: &[u64], b: &[u64]| {
            ranking.bounded.iter().all(|&i| a[i].saturating_add(b[i]) <= bounds[i - 1])
        };
        for a in labels.chunks_exact(width).filter(|a| keeps(a, &exit.apex)) {
            for b in exit.labels.chunks_exact(width) {
                if is_worse(a, b, best[0]) {
                    break;
                } else if keeps(a, b) {
                    joined.resize(width, 0);
                    ranking.join(&mut joined, &a[1..], &b[1..]);
                    if ranking.compare(&joined, best).is_lt() {
                        best.copy_from_slice(&joined);
                    }
                }
            }
        }
    }
}

/// Each bag that is in the core, with its node there.
fn in_core<'b>(
    hierarchy: &Hierarchy,
    bags: &'b Bags,
) -> impl Iterator<Item = (u32, &'b Bag)> + use<'b> {
    let contracted = hierarchy.contracted() as u32;
    bags.all.iter().filter_map(move |bag| Some((bag.rank.checked_sub(contracted)?, bag)))
}
