//! Shortest distances in one objective, advanced only as far as the caller needs.
//!
//! It is Dijkstra's algorithm with a bucket in place of a heap: each step takes about the nearest
//! quarter of the bucket at once. A few nodes are scanned twice, but no loop has a branch to guess.
//! Where many are scanned twice, or the radius stands still, the far part of the bucket is set aside,
//! so that steps get finer.
//! With a potential it is A*, and since nodes can be scanned again that need only be admissible.

use std::ops::Range;

use super::relax::{Distances, Entry, has_all_edges, relax, relax_in_place};
use crate::model::{Column, Direction, Edges, Network, NodeSet, Slack, Sparse, Stop, bytes};
use crate::runtime::Monitor;

/// A step takes what is at most the second least of this many entries.
const SAMPLE: usize = 7;
/// Steps get finer while more than one node in this many must be scanned again.
const TOLERATED: usize = 6;
/// They also get finer after this many at one radius, or the rest would run far ahead of a line of
/// edges that cost nothing. After twice as many, they take nothing beyond the radius.
const STALLED: usize = if cfg!(test) { 2 } else { 16 };
/// A bucket of fewer entries than this makes steps too small to be worth their overhead.
const SMALL: usize = 48;
/// A step scans this many entries at a time. On a plateau it takes millions, and listing all their
/// edges at once would pass any limit.
const BATCH: usize = if cfg!(test) { 2 } else { 1024 };

/// A search that has scanned one node in this many keeps a distance for all. It does so from the
/// second if it can then read the edges in place.
const DENSE_FROM: usize = 16;
const IN_PLACE_FROM: usize = 64;

pub const UNREACHED: u64 = u64::MAX;

#[derive(Clone)]
#[repr(align(128))] // or two threads would write to one cache line
pub struct Stepping {
    direction: Direction,
    objective: usize,
    source: u32,
    distances: Distances,
    bucket: Vec<Entry>,
    /// Entries that are set aside, in shelves, each with the least distance on it or on an earlier one.
    shelves: Vec<(Vec<Entry>, u64)>,
    /// Of the last steps: the nodes scanned, and those that were improved after their scan.
    recent: (usize, usize),
    /// The least key of any entry. Every distance whose key is at most this is final.
    radius: u64,
    /// The steps since the radius grew.
    stalled: usize,
    scanned: usize,
    /// The entries of the current step.
    near: Vec<Entry>,
    improved: Vec<Entry>,
    /// With a potential: for each new entry, the distance that it has replaced.
    replaced: Vec<u64>,
    nodes: Vec<u32>,
    edges: Edges,
    /// If it skips the states that others make needless.
    slack: Option<Slack>,
}

impl Stepping {
    pub fn new(num_nodes: usize, direction: Direction, objective: usize, source: u32) -> Self {
        let mut sparse = Sparse::new(num_nodes, UNREACHED);
        *sparse.slot(source) = 0;
        let distances = Distances::Few(sparse);
        let bucket = vec![Entry { node: source, ..Entry::default() }];
        let (near, improved, replaced, nodes, edges) = Default::default();
        Self {
            direction,
            objective,
            source,
            distances,
            bucket,
            shelves: Vec::new(),
            recent: (0, 0),
            radius: 0,
            stalled: 0,
            scanned: 0,
            near,
            improved,
            replaced,
            nodes,
            edges,
            slack: None,
        }
    }

    /// For A*, which then scans no state that another of its cell makes needless. It still gives each
    /// its distance.
    pub fn skipping(self, graph: &dyn Network) -> Self {
        let slack = graph.slack(self.objective).filter(|_| self.direction == Direction::Forward);
        Self { slack, ..self }
    }

    /// The nodes that it has reached, of `node` and those that it may have skipped for it.
    pub fn standing_for(&self, node: u32) -> impl Iterator<Item = u32> {
        let siblings = self.slack.as_ref().map_or(node..node + 1, |it| it.siblings(node));
        siblings.filter(|&it| self.distance(it) != UNREACHED)
    }

