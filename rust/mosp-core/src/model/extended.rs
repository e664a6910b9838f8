//! A graph with some nodes and edges added for one query, such as one start that leads to several.

use std::collections::BTreeMap;
use std::mem::replace;
use std::ops::Range;

use super::edges::{Edges, Link};
use super::network::{Column, Direction, Network, Relaxation};
use super::paths::{NONE, Paths};
use super::sizes::MAX_COST;
use super::sparse::Sparse;
use super::states::Slack;
use super::tolerance::Tolerance;

/// A start or a goal.
#[derive(Clone, Debug, Default)]
pub struct End {
    pub node: u32,
    /// What a path costs for beginning or ending there, or empty for nothing.
    pub cost: Vec<u64>,
}

/// A graph with more nodes and edges than its `base`.
pub struct Extended<'a> {
    base: &'a dyn Network,
    /// What each new node stands for: a node of the user's graph, or `NONE`.
    pub originals: Vec<u32>,
    bundles: Vec<Bundle<'a>>,
    /// Those of the bundles that are one edge.
    costs: Vec<u64>,
    /// Forward and backward: by node, its newest bundle.
    newest: [Sparse<u32>; 2],
    /// The same ends on the relaxation of the base.
    relaxed: Option<Box<Self>>,
}

/// New edges that are parallel.
struct Bundle<'a> {
    ends: [u32; 2],
    /// Forward and backward: the bundle before it at that end.
    before: [u32; 2],
    /// Each edge's number is the sum of these two.
    first: u32,
    numbers: &'a [u32],
    costs: Costs<'a>,
}

enum Costs<'a> {
    Borrowed(&'a [u64]),
    /// Where they begin among the graph's own.
    Own(usize),
}

impl<'a> Extended<'a> {
    /// With room for `more` nodes.
    pub fn new(base: &'a dyn Network, more: usize) -> Self {
        let newest = [(); 2].map(|()| Sparse::new(base.num_nodes() + more, NONE));
        let (originals, bundles, costs) = (Vec::with_capacity(more), Vec::new(), Vec::new());
        Self { base, originals, bundles, costs, newest, relaxed: None }
    }

    pub fn reserve(&mut self, bundles: usize) {
        self.bundles.reserve(bundles);
    }

    /// A graph whose two first new nodes lead to all `starts` and from all `goals`, by edges that
    /// have no number. An end that is a zone gets a twin, so that no path can pass through it.
    pub fn between(base: &'a dyn Network, starts: &[End], goals: &[End]) -> Self {
        let mut graph = Self::new(base, 2 + starts.len() + goals.len());
        let (source, sink) = (graph.add_node(NONE), graph.add_node(NONE));
        let (mut twins, mut scratch) = (BTreeMap::new(), Edges::default());
        for End { node: start, cost } in starts {
            let node = if base.is_zone(*start) { graph.add_node(*start) } else { *start };
            graph.add_edge([source, node, NONE], cost);
            if node != *start {
                twins.insert(*start, node);
                for (link, cost) in base.edges_at(Direction::Forward, *start, &mut scratch) {
                    graph.add_edge([node, link.head, link.edge], cost);
                }
            }
        }
        for End { node: goal, cost } in goals {
            let node = if base.is_zone(*goal) { graph.add_node(*goal) } else { *goal };
            graph.add_edge([node, sink, NONE], cost);
            if node != *goal {
                twins.get(goal).into_iter().for_each(|&it| graph.add_edge([it, sink, NONE], cost));
                for (link, cost) in base.edges_at(Direction::Backward, *goal, &mut scratch) {
                    let tail = twins.get(&link.head).unwrap_or(&link.head);
                    graph.add_edge([*tail, node, link.edge], cost);
                }
            }
        }
        let relaxation = base.relaxation().filter(|it| it.states.go_on_for(graph.originals.len()));
        Self { relaxed: relaxation.map(|it| Box::new(graph.on(it))), ..graph }
    }

    /// Its new nodes and edges on the `relaxation` of its base.
    fn on(&self, relaxation: Relaxation<'a>) -> Self {
        let mut graph = Self::new(relaxation.graph, self.originals.len());
        graph.originals.clone_from(&self.originals);
        for bundle in &self.bundles {
            let [tail, head] = bundle.ends.map(|it| relaxation.node(it));
            graph.add_edge([tail, head, bundle.first], self.costs(bundle, self.num_objectives()));
        }
        graph
    }

    pub fn add_node(&mut self, original: u32) -> u32 {
        self.originals.push(original);
        (self.num_nodes() - 1) as u32
    }

