//! The part of a hierarchy that one query can use.

use super::ideal_point::ideal_point;
use super::layout::Hierarchy;
use super::space::{Bundle, Kind, Ramp, Space};
use crate::model::{Direction, Edges, Link, NONE, Problem};
use crate::reduce::view::View;

impl Hierarchy {
    /// The graph of `problem` is that of the hierarchy, or that with several ends joined.
    pub(crate) fn view(&self, problem: &Problem) -> View<'_> {
        let target = problem.target.expect("a hierarchy serves queries with two ends");
        let mut ramps =
            [Direction::Forward, Direction::Backward].map(|it| ramps_from(self, problem, it));
        // A ramp between the two ends is found from both.
        ramps[1].retain(|it| it.node != NONE);
        let (space, width) = (Space::new(self, &ramps), problem.objectives());
        let mut view = View::new(&self.core, space.ranks.len());
        [view.source, view.sink] = [problem.origin, target].map(|end| view.graph.add_node(end));
        view.graph.originals.extend(space.ranks[2..].iter().map(|&rank| self.nodes[rank as usize]));
        view.heuristic = ideal_point(&view.graph, &space);
        view.graph.reserve(space.up.len() + space.down.len());
        for ((bundles, side), ramps) in
            [&space.up, &space.down].into_iter().zip(&self.sides).zip(&ramps)
        {
            for &Bundle { ends: ends @ [tail, head], kind, .. } in bundles {
                match kind {
                    _ if view.heuristic.as_ref().is_some_and(|it| it.span(head).is_empty()) => {}
                    Kind::Arcs(bundle) => {
                        let arcs = side.arcs(bundle as usize);
                        let costs = &side.costs[arcs.start * width..arcs.end * width];
                        view.graph.add_edges(ends, (view.first_way(), &side.ways[arcs]), costs);
                    }
                    Kind::Ramp(ramp) => {
                        let Ramp { cost, links, .. } = &ramps[ramp as usize];
                        let edge = view.ramp(links.clone());
                        view.graph.add_edge([tail, head, edge], cost);
                    }
                    Kind::Turn => view.graph.add_edge([tail, head, NONE], &[]),
                }
            }
        }
        view
    }
}

/// The ways from one end of `problem` to the hierarchy. They pass only the nodes that join several
/// ends, and so are short.
fn ramps_from(hierarchy: &Hierarchy, problem: &Problem, direction: Direction) -> Vec<Ramp> {
    let ends = [problem.origin, problem.target.expect("it has two ends")];
    let [near, far] = if direction == Direction::Forward { ends } else { [ends[1], ends[0]] };
    let (mut ramps, mut scratch) = (Vec::new(), Edges::default());
    let mut open =
        vec![Ramp { node: near, cost: vec![0; problem.objectives()], links: Vec::new() }];
    while let Some(ramp) = open.pop() {
        if (ramp.node as usize) < hierarchy.nodes.len() {
            ramps.extend((!problem.graph.is_zone(ramp.node)).then_some(ramp));
        } else if ramp.node == far {
            ramps.push(Ramp { node: NONE, ..ramp });
        } else {
            for (link, cost) in problem.graph.edges_at(direction, ramp.node, &mut scratch) {
                let cost = ramp.cost.iter().zip(cost).map(|(a, b)| a.saturating_add(*b)).collect();
                let links = match direction {
                    Direction::Forward => [&ramp.links[..], &[link]].concat(),
                    Direction::Backward => {
                        [&[Link { head: ramp.node, ..link }], &ramp.links[..]].concat()
                    }
                };
                open.push(Ramp { node: link.head, cost, links });
            }
        }
    }
    ramps
}
