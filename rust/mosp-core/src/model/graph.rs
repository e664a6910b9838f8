//! The graph: compressed adjacency in both directions over one cost column an objective.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::edges::{Edges, Link};
use super::error::Error;
use super::kept::Kept;
use super::network::{Column, Direction, Network};
use super::sizes::{CLOSED, MAX_COST, MAX_EDGES, MAX_NODES, MAX_OBJECTIVES};
use super::tolerance::Tolerance;

/// Few nodes of a road network have more edges than this.
const FEW: usize = 4;

#[derive(Debug)]
struct Adjacency {
    first_out: Vec<u32>,
    /// With `FEW` more at the end.
    links: Vec<Link>,
}

impl Adjacency {
    /// A counting sort by tail of each `(tails, heads)` list, which keeps the input's order. `costs` are
    /// those of the first objective.
    fn new(num_nodes: usize, lists: &[(&[u32], &[u32])], costs: &[u64]) -> Self {
        let mut first_out = vec![0u32; num_nodes + 2];
        for (&tail, &cost) in lists.iter().flat_map(|list| list.0.iter().zip(costs)) {
            first_out[tail as usize + 2] += u32::from(cost != CLOSED);
        }
        for node in 2..first_out.len() {
            first_out[node] += first_out[node - 1];
        }
        let mut links = vec![Link::default(); first_out[num_nodes + 1] as usize + FEW];
        for (tails, heads) in lists {
            let edges = (0..).zip(tails.iter().zip(*heads));
            for (edge, (&tail, &head)) in edges.filter(|&(edge, _)| costs[edge as usize] != CLOSED)
            {
                let slot = &mut first_out[tail as usize + 1];
                links[*slot as usize] = Link { head, edge };
                *slot += 1;
            }
        }
        first_out.pop();
        Self { first_out, links }
    }

    /// The costs in the order of the links, if each fits in 32 bits and there is memory for them.
    fn in_order(&self, by_edge: &[u64]) -> Option<Vec<u32>> {
        let (links, mut costs, mut bits) = (&self.links[..self.links.len() - FEW], Vec::new(), 0);
        costs.try_reserve_exact(links.len()).ok()?;
        let whole = links.iter().map(|link| by_edge[link.edge as usize]);
        costs.extend(whole.inspect(|cost| bits |= cost).map(|cost| cost as u32));
        (bits >> u32::BITS == 0).then_some(costs)
    }
}

/// The edge list that a [`Graph`] is made from. Nodes are `0..num_nodes`.
#[derive(Clone, Debug, Default)]
pub struct EdgeList {
    pub num_nodes: usize,
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    /// `costs[objective][edge]`
    pub costs: Vec<Vec<u64>>,
    pub undirected: bool,
    /// Nodes that may begin or end a path but not lie inside one.
    pub zones: Vec<u32>,
}

impl EdgeList {
    fn check_ends(&self) -> Result<(), Error> {
        if self.num_nodes > MAX_NODES || self.tails.len() > MAX_EDGES {
            return Err(Error::TooLarge);
        }
        if self.heads.len() != self.tails.len() {
            return Err(Error::Length("heads"));
        }
        let lists = [&self.tails, &self.heads, &self.zones];
        match lists.iter().filter_map(|nodes| nodes.iter().copied().max()).max() {
            Some(node) if node as usize >= self.num_nodes => Err(Error::Node(node)),
            _ => Ok(()),
        }
    }

    /// Forward, and unless the graph looks the same both ways, backward.
    fn adjacencies(&self, first: &[u64]) -> Arc<[Adjacency]> {
        let (along, against) =
            ((&self.tails[..], &self.heads[..]), (&self.heads[..], &self.tails[..]));
        let adjacency = |lists: &[_]| Adjacency::new(self.num_nodes, lists, first);
        match self.undirected {
            true => Arc::new([adjacency(&[along, against])]),
            false => Arc::new([adjacency(&[along]), adjacency(&[against])]),
        }
    }

    /// What no simple path exceeds under `column`, if that is at most [`MAX_COST`]. The `first`
    /// objective says which edges are closed.
    fn ceiling(&self, column: &[u64], first: &[u64]) -> Option<u64> {
        let limit = u128::from(MAX_COST);
        let open = |(&cost, &first): (&u64, &u64)| if first == CLOSED { 0 } else { cost };
        let column = || column.iter().zip(first).map(open);
        let add = |(total, most): (u128, u64), cost| (total + u128::from(cost), most.max(cost));
        let (total, dearest) = column().fold((0, 0), add);
        // A simple path leaves each node at most once, and enters each at most once.
        let once_each = |ends: &[&[u32]]| {
            let mut dearest = vec![0; self.num_nodes];
            for (&node, cost) in ends.iter().flat_map(|ends| ends.iter().zip(column())) {
                dearest[node as usize] = cost.max(dearest[node as usize]);
            }
            dearest.into_iter().map(u128::from).sum::<u128>() <= limit
        };
        let plain = total.min(u128::from(dearest) * (self.num_nodes.max(2) - 1) as u128);
        let fits = plain <= limit
            || match self.undirected {
                true => once_each(&[&self.tails, &self.heads]),
                false => once_each(&[&self.tails]) || once_each(&[&self.heads]),
            };
        fits.then_some(plain.min(limit) as u64)
    }
}

