//! Cuts the loops out of paths. One that need not be Pareto-optimal can come back to a node, and so
//! can one over edges that cost nothing.

use crate::model::{Direction, Front, GoOn, Hop, Link, NONE, Network, Paths, Sparse, Step};
use crate::runtime::Monitor;

/// Every loop ends in a hop that is `suspect`. At a limit, the paths that may have one are dropped.
pub fn cut_loops(
    front: &mut Front,
    graph: &dyn Network,
    suspect: &dyn Fn(&Hop) -> bool,
    monitor: &mut Monitor,
) {
    front.paths.prune(&mut front.leaves);
    monitor.finishing(|monitor| {
        let (visits, mut stopped) =
            monitor.asked_by(|go_on| visit(&front.paths, graph.num_nodes(), suspect, go_on));
        let (mut places, mut kept) = (Sparse::new(graph.num_nodes(), NONE), Vec::new());
        for solution in 0..front.len() {
            if visits[front.leaves[solution] as usize] == Visit::Unproven {
                if stopped.is_some() {
                    continue;
                }
                let links = without_loops(&front.paths, front.leaves[solution], &mut places);
                replace(front, solution, &links, graph);
                stopped = monitor.poll(4 * links.len(), || front.bytes()).err();
            }
            kept.push(solution as u32);
        }
        if let Some(stop) = stopped.filter(|_| kept.len() < front.len()) {
            front.select(&kept);
            front.stop(stop);
        }
    });
}

/// What is known of the path that ends in a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Unproven,
    /// It has no loop, and the walk is still below it.
    Open,
    Closed,
}

/// A depth-first walk of the tree, which looks at a step once however many paths share it.
fn visit(
    Paths { steps, hops, .. }: &Paths,
    nodes: usize,
    suspect: &dyn Fn(&Hop) -> bool,
    go_on: GoOn,
) -> Vec<Visit> {
    let (mut visits, mut watched) = (vec![Visit::Unproven; steps.len()], Sparse::new(nodes, false));
    hops.iter().filter(|hop| suspect(hop)).for_each(|hop| *watched.slot(hop.node) = true);
    // By hop, the last one at a watched node in its chain: a long shortcut is passed at once.
    let mut last: Vec<u32> = Vec::with_capacity(hops.len());
    let last_of = |last: &[u32], hop: u32| last.get(hop as usize).copied().unwrap_or(NONE);
    for (index, hop) in (0..).zip(hops) {
        last.push(if watched[hop.node] { index } else { last_of(&last, hop.previous) });
    }
    let (mut child, mut sibling, mut at) = (vec![NONE; steps.len()], vec![NONE; steps.len()], NONE);
    for (index, step) in steps.iter().enumerate().rev() {
        let first = child.get_mut(step.parent as usize).unwrap_or(&mut at);
        sibling[index] = std::mem::replace(first, index as u32);
        if !go_on(1) {
            return visits;
        }
    }
    // By node, the step that has come to it last.
    let mut arrivals = Sparse::new(nodes, NONE);
    while let Some(&Step { hop, .. }) = steps.get(at as usize) {
        visits[at as usize] = Visit::Open;
        let (mut next, mut work) = (last_of(&last, hop), 2);
        while let Some(hop) = hops.get(next as usize) {
            let arrival = arrivals.slot(hop.node);
            if visits.get(*arrival as usize) == Some(&Visit::Open) {
                (visits[at as usize], child[at as usize]) = (Visit::Unproven, NONE);
                break;
            }
            (*arrival, next, work) = (at, last_of(&last, hop.previous), work + 1);
        }
        if !go_on(work) {
            break;
        }
        let mut onward = child[at as usize];
        while onward == NONE && at != NONE {
            if visits[at as usize] == Visit::Open {
                visits[at as usize] = Visit::Closed;
            }
            (onward, at) = (sibling[at as usize], steps[at as usize].parent);
        }
        at = onward;
    }
    visits
}

/// The path to `leaf`, from its root. `places` is scratch space.
fn without_loops(paths: &Paths, leaf: u32, places: &mut Sparse<u32>) -> Vec<Link> {
    let mut simple = Vec::<Link>::new();
    for Hop { node, edge, .. } in paths.walk_back(leaf) {
        // Walking back, the earlier arrival at a node replaces the later one and the loop.
        let place = places.slot(node);
        if simple.get(*place as usize).is_some_and(|later| later.head == node) {
            simple.truncate(*place as usize);
        }
        *place = simple.len() as u32;
        simple.push(Link { head: node, edge });
    }
    simple.reverse();
    simple
}

fn replace(front: &mut Front, solution: usize, links: &[Link], graph: &dyn Network) {
    let Front { paths, costs, leaves, objectives, .. } = front;
    let direction = if paths.backward { Direction::Backward } else { Direction::Forward };
    let cost = graph.cost_along(direction, links[0].head, &links[1..]);
    costs[solution * *objectives..][..*objectives].copy_from_slice(&cost);
    let last = links.iter().fold(NONE, |hop, link| paths.hop(hop, link.edge, link.head));
    leaves[solution] = paths.step(NONE, last);
}
