//! The paths of a front, stored as a tree so that shared prefixes are stored once.

use std::iter::successors;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::edges::Link;
use super::memory::{bytes, push};
use super::network::Network;

/// No parent, no previous hop, or no edge.
pub const NONE: u32 = u32::MAX;

/// An expanded label: the path of `parent`, then `hop`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Step {
    pub parent: u32,
    pub hop: u32,
}

/// Arriving at `node` by `edge`. A root has no edge, and an end that stands for several no node. A shortcut is a chain through `previous`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Hop {
    pub previous: u32,
    pub edge: u32,
    pub node: u32,
}

/// Every link, `parent` or `previous`, points to an earlier item.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    pub steps: Vec<Step>,
    pub hops: Vec<Hop>,
    /// The root is the goal, not the start.
    pub backward: bool,
}

/// [`Paths`] in borrowed memory, which need not be trusted.
#[derive(Clone, Copy)]
pub struct PathsView<'a> {
    pub steps: &'a [Step],
    pub hops: &'a [Hop],
    pub backward: bool,
}

impl PathsView<'_> {
    /// The nodes and edges of the path that ends in `leaf`, or `None` if the links are broken.
    pub fn trace(&self, leaf: u32) -> Option<(Vec<u32>, Vec<u32>)> {
        let earlier = |link: u32, own: u32| (link == NONE || link < own).then_some(link);
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        let mut at = leaf;
        while at != NONE {
            let step = self.steps.get(at as usize)?;
            let mut index = step.hop;
            while index != NONE {
                let hop = self.hops.get(index as usize)?;
                nodes.extend((hop.node != NONE).then_some(hop.node));
                edges.extend((hop.edge != NONE).then_some(hop.edge));
                index = earlier(hop.previous, index)?;
            }
            at = earlier(step.parent, at)?;
        }
        if !self.backward {
            nodes.reverse();
            edges.reverse();
        }
        Some((nodes, edges))
    }
}

impl Paths {
    /// A tree that is only its root, step 0, and has no `hops`.
    pub(crate) fn rooted() -> Self {
        Self { steps: vec![Step { parent: NONE, hop: NONE }], ..Self::default() }
    }

    pub fn view(&self) -> PathsView<'_> {
        PathsView { steps: &self.steps, hops: &self.hops, backward: self.backward }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, parent: u32, hop: u32) -> u32 {
        push(&mut self.steps, Step { parent, hop })
    }

    pub(crate) fn hop(&mut self, previous: u32, edge: u32, node: u32) -> u32 {
        push(&mut self.hops, Hop { previous, edge, node })
    }

    /// Adds the path that follows `links` from `root`, and returns its leaf.
    pub(crate) fn add(&mut self, root: u32, links: &[Link]) -> u32 {
        let root = self.hop(NONE, NONE, root);
        let last = links.iter().fold(root, |hop, link| self.hop(hop, link.edge, link.head));
        self.step(NONE, last)
    }

    /// Adds all of `other`, and returns what its steps are greater by here.
    pub(crate) fn append(&mut self, other: &Self) -> u32 {
        let (steps, hops) = (self.steps.len() as u32, self.hops.len() as u32);
        let moved = |link: u32, by: u32| if link == NONE { NONE } else { link + by };
        let step = |it: &Step| Step { parent: moved(it.parent, steps), hop: it.hop + hops };
        self.steps.extend(other.steps.iter().map(step));
        let hop = |it: &Hop| Hop { previous: moved(it.previous, hops), ..*it };
        self.hops.extend(other.hops.iter().map(hop));
        steps
    }

    /// The hops from `leaf` back to its root.
    pub(crate) fn walk_back(&self, leaf: u32) -> impl Iterator<Item = Hop> {
        let step = |index: u32| self.steps.get(index as usize).copied();
        let hop = |index: u32| self.hops.get(index as usize).copied();
        let chain = move |step: Step| successors(hop(step.hop), move |later| hop(later.previous));
        successors(step(leaf), move |child| step(child.parent)).flat_map(chain)
    }

    /// Renames the states and edges of `graph` as those of the user's graph. A hop that stays at a node
    /// is left with neither, and none of the `leaves` ends in such a hop.
    pub(crate) fn restore(&mut self, graph: &dyn Network, leaves: &mut [u32]) {
        for hop in self.hops.iter_mut().filter(|hop| hop.node != NONE) {
            let edge = if hop.edge == NONE { NONE } else { graph.original_edge(hop.edge) };
            let stays = edge == NONE && hop.edge != NONE;
            (hop.edge, hop.node) = (edge, if stays { NONE } else { graph.original_node(hop.node) });
        }
        for leaf in leaves {
            let Step { parent, hop } = self.steps[*leaf as usize];
            *leaf = match self.hops.get(hop as usize) {
                Some(Hop { node: NONE, previous: NONE, .. }) => parent,
                Some(&Hop { node: NONE, previous, .. }) => self.step(parent, previous),
                _ => *leaf,
            };
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes(&self.steps) + bytes(&self.hops)
    }

    /// Drops all that is not on a path to one of `leaves`, and renumbers them.
    pub fn prune(&mut self, leaves: &mut [u32]) {
        let (steps, hops) = (0..self.steps.len(), 0..self.hops.len());
        keep_ancestors(&mut self.steps, |step| &mut step.parent, leaves, steps);
        let mut used: Vec<u32> = self.steps.iter().map(|step| step.hop).collect();
        keep_ancestors(&mut self.hops, |hop| &mut hop.previous, &mut used, hops);
        for (step, hop) in self.steps.iter_mut().zip(used) {
            step.hop = hop;
        }
        self.steps.shrink_to_fit();
        self.hops.shrink_to_fit();
    }
}

