//! A smaller region with the same front: dead ends are removed, and thinly connected nodes are
//! bypassed by shortcuts. Most nodes of a road network are of that kind.
//!
//! Each round bypasses nodes that are not neighbours, and writes the arcs out anew. So there are no
//! lists to keep up, and memory is read in order.

use crate::model::{MAX_OBJECTIVES, NONE, Region, Stop, Ways, bytes, dominates, push};
use crate::runtime::Monitor;

/// A node is bypassed if so many pairs of arcs at most lead through it. Chains and dead ends go first, as
/// bypassing a junction makes its neighbours denser. A search pays more for nodes than for arcs.
const MOST_PAIRS: [usize; 2] = [4, 16];
/// A round is worth its time if it bypasses one node in this many.
const WORTH: usize = 20;
/// A new shortcut is compared with this many arcs of its tail.
const COMPARED: usize = 32;

/// Contracts a region that was cut from a graph. If it is stopped, the rounds until then stand.
pub fn contract(region: &mut Region, monitor: &mut Monitor) -> Result<(), Stop> {
    // With a free arc, a Pareto-optimal path could pass a node twice inside two shortcuts.
    let mut fixed = vec![false; region.nodes()];
    for node in std::mem::take(&mut region.free).into_iter().chain([region.origin, region.target]) {
        fixed[node as usize] = true;
    }
    let mut next = Arcs::default();
    loop {
        let (names, kept) = choose(region, &fixed, monitor)?;
        if (region.nodes() - kept) * WORTH < region.nodes() {
            return Ok(());
        }
        let mut ways = std::mem::take(&mut region.provenance.ways);
        let rewrite = match region.lanes() {
            2 => Arcs::rewrite::<2>,
            3 => Arcs::rewrite::<3>,
            _ => Arcs::rewrite::<0>,
        };
        let result = rewrite(&mut next, region, &names, &mut ways, monitor);
        region.provenance.ways = ways;
        result?;
        next.swap_into(region);
        keep_named(&mut fixed, &names);
        keep_named(&mut region.distances, &names);
        (region.origin, region.target) =
            (names[region.origin as usize], names[region.target as usize]);
    }
}

fn keep_named<T>(by_node: &mut Vec<T>, names: &[u32]) {
    let mut names = names.iter();
    by_node.retain(|_| names.next() != Some(&NONE));
}

/// The new number of each node, or `NONE` if it is to be bypassed, and the count of the others.
fn choose(
    region: &Region,
    fixed: &[bool],
    monitor: &mut Monitor,
) -> Result<(Vec<u32>, usize), Stop> {
    let mut entering = vec![0u8; region.nodes()];
    region
        .heads
        .iter()
        .for_each(|&head| entering[head as usize] = entering[head as usize].saturating_add(1));
    let (mut names, mut blocked) = (vec![0; region.nodes()], fixed.to_vec());
    for most in MOST_PAIRS {
        for node in 0..region.nodes() {
            let heads = &region.heads[region.arcs(node as u32)];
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

/// The lists of a [`Region`] that a round writes anew.
#[derive(Default)]
struct Arcs {
    first_out: Vec<u32>,
    heads: Vec<u32>,
    costs: Vec<u64>,
    way_of: Vec<u32>,
}

impl Arcs {
    /// `LANES` are those of the region, or 0 for any.
    fn rewrite<const LANES: usize>(
        &mut self,
        region: &Region,
        names: &[u32],
        ways: &mut Ways,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let lanes = if LANES == 0 { region.lanes() } else { LANES };
        let way = |arc: usize| region.provenance.way_of.get(arc).copied().unwrap_or(arc as u32);
        let cost_of = |arc: usize| &region.costs[arc * lanes..][..lanes];
        let (cost, max_costs) =
            (&mut [0; MAX_OBJECTIVES][..lanes], &region.range.max_costs[..lanes]);
        monitor.fits(region.bytes() + ways.bytes())?;
        self.clear(region);
        for tail in (0..region.nodes() as u32).filter(|&it| names[it as usize] != NONE) {
            let name = |arc: usize| names[region.heads[arc] as usize];
            for arc in region.arcs(tail).filter(|&arc| name(arc) != NONE) {
                self.push(name(arc), cost_of(arc), way(arc));
            }
            for into in region.arcs(tail).filter(|&arc| name(arc) == NONE) {
                for out in region.arcs(region.heads[into]).filter(|&out| region.heads[out] != tail)
                {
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
            monitor.poll(region.arcs(tail).len(), || bytes(&self.costs) + bytes(&ways.pairs))?;
        }
        Ok(())
    }

    fn clear(&mut self, region: &Region) {
        self.first_out.clear();
        self.first_out.push(0);
        self.heads.clear();
        self.costs.clear();
        self.way_of.clear();
        self.costs.reserve_exact(region.costs.len());
        self.heads.reserve_exact(region.heads.len());
        self.way_of.reserve_exact(region.heads.len());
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

    fn swap_into(&mut self, region: &mut Region) {
        std::mem::swap(&mut self.first_out, &mut region.first_out);
        std::mem::swap(&mut self.heads, &mut region.heads);
        std::mem::swap(&mut self.costs, &mut region.costs);
        std::mem::swap(&mut self.way_of, &mut region.provenance.way_of);
    }
}
