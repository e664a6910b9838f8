//! Random queries, and their fronts by enumerating every simple path.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Direction, EdgeList, Front, Graph, Heuristic, MAX_COST, Monitor, Options, solve};

pub type Rows = Vec<Vec<u64>>;

#[derive(Debug)]
pub struct Query {
    pub graph: Graph,
    pub start: u32,
    pub goal: u32,
    /// Drives whatever else a test wants at random.
    pub dice: Vec<u8>,
}

/// Few distinct costs make ties and zero-cost cycles. The units reach each lane's limit.
pub fn queries() -> impl Strategy<Value = Query> {
    let objectives = prop_oneof![8 => 1..=5usize, 3 => 6..=12usize, 1 => 13..=32usize];
    let units = [1, 1, 1, 2_000, 8_191, 1 << 28, (1 << 29) - 1, MAX_COST / 72];
    let shape = (
        1..=8u32,
        objectives,
        prop::sample::select(vec![2, 4, 9u64]),
        prop::sample::select(units.to_vec()),
    );
    shape.prop_flat_map(|(n, d, values, unit)| {
        let edge = (0..n, 0..n, vec(0..values, d), prop::bool::weighted(0.9));
        let zones = prop_oneof![3 => Just(vec![]), 1 => vec(0..n, 1..3)];
        let ends = (0..n, 0..n, prop::bool::weighted(0.2));
        (vec(edge, 0..=3 * n as usize), zones, ends, vec(any::<u8>(), 64)).prop_map(
            move |(edges, zones, (start, goal, undirected), dice)| {
                let scaled = |(tail, head, costs, priced): (_, _, Vec<u64>, bool)| {
                    (tail, head, costs.iter().map(|cost| cost * unit * u64::from(priced)).collect())
                };
                let list = edge_list(n, d, edges.into_iter().map(scaled));
                let list = EdgeList { undirected, zones, ..list };
                Query { graph: Graph::new(list).unwrap(), start, goal, dice }
            },
        )
    })
}

/// Many paths on the front: each node leads to the next few. Costs
/// have low bits of their own, and some are far above the rest.
pub fn crowded_queries() -> impl Strategy<Value = Query> {
    let unit = prop::sample::select(vec![1, 1, 100, 5_000, 1 << 27, MAX_COST >> 22]);
    (2..=6usize, 4..=9u32, vec(unit, 6), any::<bool>()).prop_flat_map(|(d, n, units, ragged)| {
        let cost = (prop_oneof![30 => 0..12u64, 1 => Just(1 << 17)], 0..3u64);
        let edge = (0..n, prop::sample::select(vec![1, 1, 1, 2, 2, n - 1]), vec(cost, d));
        let zones = prop_oneof![4 => Just(vec![]), 1 => vec(0..n, 1)];
        (vec(edge, 3 * n as usize..5 * n as usize), zones, vec(any::<u8>(), 64)).prop_map(
            move |(edges, zones, dice)| {
                let cost = |(&(high, low), unit): (&(u64, u64), &u64)| {
                    high * unit + low * u64::from(ragged)
                };
                let scaled = |(tail, step, costs): (u32, u32, Vec<_>)| {
                    (tail, (tail + step) % n, costs.iter().zip(&units).map(cost).collect())
                };
                let list = edge_list(n, d, edges.into_iter().map(scaled));
                Query { dice, ..Query::across(EdgeList { zones, ..list }) }
            },
        )
    })
}

/// Directed, and without zones. Each edge is its tail, its head and its costs.
pub fn edge_list(
    num_nodes: u32,
    objectives: usize,
    edges: impl IntoIterator<Item = (u32, u32, Vec<u64>)>,
) -> EdgeList {
    let edges: Vec<_> = edges.into_iter().collect();
    EdgeList {
        num_nodes: num_nodes as usize,
        tails: edges.iter().map(|edge| edge.0).collect(),
        heads: edges.iter().map(|edge| edge.1).collect(),
        costs: (0..objectives).map(|i| edges.iter().map(|edge| edge.2[i]).collect()).collect(),
        undirected: false,
        zones: Vec::new(),
    }
}