/// Drops the items in `doubtful` that are on no way back along the links from `tips` or from a later
/// item, and renumbers all that refer to the others.
pub fn keep_ancestors<T: Copy>(
    items: &mut Vec<T>,
    link: impl Fn(&mut T) -> &mut u32,
    tips: &mut [u32],
    doubtful: Range<usize>,
) {
    let (first, rest) = (doubtful.start as u32, &mut items[doubtful.start..]);
    // The links to earlier items, and `NONE`, all go to one bit beyond the last.
    let (len, mut marks) = (rest.len(), vec![0u64; rest.len().div_ceil(64) + 1]);
    let beyond = len.next_multiple_of(64);
    let place = |link: u32| Some(link.wrapping_sub(first) as usize).filter(|&at| at < len);
    let mark = |marks: &mut [u64], at: usize| marks[at / 64] |= 1 << (at % 64);
    tips.iter().filter_map(|&tip| place(tip)).for_each(|at| mark(&mut marks, at));
    (doubtful.len()..len).for_each(|at| mark(&mut marks, at));
    // Links point back, so one pass from the end finds them all, and reads memory in order.
    for word in (0..beyond / 64).rev() {
        let mut done = 0;
        while marks[word] != done {
            let mut bits = marks[word] & !done;
            done = marks[word];
            while let Some(bit) = bits.checked_ilog2() {
                let earlier = *link(&mut rest[word * 64 + bit as usize]);
                mark(&mut marks, place(earlier).unwrap_or(beyond));
                bits ^= 1 << bit;
            }
        }
    }
    marks.pop();
    let mut before = vec![first; marks.len()];
    for word in 1..marks.len() {
        before[word] = before[word - 1] + marks[word - 1].count_ones();
    }
    let rank = |link: u32| match place(link) {
        Some(at) => before[at / 64] + (marks[at / 64] & ((1 << (at % 64)) - 1)).count_ones(),
        None => link,
    };
    let mut kept = 0;
    for (word, mut bits) in marks.iter().copied().enumerate() {
        while bits != 0 {
            let mut item = rest[word * 64 + bits.trailing_zeros() as usize];
            *link(&mut item) = rank(*link(&mut item));
            rest[kept] = item;
            kept += 1;
            bits &= bits - 1;
        }
    }
    items.truncate(doubtful.start + kept);
    for tip in tips {
        *tip = rank(*tip);
    }
}
