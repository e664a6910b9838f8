//! A smaller graph with the same front: dead ends are removed, and thinly connected nodes are
//! bypassed by shortcuts. Most nodes of a road network are of that kind.
//!
//! Each round bypasses nodes that are not neighbours, and writes the arcs out anew. So there are no
//! lists to keep up, and memory is read in order.

use std::ops::Range;

use super::ways::Ways;
use crate::model::{MAX_OBJECTIVES, NONE, Stop, bytes, dominates, push};
use crate::runtime::Monitor;

/// A node is bypassed if so many pairs of arcs at most lead through it. Chains and dead ends go first, as
/// bypassing a junction makes its neighbours denser. A search pays more for nodes than for arcs.
const MOST_PAIRS: [usize; 2] = [4, 16];
/// A round is worth its time if it bypasses one node in this many.
const WORTH: usize = 20;
/// A new shortcut is compared with this many arcs of its tail.
const COMPARED: usize = 32;

/// Returns what the nodes that remain were numbered, in ascending order. The ends of each arc
/// that costs nothing must be `fixed`, or a Pareto-optimal path could pass a node twice inside two
/// shortcuts.
pub fn bypass(
    (arcs, ways): (&mut Arcs, &mut Ways),
    (fixed, max_costs): (Vec<u32>, &[u64]),
    monitor: &mut Monitor,
) -> Result<Vec<u32>, Stop> {
    let mut nodes: Vec<u32> = (0..arcs.nodes() as u32).collect();
    let (mut is_fixed, mut next) = (vec![false; nodes.len()], Arcs::default());
    fixed.into_iter().for_each(|node| is_fixed[node as usize] = true);
    loop {
        let (names, kept) = choose(arcs, &is_fixed, monitor)?;
        if (nodes.len() - kept) * WORTH <= nodes.len() {
            return Ok(nodes);
        }
        let rewrite = match max_costs.len() {
            2 => Arcs::rewrite::<2>,
            3 => Arcs::rewrite::<3>,
            _ => Arcs::rewrite::<0>,
        };
        monitor
            .holding(arcs.bytes(), |m| rewrite(&mut next, (arcs, &names), ways, max_costs, m))?;
        std::mem::swap(arcs, &mut next);
        keep_named(&mut is_fixed, &names);
        keep_named(&mut nodes, &names);
    }
}

fn keep_named<T>(by_node: &mut Vec<T>, names: &[u32]) {
    let mut names = names.iter();
    by_node.retain(|_| names.next() != Some(&NONE));
}

/// The new number of each node, or `NONE` if it is to be bypassed, and the count of the others.
fn choose(arcs: &Arcs, fixed: &[bool], monitor: &mut Monitor) -> Result<(Vec<u32>, usize), Stop> {
    let mut entering = vec![0u8; arcs.nodes()];
    arcs.heads
        .iter()
        .for_each(|&head| entering[head as usize] = entering[head as usize].saturating_add(1));
    let (mut names, mut blocked) = (vec![0; arcs.nodes()], fixed.to_vec());
    for most in MOST_PAIRS {
        for node in 0..arcs.nodes() {
            let heads = &arcs.heads[arcs.of(node as u32)];
            let is_thin = usize::from(entering[node]) * heads.len() <= most;
            if is_thin && !blocked[node] && heads.iter().all(|&it| names[it as usize] != NONE) {
                (names[node], blocked[node]) = (NONE, true);
                heads.iter().for_each(|&head| blocked[head as usize] = true);
            }
            monitor.poll(0, || 0)?;
        }
    }
    let mut kept = 0;
    for name in names.iter_mut().filter(|name| **name != NONE) {
        (*name, kept) = (kept, kept + 1);
    }
    Ok((names, kept as usize))
}