pub fn below(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

pub fn within(front: &Rows, bounds: &[u64]) -> Rows {
    front.iter().filter(|cost| below(cost, bounds)).cloned().collect()
}

pub fn true_front(graph: &Graph, start: u32, goal: u32) -> Rows {
    fn walk(graph: &Graph, path: &mut Vec<u32>, cost: &[u64], goal: u32, found: &mut Rows) {
        let node = path[path.len() - 1];
        if node == goal {
            return found.push(cost.to_vec());
        } else if path.len() > 1 && graph.is_zone(node) {
            return;
        }
        for link in graph.links(Direction::Forward, node) {
            if !path.contains(&link.head) {
                let add = |(i, cost): (usize, &u64)| cost + graph.costs(i)[link.edge as usize];
                path.push(link.head);
                walk(
                    graph,
                    path,
                    &cost.iter().enumerate().map(add).collect::<Vec<_>>(),
                    goal,
                    found,
                );
                path.pop();
            }
        }
    }
    let mut all = Vec::new();
    walk(graph, &mut vec![start], &vec![0; graph.num_objectives()], goal, &mut all);
    all.sort();
    let mut front = Rows::new();
    for cost in all {
        if !front.iter().any(|other| below(other, &cost)) {
            front.push(cost);
        }
    }
    front
}

impl Query {
    /// From node 0 to the last.
    pub fn across(list: EdgeList) -> Self {
        let goal = list.num_nodes as u32 - 1;
        Self { graph: Graph::new(list).unwrap(), start: 0, goal, dice: Vec::new() }
    }

    /// The [checked](Self::checked) costs that `solve` gives.
    pub fn solved(&self, options: Options) -> Rows {
        // Even a small graph then has plateaus.
        let options = Options { tuning: &"first_look=1,alone_from=1".parse().unwrap(), ..options };
        let monitor = &mut Monitor::default();
        let front = solve(&self.graph, self.start, self.goal, &options, monitor).unwrap();
        let rows = self.checked(&front, self.goal);
        assert_eq!(front.len(), rows.len(), "a path ends elsewhere");
        rows
    }

    pub fn front(&self) -> Rows {
        true_front(&self.graph, self.start, self.goal)
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.graph.num_nodes() as u32
    }

    /// Bounds that cut through the front, or none.
    pub fn bounds(&self, front: &Rows) -> Vec<u64> {
        let bound = |(i, &die): (usize, &u8)| {
            let cost = front.get(usize::from(die) % (2 * front.len() + 1));
            cost.map_or(MAX_COST, |cost| cost[i].saturating_sub(u64::from(die > 220)))
        };
        self.dice[..self.graph.num_objectives()].iter().enumerate().map(bound).collect()
    }

    /// The true fronts with each component lowered at random: admissible, and seldom consistent.
    pub fn weakened(&self) -> Heuristic {
        let (mut nodes, mut values, mut dice) = (Vec::new(), Vec::new(), self.dice.iter().cycle());
        for node in self.nodes() {
            for cost in true_front(&self.graph, node, self.goal) {
                nodes.push(node);
                let lower = |(&cost, &die): (&u64, &u8)| {
                    cost - cost / 4 * u64::from(die % 8).saturating_sub(3)
                };
                values.extend(cost.iter().zip(&mut dice).map(lower));
            }
        }
        Heuristic::from_vectors(
            &self.graph,
            (None, self.goal),
            &nodes,
            &values,
            &mut Default::default(),
        )
        .unwrap()
    }

    /// The costs of the solutions that end at `goal`, once each is seen to be a real, simple path.
    pub fn checked(&self, front: &Front, goal: u32) -> Rows {
        assert_eq!(front.stopped, None);
        self.checked_so_far(front, goal)
    }

    /// The same, of a search that may have met a limit.
    pub fn checked_so_far(&self, front: &Front, goal: u32) -> Rows {
        let mut rows = Rows::new();
        for solution in (0..front.len()).filter(|&i| front.path(i).0.last() == Some(&goal)) {
            let (nodes, edges) = front.path(solution);
            assert_eq!(nodes[0], self.start);
            rows.push(self.checked_path(&nodes, &edges));
            assert_eq!(rows[rows.len() - 1], front.cost(solution));
        }
        rows
    }

    /// The cost of a path, once it is seen to be real and simple.
    pub fn checked_path(&self, nodes: &[u32], edges: &[u32]) -> Vec<u64> {
        assert_eq!(nodes.len(), edges.len() + 1);
        for (i, &edge) in edges.iter().enumerate() {
            let links = self.graph.links(Direction::Forward, nodes[i]);
            assert!(links.iter().any(|link| (link.head, link.edge) == (nodes[i + 1], edge)));
            assert!(!nodes[..=i].contains(&nodes[i + 1]), "a loop in {nodes:?}");
            assert!(i == 0 || !self.graph.is_zone(nodes[i]));
        }
        let sum = |i: usize| edges.iter().map(|&edge| self.graph.costs(i)[edge as usize]).sum();
        (0..self.graph.num_objectives()).map(sum).collect()
    }
}
