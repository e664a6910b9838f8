//! The heuristics.

use proptest::prelude::*;

use super::oracle::{Query, below, queries, true_front};
use super::seeded;
use crate::*;

fn is_admissible(query: &Query, h: &Heuristic) -> bool {
    query.nodes().all(|node| {
        let front = true_front(&query.graph, node, query.goal);
        front.iter().all(|cost| h.vectors(node).any(|vector| below(vector, cost)))
    })
}

fn is_tidy(query: &Query, h: &Heuristic) -> bool {
    query.nodes().all(|node| {
        let undominated = |a| h.vectors(node).filter(|b| below(b, a)).count() == 1;
        h.vectors(node).is_sorted() && h.vectors(node).all(undominated)
    })
}

fn is_consistent(query: &Query, h: &Heuristic) -> bool {
    let graph = &query.graph;
    query.nodes().all(|node| {
        let links = graph.links(Direction::Forward, node).iter();
        links.filter(|link| link.head == query.goal || !graph.is_zone(link.head)).all(|link| {
            h.vectors(link.head).all(|next| {
                let add = |(i, h): (usize, &u64)| h + graph.costs(i)[link.edge as usize];
                let through: Vec<u64> = next.iter().enumerate().map(add).collect();
                h.vectors(node).any(|vector| below(vector, &through))
            })
        })
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn built_heuristics_are_admissible_at_every_node(query in queries(), eps in 0.0..2.0) {
        let (graph, isa, monitor) = (&query.graph, Isa::default(), &mut Monitor::default());
        let ideal = ideal_point(graph, query.goal, monitor)?;
        assert!(is_admissible(&query, &ideal) && is_consistent(&query, &ideal));
        let mvh = apex_mvh(graph, (None, query.goal), &[eps], isa, monitor)?;
        assert!(is_admissible(&query, &mvh) && is_tidy(&query, &mvh));
        let directed = apex_mvh(graph, (Some(query.start), query.goal), &[eps], isa, monitor)?;
        assert!(is_tidy(&query, &directed));
        for h in [mvh, directed, query.weakened()] {
            assert_eq!(h.is_consistent(graph, isa, monitor)?, is_consistent(&query, &h));
            let fixed = h.make_consistent(graph, isa, monitor)?;
            assert!(is_consistent(&query, &fixed) && is_admissible(&query, &fixed));
            assert!(is_tidy(&query, &fixed));
        }
    }

    #[test]
    fn a_query_directed_mvh_covers_every_suffix_of_every_solution(query in queries(), eps in 0.0..2.0) {
        let (graph, monitor) = (&query.graph, &mut Monitor::default());
        let mvh = apex_mvh(graph, (Some(query.start), query.goal), &[eps], Isa::default(), monitor)?;
        let front = solve(graph, query.start, query.goal, &Options::default(), monitor)?;
        for (nodes, edges) in (0..front.len()).map(|solution| front.path(solution)) {
            for (at, &node) in nodes.iter().enumerate() {
                let sum = |i: usize| edges[at..].iter().map(|&edge| graph.costs(i)[edge as usize]).sum();
                let suffix: Vec<u64> = (0..graph.num_objectives()).map(sum).collect();
                assert!(mvh.vectors(node).any(|vector| below(vector, &suffix)));
            }
        }
    }
}