    /// An empty `cost` is zero.
    pub fn add_edge(&mut self, [tail, head, number]: [u32; 3], cost: &[u64]) {
        let place = self.costs.len();
        self.costs.extend_from_slice(cost);
        self.costs.resize(place + self.num_objectives(), 0);
        self.add([tail, head], (number, &[0]), Costs::Own(place));
    }

    /// Adds parallel edges without copying them. They are numbered `first` above `numbers`.
    #[inline]
    pub fn add_edges(&mut self, ends: [u32; 2], numbers: (u32, &'a [u32]), costs: &'a [u64]) {
        self.add(ends, numbers, Costs::Borrowed(costs));
    }

    #[inline(always)]
    fn add(&mut self, ends: [u32; 2], (first, numbers): (u32, &'a [u32]), costs: Costs<'a>) {
        let new = self.bundles.len() as u32;
        let [out, into] = &mut self.newest;
        let before = [replace(out.slot(ends[0]), new), replace(into.slot(ends[1]), new)];
        self.bundles.push(Bundle { ends, before, first, numbers, costs });
    }

    #[inline]
    fn costs(&self, bundle: &Bundle<'a>, width: usize) -> &[u64] {
        match bundle.costs {
            Costs::Borrowed(costs) => costs,
            Costs::Own(place) => &self.costs[place..][..width],
        }
    }

    /// A zone that is a start and a goal has two twins, which hide a round trip from it. Gives both
    /// one name in `paths`, and says whether there is such a zone.
    pub fn unite_twins(&self, paths: &mut Paths) -> bool {
        let (old, mut firsts) = (self.base.num_nodes() as u32, BTreeMap::new());
        let names: Vec<u32> = (old..)
            .zip(&self.originals)
            .map(
                |(node, &zone)| {
                    if zone == NONE { node } else { *firsts.entry(zone).or_insert(node) }
                },
            )
            .collect();
        let any = (old..).zip(&names).any(|(node, &name)| node != name);
        for hop in paths.hops.iter_mut().filter(|hop| any && hop.node >= old) {
            hop.node = names[(hop.node - old) as usize];
        }
        any
    }

    /// Renames the new nodes in `paths` as what they stand for.
    pub fn restore(&self, paths: &mut Paths) {
        for hop in &mut paths.hops {
            if let Some(new) = (hop.node as usize).checked_sub(self.base.num_nodes()) {
                hop.node = self.originals[new];
            }
        }
    }
}

impl Network for Extended<'_> {
    fn num_nodes(&self) -> usize {
        self.base.num_nodes() + self.originals.len()
    }

    fn num_objectives(&self) -> usize {
        self.base.num_objectives()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (side, width) = (direction.side(), self.num_objectives());
        let old = self.base.num_nodes() as u32;
        for run in nodes.split_inclusive(|&node| node >= old || self.newest[side][node] != NONE) {
            let last = run[run.len() - 1];
            let in_base = &run[..run.len() - usize::from(last >= old)];
            if !in_base.is_empty() {
                self.base.list(direction, in_base, objectives.clone(), out);
            }
            let mut index = self.newest[side][last] as usize;
            while let Some(bundle) = self.bundles.get(index) {
                let (head, costs) = (bundle.ends[1 - side], self.costs(bundle, width));
                let link = |number: &u32| Link { head, edge: bundle.first + number };
                out.links.extend(bundle.numbers.iter().map(link));
                if objectives.len() == width {
                    out.costs.extend_from_slice(costs);
                } else {
                    let rows = costs.chunks_exact(width);
                    rows.for_each(|row| objectives.clone().for_each(|i| out.costs.push(row[i])));
                }
                index = bundle.before[side] as usize;
            }
            out.from.resize(out.links.len(), last);
        }
    }

    fn column(&self, direction: Direction, objective: usize) -> Option<Column<'_>> {
        let column = self.base.column(direction, objective).filter(|it| it.added.is_none())?;
        let added = Some(&self.newest[direction.side()]);
        Some(Column { added, ..column })
    }

    fn ceiling(&self, objective: usize) -> u64 {
        let width = self.num_objectives();
        let all = self.bundles.iter().flat_map(|bundle| self.costs(bundle, width));
        let new = all.skip(objective).step_by(width);
        new.fold(self.base.ceiling(objective), |sum, &cost| sum.saturating_add(cost)).min(MAX_COST)
    }

    fn zones(&self) -> &[bool] {
        self.base.zones()
    }

    fn tolerances(&self) -> &[Tolerance] {
        self.base.tolerances()
    }

    fn relaxation(&self) -> Option<Relaxation<'_>> {
        Some(Relaxation { graph: self.relaxed.as_deref()?, ..self.base.relaxation()? })
    }

    fn slack(&self, objective: usize) -> Option<Slack> {
        self.relaxed.as_ref().and_then(|_| self.base.slack(objective))
    }
}
