//! Dijkstra's algorithm on one objective, advanced only as far as its caller needs.

use std::collections::VecDeque;

use crate::closed::prefetch;
use crate::cost::Cost;
use crate::graph::{Direction, Graph, Link};
use crate::memory::{bytes, push};
use crate::monitor::{Monitor, Stop};
use crate::open::Open;
use crate::paths::NONE;
use crate::sparse::Sparse;

pub const UNREACHED: u64 = u64::MAX;

pub struct Dijkstra<'a> {
    graph: &'a Graph,
    direction: Direction,
    costs: &'a [u64],
    source: u32,
    /// A node's distance, and its link towards the source.
    labels: Sparse<(u64, Link)>,
    /// Keyed by the two halves of a distance.
    open: Open<[u32; 2], u32>,
    /// Nodes reached at no cost. Breadth first, a near node is found before the whole plateau.
    plateau: VecDeque<u32>,
    /// The distance last settled. Every distance up to it is final.
    radius: u64,
    settled: Vec<u32>,
}

impl<'a> Dijkstra<'a> {
    pub fn new(graph: &'a Graph, direction: Direction, objective: usize, source: u32) -> Self {
        let mut labels =
            Sparse::new(graph.num_nodes(), (UNREACHED, Link { head: NONE, edge: NONE }));
        labels.slot(source).0 = 0;
        let mut open = Open::new();
        open.insert([0, 0], source);
        let costs = graph.costs(objective);
        let settled = Vec::new();
        Self {
            graph,
            direction,
            costs,
            source,
            labels,
            open,
            plateau: VecDeque::new(),
            radius: 0,
            settled,
        }
    }

    #[inline]
    pub fn distance(&self, node: u32) -> u64 {
        self.labels[node].0
    }

    pub fn radius(&self) -> u64 {
        self.radius
    }

    /// In order of distance.
    pub fn settled(&self) -> &[u32] {
        &self.settled
    }

    /// The links of the shortest path from `node` to the source.
    pub fn path(&self, node: u32) -> impl Iterator<Item = Link> {
        let link = |node: u32| Some(self.labels[node].1).filter(|link| link.edge != NONE);
        std::iter::successors(link(node), move |previous| link(previous.head))
    }

    /// Settles nodes until `done`, going on only from those that are `allowed`.
    #[inline]
    pub fn run(
        &mut self,
        done: impl Fn(&Self) -> bool,
        allowed: impl Fn(u32) -> bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        while !done(self) {
            // An ideal point runs one of these for each objective, and each grows alike.
            monitor.poll(2, || self.bytes() * self.graph.num_objectives())?;
            let level = self.plateau.pop_front().map(|node| (self.radius, node));
            let next = level.or_else(|| self.open.pop().map(|(f, node)| (f.key(), node)));
            let Some((distance, node)) = next else {
                self.radius = UNREACHED;
                break;
            };
            if distance > self.distance(node) {
                continue;
            }
            self.radius = distance;
            push(&mut self.settled, node);
            if !allowed(node) || (self.graph.is_zone(node) && node != self.source) {
                continue;
            }
            if let Some(&next) = self.open.upcoming() {
                for link in self.graph.links(self.direction, next) {
                    prefetch(&self.costs[link.edge as usize]);
                }
            }
            for &Link { head, edge } in self.graph.links(self.direction, node) {
                let through = distance.saturating_add(self.costs[edge as usize]);
                if through < self.distance(head) {
                    *self.labels.slot(head) = (through, Link { head: node, edge });
                    self.graph.links(self.direction, head).iter().take(1).for_each(prefetch);
                    if through == distance {
                        self.plateau.push_back(head);
                    } else {
                        self.open.insert([(through >> 32) as u32, through as u32], head);
                    }
                }
            }
        }
        Ok(())
    }

    /// Makes the distance of `node` final.
    pub fn reach(&mut self, node: u32, monitor: &mut Monitor) -> Result<(), Stop> {
        self.run(|search| search.distance(node) <= search.radius, |_| true, monitor)
    }

    fn bytes(&self) -> usize {
        self.labels.bytes() + self.open.bytes() + bytes(&self.settled)
    }
}