/// An immutable multi-objective graph. Parallel edges, self-loops and zero costs are allowed.
#[derive(Debug)]
pub struct Graph {
    /// Without its costs.
    edges: Arc<EdgeList>,
    costs: Vec<Arc<Vec<u64>>>,
    adjacencies: Arc<[Adjacency]>,
    /// By objective and adjacency, the cost of each link, from when a search first asks for them.
    in_order: Vec<[OnceLock<Option<Vec<u32>>>; 2]>,
    /// Empty when there are no zones.
    is_zone: Vec<bool>,
    ceilings: Vec<u64>,
    /// By objective, or empty.
    tolerances: Vec<Tolerance>,
    core: Kept,
}

fn check_costs(costs: &[Arc<Vec<u64>>], edges: &EdgeList) -> Result<(), Error> {
    if !(1..=MAX_OBJECTIVES).contains(&costs.len()) {
        Err(Error::Objectives(costs.len()))
    } else if costs.iter().any(|column| column.len() != edges.tails.len()) {
        Err(Error::Length("a cost column"))
    } else {
        Ok(())
    }
}

impl Graph {
    pub fn new(mut edges: EdgeList) -> Result<Self, Error> {
        edges.check_ends()?;
        let costs: Vec<_> = edges.costs.drain(..).map(Arc::new).collect();
        check_costs(&costs, &edges)?;
        let adjacencies = edges.adjacencies(&costs[0]);
        Self::assemble(Arc::new(edges), costs, adjacencies, &|_| None)
    }

    /// The same graph with other costs in some objectives, and with the `closed` edges closed too.
    /// Objectives beyond the last are added. It shares all else, and has no tolerances.
    pub fn changed(&self, columns: Vec<(usize, Vec<u64>)>, closed: &[u32]) -> Result<Self, Error> {
        let mut costs = self.costs.clone();
        for (objective, column) in columns {
            costs.resize_with(costs.len().max(objective + 1), Arc::default);
            costs[objective] = Arc::new(column);
        }
        check_costs(&costs, &self.edges)?;
        let is_kept: Vec<_> =
            costs.iter().zip(&self.costs).map(|it| Arc::ptr_eq(it.0, it.1)).collect();
        if !is_kept[0] && self.has_closed() {
            let marks = Arc::make_mut(&mut costs[0]).iter_mut().zip(self.costs(0));
            marks.filter(|it| *it.1 == CLOSED).for_each(|it| *it.0 = CLOSED);
        }
        let mut adjacencies = self.adjacencies.clone();
        if !closed.is_empty() {
            let first = Arc::make_mut(&mut costs[0]);
            for &edge in closed {
                *first.get_mut(edge as usize).ok_or(Error::Edge(edge))? = CLOSED;
            }
            adjacencies = self.edges.adjacencies(first);
        }
        let known = |i: usize| is_kept.get(i)?.then(|| self.ceilings[i]);
        Self::assemble(self.edges.clone(), costs, adjacencies, &known)
    }

    /// The ceilings of some objectives may be `known`.
    fn assemble(
        edges: Arc<EdgeList>,
        costs: Vec<Arc<Vec<u64>>>,
        adjacencies: Arc<[Adjacency]>,
        known: &dyn Fn(usize) -> Option<u64>,
    ) -> Result<Self, Error> {
        let ceiling = |i| known(i).or_else(|| edges.ceiling(&costs[i], &costs[0]));
        let ceilings = (0..costs.len()).map(|i| ceiling(i).ok_or(Error::Overflow(i)));
        let ceilings = ceilings.collect::<Result<_, _>>()?;
        let mut is_zone = vec![false; if edges.zones.is_empty() { 0 } else { edges.num_nodes }];
        for &zone in &edges.zones {
            is_zone[zone as usize] = true;
        }
        let (in_order, (tolerances, core)) =
            (vec![Default::default(); costs.len()], Default::default());
        Ok(Self { edges, costs, adjacencies, in_order, is_zone, ceilings, tolerances, core })
    }

