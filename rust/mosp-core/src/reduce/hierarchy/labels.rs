//! The paths in a hierarchy that the least path within some bounds can begin with.
//!
//! Only the bounded objectives are traded against the one that is minimised. The others break ties.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::layout::Hierarchy;
use crate::model::{Direction, Edges, NONE, Network, Sparse, Stop, Tolerance, bytes, push};
use crate::runtime::Monitor;

/// Which paths are better. A *label* is what is minimised, and then the cost in each objective.
pub struct Ranking<'a> {
    pub minimized: &'a (dyn Fn(&[u64]) -> u64 + Sync),
    /// By objective, about its weight in that.
    pub weights: Vec<f64>,
    /// By place in a label.
    pub tolerances: Vec<Tolerance>,
    /// The places of the objectives that have a bound.
    pub bounded: Vec<usize>,
}

impl Ranking<'_> {
    pub fn width(&self) -> usize {
        self.tolerances.len()
    }

    /// Lexicographic, with values that differ by noise alone taken as equal.
    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        let mut values = a.iter().zip(b).zip(&self.tolerances);
        let first = values.find(|((a, b), noise)| a.abs_diff(**b) > noise.at(**a.min(b)));
        first.map_or(Ordering::Equal, |((a, b), _)| a.cmp(b))
    }

    /// Sets `label` to that of a path of these two parts.
    #[inline]
    pub fn join(&self, label: &mut [u64], a: &[u64], b: &[u64]) {
        label[1..].iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum = a.saturating_add(*b));
        label[0] = (self.minimized)(&label[1..]);
    }
}

/// The labels of one node, in the order in which they were settled.
pub struct Bag {
    pub rank: u32,
    /// At most each of them.
    pub apex: Vec<u64>,
    pub labels: Vec<u64>,
}

pub struct Bags {
    pub all: Vec<Bag>,
    /// By rank.
    places: Sparse<u32>,
}

impl Bags {
    #[inline]
    pub fn get(&self, rank: u32) -> Option<&Bag> {
        self.all.get(self.places[rank] as usize)
    }

    #[inline]
    fn covers(&self, rank: u32, label: &[u64], ranking: &Ranking) -> bool {
        let is_below = |other: &[u64]| ranking.bounded.iter().all(|&i| other[i] <= label[i]);
        let is_better = |other: &[u64]| is_below(other) && ranking.compare(other, label).is_le();
        self.get(rank).is_some_and(|bag| {
            is_below(&bag.apex) && bag.labels.rchunks_exact(label.len()).any(is_better)
        })
    }

    pub fn bytes(&self) -> usize {
        let each = self.all.iter().map(|bag| bytes(&bag.labels) + bytes(&bag.apex));
        each.sum::<usize>() + bytes(&self.all) + self.places.bytes()
    }

    fn add(&mut self, rank: u32, label: &[u64]) {
        let place = self.places.slot(rank);
        if *place == NONE {
            *place = push(&mut self.all, Bag { rank, apex: label.to_vec(), labels: Vec::new() });
        }
        let Bag { apex, labels, .. } = &mut self.all[*place as usize];
        apex.iter_mut().zip(label).for_each(|(least, value)| *least = *value.min(least));
        labels.extend_from_slice(label);
    }
}

/// A label-setting search, which its caller leads.
pub struct Labels<'a> {
    ranking: &'a Ranking<'a>,
    pub bags: Bags,
    /// The key, the first value that is bounded, the rank, and the place in `waiting`.
    open: BinaryHeap<Reverse<(u64, u64, u32, u32)>>,
    waiting: Vec<u64>,
    label: Vec<u64>,
}

impl<'a> Labels<'a> {
    pub fn new(ranking: &'a Ranking<'a>, ranks: usize) -> Self {
        let bags = Bags { all: Vec::new(), places: Sparse::new(ranks, NONE) };
        let (open, waiting) = Default::default();
        Self { ranking, bags, open, waiting, label: vec![0; ranking.width()] }
    }

    /// Opens a label for a path of two parts, unless it is covered or has no `key`.
    #[inline]
    pub fn offer(&mut self, rank: u32, [a, b]: [&[u64]; 2], key: impl Fn(&[u64]) -> Option<u64>) {
        let Self { ranking, bags, open, waiting, label } = self;
        ranking.join(label, a, b);
        if let Some(key) = key(label).filter(|_| !bags.covers(rank, label, ranking)) {
            let second = label[ranking.bounded.first().copied().unwrap_or(1)];
            open.push(Reverse((key, second, rank, (waiting.len() / label.len()) as u32)));
            waiting.extend_from_slice(label);
        }
    }

    /// Sets `label` to the next that is not covered and is still `wanted` at its rank, and gives that rank.
    pub fn settle(
        &mut self,
        label: &mut [u64],
        wanted: impl Fn(u32, &[u64]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Option<u32>, Stop> {
        while let Some(Reverse((_, _, rank, place))) = self.open.pop() {
            monitor.poll(4, || 3 * bytes(&self.waiting))?;
            label.copy_from_slice(&self.waiting[place as usize * label.len()..][..label.len()]);
            if wanted(rank, label) && !self.bags.covers(rank, label, self.ranking) {
                self.bags.add(rank, label);
                return Ok(Some(rank));
            }
        }
        Ok(None)
    }
}

impl Hierarchy {
    /// The labels from `end` up to the core, in the order of what is minimised. `graph` is that of the
    /// hierarchy.
    pub(crate) fn climb(
        &self,
        graph: &dyn Network,
        (end, direction): (u32, Direction),
        ranking: &Ranking,
        monitor: &mut Monitor,
    ) -> Result<Bags, Stop> {
        let (mut labels, mut label) =
            (Labels::new(ranking, self.nodes.len()), vec![0; ranking.width()]);
        let key = |label: &[u64]| Some(label[0]);
        labels.offer(self.ranks[end as usize], [&label, &label], key);
        // A zone has no arcs in the hierarchy. Only one end takes an edge to another zone, or two would
        // meet there.
        if graph.is_zone(end) {
            for (link, cost) in graph.edges_at(direction, end, &mut Edges::default()) {
                if direction == Direction::Forward || !graph.is_zone(link.head) {
                    labels.offer(self.ranks[link.head as usize], [&label, cost], key);
                }
            }
        }
        let (side, width) = (&self.sides[direction.side()], graph.num_objectives());
        while let Some(rank) = labels.settle(&mut label, |_, _| true, monitor)? {
            let bundles =
                if (rank as usize) < self.contracted() { side.bundles(rank) } else { 0..0 };
            for bundle in bundles {
                for arc in side.arcs(bundle) {
                    labels.offer(
                        side.other(bundle),
                        [&label[1..], &side.costs[arc * width..]],
                        key,
                    );
                }
            }
        }
        Ok(labels.bags)
    }
}
