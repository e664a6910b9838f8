//! Johnson's reweighting. With a potential p for each node, c(u, v) + p(u) - p(v) is never negative,
//! and all paths between two nodes change by the same amount, so their front is the same.

use std::collections::VecDeque;

use mosp_core::{Direction, Graph, NONE};

/// The nodes of a cycle of negative cost, in order.
#[derive(Debug, PartialEq)]
pub struct NegativeCycle(pub Vec<u32>);

/// The costs of the edges, and the potentials of the nodes.
type Reweighted = (Vec<u64>, Vec<i64>);

/// Reweights the `costs` of the edges of `graph`. A cycle may be short of zero
/// by `noise` an edge. `go_on` is asked now and then, and `None` is returned if it says no.
pub fn make_nonnegative(
    graph: &Graph,
    costs: &[i64],
    noise: i64,
    mut go_on: impl FnMut() -> bool,
) -> Option<Result<Reweighted, NegativeCycle>> {
    let nodes = graph.num_nodes();
    let (mut potentials, mut parents) = (vec![0i64; nodes], vec![NONE; nodes]);
    let (mut queue, mut queued): (VecDeque<u32>, _) =
        ((0..nodes as u32).collect(), vec![true; nodes]);
    let mut scans = 0;
    while let Some(tail) = queue.pop_front() {
        queued[tail as usize] = false;
        // Its potential is about to fall again, so what it would pass on is already stale.
        let parent = parents[tail as usize];
        let stale = parent != NONE && queued[parent as usize];
        for link in graph.links(Direction::Forward, tail).iter().filter(|_| !stale) {
            let cost = costs[link.edge as usize].saturating_add(noise);
            let (through, head) = (potentials[tail as usize].saturating_add(cost), link.head);
            if through < potentials[head as usize] {
                (potentials[head as usize], parents[head as usize]) = (through, tail);
                if !std::mem::replace(&mut queued[head as usize], true) {
                    queue.push_back(head);
                }
            }
        }
        if stale {
            queued[tail as usize] = true;
            queue.push_back(tail);
        }
        scans += 1;
        if scans % nodes == 0 || queue.is_empty() {
            if let Some(cycle) = cycle_among(&parents) {
                return Some(Err(cycle));
            }
            go_on().then_some(())?;
        }
    }
    let edges = graph.edges();
    let reweighted = |((&cost, &tail), &head): ((&i64, &u32), &u32)| {
        let rise = i128::from(potentials[tail as usize]) - i128::from(potentials[head as usize]);
        (i128::from(cost) + rise).clamp(0, i128::from(u64::MAX - 1)) as u64
    };
    let costs = costs.iter().zip(&edges.tails).zip(&edges.heads).map(reweighted).collect();
    Some(Ok((costs, potentials)))
}

/// Parents form a cycle only if it is negative, and in time they do if one is.
fn cycle_among(parents: &[u32]) -> Option<NegativeCycle> {
    let mut walk_of = vec![NONE; parents.len()];
    for first in 0..parents.len() as u32 {
        let mut node = first;
        while node != NONE && walk_of[node as usize] == NONE {
            walk_of[node as usize] = first;
            node = parents[node as usize];
        }
        if node != NONE && walk_of[node as usize] == first {
            let back = |&at: &u32| Some(parents[at as usize]).filter(|&parent| parent != node);
            let mut cycle: Vec<u32> = std::iter::successors(Some(node), back).collect();
            cycle[1..].reverse();
            return Some(NegativeCycle(cycle));
        }
    }
    None
}
