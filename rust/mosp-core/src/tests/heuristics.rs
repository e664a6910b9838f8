//! The heuristics.

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;

use super::oracle::{Query, below, edge_list, queries, true_front};
use super::seeded;
use crate::model::Problem;
use crate::mvh::for_every_start;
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
        let mvh = apex_mvh(graph, (None, query.goal), (&[eps], None), isa, monitor)?;
        assert!(is_admissible(&query, &mvh) && is_tidy(&query, &mvh));
        let compact = apex_mvh(graph, (None, query.goal), (&[eps], NonZeroUsize::new(2)), isa, monitor)?;
        assert!(is_admissible(&query, &compact) && is_tidy(&query, &compact));
        let directed = apex_mvh(graph, (Some(query.start), query.goal), (&[eps], None), isa, monitor)?;
        assert!(is_tidy(&query, &directed));
        for h in [mvh, compact, directed, query.weakened()] {
            assert_eq!(h.is_consistent(graph, isa, monitor)?, is_consistent(&query, &h));
            let fixed = h.make_consistent(graph, isa, monitor)?;
            assert!(is_consistent(&query, &fixed) && is_admissible(&query, &fixed));
            assert!(is_tidy(&query, &fixed));
        }
    }

    #[test]
    fn an_mvh_is_admissible_whatever_is_exempt_from_eps(query in queries(), exempt in 0..12u64) {
        let (graph, isa) = (&query.graph, Isa::default());
        let problem = Problem::forward(graph, query.start, Some(query.goal), isa);
        let (eps, exempt) = (vec![1.6; graph.num_objectives()], vec![exempt; graph.num_objectives()]);
        let built = for_every_start(&problem, (&eps, &exempt), None, u64::MAX, &mut Monitor::default())?;
        assert!(built.is_some_and(|(mvh, _)| is_admissible(&query, &mvh) && is_tidy(&query, &mvh)));
    }

    #[test]
    fn a_compact_mvh_covers_all_that_its_source_does(
        rows in (1..11usize, prop::sample::select(vec![3, 1000, MAX_COST]))
            .prop_flat_map(|(d, top)| vec(vec(0..top, d), 1..90)),
        k in 1..40usize,
    ) {
        let (d, monitor) = (rows[0].len(), &mut Monitor::default());
        let graph = Graph::new(edge_list(2, d, []))?;
        let (nodes, values) = ([vec![0], vec![1; rows.len()]].concat(), [vec![0; d], rows.concat()].concat());
        let h = Heuristic::from_vectors(&graph, (None, 0), &nodes, &values, monitor)?;
        let compact = h.compact(k.try_into()?, Isa::default(), monitor)?;
        assert!(compact.vectors(1).len() <= k && compact.vectors(1).is_sorted());
        assert!(rows.iter().all(|row| compact.vectors(1).any(|apex| below(apex, row))));
        // Nothing is given away: each is the apex of the vectors above it.
        for apex in compact.vectors(1) {
            assert!((0..d).all(|i| rows.iter().any(|row| below(apex, row) && row[i] == apex[i])));
        }
        assert!(h.vectors(1).len() > k || h.vectors(1).eq(compact.vectors(1)));
        for isa in Isa::available() {
            assert!(h.compact(k.try_into()?, isa, monitor)?.vectors(1).eq(compact.vectors(1)));
        }
    }

    #[test]
    fn a_query_directed_mvh_covers_every_suffix_of_every_solution(query in queries(), eps in 0.0..2.0) {
        let (graph, monitor) = (&query.graph, &mut Monitor::default());
        let mvh = apex_mvh(graph, (Some(query.start), query.goal), (&[eps], None), Isa::default(), monitor)?;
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
