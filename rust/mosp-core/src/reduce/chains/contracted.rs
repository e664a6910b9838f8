//! A smaller graph with the same front: the region of a query, with its dead ends removed and its
//! thinly connected nodes bypassed by shortcuts. Most nodes of a road network are of that kind.

use super::network::{Arc, Network};
use crate::model::{Direction, EdgeList, Front, Graph, Heuristic, NONE, Paths, Problem, Stop};
use crate::runtime::Monitor;

/// A node is bypassed only if this many arcs at most meet at it.
const MAX_DEGREE: usize = 8;

pub struct Contracted {
    pub graph: Graph,
    pub start: u32,
    pub goal: u32,
    /// By region index, the node of the original graph.
    region: Vec<u32>,
    /// Between region indices, removed ones included.
    arcs: Vec<Arc>,
    /// By node and by edge of `graph`.
    nodes: Vec<u32>,
    edges: Vec<u32>,
}

impl Contracted {
    /// `region` is single-valued, and has a vector for each node to keep. `problem` is forward.
    /// `None` means that sums of shortcuts could overflow.
    pub fn new(
        problem: &Problem,
        region: &Heuristic,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let graph = problem.graph.stored().expect("only stored graphs change course");
        let (objectives, nodes) = (graph.num_objectives(), region.nodes());
        let ends = [problem.origin, region.goal()];
        let index = |node: u32| {
            region.span(node).next().filter(|_| ends.contains(&node) || !graph.is_zone(node))
        };
        let degree = |&node: &u32| {
            graph.links(Direction::Forward, node).len()
                + graph.links(Direction::Backward, node).len()
        };
        let mut network = Network::new(objectives, nodes.iter().map(degree));
        let mut cost = vec![0; objectives];
        for (node, tail) in nodes.iter().filter_map(|&node| Some((node, index(node)?))) {
            let links = graph.links(Direction::Forward, node);
            monitor.poll(links.len(), || network.bytes())?;
            for link in links {
                if let Some(head) = index(link.head).filter(|&head| head != tail) {
                    (0..objectives).for_each(|i| cost[i] = graph.costs(i)[link.edge as usize]);
                    network.add(Arc { tail, head, parts: [link.edge, NONE] }, &cost);
                }
            }
        }

        let ends = ends.map(|node| region.span(node).start);
        let (mut pending, mut removed) = (Vec::new(), Vec::new());
        // Chains and dead ends go first: bypassing a junction makes its neighbours denser.
        for degree in [4, MAX_DEGREE] {
            pending.extend(0..nodes.len() as u32);
            while let Some(node) = pending.pop() {
                monitor.poll(MAX_DEGREE, || network.bytes())?;
                if (1..=degree).contains(&network.ends(node).len())
                    && !ends.contains(&node)
                    && network.bypass(node, &mut removed, &mut cost)
                {
                    for end in &removed {
                        monitor.spend(network.ends(end.neighbour).len() / 8);
                        pending.push(end.neighbour);
                    }
                }
            }
        }
        Ok(Self::from_network(network, objectives, nodes.to_vec(), ends))
    }

    fn from_network(
        network: Network,
        objectives: usize,
        region: Vec<u32>,
        ends: [u32; 2],
    ) -> Option<Self> {
        let kept = |&node: &u32| !network.ends(node).is_empty() || ends.contains(&node);
        let nodes: Vec<u32> = (0..region.len() as u32).filter(kept).collect();
        let mut renamed = vec![NONE; region.len()];
        let mut edges = Vec::new();
        for (new, &node) in (0..).zip(&nodes) {
            renamed[node as usize] = new;
            edges.extend(network.ends(node).iter().filter(|end| end.leaves).map(|end| end.arc));
        }
        let arcs = edges.iter().map(|&arc: &u32| network.arcs[arc as usize]);
        let column = |i: usize| edges.iter().map(|&arc| network.cost(arc)[i]).collect();
        let graph = Graph::new(EdgeList {
            num_nodes: nodes.len(),
            tails: arcs.clone().map(|arc| renamed[arc.tail as usize]).collect(),
            heads: arcs.map(|arc| renamed[arc.head as usize]).collect(),
            costs: (0..objectives).map(column).collect(),
            ..EdgeList::default()
        });
        let [start, goal] = ends.map(|end| renamed[end as usize]);
        Some(Self { graph: graph.ok()?, start, goal, region, arcs: network.arcs, nodes, edges })
    }

    pub fn bytes(&self) -> usize {
        let per_edge = 28 + self.graph.num_objectives() * size_of::<u64>();
        size_of_val(&*self.arcs) + self.edges.len() * per_edge + self.region.len() * 16
    }

    /// Rewrites the paths of a front of the contracted graph in the original's nodes and edges.
    pub fn unpack(&self, front: &mut Front) {
        let packed = std::mem::take(&mut front.paths.hops);
        let unpacked: Vec<u32> = (packed.iter())
            .map(|hop| match hop.edge {
                NONE => {
                    let node = self.region[self.nodes[hop.node as usize] as usize];
                    front.paths.hop(NONE, NONE, node)
                }
                edge => self.unpack_arc(self.edges[edge as usize], &mut front.paths),
            })
            .collect();
        for step in &mut front.paths.steps {
            step.hop = unpacked[step.hop as usize];
        }
    }

    fn unpack_arc(&self, arc: u32, paths: &mut Paths) -> u32 {
        let (mut last, mut stack) = (NONE, vec![arc]);
        while let Some(index) = stack.pop() {
            let Arc { tail, head, parts: [first, second] } = self.arcs[index as usize];
            if second != NONE {
                stack.extend(if paths.backward { [first, second] } else { [second, first] });
            } else {
                let reached = if paths.backward { tail } else { head };
                last = paths.hop(last, first, self.region[reached as usize]);
            }
        }
        last
    }
}
