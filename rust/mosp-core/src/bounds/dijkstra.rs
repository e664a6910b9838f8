//! Dijkstra's algorithm on one objective, advanced only as far as its caller needs.
//!
//! The named algorithms use this and not the quicker `Stepping`: the nodes that their heuristic
//! covers, and so their counts, depend on the order in which it settles ties.

use std::collections::VecDeque;

use super::stepping::UNREACHED;
use crate::model::{Direction, Edges, Link, NONE, Network, Sparse, Stop, bytes, push};
use crate::runtime::Monitor;
use crate::sets::{Open, Vector};

pub struct Dijkstra<'a> {
    graph: &'a dyn Network,
    direction: Direction,
    objective: usize,
    scratch: Edges,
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
    pub fn new(
        graph: &'a dyn Network,
        direction: Direction,
        objective: usize,
        source: u32,
    ) -> Self {
        let mut labels =
            Sparse::new(graph.num_nodes(), (UNREACHED, Link { head: NONE, edge: NONE }));
        labels.slot(source).0 = 0;
        let mut open = Open::new();
        open.insert([0, 0], source);
        let settled = Vec::new();
        Self {
            graph,
            direction,
            objective,
            scratch: Edges::default(),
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
        let link = |node: u32| Some(self.labels[node].1).filter(|link| link.head != NONE);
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
            self.scratch.clear();
            let objective = self.objective..self.objective + 1;
            self.graph.list(self.direction, &[node], objective, &mut self.scratch);
            for (&Link { head, edge }, &cost) in self.scratch.links.iter().zip(&self.scratch.costs)
            {
                let through = distance.saturating_add(cost);
                if through < self.labels[head].0 {
                    *self.labels.slot(head) = (through, Link { head: node, edge });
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
