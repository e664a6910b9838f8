//! The paths of a single-cost search, read off its distances. A node that has been reached from both
//! ends gives a *via path*: its way from the origin, and then its way to the target.

use super::backward_searches::BackwardSearches;
use super::metric::Metric;
use super::stepping::Stepping;
use crate::model::{Direction, Edges, Link, NONE, Sparse, bytes, push};

/// The part of a shortest-path tree that has been asked for.
pub struct Branches<'a> {
    searches: &'a BackwardSearches<'a>,
    metric: &'a Metric<'a>,
    search: &'a Stepping,
    /// The direction that leads to the root.
    rootward: Direction,
    /// By node, its place in the lists below.
    places: Sparse<u32>,
    /// The link towards the root, and the cost of the whole way there.
    links: Vec<Link>,
    costs: Vec<u64>,
    scratch: Edges,
}

impl<'a> Branches<'a> {
    /// `search` has run on `metric`, inside `searches`.
    pub fn new(
        searches: &'a BackwardSearches<'a>,
        metric: &'a Metric<'a>,
        search: &'a Stepping,
    ) -> Self {
        let ((root, direction), graph) = (search.source(), searches.problem.graph);
        let mut places = Sparse::new(graph.num_nodes(), NONE);
        *places.slot(root) = 0;
        Self {
            searches,
            metric,
            search,
            rootward: direction.reversed(),
            places,
            links: vec![Link { head: NONE, edge: NONE }],
            costs: vec![0; graph.num_objectives()],
            scratch: Edges::default(),
        }
    }

    /// The nodes so far.
    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// Adds the way between the root and `node`, which the search has reached.
    pub fn grow(&mut self, mut node: u32) {
        let (first, width, root) =
            (self.len(), self.searches.problem.graph.num_objectives(), self.search.source().0);
        while self.places[node] == NONE {
            let edges =
                self.searches.problem.graph.edges_at(self.rootward, node, &mut self.scratch);
            let through = |(link, cost): &(Link, &[u64])| {
                self.search.distance(link.head).saturating_add(self.metric.steps(cost))
            };
            let is_passable = |node: u32| {
                self.searches.is_inside(node) && !self.searches.problem.graph.is_zone(node)
            };
            let passable = edges.filter(|it| it.0.head == root || is_passable(it.0.head));
            let (link, cost) = passable.min_by_key(through).expect("the search has come this way");
            self.costs.extend_from_slice(cost);
            *self.places.slot(node) = push(&mut self.links, link);
            node = link.head;
        }
        for place in (first..self.len()).rev() {
            let parent = self.places[self.links[place].head] as usize;
            for i in 0..width {
                let rest = self.costs[parent * width + i];
                self.costs[place * width + i] = self.costs[place * width + i].saturating_add(rest);
            }
        }
    }

    /// For a node that has been grown.
    pub fn link(&self, node: u32) -> Link {
        self.links[self.places[node] as usize]
    }

    pub fn cost(&self, node: u32) -> &[u64] {
        let width = self.searches.problem.graph.num_objectives();
        &self.costs[self.places[node] as usize * width..][..width]
    }

    /// The links from `node` to the root.
    pub fn to_root(&self, node: u32) -> impl Iterator<Item = Link> {
        let link = |node: u32| Some(self.link(node)).filter(|link| link.head != NONE);
        std::iter::successors(link(node), move |previous| link(previous.head))
    }

    /// The links from the root to `node`.
    pub fn away_from_root(&self, mut node: u32) -> Vec<Link> {
        let mut links: Vec<Link> = self.to_root(node).collect();
        links.iter_mut().for_each(|link| std::mem::swap(&mut link.head, &mut node));
        links.reverse();
        links
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes(&self.links) + bytes(&self.costs)
    }
}
