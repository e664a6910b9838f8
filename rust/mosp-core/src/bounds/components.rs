//! The nodes that a route can well begin or end at.

use crate::model::{Direction, Edges, Network, Stop};
use crate::runtime::Monitor;

/// By node, whether it has an edge to or from another.
pub fn nodes_with_edges(graph: &dyn Network, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    let (count, mut edges) = (graph.num_nodes() as u32, Edges::default());
    let mut has_edge = vec![false; count as usize];
    for first in (0..count).step_by(256) {
        edges.clear();
        graph.list(
            Direction::Forward,
            &(first..count).take(256).collect::<Vec<_>>(),
            0..0,
            &mut edges,
        );
        for (&tail, link) in edges.from.iter().zip(&edges.links).filter(|it| *it.0 != it.1.head) {
            (has_edge[tail as usize], has_edge[link.head as usize]) = (true, true);
        }
        monitor.poll(edges.links.len() / 8, || 0)?;
    }
    Ok(has_edge)
}

/// By node, whether it can reach the largest strongly connected component and be reached from it. No
/// path passes a zone, so a zone is in no component, but has its edges to this one and from it.
pub fn largest_component(graph: &dyn Network, monitor: &mut Monitor) -> Result<Vec<bool>, Stop> {
    let (count, mut edges) = (graph.num_nodes() as u32, Edges::default());
    // Kosaraju's algorithm: the nodes in the order in which a depth-first search leaves them.
    let mut is_seen: Vec<bool> = (0..count).map(|node| graph.is_zone(node)).collect();
    let (mut left, mut stack) = (Vec::new(), Vec::new());
    for root in 0..count {
        stack.push((root, false));
        while let Some((node, is_done)) = stack.pop() {
            if is_done {
                left.push(node);
            } else if !std::mem::replace(&mut is_seen[node as usize], true) {
                edges.clear();
                graph.list(Direction::Forward, &[node], 0..0, &mut edges);
                stack.push((node, true));
                let heads = edges.links.iter().map(|link| link.head);
                stack.extend(heads.filter(|&it| !is_seen[it as usize]).map(|it| (it, false)));
            }
            monitor.poll(0, || 0)?;
        }
    }
    let (mut is_left, mut largest, mut part) = (is_seen, Vec::new(), Vec::new());
    for root in left.into_iter().rev() {
        part.clear();
        part.extend(std::mem::take(&mut is_left[root as usize]).then_some(root));
        let mut next = 0;
        while next < part.len() {
            edges.clear();
            let batch = std::mem::replace(&mut next, part.len())..;
            graph.list(Direction::Backward, &part[batch], 0..0, &mut edges);
            let tails = edges.links.iter().map(|link| link.head);
            part.extend(
                tails.filter(|&it| !graph.is_zone(it) && std::mem::take(&mut is_left[it as usize])),
            );
            monitor.poll(edges.links.len() / 4, || 0)?;
        }
        if part.len() > largest.len() {
            std::mem::swap(&mut part, &mut largest);
        }
    }
    let mut is_inside = vec![false; count as usize];
    largest.into_iter().for_each(|node| is_inside[node as usize] = true);
    for zone in (0..count).filter(|&node| graph.is_zone(node)) {
        is_inside[zone as usize] =
            [Direction::Forward, Direction::Backward].into_iter().all(|direction| {
                edges.clear();
                graph.list(direction, &[zone], 0..0, &mut edges);
                edges.links.iter().any(|it| is_inside[it.head as usize] && !graph.is_zone(it.head))
            });
        monitor.poll(0, || 0)?;
    }
    Ok(is_inside)
}
