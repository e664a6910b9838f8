//! Makes a heuristic from a list of vectors, each with its node.

use crate::model::{Error, Front, Heuristic, MAX_COST, Network, Stop, keep_nondominated};
use crate::runtime::Monitor;

/// What is known of the rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    Any,
    /// A search closed them in this order, so none dominates a later one of its node.
    Closed,
}

impl Heuristic {
    /// Row `i` of `values` is a vector of `nodes[i]`. The caller vouches for admissibility, which
    /// with a `start` need hold only along the Pareto-optimal paths from there.
    pub fn from_vectors(
        graph: &dyn Network,
        (start, goal): (Option<u32>, u32),
        nodes: &[u32],
        values: &[u64],
        monitor: &mut Monitor,
    ) -> Result<Self, Error> {
        let d = graph.num_objectives();
        nodes.iter().chain([&goal]).chain(&start).try_for_each(|&node| graph.check_node(node))?;
        if values.len() != nodes.len() * d {
            return Err(Error::Length("the list of vectors"));
        }
        if !nodes.iter().zip(values.chunks(d)).any(|(&n, h)| n == goal && h.iter().all(|&x| x == 0))
        {
            return Err(Error::GoalNotZero);
        }
        let values: Vec<u64> = values.iter().map(|&value| value.min(MAX_COST)).collect();
        let mut heuristic = Self::empty(graph, goal);
        heuristic.group(nodes, values, monitor)?;
        heuristic.tidy(Rows::Any, monitor)?;
        Ok(Self { start, foreign: true, ..heuristic.with_packed() })
    }

    /// The labels of a search from `goal`, or why it stopped.
    pub(crate) fn from_labels(
        graph: &dyn Network,
        goal: u32,
        mut labels: Front,
        rows: Rows,
        monitor: &mut Monitor,
    ) -> Result<Self, Stop> {
        labels.stopped.map_or(Ok(()), Err)?;
        let mut nodes = Vec::with_capacity(labels.len());
        for run in labels.leaves.chunk_by(u32::eq) {
            nodes.resize(nodes.len() + run.len(), labels.node(nodes.len()));
        }
        if nodes.is_empty() {
            return Ok(Self::zero_at(graph, goal));
        }
        let values = std::mem::take(&mut labels.costs);
        drop(labels);
        let mut heuristic = Self::empty(graph, goal);
        heuristic.group(&nodes, values, monitor)?;
        drop(nodes);
        heuristic.tidy(rows, monitor)?;
        Ok(heuristic)
    }

    /// A counting sort of the rows of `values` by their node, unless they are grouped already.
    fn group(
        &mut self,
        nodes: &[u32],
        values: Vec<u64>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let d = self.objectives;
        let used = || 2 * size_of_val(&*values) + size_of_val(nodes);
        let mut runs = 0;
        for run in nodes.chunk_by(u32::eq) {
            monitor.poll(run.len(), used)?;
            let [_, count] = self.spans.slot(run[0]);
            self.nodes.extend((*count == 0).then_some(run[0]));
            (*count, runs) = (*count + run.len() as u32, runs + 1);
        }
        let mut begin = 0;
        if runs == self.nodes.len() {
            for &node in &self.nodes {
                let span = self.spans.slot(node);
                (*span, begin) = ([begin, begin + span[1]], begin + span[1]);
            }
            self.values = values;
            return Ok(());
        }
        for &node in &self.nodes {
            begin += std::mem::replace(self.spans.slot(node), [begin, begin])[1];
        }
        self.values = vec![0; values.len()];
        for (&node, vector) in nodes.iter().zip(values.chunks_exact(d)) {
            monitor.poll(0, used)?;
            let [_, end] = self.spans.slot(node);
            self.values[*end as usize * d..][..d].copy_from_slice(vector);
            *end += 1;
        }
        Ok(())
    }

    /// Sorts the vectors of each node and drops the dominated ones.
    pub(super) fn tidy(&mut self, rows: Rows, monitor: &mut Monitor) -> Result<(), Stop> {
        let (d, mut size) = (self.objectives, 0);
        let (mut kept, mut copy) = (Vec::new(), Vec::new());
        for &node in &self.nodes {
            let span = self.span(node);
            monitor.poll(span.len() * (1 + span.len() / 16), || self.bytes())?;
            let is_tidy = rows == Rows::Closed && self.vectors(node).is_sorted();
            if is_tidy && size == span.start as usize {
                size += span.len();
                continue;
            }
            copy.clear();
            copy.extend_from_slice(self.values_of(node));
            if !is_tidy {
                kept.extend(0..span.len());
                keep_nondominated(&mut kept, |row| &copy[row * d..][..d]);
                let unsorted = copy.len();
                kept.drain(..).for_each(|row| copy.extend_from_within(row * d..(row + 1) * d));
                copy.drain(..unsorted);
            }
            self.values[size * d..][..copy.len()].copy_from_slice(&copy);
            *self.spans.slot(node) = [size as u32, (size + copy.len() / d) as u32];
            size += copy.len() / d;
        }
        self.values.truncate(size * d);
        self.values.shrink_to_fit();
        Ok(())
    }
}
