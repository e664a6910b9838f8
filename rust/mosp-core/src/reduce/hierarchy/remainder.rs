//! The graph of the nodes that have not been contracted yet.

use crate::model::{Stop, bytes};
use crate::runtime::Monitor;
use crate::sets::Vector;

#[derive(Clone, Copy)]
pub struct Arc<C> {
    pub cost: C,
    /// The node at the other end.
    pub other: u32,
    pub way: u32,
}

pub struct Remainder<C> {
    /// By node. Once it is tidy, they are ordered by the other end, lead to no node that is gone,
    /// and do not dominate each other where they are parallel.
    pub out: Vec<Vec<Arc<C>>>,
    pub into: Vec<Vec<Arc<C>>>,
    gone: Vec<bool>,
    pub arcs: usize,
    /// What no simple path exceeds.
    pub ceiling: C,
}

impl<C: Vector> Remainder<C> {
    pub fn new(nodes: usize, ceiling: C) -> Self {
        let lists = vec![Vec::new(); nodes];
        Self { out: lists.clone(), into: lists, gone: vec![false; nodes], arcs: 0, ceiling }
    }

    /// Leaves both ends to be tidied.
    pub fn add(&mut self, tail: u32, arc: Arc<C>) {
        self.out[tail as usize].push(arc);
        self.into[arc.other as usize].push(Arc { other: tail, ..arc });
        self.arcs += 1;
    }

    /// Removes a tidy node, and gives its ways to `each`. Leaves its neighbours to be tidied.
    pub fn remove(&mut self, node: u32, mut each: impl FnMut(u32)) {
        self.gone[node as usize] = true;
        for lists in [&mut self.out, &mut self.into] {
            let arcs = std::mem::take(&mut lists[node as usize]);
            self.arcs -= arcs.len();
            arcs.iter().for_each(|arc| each(arc.way));
        }
    }

    /// Takes in all changes to `nodes` at once: one by one, they would be quadratic at a hub. The
    /// ways from `first_new` on have been added since the last time.
    pub fn tidy(
        &mut self,
        nodes: &[u32],
        first_new: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let mut kept = Vec::<Arc<C>>::new();
        for &node in nodes {
            for (lists, counted) in [(&mut self.out, 1), (&mut self.into, 0)] {
                let list = &mut lists[node as usize];
                list.retain(|arc| !self.gone[arc.other as usize]);
                list.sort_by_key(|arc| arc.other);
                monitor.poll(list.len() / 4, || 0)?;
                kept.clear();
                for parallel in list.chunk_by(|a, b| a.other == b.other) {
                    let first = kept.len();
                    for arc in parallel {
                        if arc.way >= first_new && kept.len() > first {
                            monitor.poll((kept.len() - first) / 4, || 0)?;
                            if kept[first..].iter().any(|it| it.cost.dominates(&arc.cost)) {
                                continue;
                            }
                            kept.extract_if(first.., |it| arc.cost.dominates(&it.cost)).count();
                        }
                        kept.push(*arc);
                    }
                }
                self.arcs -= counted * (list.len() - kept.len());
                list.clone_from(&kept);
            }
        }
        Ok(())
    }

    /// The ways of all arcs, whether or not their nodes are tidy.
    pub fn ways(&self) -> impl Iterator<Item = u32> {
        self.out.iter().flatten().filter(|arc| !self.gone[arc.other as usize]).map(|arc| arc.way)
    }

    pub fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        let lists = [&self.out[node as usize], &self.into[node as usize]];
        lists
            .into_iter()
            .flat_map(|arcs| arcs.chunk_by(|a, b| a.other == b.other).map(|it| it[0].other))
    }

    pub fn degree(&self, node: u32) -> usize {
        self.out[node as usize].len() + self.into[node as usize].len()
    }

    /// About, with the room that the lists have to spare.
    pub fn bytes(&self) -> usize {
        2 * bytes(&self.out) + 2 * self.out.len() * 16 + 3 * self.arcs * size_of::<Arc<C>>()
    }
}
