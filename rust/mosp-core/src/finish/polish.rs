//! Makes a front of what a search has found: no loops, no dominated costs, and none of mere noise.

use super::loops::cut_loops;
use crate::model::{Front, Network, Sparse, Stop, distinct_rows, keep_nondominated};
use crate::runtime::Monitor;

/// For paths that need not be Pareto-optimal: cuts out loops, and drops what is then dominated.
pub fn polish(front: &mut Front, graph: &dyn Network, monitor: &mut Monitor) {
    cut_loops(front, graph, &|_| true, monitor);
    keep_at_each_node(front, graph, monitor, &|front, group| {
        keep_nondominated(group, |i| front.cost(i as usize));
    });
}

/// Drops the solutions that only the rounding of costs has made.
pub fn drop_noise(front: &mut Front, graph: &dyn Network, monitor: &mut Monitor) {
    let tolerances = graph.tolerances();
    if front.costs.iter().zip(tolerances.iter().cycle()).any(|(&cost, it)| it.at(cost) > 0) {
        keep_at_each_node(front, graph, monitor, &|front, group| {
            let costs: Vec<_> =
                group.iter().flat_map(|&i| front.cost(i as usize)).copied().collect();
            if let Some(rows) = distinct_rows(&costs, tolerances) {
                *group = rows.iter().map(|&row| group[row as usize]).collect();
            }
        });
    }
}

/// `keep` narrows down the solutions of one node. At a limit, the nodes that are left get none.
fn keep_at_each_node(
    front: &mut Front,
    graph: &dyn Network,
    monitor: &mut Monitor,
    keep: &dyn Fn(&Front, &mut Vec<u32>),
) {
    let (mut costs, mut leaves) = (Vec::with_capacity(front.costs.len()), Vec::new());
    // The sort is quick, and without it there would be no solution at all.
    let sorted = monitor.unlimited(|monitor| by_node(front, graph, monitor));
    let result = monitor.finishing(|monitor| {
        let ((solutions, ends), mut begin) = (sorted?, 0);
        for end in ends {
            monitor.poll(0, || 0)?;
            monitor.spend(4 * (end - begin));
            let mut group = solutions[std::mem::replace(&mut begin, end)..end].to_vec();
            if group.len() > 1 {
                keep(front, &mut group);
            }
            group.iter().for_each(|&i| costs.extend_from_slice(front.cost(i as usize)));
            leaves.extend(group.iter().map(|&i| front.leaves[i as usize]));
        }
        Ok(())
    });
    (front.costs, front.leaves) = (costs, leaves);
    result.unwrap_or_else(|stop| front.stop(stop));
}

/// A counting sort of the solutions by their node, and where those of each node end.
fn by_node(
    front: &Front,
    graph: &dyn Network,
    monitor: &mut Monitor,
) -> Result<(Vec<u32>, Vec<usize>), Stop> {
    let (mut ranks, mut ends) = (Sparse::new(graph.num_nodes(), 0u32), Vec::new());
    let mut groups = Vec::with_capacity(front.len());
    for solution in 0..front.len() {
        monitor.poll(0, || 0)?;
        let rank = ranks.slot(front.node(solution));
        if *rank == 0 {
            ends.push(0);
            *rank = ends.len() as u32;
        }
        ends[*rank as usize - 1] += 1;
        groups.push(*rank - 1);
    }
    ends.iter_mut().fold(0, |begin, end| begin + std::mem::replace(end, begin));
    let mut solutions = vec![0; front.len()];
    for (solution, group) in (0..).zip(groups) {
        monitor.poll(0, || 0)?;
        solutions[ends[group as usize]] = solution;
        ends[group as usize] += 1;
    }
    Ok((solutions, ends))
}
