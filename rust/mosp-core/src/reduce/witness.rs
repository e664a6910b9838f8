//! A *witness* is a path that weakly dominates a shortcut, and so makes it needless. The search for
//! them is bounded, since a missed one only adds a shortcut.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::remainder::Remainder;
use super::shortcuts::{Shortcut, Shortcuts};
use crate::model::{NONE, Stop};
use crate::runtime::Monitor;
use crate::sets::Vector;

/// From a node with more arcs than this, a search only tries those that lead straight to a head. It
/// may miss some until the node has gained a shortcut, which puts its arcs in order.
const HUB: usize = 1024;

#[derive(Clone, Copy)]
struct Label<C> {
    cost: C,
    node: u32,
    /// The node's label before it.
    earlier: u32,
    dominated: bool,
}

/// Scratch space for one thread.
pub struct Witnesses<C> {
    labels: Vec<Label<C>>,
    /// By node: its newest label, and whether it is the head of a shortcut.
    nodes: HashMap<u32, (u32, bool)>,
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<C: Vector> Witnesses<C> {
    pub fn new() -> Self {
        let (labels, nodes, open) = Default::default();
        Self { labels, nodes, open }
    }

    /// Drops the shortcuts of `tail` that have a witness. They are ordered by head. The search passes no
    /// node that is `avoided`, and expands at most `effort` labels.
    #[inline]
    pub fn refute(
        &mut self,
        Shortcuts { all: shortcuts }: &mut Shortcuts<C>,
        (graph, tail): (&Remainder<C>, u32),
        (avoided, effort): (impl Fn(u32) -> bool, usize),
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        // The many shortcuts of a hub would take quadratic time.
        if shortcuts.is_empty() || shortcuts.len().min(graph.out(tail).len()) > HUB {
            return Ok(());
        }
        self.labels.clear();
        self.open.clear();
        self.nodes.clear();
        self.nodes.extend(shortcuts.iter().map(|it| (it.head, (NONE, true))));
        self.reach(tail, C::ZERO);
        let (mut highest, mut expanded) = (nadir(shortcuts), 0);
        while let Some(Reverse((_, label))) = self.open.pop().filter(|_| expanded < effort) {
            let Label { cost, node, dominated, .. } = self.labels[label as usize];
            let (mut arcs, mut to_heads) = (graph.out(node), Vec::new());
            monitor.poll((shortcuts.len() + arcs.len().min(HUB)) / 4, || 0)?;
            if dominated || !shortcuts.iter().any(|it| cost.dominates(&it.cost)) {
                continue;
            }
            expanded += 1;
            if arcs.len() > HUB {
                for parallel in shortcuts.chunk_by(|a, b| a.head == b.head) {
                    let later = &arcs[arcs.partition_point(|it| it.head < parallel[0].head)..];
                    to_heads.extend(later.iter().take_while(|it| it.head == parallel[0].head));
                }
                arcs = &to_heads;
            }
            for arc in arcs {
                let cost = cost.plus(&arc.cost);
                if !cost.dominates(&highest)
                    || avoided(arc.head)
                    || self.reach(arc.head, cost) != Some(true)
                {
                    continue;
                }
                let first = shortcuts.partition_point(|it| it.head < arc.head);
                let last = first + shortcuts[first..].partition_point(|it| it.head == arc.head);
                if shortcuts.extract_if(first..last, |it| cost.dominates(&it.cost)).count() > 0 {
                    if shortcuts.is_empty() {
                        return Ok(());
                    }
                    monitor.poll(shortcuts.len() / 4, || 0)?;
                    highest = nadir(shortcuts);
                }
            }
        }
        Ok(())
    }

    /// Opens a label unless one of its node dominates it, and then says whether the node is a head.
    #[inline]
    fn reach(&mut self, node: u32, cost: C) -> Option<bool> {
        let (newest, is_head) = self.nodes.entry(node).or_insert((NONE, false));
        let mut at = *newest;
        while let Some(label) = self.labels.get_mut(at as usize) {
            if label.cost.dominates(&cost) {
                return None;
            }
            label.dominated |= cost.dominates(&label.cost);
            at = label.earlier;
        }
        let earlier = std::mem::replace(newest, self.labels.len() as u32);
        self.labels.push(Label { cost, node, earlier, dominated: false });
        self.open.push(Reverse((cost.key(), *newest)));
        Some(*is_head)
    }
}

/// What a label must dominate to be a witness against any of `shortcuts`.
fn nadir<C: Vector>(shortcuts: &[Shortcut<C>]) -> C {
    let higher = |a: C, b: &Shortcut<C>| C::from_fn(|i| a.lanes()[i].max(b.cost.lanes()[i]));
    shortcuts.iter().fold(C::ZERO, higher)
}
