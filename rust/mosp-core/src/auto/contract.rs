//! A smaller graph with the same front: the region of a query, with its dead ends removed and its
//! thinly connected nodes bypassed by shortcuts. Most nodes of a road network are of that kind.

use crate::cost::dominates;
use crate::front::Front;
use crate::graph::{Direction, EdgeList, Graph};
use crate::heuristic::Heuristic;
use crate::monitor::{Monitor, Stop};
use crate::paths::{NONE, Paths};
use crate::search::Problem;

/// A node is bypassed only if this many arcs at most meet at it.
const MAX_DEGREE: usize = 8;

#[derive(Clone, Copy)]
struct Arc {
    tail: u32,
    head: u32,
    /// The two arcs that a shortcut joins, or an edge of the graph and `NONE`.
    parts: [u32; 2],
}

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

struct Builder {
    objectives: usize,
    arcs: Vec<Arc>,
    costs: Vec<u64>,
    /// The live arcs that meet at each node.
    incident: Vec<Vec<u32>>,
}

impl Builder {
    fn cost(&self, arc: u32) -> &[u64] {
        &self.costs[arc as usize * self.objectives..][..self.objectives]
    }

    fn add(&mut self, arc: Arc, cost: impl Iterator<Item = u64>) {
        for end in [arc.tail, arc.head] {
            self.incident[end as usize].push(self.arcs.len() as u32);
        }
        self.arcs.push(arc);
        self.costs.extend(cost);
    }

    fn remove(&mut self, index: u32) {
        let arc = self.arcs[index as usize];
        for end in [arc.tail, arc.head] {
            self.incident[end as usize].retain(|&other| other != index);
        }
    }

    /// Adds the shortcut over two arcs, keeping only the non-dominated ones between its ends.
    fn join(&mut self, parts: [u32; 2], cost: &mut Vec<u64>) {
        let (tail, head) = (self.arcs[parts[0] as usize].tail, self.arcs[parts[1] as usize].head);
        cost.clear();
        let pairs = self.cost(parts[0]).iter().zip(self.cost(parts[1]));
        cost.extend(pairs.map(|(a, b)| a.saturating_add(*b)));
        for at in (0..self.incident[tail as usize].len()).rev() {
            let other = self.incident[tail as usize][at];
            if self.arcs[other as usize].head != head {
                continue;
            } else if dominates(self.cost(other), cost) {
                return;
            } else if dominates(cost, self.cost(other)) {
                self.remove(other);
            }
        }
        self.add(Arc { tail, head, parts }, cost.iter().copied());
    }

    /// Puts the shortcuts that would replace `node` in `pairs`, if they leave no more work.
    fn plan_bypass(&self, node: u32, pairs: &mut Vec<[u32; 2]>) -> bool {
        let incident = &self.incident[node as usize];
        // With a free arc, a Pareto-optimal path could pass the node twice inside two shortcuts.
        if !(1..=MAX_DEGREE).contains(&incident.len())
            || incident.iter().any(|&arc| self.cost(arc).iter().all(|&cost| cost == 0))
        {
            return false;
        }
        pairs.clear();
        for &into in incident.iter().filter(|&&arc| self.arcs[arc as usize].head == node) {
            let onward = |&&arc: &&u32| {
                let Arc { tail, head, .. } = self.arcs[arc as usize];
                tail == node && head != self.arcs[into as usize].tail
            };
            pairs.extend(incident.iter().filter(onward).map(|&out| [into, out]));
        }
        pairs.len() <= incident.len()
    }

    fn bytes(&self) -> usize {
        let per_arc = size_of::<Arc>() + 2 * self.objectives * size_of::<u64>() + 48;
        self.arcs.len() * per_arc + self.incident.len() * 64
    }
}

impl Contracted {
    /// `region` is single-valued, and has a vector for each node to keep. `problem` is forward.
    /// `None` means that sums of shortcuts could overflow.
    pub fn new(
        problem: &Problem,
        region: &Heuristic,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let graph = problem.graph;
        let (objectives, nodes) = (graph.num_objectives(), region.nodes());
        let ends = [problem.origin, region.goal()];
        let index = |node: u32| {
            region.span(node).next().filter(|_| ends.contains(&node) || !graph.is_zone(node))
        };
        let incident = vec![Vec::new(); nodes.len()];
        let mut builder = Builder { objectives, arcs: Vec::new(), costs: Vec::new(), incident };
        for (node, tail) in nodes.iter().filter_map(|&node| Some((node, index(node)?))) {
            let links = graph.links(Direction::Forward, node);
            monitor.poll(links.len(), || builder.bytes())?;
            for link in links {
                if let Some(head) = index(link.head).filter(|&head| head != tail) {
                    let cost = (0..objectives).map(|i| graph.costs(i)[link.edge as usize]);
                    builder.add(Arc { tail, head, parts: [link.edge, NONE] }, cost);
                }
            }
        }

        let ends = ends.map(|node| region.span(node).start);
        let (mut pairs, mut cost) = (Vec::new(), Vec::new());
        let mut pending: Vec<u32> = Vec::new();
        // Chains and dead ends go first: bypassing a junction makes its neighbours denser.
        for degree in [4, MAX_DEGREE] {
            pending.extend(0..nodes.len() as u32);
            while let Some(node) = pending.pop() {
                monitor.poll(MAX_DEGREE, || builder.bytes())?;
                if builder.incident[node as usize].len() > degree
                    || ends.contains(&node)
                    || !builder.plan_bypass(node, &mut pairs)
                {
                    continue;
                }
                for index in std::mem::take(&mut builder.incident[node as usize]) {
                    let Arc { tail, head, .. } = builder.arcs[index as usize];
                    let neighbour = if tail == node { head } else { tail };
                    monitor.spend(builder.incident[neighbour as usize].len() / 8);
                    builder.remove(index);
                    pending.push(neighbour);
                }
                for &parts in &pairs {
                    builder.join(parts, &mut cost);
                }
            }
        }
        Ok(Self::from_builder(builder, nodes.to_vec(), ends))
    }

    fn from_builder(builder: Builder, region: Vec<u32>, ends: [u32; 2]) -> Option<Self> {
        let kept =
            |&node: &u32| !builder.incident[node as usize].is_empty() || ends.contains(&node);
        let nodes: Vec<u32> = (0..region.len() as u32).filter(kept).collect();
        let mut renamed = vec![NONE; region.len()];
        let mut edges = Vec::new();
        for (new, &node) in (0..).zip(&nodes) {
            renamed[node as usize] = new;
            let incident = builder.incident[node as usize].iter();
            edges.extend(incident.filter(|&&arc| builder.arcs[arc as usize].tail == node));
        }
        let arcs = edges.iter().map(|&arc: &u32| builder.arcs[arc as usize]);
        let column = |i: usize| edges.iter().map(|&arc| builder.cost(arc)[i]).collect();
        let graph = Graph::new(EdgeList {
            num_nodes: nodes.len(),
            tails: arcs.clone().map(|arc| renamed[arc.tail as usize]).collect(),
            heads: arcs.map(|arc| renamed[arc.head as usize]).collect(),
            costs: (0..builder.objectives).map(column).collect(),
            ..EdgeList::default()
        });
        let [start, goal] = ends.map(|end| renamed[end as usize]);
        Some(Self { graph: graph.ok()?, start, goal, region, arcs: builder.arcs, nodes, edges })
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
