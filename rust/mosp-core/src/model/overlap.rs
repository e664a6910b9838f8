//! How much of one route runs along another.

use foldhash::HashSet;

use super::edges::Link;
use super::network::{Direction, Lattice, Network};
use super::paths::NONE;
use super::sparse::Sparse;

/// On a raster, cells count as shared within this share of the distance between the ends.
const NEAR: f64 = 0.02;

/// A path in the nodes and edges of the user's graph.
pub struct Footprint {
    nodes: Vec<u32>,
    edges: Vec<u32>,
    edge_set: HashSet<u32>,
    /// By edge, its share of the whole.
    shares: Vec<f64>,
}

impl Footprint {
    /// Edges count by their cost in `objective`. They count alike if there is none, or if all are free.
    pub fn new(graph: &dyn Network, objective: Option<usize>, root: u32, links: &[Link]) -> Self {
        let (mut nodes, mut edges, mut shares) =
            (vec![graph.original_node(root)], Vec::new(), Vec::new());
        graph.follow(Direction::Forward, root, links, |link, cost| {
            let edge = graph.original_edge(link.edge);
            if edge != NONE {
                nodes.push(graph.original_node(link.head));
                edges.push(edge);
                shares.push(objective.map_or(0.0, |i| cost[i] as f64));
            }
        });
        let whole: f64 = shares.iter().sum();
        let share = |cost: f64| if whole > 0.0 { cost / whole } else { 1.0 / edges.len() as f64 };
        let shares = shares.into_iter().map(share).collect();
        Self { nodes, edge_set: edges.iter().copied().collect(), edges, shares }
    }

    pub fn meets_a_node_twice(&self) -> bool {
        self.nodes.iter().collect::<HashSet<_>>().len() < self.nodes.len()
    }
}

/// Where a route would run along some others, or about so.
pub enum Beside {
    Edges(HashSet<u32>),
    Cells(Sparse<bool>),
}

impl Beside {
    /// Of an `edge` of `graph` that leads to `head`.
    #[inline]
    pub fn has(&self, graph: &dyn Network, head: u32, edge: u32) -> bool {
        match self {
            Self::Edges(edges) => edges.contains(&graph.original_edge(edge)),
            Self::Cells(cells) => cells[graph.original_node(head)],
        }
    }
}

/// The rule for one query.
pub struct Overlap(Option<Vicinity>);

/// Distances are taken both in cells and on the ground, and either makes two cells near.
struct Vicinity {
    lattice: Lattice,
    /// In cells, and on the ground in the distance between columns.
    radii: [f64; 2],
}

impl Overlap {
    /// For routes between the ends of this one.
    pub fn new(graph: &dyn Network, Footprint { nodes, .. }: &Footprint) -> Self {
        Self(graph.lattice().map(|lattice| {
            let [from, to] = [nodes[0], nodes[nodes.len() - 1]].map(|it| position(lattice, it));
            Vicinity { lattice, radii: distances(lattice, from, to).map(|it| NEAR * it) }
        }))
    }

    pub fn beside<'f>(&self, routes: impl Iterator<Item = &'f Footprint>) -> Beside {
        let Some(vicinity) = &self.0 else {
            return Beside::Edges(routes.flat_map(|it| &it.edges).copied().collect());
        };
        let Lattice { rows, columns, aspect } = vicinity.lattice;
        // A wider disc around every few cells covers one around each. An edge is shared if either end is.
        let stride = (vicinity.radii[0] / 8.0) as usize + 1;
        let radii = vicinity.radii.map(|it| 1.02 * it + 1.5);
        let (reach, mut cells) =
            (radii[0].max(radii[1] / aspect), Sparse::new((rows * columns) as usize, false));
        for &cell in routes.flat_map(|it| it.nodes.iter().step_by(stride)) {
            let [row, column] = position(vicinity.lattice, cell);
            for other in (row - reach).ceil() as u32..rows.min((row + reach + 1.0) as u32) {
                let down = f64::from(other) - row;
                let squares =
                    [radii[0].powi(2) - down.powi(2), radii[1].powi(2) - (aspect * down).powi(2)];
                let half = squares[0].max(squares[1]).max(0.0).sqrt();
                let across =
                    (column - half).ceil() as u32..columns.min((column + half + 1.0) as u32);
                across.for_each(|it| *cells.slot(other * columns + it) = true);
            }
        }
        Beside::Cells(cells)
    }

    /// The share of `route` that runs along `other`.
    pub fn of(&self, route: &Footprint, other: &Footprint) -> f64 {
        let is_shared: Vec<bool> = match &self.0 {
            None => route.edges.iter().map(|edge| other.edge_set.contains(edge)).collect(),
            Some(vicinity) => {
                let is_near = vicinity.near(&route.nodes, &other.nodes);
                is_near.windows(2).map(|ends| ends[0] || ends[1]).collect()
            }
        };
        route.shares.iter().zip(is_shared).filter(|it| it.1).map(|it| it.0).sum()
    }
}

fn position(Lattice { columns, .. }: Lattice, node: u32) -> [f64; 2] {
    [node / columns, node % columns].map(f64::from)
}

fn distances(lattice: Lattice, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
    let (down, across) = (to[0] - from[0], to[1] - from[1]);
    [1.0, lattice.aspect].map(|aspect| ((aspect * down).powi(2) + across * across).sqrt())
}

impl Vicinity {
    /// Of each of `cells`, whether it is near one of `path`.
    fn near(&self, cells: &[u32], path: &[u32]) -> Vec<bool> {
        let Self { lattice, radii } = *self;
        let path: Vec<_> = path.iter().map(|&it| position(lattice, it)).collect();
        let steps = path.windows(2).map(|ends| distances(lattice, ends[0], ends[1]));
        let longest = steps.fold([1e-9f64; 2], |a, b| [a[0].max(b[0]), a[1].max(b[1])]);
        let is_near = |&cell: &u32| {
            let (here, mut at) = (position(lattice, cell), 0);
            while let Some(&there) = path.get(at) {
                let away = distances(lattice, here, there);
                // The path needs so many steps to come near.
                let [a, b] = [0, 1].map(|i| (away[i] - radii[i] * (1.0 + 1e-9)) / longest[i]);
                if a.min(b) <= 0.0 {
                    return true;
                }
                at += (a.min(b) as usize).max(1);
            }
            false
        };
        cells.iter().map(is_near).collect()
    }
}
