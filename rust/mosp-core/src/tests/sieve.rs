//! The sieve. On graphs too large for brute force, plain NAMOA*dr gives the front.

use proptest::collection::vec;
use proptest::prelude::*;

use super::oracle::{Query, crowded_queries, edge_list, forcing, within};
use super::seeded;
use crate::bounds::{Reach, WeightedSums, survey};
use crate::model::Problem;
use crate::plan::auto::solve_with;
use crate::plan::{Course, Mark};
use crate::*;

/// Enough nodes for the sweeps to need several windows, and paths long enough for the search to
/// outgrow the sums. Some edges lead back.
fn long_queries() -> impl Strategy<Value = Query> {
    (2..=3usize, 1100..1500u32).prop_flat_map(|(d, n)| {
        let reach = if d == 2 { 16 } else { 100 };
        vec((-reach / 4..reach, vec(0..100u64, d)), 4 * n as usize).prop_map(move |steps| {
            let edge = |(i, (step, cost)): (u32, _)| {
                let (tail, step) = (i / 4, if i % 4 == 0 { 1 } else { step });
                (tail, tail.saturating_add_signed(step).min(n - 1), cost)
            };
            Query::across(edge_list(n, d, (0..).zip(steps).map(edge)))
        })
    })
}

fn problem_of(query: &Query) -> Problem<'_> {
    Problem::forward(&query.graph, query.start, Some(query.goal), Isa::default())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn it_keeps_the_front_after_any_course(query in crowded_queries(), cells in 4..600usize, fine: bool, least_budget in 1..6u64, bounded: bool) {
        let front = query.front();
        let max_costs = &if bounded { query.bounds(&front) } else { Vec::new() };
        let problem = Options { max_costs, ..Options::default() }.problem(&query.graph, query.start, Some(query.goal))?;
        let ideal = ideal_point(&query.graph, query.goal, &mut Monitor::default())?;
        let (sift, race) = (Course::Sift { cells, fine }, |risen| Course::Race(Mark { expanded: 1, risen }));
        for first in [sift, Course::Contract, race(0), race(u64::MAX)] {
            for given in [None, Some(&ideal)] {
                let found = solve_with(&problem, given, forcing([first, sift], least_budget), &mut Monitor::default())?;
                assert_eq!(query.checked(&found, query.goal), within(&front, max_costs), "{first:?}");
            }
        }
        let found = solve_with(&problem.reversed(), None, forcing([sift; 2], least_budget), &mut Monitor::default())?;
        assert_eq!(query.checked(&found, query.goal), within(&front, max_costs), "backward");
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn under_any_memory_limit_its_solutions_are_pareto_optimal(query in long_queries(), fine: bool) {
        let front = query.solved(Options { algorithm: Algorithm::NamoaDr, ..Options::default() });
        let mut limit = 200_000;
        let thresholds = forcing([Course::Sift { cells: 4096, fine }; 2], 1);
        while limit < 2_000_000 {
            let mut monitor = Monitor::new(None, Some(limit), None);
            if let Ok(found) = solve_with(&problem_of(&query), None, thresholds, &mut monitor) {
                assert!(query.checked_so_far(&found, query.goal).iter().all(|cost| front.contains(cost)));
                assert!(found.stopped.is_some() || found.len() == front.len());
            }
            limit += limit / 2;
        }
        let found = solve_with(&problem_of(&query), None, thresholds, &mut Monitor::default())?;
        assert_eq!(query.checked(&found, query.goal), front);
    }
}

/// Every node of a chain has its own ways to the goal, which hide from the ideal point that the
/// far end is best. So the sweeps meet the nodes in the wrong order, and correct them many times.
#[test]
fn sums_that_take_too_long_are_given_up() {
    let goal = 400;
    let ways = |node: u32| {
        let (near, middle) = (u64::from(node), 10 * u64::from(goal - node) + 1000);
        let exits = [[near, 100_000], [100_000, near], [middle; 2]];
        let onward = (node + 1 < goal).then(|| (node, node + 1, vec![1, 1]));
        exits.map(|cost| (node, goal, cost.to_vec())).into_iter().chain(onward)
    };
    let query = Query::across(edge_list(goal + 1, 2, (0..goal).flat_map(ways)));
    let (problem, monitor) = (problem_of(&query), &mut Monitor::default());
    let survey = survey(&problem, Reach::Region, monitor).unwrap();
    assert!(WeightedSums::new(&problem, &survey, false, monitor).unwrap().is_none());
    let thresholds = forcing([Course::Sift { cells: 64, fine: false }; 2], 1);
    let found = solve_with(&problem, None, thresholds, monitor).unwrap();
    assert_eq!(query.checked(&found, goal), query.front());
}
