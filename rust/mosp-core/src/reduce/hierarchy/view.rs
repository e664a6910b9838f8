//! The part of a hierarchy that one query can use.

use super::layout::Hierarchy;
use super::space::{Kind, Ramp, SINK, SOURCE, Space};
use super::sweeps::Sweeps;
use crate::model::{Direction, Edges, Link, NONE, Problem};
use crate::reduce::view::View;

impl Hierarchy {
    /// The graph of `problem` is that of the hierarchy, or that with several ends joined.
    pub(crate) fn view(&self, problem: &Problem) -> View<'_> {
        let target = problem.target.expect("a hierarchy serves queries with two ends");
        let mut ramps = ramps_from(self, problem, Direction::Forward);
        let entries = ramps.len();
        ramps.extend(
            ramps_from(self, problem, Direction::Backward).into_iter().filter(|it| it.node != NONE),
        );
        let space = Space::new(self, ramps, entries);
        let mut view = View::new(&self.core, space.ranks.len());
        [view.source, view.sink] = [problem.origin, target].map(|end| view.graph.add_node(end));
        match problem.objectives() {
            2 => self.add_arcs::<2>(&mut view, &space, 2),
            3 => self.add_arcs::<3>(&mut view, &space, 3),
            width => self.add_arcs::<0>(&mut view, &space, width),
        }
        view
    }

    #[inline(always)]
    fn add_arcs<const WIDTH: usize>(&self, view: &mut View, space: &Space, width: usize) {
        let sweeps = (!space.touches_core).then(|| Sweeps::new(space, width));
        let admit = |ends: (u32, u32), cost: &[u64]| {
            sweeps.as_ref().is_none_or(|it| it.admit::<WIDTH>(ends, cost))
        };
        let mut names = vec![NONE; space.ranks.len()];
        (names[SOURCE as usize], names[SINK as usize]) = (view.source, view.sink);
        for &(tail, head, kind) in &space.bundles {
            if !admit((tail, head), space.apex(kind, width)) {
                continue;
            }
            let [from, to] = [tail, head].map(|node| {
                let (name, rank) = (&mut names[node as usize], space.ranks[node as usize]);
                if *name == NONE {
                    let in_core = rank.checked_sub(self.contracted() as u32);
                    *name =
                        in_core.unwrap_or_else(|| view.graph.add_node(self.nodes[rank as usize]));
                }
                *name
            });
            let (costs, ways) = space.arcs(kind, width);
            for (cost, &way) in
                costs.chunks_exact(width).zip(ways).filter(|it| admit((tail, head), it.0))
            {
                let edge = match kind {
                    Kind::Bundle(..) => view.way(way),
                    Kind::Ramp(ramp) => view.ramp(space.ramps[ramp as usize].links.clone()),
                    Kind::Turn => NONE,
                };
                view.graph.add_edge([from, to, edge], cost);
            }
        }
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