/// The lists that a round writes anew.
#[derive(Default)]
pub struct Arcs {
    pub first_out: Vec<u32>,
    pub heads: Vec<u32>,
    pub costs: Vec<u64>,
    /// Empty while each arc is the edge of its own number.
    pub way_of: Vec<u32>,
}

impl Arcs {
    fn nodes(&self) -> usize {
        self.first_out.len() - 1
    }

    #[inline(always)]
    pub fn of(&self, node: u32) -> Range<usize> {
        let bounds = &self.first_out[node as usize..][..2];
        bounds[0] as usize..bounds[1] as usize
    }

    fn bytes(&self) -> usize {
        bytes(&self.first_out) + bytes(&self.heads) + bytes(&self.costs) + bytes(&self.way_of)
    }

    /// `LANES` are those of the costs, or 0 for any.
    fn rewrite<const LANES: usize>(
        &mut self,
        (arcs, names): (&Self, &[u32]),
        ways: &mut Ways,
        max_costs: &[u64],
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let lanes = if LANES == 0 { max_costs.len() } else { LANES };
        let way = |arc: usize| arcs.way_of.get(arc).copied().unwrap_or(arc as u32);
        let cost_of = |arc: usize| &arcs.costs[arc * lanes..][..lanes];
        let (cost, max_costs) = (&mut [0; MAX_OBJECTIVES][..lanes], &max_costs[..lanes]);
        monitor.fits(arcs.bytes() + ways.bytes())?;
        self.clear(arcs);
        for tail in (0..arcs.nodes() as u32).filter(|&it| names[it as usize] != NONE) {
            let name = |arc: usize| names[arcs.heads[arc] as usize];
            for arc in arcs.of(tail).filter(|&arc| name(arc) != NONE) {
                self.push(name(arc), cost_of(arc), way(arc));
            }
            for into in arcs.of(tail).filter(|&arc| name(arc) == NONE) {
                for out in arcs.of(arcs.heads[into]).filter(|&out| arcs.heads[out] != tail) {
                    let parts = cost_of(into).iter().zip(cost_of(out));
                    cost.iter_mut()
                        .zip(parts)
                        .for_each(|(sum, (a, b))| *sum = a.saturating_add(*b));
                    if dominates(cost, max_costs) && self.makes_room(name(out), cost) {
                        let pair = push(&mut ways.pairs, [way(into), way(out)]);
                        self.push(name(out), cost, ways.edges.len() as u32 + pair);
                    }
                }
            }
            self.first_out.push(self.heads.len() as u32);
            monitor.poll(arcs.of(tail).len(), || bytes(&self.costs) + bytes(&ways.pairs))?;
        }
        Ok(())
    }

    fn clear(&mut self, arcs: &Self) {
        self.first_out.clear();
        self.first_out.push(0);
        self.heads.clear();
        self.costs.clear();
        self.way_of.clear();
        self.costs.reserve_exact(arcs.costs.len());
        self.heads.reserve_exact(arcs.heads.len());
        self.way_of.reserve_exact(arcs.heads.len());
    }

    #[inline(always)]
    fn push(&mut self, head: u32, cost: &[u64], way: u32) {
        self.heads.push(head);
        self.costs.extend_from_slice(cost);
        self.way_of.push(way);
    }

    /// Whether no arc of the present tail dominates a new one, which removes those that it dominates.
    #[inline(always)]
    fn makes_room(&mut self, head: u32, cost: &[u64]) -> bool {
        let (first, width) = (self.first_out[self.first_out.len() - 1] as usize, cost.len());
        for arc in (first.max(self.heads.len().saturating_sub(COMPARED))..self.heads.len()).rev() {
            if self.heads[arc] != head {
                continue;
            }
            let other = &self.costs[arc * width..][..width];
            if dominates(other, cost) {
                return false;
            } else if dominates(cost, other) {
                self.heads.remove(arc);
                self.way_of.remove(arc);
                self.costs.drain(arc * width..(arc + 1) * width);
            }
        }
        true
    }
}
