//! Lists of edges, as a graph gives them to a search.

/// An edge seen from one of its ends: the node at the other end, and its row in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Link {
    pub head: u32,
    pub edge: u32,
}

/// Edges as [`list`](super::Network::list) gives them, in three lists that go side by side.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    /// The node from which each is seen.
    pub from: Vec<u32>,
    pub links: Vec<Link>,
    /// For each edge in turn, its cost in each objective that was asked for.
    pub costs: Vec<u64>,
}

impl Edges {
    pub fn clear(&mut self) {
        self.from.clear();
        self.links.clear();
        self.costs.clear();
    }

    /// Of the last edges, from `first` on, keeps those that pass. They have `width` costs each.
    #[inline]
    pub(crate) fn retain(
        &mut self,
        first: usize,
        width: usize,
        mut keep: impl FnMut(u32, Link, &mut [u64]) -> bool,
    ) {
        let start = self.costs.len() - (self.links.len() - first) * width;
        let (mut kept, place) = (first, |edge: usize| start + (edge - first) * width);
        for i in first..self.links.len() {
            if keep(self.from[i], self.links[i], &mut self.costs[place(i)..][..width]) {
                (self.from[kept], self.links[kept]) = (self.from[i], self.links[i]);
                self.costs.copy_within(place(i)..place(i + 1), place(kept));
                kept += 1;
            }
        }
        self.from.truncate(kept);
        self.links.truncate(kept);
        self.costs.truncate(place(kept));
    }
}

/// Space at the end of some [`Edges`], which is filled with no branch to guess. What is left of it goes
/// when it is dropped.
pub(super) struct Room<'a> {
    edges: &'a mut Edges,
    /// The edges and the costs so far.
    ends: [usize; 2],
}

impl<'a> Room<'a> {
    #[inline(always)]
    pub fn new(edges: &'a mut Edges, most: usize, width: usize) -> Self {
        let ends = [edges.links.len(), edges.costs.len()];
        edges.from.resize(ends[0] + most, 0);
        edges.links.resize(ends[0] + most, Link::default());
        edges.costs.resize(ends[1] + most * width, 0);
        Self { edges, ends }
    }

    #[inline(always)]
    pub fn put(
        &mut self,
        from: u32,
        link: Link,
        costs: impl ExactSizeIterator<Item = u64>,
        keep: bool,
    ) {
        let ([edge, cost], width) = (self.ends, costs.len());
        (self.edges.from[edge], self.edges.links[edge]) = (from, link);
        self.edges.costs[cost..][..width].iter_mut().zip(costs).for_each(|(to, cost)| *to = cost);
        self.ends = [edge + usize::from(keep), cost + usize::from(keep) * width];
    }
}

impl Drop for Room<'_> {
    fn drop(&mut self) {
        self.edges.from.truncate(self.ends[0]);
        self.edges.links.truncate(self.ends[0]);
        self.edges.costs.truncate(self.ends[1]);
    }
}