    /// That of the shortest path so far.
    #[inline(always)]
    pub fn distance(&self, node: u32) -> u64 {
        self.distances.get(node)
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

    /// The nodes that it has reached by less than `distance`.
    pub fn nearer_than(&self, distance: u64) -> Vec<u32> {
        let is_near = |&node: &u32| self.distance(node) < distance;
        match &self.distances {
            Distances::Few(few) => few.written().filter(is_near).collect(),
            Distances::All(all) => (0..all.len() as u32).filter(is_near).collect(),
        }
    }

    /// Frees its scratch space, for a search that is kept but may never go on.
    pub fn pause(&mut self) {
        (self.near, self.improved, self.nodes, self.edges) = Default::default();
    }

    /// Where it began, and which way it goes.
    pub fn source(&self) -> (u32, Direction) {
        (self.source, self.direction)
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
        admit: impl FnMut(u32, u64) -> bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.step::<false>(graph, (None, |_| 0), done, admit, monitor)
    }

    /// [`run`](Self::run) as A*, for which `admit` is told keys. A node is never scanned if it
    /// is not `within`, or if its potential is `UNREACHED`.
    #[inline]
    pub fn run_guided(
        &mut self,
        graph: &dyn Network,
        (within, potential): (Option<&NodeSet>, impl FnMut(u32) -> u64),
        done: impl Fn(&Self) -> bool,
        admit: impl FnMut(u32, u64) -> bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.step::<true>(graph, (within, potential), done, admit, monitor)
    }

    #[inline]
    fn step<const GUIDED: bool>(
        &mut self,
        graph: &dyn Network,
        (within, mut potential): (Option<&NodeSet>, impl FnMut(u32) -> u64),
        done: impl Fn(&Self) -> bool,
        mut admit: impl FnMut(u32, u64) -> bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let zones = graph.zones();
        while self.radius != UNREACHED && !done(self) {
            let may_read = !GUIDED && self.scanned > graph.num_nodes() / IN_PLACE_FROM;
            let column = may_read.then(|| graph.column(self.direction, self.objective)).flatten();
            if let Distances::Few(few) = &self.distances
                && (column.is_some() || self.scanned > graph.num_nodes() / DENSE_FROM)
                && monitor.fits(graph.num_nodes() * size_of::<u64>()).is_ok()
            {
                self.distances = Distances::All(few.to_vec());
            }
            self.restock();
            let (before, threshold) = (self.radius, self.take_nearest());
            self.recent = (self.recent.0 * 3 / 4, self.recent.1 * 3 / 4);
            for first in (0..self.near.len()).step_by(BATCH) {
                let end = self.near.len().min(first + BATCH);
                self.pick::<GUIDED>(first..end, (zones, within), &mut admit);
                let (corrected, edges) = match GUIDED {
                    true => self.relax_guided(graph, threshold, (within, &mut potential)),
                    false => self.relax::<false>((graph, column), threshold),
                };
                self.scanned += self.nodes.len();
                self.recent = (self.recent.0 + self.nodes.len(), self.recent.1 + corrected);
                let work = edges.max(end - first) / 4;
                monitor.poll(work, || self.bytes()).inspect_err(|_| self.put_back(end))?;
            }
            self.stalled = if self.radius == before { self.stalled + 1 } else { 0 };
        }
        Ok(())
    }

    /// Puts in `nodes` those of a `batch` of `near` that are to be scanned.
    #[inline(always)]
    fn pick<const GUIDED: bool>(
        &mut self,
        batch: Range<usize>,
        (zones, within): (&[bool], Option<&NodeSet>),
        admit: &mut impl FnMut(u32, u64) -> bool,
    ) {
        self.nodes.resize(batch.len(), 0);
        let mut taken = 0;
        for &Entry { key, node, tag } in &self.near[batch] {
            if GUIDED && self.is_needless(node, within) {
                continue;
            }
            let passable = zones.get(node as usize) != Some(&true) || node == self.source;
            let current = self.distances.get(node) as u32 == tag;
            self.nodes[taken] = node;
            taken += usize::from(current & admit(node, key) & passable);
        }
        self.nodes.truncate(taken);
    }

    /// A state that is not `within` cannot stand in for one that is.
    #[inline(always)]
    fn is_needless(&self, node: u32, within: Option<&NodeSet>) -> bool {
        let Some(slack) = &self.slack else { return false };
        match within {
            None => slack.is_dominated(node, |it| self.distance(it)),
            Some(set) => slack
                .is_dominated(node, |it| if set.has(it) { self.distance(it) } else { UNREACHED }),
        }
    }

    /// Breaks off a step before this entry of `near`, so that its bounds hold and it can go on later.
    #[cold]
    fn put_back(&mut self, first: usize) {
        let rest = &self.near[first..];
        self.radius = rest.iter().map(|entry| entry.key).fold(self.radius, u64::min);
        self.bucket.extend_from_slice(rest);
    }

    /// The few entries at its radius would otherwise be lost among many that are a whole step further.
    fn is_on_a_level(&self) -> bool {
        self.stalled >= 2 * STALLED
    }

    fn shelved(&self) -> u64 {
        self.shelves.last().map_or(UNREACHED, |&(_, least)| least)
    }

    /// Takes back the last shelf once the bucket has reached it, or shelves the far part of the bucket.
    fn restock(&mut self) {
        while self.radius == self.shelved()
            || self.bucket.len() < SMALL / 4 && !self.shelves.is_empty() && !self.is_on_a_level()
        {
            self.bucket.extend(self.shelves.pop().into_iter().flat_map(|(entries, _)| entries));
        }
        let is_coarse =
            self.recent.1 * TOLERATED > self.recent.0 || self.stalled % STALLED == STALLED - 1;
        if is_coarse && self.bucket.len() >= 4 * SMALL {
            let radius = self.radius;
            self.take_nearest();
            let far = std::mem::replace(&mut self.bucket, std::mem::take(&mut self.near));
            self.shelves.push((far, std::mem::replace(&mut self.radius, radius)));
        }
    }

    /// Moves the nearest entries from `bucket` to `near`, and returns the most that one may have.
    fn take_nearest(&mut self) -> u64 {
        let len = self.bucket.len();
        let (mut least, mut second) = (UNREACHED, UNREACHED);
        for i in 0..SAMPLE {
            let distance = self.bucket[i * len / SAMPLE].key;
            (least, second) = (least.min(distance), second.min(least.max(distance)));
        }
        let shelved = self.shelved();
        let second = if self.is_on_a_level() { self.radius } else { second.min(shelved) };
        self.near.resize(len, Entry::default());
        let (bucket, near) = (&mut self.bucket[..], &mut self.near[..]);
        let (mut kept, mut taken, mut radius) = (0, 0, shelved);
        for i in 0..len {
            let entry = bucket[i];
            let is_near = entry.key <= second;
            (bucket[kept], near[taken]) = (entry, entry);
            (kept, taken) = (kept + usize::from(!is_near), taken + usize::from(is_near));
            radius = radius.min(entry.key | 0u64.wrapping_sub(is_near.into()));
        }
        self.bucket.truncate(kept);
        self.near.truncate(taken);
        self.radius = radius;
        second
    }

    /// Scans `nodes`. Returns how many of the nodes that it improves had been within `threshold`
    /// already, and the number of edges.
    fn relax<const GUIDED: bool>(
        &mut self,
        (graph, column): (&dyn Network, Option<Column>),
        threshold: u64,
    ) -> (usize, usize) {
        let Self { distances, nodes, edges, bucket, radius, replaced, improved, .. } = self;
        if let (Some(column), Distances::All(all)) = (column, &mut *distances)
            && has_all_edges(column, nodes)
        {
            return relax_in_place((column, nodes), (bucket, radius, improved), threshold, all);
        }
        edges.clear();
        graph.list(self.direction, nodes, self.objective..self.objective + 1, edges);
        let entries = (bucket, radius, replaced);
        let corrected = match distances {
            Distances::Few(few) => relax::<GUIDED>(edges, entries, threshold, few),
            Distances::All(all) => relax::<GUIDED>(edges, entries, threshold, all.as_mut_slice()),
        };
        (corrected, edges.links.len())
    }

    /// The same. Potentials are dear, so only the nodes that are improved are asked for theirs.
    #[inline(always)]
    fn relax_guided(
        &mut self,
        graph: &dyn Network,
        threshold: u64,
        (within, potential): (Option<&NodeSet>, &mut impl FnMut(u32) -> u64),
    ) -> (usize, usize) {
        let (first, mut corrected) = (self.bucket.len(), 0);
        let (_, edges) = self.relax::<true>((graph, None), threshold);
        let mut kept = first;
        for at in first..self.bucket.len() {
            let entry = self.bucket[at];
            if within.is_some_and(|it| !it.has(entry.node)) || self.is_needless(entry.node, within)
            {
                continue;
            }
            let rest = potential(entry.node);
            let key = entry.key.saturating_add(rest);
            corrected += usize::from(self.replaced[at - first].saturating_add(rest) <= threshold);
            self.radius = self.radius.min(key);
            self.bucket[kept] = Entry { key, ..entry };
            kept += usize::from((key != UNREACHED) & (self.distance(entry.node) == entry.key));
        }
        self.bucket.truncate(kept);
        (corrected, edges)
    }

    pub fn bytes(&self) -> usize {
        self.shelves.iter().map(|shelf| bytes(&shelf.0)).sum::<usize>()
            + self.distances.bytes()
            + bytes(&self.bucket)
            + bytes(&self.near)
            + bytes(&self.improved)
            + 3 * bytes(&self.edges.costs)
    }
}
