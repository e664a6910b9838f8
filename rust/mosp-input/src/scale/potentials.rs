//! Johnson's reweighting. With a potential p for each node, c(u, v) + p(u) - p(v) is never negative,
//! and all paths between two nodes change by the same amount, so their front is the same.

use std::collections::VecDeque;
use std::iter::successors;

use mosp_core::{Direction, Graph, NONE};

#[derive(Debug, PartialEq)]
pub enum NoPotentials {
    /// The nodes of a cycle of negative cost, in order.
    Cycle(Vec<u32>),
    /// A path costs less than 63 bits hold.
    Overflow,
    Stopped,
}

/// For each node, the least cost of a path that ends there. A cycle may be short of zero by `noise`
/// an edge. `go_on` is asked now and then.
///
/// This is Bellman and Ford's method with Tarjan's subtree disassembly: when a node's potential
/// falls, those below it in the tree pass nothing on until theirs have fallen too.
pub fn potentials(
    graph: &Graph,
    costs: &[i64],
    noise: i64,
    mut go_on: impl FnMut() -> bool,
) -> Result<Vec<i64>, NoPotentials> {
    let nodes = graph.num_nodes();
    let (mut potentials, mut tree) = (vec![0i64; nodes], Tree::flat(nodes as u32));
    let (mut queue, mut queued) = (VecDeque::from_iter(0..nodes as u32), vec![true; nodes]);
    let mut work = 0;
    while let Some(tail) = queue.pop_front() {
        queued[tail as usize] = false;
        if !tree.has(tail) {
            continue;
        }
        let links = graph.links(Direction::Forward, tail);
        for link in links {
            let terms = [potentials[tail as usize], costs[link.edge as usize], noise];
            let (through, head) = (terms.map(i128::from).iter().sum::<i128>(), link.head as usize);
            if through < potentials[head].into() {
                tree.hang(link.head, tail).map_err(NoPotentials::Cycle)?;
                potentials[head] = -i64::try_from(-through).map_err(|_| NoPotentials::Overflow)?;
                if !std::mem::replace(&mut queued[head], true) {
                    queue.push_back(link.head);
                }
            }
        }
        work += links.len() + 1;
        if work > 1 << 16 {
            work = go_on().then_some(0).ok_or(NoPotentials::Stopped)?;
        }
    }
    Ok(potentials)
}

/// The costs of the edges from `tails` to `heads`. What noise has left below zero becomes zero.
pub fn reweight([tails, heads]: [&[u32]; 2], costs: &[i64], potentials: &[i64]) -> Vec<u64> {
    let reweighted = |((&cost, &tail), &head): ((&i64, &u32), &u32)| {
        let rise = i128::from(potentials[tail as usize]) - i128::from(potentials[head as usize]);
        (i128::from(cost) + rise).clamp(0, i128::from(u64::MAX - 1)) as u64
    };
    costs.iter().zip(tails).zip(heads).map(reweighted).collect()
}

/// The tree of least paths as a ring in preorder, in which a subtree is a run. The root comes last.
struct Tree(Vec<Place>);

#[derive(Clone, Copy)]
struct Place {
    parent: u32,
    /// `NONE` for a node that is not in the tree.
    depth: u32,
    before: u32,
    after: u32,
}

impl Tree {
    fn flat(root: u32) -> Self {
        let place = |node: u32| Place {
            parent: root,
            depth: u32::from(node != root),
            before: node.checked_sub(1).unwrap_or(root),
            after: if node == root { 0 } else { node + 1 },
        };
        Self((0..=root).map(place).collect())
    }

    fn has(&self, node: u32) -> bool {
        self.0[node as usize].depth != NONE
    }

    fn link(&mut self, before: u32, after: u32) {
        (self.0[before as usize].after, self.0[after as usize].before) = (after, before);
    }

    /// Makes `node` a leaf of `parent`, and drops what was below it. If that was `parent`, the cycle
    /// is returned.
    fn hang(&mut self, node: u32, parent: u32) -> Result<(), Vec<u32>> {
        let (Place { depth, before, .. }, mut at) = (self.0[node as usize], node);
        while depth != NONE && (at == node || self.0[at as usize].depth > depth) {
            if at == parent {
                let up = |&it: &u32| (it != node).then(|| self.0[it as usize].parent);
                let mut cycle: Vec<u32> = successors(Some(parent), up).collect();
                cycle.reverse();
                return Err(cycle);
            }
            (self.0[at as usize].depth, at) = (NONE, self.0[at as usize].after);
        }
        if depth != NONE {
            self.link(before, at);
        }
        let Place { depth, after, .. } = self.0[parent as usize];
        (self.0[node as usize].parent, self.0[node as usize].depth) = (parent, depth + 1);
        self.link(parent, node);
        self.link(node, after);
        Ok(())
    }
}
