//! A stored graph with turn costs, as its *edge-based* graph.
//!
//! A node at which some turn has a cost is split into a state for each arc that enters it. The node
//! itself remains as a zone, so that it still names the start and the goal of a path. Other nodes stay
//! as they are, and a few forbidden turns add only a few states.

use std::ops::Range;

use super::edges::{Edges, Link};
use super::error::{Error, GoOn, Stop};
use super::graph::{EdgeList, Graph};
use super::kept::Kept;
use super::memory::push;
use super::network::{Column, Direction, Network};
use super::paths::NONE;
use super::sizes::CLOSED;
use super::tolerance::Tolerance;
use super::turns::{Rescale, TurnCosts, TurnTable};

#[derive(Debug)]
pub struct Turned {
    graph: Graph,
    /// By node of the base.
    is_split: Vec<bool>,
    /// By state beyond those and by edge, what they are in the base.
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl Turned {
    /// An arc is the number of its edge. In an undirected graph, the arcs that lead back follow those.
    /// `rescales` is by objective, and `tolerances` too unless it is empty.
    pub fn new(
        base: &Graph,
        turns: &[TurnCosts],
        rescales: &[Rescale],
        tolerances: Vec<Tolerance>,
        go_on: GoOn,
    ) -> Result<Self, Error> {
        let (EdgeList { tails, heads, undirected, zones, .. }, count) =
            (base.edges(), base.num_nodes());
        if rescales.len() != base.num_objectives() {
            return Err(Error::Length("rescales"));
        }
        let table = TurnTable::new(turns, rescales.len(), go_on)?;
        let ends: Vec<u32> =
            heads.iter().chain(tails.iter().filter(|_| *undirected)).copied().collect();
        let mut is_split = vec![false; count];
        for [arc, _] in table.turns() {
            let node = *ends.get(arc as usize).ok_or(Error::Edge(arc))?;
            is_split[node as usize] = !base.is_zone(node);
        }
        // Closed arcs have states too, so that closing one leaves a hierarchy its order.
        let mut entering: Vec<u32> = (0..ends.len() as u32).collect();
        entering.retain(|&arc| is_split[ends[arc as usize] as usize]);
        entering.sort_by_key(|&arc| ends[arc as usize]);
        let nodes: Vec<u32> = entering.iter().map(|&arc| ends[arc as usize]).collect();
        let mut states = ends;
        (count as u32..).zip(&entering).for_each(|(state, &arc)| states[arc as usize] = state);

        let (mut list, mut edges) = (EdgeList::default(), Vec::new());
        (list.num_nodes, list.costs) = (count + nodes.len(), vec![Vec::new(); rescales.len()]);
        list.zones = (0..count as u32).filter(|&node| is_split[node as usize]).collect();
        list.zones.extend(zones);
        let mut add = |[tail, head, edge]: [u32; 3], cost: &dyn Fn(usize) -> u64| {
            push(&mut list.tails, tail);
            push(&mut list.heads, head);
            list.costs.iter_mut().enumerate().for_each(|(i, column)| _ = push(column, cost(i)));
            push(&mut edges, edge);
        };
        let from_nodes = (0..count as u32).map(|node| (node, NONE));
        let from_states = nodes.iter().copied().zip(entering);
        for (state, (node, before)) in (0..).zip(from_nodes.chain(from_states)) {
            if before != NONE {
                if base.costs(0)[before as usize % tails.len()] == CLOSED {
                    continue;
                }
                add([state, node, NONE], &|_| 0);
            }
            let links = base.links(Direction::Forward, node);
            go_on(links.len()).then_some(()).ok_or(Stop::Interrupted)?;
            for &Link { edge, .. } in links {
                let arc = edge + if tails[edge as usize] == node { 0 } else { tails.len() as u32 };
                let Some(turn) = table.get([before, arc]) else { continue };
                let own = |i: usize| rescales[i].of(base.costs(i)[edge as usize]);
                let cost = |i: usize| own(i).saturating_add(turn[i]).min(CLOSED - 1);
                add([state, states[arc as usize], edge], &cost);
            }
        }
        let graph = Graph::new(list)?;
        let graph =
            if tolerances.is_empty() { graph } else { graph.with_tolerances(tolerances)? };
        Ok(Self { graph, is_split, nodes, edges })
    }

    /// Those of the edge-based graph.
    pub fn num_edges(&self) -> usize {
        self.edges.len()
    }
}

impl Network for Turned {
    fn num_nodes(&self) -> usize {
        self.graph.num_nodes()
    }

    fn num_objectives(&self) -> usize {
        self.graph.num_objectives()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        self.graph.list(direction, nodes, objectives, out);
    }

    fn column(&self, direction: Direction, objective: usize) -> Option<Column<'_>> {
        self.graph.column(direction, objective)
    }

    fn kept_core(&self) -> Option<&Kept> {
        self.graph.kept_core()
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.graph.ceiling(objective)
    }

    fn zones(&self) -> &[bool] {
        self.graph.zones()
    }

    fn tolerances(&self) -> &[Tolerance] {
        self.graph.tolerances()
    }

    fn has_states(&self) -> bool {
        true
    }

    fn original_node(&self, node: u32) -> u32 {
        (node as usize).checked_sub(self.is_split.len()).map_or(node, |state| self.nodes[state])
    }

    fn original_edge(&self, edge: u32) -> u32 {
        self.edges[edge as usize]
    }

    fn is_split(&self, node: u32) -> bool {
        self.is_split.get(node as usize) == Some(&true)
    }
}