    /// For costs that were rounded, with one tolerance an objective: a front then has no solution
    /// that stands only by less.
    pub fn with_tolerances(self, tolerances: Vec<Tolerance>) -> Result<Self, Error> {
        match tolerances.len() == self.num_objectives() {
            true => Ok(Self { tolerances, ..self }),
            false => Err(Error::Length("tolerances")),
        }
    }

    /// Its `costs` are empty: those are had from [`costs`](Self::costs).
    pub fn edges(&self) -> &EdgeList {
        &self.edges
    }

    pub fn num_nodes(&self) -> usize {
        self.edges.num_nodes
    }

    pub fn num_objectives(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn costs(&self, objective: usize) -> &[u64] {
        &self.costs[objective]
    }

    pub fn has_closed(&self) -> bool {
        let arcs = self.edges.tails.len() << usize::from(self.edges.undirected);
        self.adjacencies[0].links.len() - FEW < arcs
    }

    #[inline]
    fn side(&self, direction: Direction) -> usize {
        if direction == Direction::Backward { self.adjacencies.len() - 1 } else { 0 }
    }

    #[inline]
    fn adjacency(&self, direction: Direction) -> &Adjacency {
        &self.adjacencies[self.side(direction)]
    }

    /// The edges that leave `node`, or going backward those that enter it.
    #[inline]
    pub fn links(&self, direction: Direction, node: u32) -> &[Link] {
        let adjacency = self.adjacency(direction);
        let bounds = &adjacency.first_out[node as usize..][..2];
        &adjacency.links[bounds[0] as usize..bounds[1] as usize]
    }

    #[inline]
    pub fn is_zone(&self, node: u32) -> bool {
        self.is_zone.get(node as usize) == Some(&true)
    }
}

impl Network for Graph {
    fn num_nodes(&self) -> usize {
        self.edges.num_nodes
    }

    fn num_objectives(&self) -> usize {
        self.costs.len()
    }

    fn list(&self, direction: Direction, nodes: &[u32], objectives: Range<usize>, out: &mut Edges) {
        let (Adjacency { first_out, links }, before) = (self.adjacency(direction), out.links.len());
        for nodes in nodes.chunks(64) {
            // The nodes lie all over memory, so their links are all asked for before any is read.
            let (mut spans, mut len, mut at) = ([(0, 0); 64], out.links.len(), out.links.len());
            for (span, &node) in spans.iter_mut().zip(nodes) {
                let bounds = &first_out[node as usize..][..2];
                *span = (bounds[0], bounds[1] - bounds[0]);
                len += span.1 as usize;
            }
            // In a loop this short, the processor waits for many lines at once.
            let firsts = spans[..nodes.len()].iter().map(|span| links[span.0 as usize].edge);
            std::hint::black_box(firsts.fold(0, |all, edge| all | edge));
            out.links.resize(len + FEW, Link::default());
            out.from.resize(len + FEW, 0);
            let (all_links, all_from) = (&mut out.links[..], &mut out.from[..]);
            for (&(first, degree), &node) in spans.iter().zip(nodes) {
                // Copying a fixed number is quicker than guessing wrong where a loop will end.
                for offset in (0..degree.max(1) as usize).step_by(FEW) {
                    let few = &links[first as usize + offset..][..FEW];
                    all_links[at + offset..][..FEW].copy_from_slice(few);
                    all_from[at + offset..][..FEW].fill(node);
                }
                at += degree as usize;
            }
            out.links.truncate(len);
            out.from.truncate(len);
        }
        let edges = out.links[before..].iter().map(|link| link.edge as usize);
        match &self.costs[objectives] {
            [column] => {
                let column = &column[..];
                out.costs.extend(edges.map(|edge| column[edge]));
            }
            columns => {
                let first = out.costs.len();
                out.costs.resize(first + edges.len() * columns.len(), 0);
                for (lane, column) in columns.iter().map(|it| &it[..]).enumerate() {
                    let rows = out.costs[first..].chunks_exact_mut(columns.len());
                    rows.zip(edges.clone()).for_each(|(row, edge)| row[lane] = column[edge]);
                }
            }
        }
    }

    fn column(&self, direction: Direction, objective: usize) -> Option<Column<'_>> {
        let adjacency @ Adjacency { first_out, links } = self.adjacency(direction);
        let costs = self.in_order[objective][self.side(direction)]
            .get_or_init(|| adjacency.in_order(self.costs(objective)));
        Some(Column { first_out, links, costs: costs.as_deref()?, added: None })
    }

    fn kept_core(&self) -> Option<&Kept> {
        Some(&self.core)
    }

    fn ceiling(&self, objective: usize) -> u64 {
        self.ceilings[objective]
    }

    fn zones(&self) -> &[bool] {
        &self.is_zone
    }

    fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }
}
