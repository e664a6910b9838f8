//! The searches.

use proptest::prelude::*;

use super::oracle::{Query, Rows, below, edge_list, queries, true_front, within};
use super::seeded;
use crate::*;

fn covers(found: &Rows, front: &Rows, tenths: u64) -> bool {
    let near =
        |(&a, &c): (&u64, &u64)| u128::from(a) * 10 <= u128::from(c) * u128::from(10 + tenths);
    front.iter().all(|cost| found.iter().any(|row| row.iter().zip(cost).all(near)))
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_algorithm_finds_the_front_on_every_instruction_set(query in queries()) {
        let front = query.front();
        let max_costs = &query.bounds(&front);
        for (algorithm, isa) in Algorithm::ALL.into_iter().flat_map(|a| Isa::available().map(move |i| (a, i))) {
            let options = Options { algorithm, isa, ..Options::default() };
            assert_eq!(query.solved(options), front, "{algorithm:?}");
            let bounded = query.solved(Options { max_costs, ..options });
            assert_eq!(bounded, within(&front, max_costs), "{algorithm:?}");
        }
    }

    #[test]
    fn any_admissible_heuristic_will_do(query in queries()) {
        let weak = query.weakened();
        for algorithm in [Algorithm::Auto, Algorithm::LNamoaDrMvh, Algorithm::Namoa] {
            let options = Options { algorithm, heuristic: Some(&weak), ..Options::default() };
            assert_eq!(query.solved(options), query.front(), "{algorithm:?}");
        }
        let fixed = weak.make_consistent(&query.graph, Isa::default(), &mut Monitor::default())?;
        for algorithm in [Algorithm::NamoaDrMvh, Algorithm::LNamoaDrMvh] {
            let options = Options { algorithm, heuristic: Some(&fixed), ..Options::default() };
            assert_eq!(query.solved(options), query.front(), "{algorithm:?}");
        }
    }

    #[test]
    fn built_mvhs_give_the_front(query in queries(), eps in prop::sample::select(vec![0.0, 0.1, 0.6, 9.0])) {
        for start in [None, Some(query.start)] {
            let (ends, isa) = ((start, query.goal), Isa::default());
            let mvh = apex_mvh(&query.graph, ends, (&[eps], None), isa, &mut Monitor::default())?;
            let fixed = mvh.make_consistent(&query.graph, isa, &mut Monitor::default())?;
            let compact = mvh.compact(2.try_into()?, isa, &mut Monitor::default())?;
            for (algorithm, h) in [(Algorithm::LNamoaDrMvh, &mvh), (Algorithm::LNamoaDrMvh, &compact), (Algorithm::Namoa, &mvh), (Algorithm::NamoaDrMvh, &fixed)] {
                let options = Options { algorithm, heuristic: Some(h), ..Options::default() };
                assert_eq!(query.solved(options), query.front(), "{algorithm:?} {start:?}");
            }
        }
    }

    #[test]
    fn apex_covers_the_front(query in queries(), tenths in prop::sample::select(vec![1, 5, 30])) {
        let (front, eps) = (query.front(), &[tenths as f64 / 10.0]);
        let found = query.solved(Options { eps, algorithm: Algorithm::Apex, ..Options::default() });
        assert!(covers(&found, &front, tenths));
        assert!(found.iter().all(|a| found.iter().filter(|b| below(b, a)).count() == 1));
        let max_costs = &query.bounds(&front);
        let found = query.solved(Options { eps, max_costs, algorithm: Algorithm::Apex, ..Options::default() });
        assert!(covers(&found, &within(&front, max_costs), tenths));
        assert_eq!(within(&found, max_costs), found);
    }

    #[test]
    fn one_search_finds_the_front_of_every_node(query in queries()) {
        let from = |eps| {
            let options = Options { eps, ..Options::default() };
            solve_from(&query.graph, query.start, &options, &mut Monitor::default()).unwrap()
        };
        let (exact, approximate) = (from(&[]), from(&[0.5]));
        for node in query.nodes() {
            let front = true_front(&query.graph, query.start, node);
            assert_eq!(query.checked(&exact, node), front);
            assert!(covers(&query.checked(&approximate, node), &front, 5));
        }
    }
}

#[test]
fn a_cost_is_whole_on_either_side_of_32_bits() {
    for dear in [u64::from(u32::MAX), 1 << 32, (1 << 32) + 1] {
        let costs = [(0, 1, [dear, 1]), (0, 1, [5, 9]), (1, 2, [1, 1]), (2, 3, [1, 1])];
        let edges = costs.map(|(tail, head, cost)| (tail, head, cost.to_vec()));
        let query = Query::across(edge_list(4, 2, edges));
        assert_eq!(query.solved(Options::default()), [[7, 11], [dear + 2, 3]]);
    }
}
