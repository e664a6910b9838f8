//! The graph of the nodes that have not been contracted yet.

use crate::model::bytes;
use crate::sets::Vector;

#[derive(Clone, Copy)]
pub struct Arc<C> {
    pub cost: C,
    /// The node at the other end.
    pub other: u32,
    pub way: u32,
}

pub struct Remainder<C> {
    /// By node, ordered by the other end. Parallel arcs do not dominate each other.
    pub out: Vec<Vec<Arc<C>>>,
    pub into: Vec<Vec<Arc<C>>>,
    pub arcs: usize,
    /// What no simple path exceeds.
    pub ceiling: C,
}

impl<C: Vector> Remainder<C> {
    pub fn new(nodes: usize, ceiling: C) -> Self {
        Self { out: vec![Vec::new(); nodes], into: vec![Vec::new(); nodes], arcs: 0, ceiling }
    }

    /// Adds an arc unless a parallel one dominates it, and removes those that it dominates.
    pub fn add(&mut self, tail: u32, arc: Arc<C>) {
        if let Some(removed) = insert(&mut self.out[tail as usize], arc) {
            insert(&mut self.into[arc.other as usize], Arc { other: tail, ..arc });
            self.arcs = self.arcs + 1 - removed;
        }
    }

    /// Removes a node, and gives its ways to `each`.
    pub fn remove(&mut self, node: u32, mut each: impl FnMut(u32)) {
        for forward in [true, false] {
            let (own, others) = if forward {
                (&mut self.out, &mut self.into)
            } else {
                (&mut self.into, &mut self.out)
            };
            let arcs = std::mem::take(&mut own[node as usize]);
            for parallel in arcs.chunk_by(|a, b| a.other == b.other) {
                let list = &mut others[parallel[0].other as usize];
                let first = list.partition_point(|arc| arc.other < node);
                list.drain(first..first + parallel.len());
            }
            self.arcs -= arcs.len();
            arcs.iter().for_each(|arc| each(arc.way));
        }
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

/// The number of arcs that it replaces, or `None` if it is not needed.
fn insert<C: Vector>(list: &mut Vec<Arc<C>>, arc: Arc<C>) -> Option<usize> {
    let first = list.partition_point(|it| it.other < arc.other);
    let last = first + list[first..].partition_point(|it| it.other == arc.other);
    if list[first..last].iter().any(|it| it.cost.dominates(&arc.cost)) {
        return None;
    }
    let removed = list.extract_if(first..last, |it| arc.cost.dominates(&it.cost)).count();
    list.insert(last - removed, arc);
    Some(removed)
}
