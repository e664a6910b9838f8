//! Which shortcuts a node needs: the paths through it that a bounded search finds no witness against.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::remainder::{Arc, Remainder};
use crate::model::{NONE, Stop};
use crate::runtime::Monitor;
use crate::sets::Vector;

/// From a node with more arcs than this, a search only tries those that lead straight to a head.
const HUB: usize = 1024;

#[derive(Clone, Copy)]
pub struct Shortcut<C> {
    pub cost: C,
    pub tail: u32,
    pub head: u32,
    pub parts: [u32; 2],
}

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
    /// From one tail, ordered by head.
    candidates: Vec<Shortcut<C>>,
    labels: Vec<Label<C>>,
    /// By node: its newest label, and whether it is the head of a candidate.
    nodes: HashMap<u32, (u32, bool)>,
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<C: Vector> Witnesses<C> {
    pub fn new() -> Self {
        let (candidates, labels, nodes, open) = Default::default();
        Self { candidates, labels, nodes, open }
    }

    /// Appends the shortcuts of `node` to `found`. A witness passes no node that is `avoided`, and
    /// each search expands at most `effort` labels.
    pub fn shortcuts(
        &mut self,
        graph: &Remainder<C>,
        node: u32,
        (avoided, effort): (&[bool], usize),
        found: &mut Vec<Shortcut<C>>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        for entering in graph.into[node as usize].chunk_by(|a, b| a.other == b.other) {
            let (tail, onward) = (entering[0].other, &graph.out[node as usize]);
            self.nodes.clear();
            for leaving in
                onward.chunk_by(|a, b| a.other == b.other).filter(|it| it[0].other != tail)
            {
                self.join(entering, leaving, &graph.ceiling, monitor)?;
                self.nodes.insert(leaving[0].other, (NONE, true));
            }
            self.search(
                graph,
                tail,
                |other| other == node || avoided.get(other as usize) == Some(&true),
                effort,
                monitor,
            )?;
            found.append(&mut self.candidates);
        }
        Ok(())
    }

    /// Adds the pairs of these parallel arcs that no other dominates.
    fn join(
        &mut self,
        entering: &[Arc<C>],
        leaving: &[Arc<C>],
        ceiling: &C,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let first = self.candidates.len();
        for (a, b) in entering.iter().flat_map(|a| leaving.iter().map(move |b| (a, b))) {
            let shortcut = Shortcut {
                cost: a.cost.plus(&b.cost),
                tail: a.other,
                head: b.other,
                parts: [a.way, b.way],
            };
            self.candidates.extend(shortcut.cost.dominates(ceiling).then_some(shortcut));
        }
        self.candidates[first..].sort_unstable_by(|a, b| a.cost.lex_cmp(&b.cost));
        let mut kept = first;
        for i in first..self.candidates.len() {
            monitor.poll((kept - first) / 4, || 0)?;
            let candidate = self.candidates[i];
            if !self.candidates[first..kept]
                .iter()
                .rev()
                .any(|it| it.cost.dominates(&candidate.cost))
            {
                (self.candidates[kept], kept) = (candidate, kept + 1);
            }
        }
        self.candidates.truncate(kept);
        Ok(())
    }

    /// What a label must dominate to be a witness against any candidate.
    fn nadir(&self) -> C {
        let higher = |a: C, b: &Shortcut<C>| C::from_fn(|i| a.lanes()[i].max(b.cost.lanes()[i]));
        self.candidates.iter().fold(C::ZERO, higher)
    }

    /// Removes the candidates that a path from `tail` weakly dominates.
    fn search(
        &mut self,
        graph: &Remainder<C>,
        tail: u32,
        avoided: impl Fn(u32) -> bool,
        effort: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        self.labels.clear();
        self.open.clear();
        self.labels.push(Label { cost: C::ZERO, node: tail, earlier: NONE, dominated: false });
        self.nodes.insert(tail, (0, false));
        self.open.push(Reverse((0, 0)));
        let (mut nadir, mut expanded) = (self.nadir(), 0);
        while let Some(Reverse((_, label))) = self.open.pop().filter(|_| expanded < effort) {
            monitor.poll(self.candidates.len() / 4, || 0)?;
            let Label { cost, node, dominated, .. } = self.labels[label as usize];
            if dominated || !self.candidates.iter().any(|it| cost.dominates(&it.cost)) {
                continue;
            }
            expanded += 1;
            let (mut arcs, to_heads) = (&graph.out[node as usize], &mut Vec::new());
            if arcs.len() > HUB {
                for candidates in self.candidates.chunk_by(|a, b| a.head == b.head) {
                    let later = &arcs[arcs.partition_point(|it| it.other < candidates[0].head)..];
                    to_heads.extend(later.iter().take_while(|it| it.other == candidates[0].head));
                }
                arcs = to_heads;
            }
            monitor.spend(arcs.len() / 4);
            for arc in arcs {
                let cost = cost.plus(&arc.cost);
                if !cost.dominates(&nadir)
                    || avoided(arc.other)
                    || self.reach(arc.other, cost) != Some(true)
                {
                    continue;
                }
                let first = self.candidates.partition_point(|it| it.head < arc.other);
                let last =
                    first + self.candidates[first..].partition_point(|it| it.head == arc.other);
                if self.candidates.extract_if(first..last, |it| cost.dominates(&it.cost)).count()
                    > 0
                {
                    if self.candidates.is_empty() {
                        return Ok(());
                    }
                    monitor.poll(self.candidates.len() / 4, || 0)?;
                    nadir = self.nadir();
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
