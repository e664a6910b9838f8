//! The steps of `auto`, forced on graphs that are small enough for brute force or plain NAMOA*dr.

use proptest::collection::vec;
use proptest::prelude::*;

use super::oracle::{Query, Rows, below, crowded_queries, edge_list, queries, true_front, within};
use super::seeded;
use crate::bounds::{Aim, BackwardSearches, Gaps, GuidedSums, Known};
use crate::model::Problem;
use crate::reduce::recombine;
use crate::runtime::Pool;
use crate::*;

/// How to solve: by the rules or forced, on how many threads, and whether within bounds.
#[derive(Clone, Copy, Debug)]
pub struct Manner {
    choices: Option<[&'static str; CHOICES.len()]>,
    workers: usize,
    bounded: bool,
    /// The share of the nodes that is contracted, in thirds.
    prepared: usize,
}

/// Settings that make a small graph take every step, and then one of each of the later lists.
const EAGER: &str = "first_labels=1,set_up=0,set_up_per_node=0,turns_from=0,core_thin=0,core_worth=1,\
    core_seen=0,guided_from=0,least_guided_from=0,guided_balls=inf,copied_whole=0,region_price=0,\
    group_decline=2,wide_group_decline=2,budget_group_price=0,cover_group_price=0,\
    fixed_group_price=2,wasteful=0,frugal=0,most_round=1,table_samples=inf,list_samples=inf,\
    cover_samples=inf,least_stride=1,denser_from=4,in_order=1,in_order_per_arc=0,crowded=4,\
    merging_crowded=8,collected_from=0,evacuated_from=0,evacuated_after=0,fewest_upper_bounds=inf,\
    first_look=1,alone_from=1,promising=1";
const CHOICES: [&[&str]; 10] = [
    &["core_from=0", "core_from=inf"],
    &["hidden=0", "hidden=inf"],
    &["large=0", "large=inf"],
    &["most_guided=0", "most_guided=1", "most_guided=3", "most_guided=30"],
    &["most_groups=0", "most_groups=1", "most_groups=2", "most_groups=3", "most_groups=5", ""],
    &["group_price=0", "group_price=0.1"],
    &["most_upper_bounds=0", "most_upper_bounds=2", "most_upper_bounds=500"],
    &["merging_window_degree=0", "merging_window_degree=inf"],
    &["", "", "", "window_degree=0", "tabled=0", "conflict=inf", "two_arcs_from=0"],
    &[
        "",
        "",
        "shared_nodes=0,shared_labels=0,shared_mail=0",
        "flooded=6,merging_flooded=6,flood_growth=2",
        "long_labels=3",
    ],
];

pub fn manners() -> impl Strategy<Value = Manner> {
    let forced = CHOICES.map(prop::sample::select);
    let workers = prop::sample::select(vec![1, 1, 2, 3, 17]);
    (
        prop::option::weighted(0.85, forced),
        workers,
        any::<bool>(),
        prop::sample::select(vec![0, 0, 0, 1, 2, 3, 3]),
    )
        .prop_map(|(forced, workers, bounded, prepared)| Manner {
            choices: forced,
            workers,
            bounded,
            prepared,
        })
}

fn any_queries() -> impl Strategy<Value = Query> {
    prop_oneof![queries(), crowded_queries()]
}

impl Manner {
    fn tuning(self) -> Tuning {
        let settings = self.choices.map(|choices| format!("{EAGER},{}", choices.join(",")));
        settings.unwrap_or_default().parse().unwrap()
    }

    fn hierarchy(self, query: &Query) -> Option<Hierarchy> {
        let (graph, monitor) = (&query.graph, &mut Monitor::default());
        let most =
            (self.prepared > 0).then_some((graph.num_nodes() * self.prepared).div_ceil(3))?;
        let tuning = format!("core_thin=0,no_gain=inf,most_contracted={most}").parse().unwrap();
        let outline = prepare_with(graph, self.workers, &tuning, monitor).unwrap().outline();
        assert!(!outline.order.is_empty());
        Some(Hierarchy::new(graph, outline, monitor).unwrap())
    }

    fn bounds(self, query: &Query) -> Vec<u64> {
        if self.bounded { query.bounds(&query.front()) } else { Vec::new() }
    }

    fn answer(
        self,
        query: &Query,
        question: Question,
        options: Options,
        monitor: &mut Monitor,
    ) -> Front {
        let [starts, goals] =
            [query.start, query.goal].map(|node| vec![End { node, cost: vec![] }]);
        let question = Question { starts, goals, workers: self.workers, ..question };
        let hierarchy = self.hierarchy(query);
        let options = Options { tuning: &self.tuning(), ..options };
        answer(&query.graph, hierarchy.as_ref(), &question, &options, monitor).unwrap()
    }

    /// The answer, its checked costs, and the true front within the bounds.
    fn ask(self, query: &Query, question: Question, eps: &[f64]) -> (Front, Rows, Rows) {
        let max_costs = &self.bounds(query);
        let options = Options { max_costs, eps, ..Options::default() };
        let front = self.answer(query, question, options, &mut Monitor::default());
        let rows = query.checked(&front, query.goal);
        assert_eq!((within(&rows, max_costs), rows.len()), (rows.clone(), front.len()));
        assert!(
            rows.is_sorted()
                && rows.iter().all(|a| rows.iter().filter(|b| below(b, a)).count() == 1)
        );
        let exact = within(&query.front(), max_costs);
        assert!(
            covers(&rows, &exact, &vec![front.eps; front.objectives]),
            "eps {} is not true",
            front.eps
        );
        (front, rows, exact)
    }
}

fn covers(found: &Rows, front: &Rows, eps: &[f64]) -> bool {
    let near = |((&a, &c), &eps): ((&u64, &u64), &f64)| {
        a <= c || eps.is_infinite() || (a - c) as f64 <= eps * c as f64
    };
    let unproven = eps.iter().all(|eps| eps.is_infinite());
    unproven
        || front.iter().all(|cost| found.iter().any(|row| row.iter().zip(cost).zip(eps).all(near)))
}

fn eps_of(query: &Query) -> Vec<f64> {
    let die = |i: usize| query.dice[if query.dice[40] < 128 { 32 } else { 32 + i }];
    (0..query.graph.num_objectives())
        .map(|i| [0.0, 0.01, 0.1, 0.5, 3.0][usize::from(die(i)) % 5])
        .collect()
}

/// Enough nodes for several windows and bands, and paths long enough for labels to come late.
fn long_queries() -> impl Strategy<Value = Query> {
    (2..=6usize, 200..1300u32, prop::sample::select(vec![3, 100u64])).prop_flat_map(
        |(d, n, values)| {
            let reach = [16, 100, 250, 350, 400][d - 2] * n as i32 / 1000 + 8;
            vec((-reach / 4..reach, vec(0..values, d)), 4 * n as usize).prop_map(move |steps| {
                let edge = |(i, (step, cost)): (u32, _)| {
                    let (tail, step) = (i / 4, if i % 4 == 0 { 1 } else { step });
                    (tail, tail.saturating_add_signed(step).min(n - 1), cost)
                };
                Query::across(edge_list(n, d, (0..).zip(steps).map(edge)))
            })
        },
    )
}

/// A map: smooth costs, of which some are 0 on open ground, and walls that make hollows in the front.
fn map_queries() -> impl Strategy<Value = Query> {
    let blot = (0..24i64, 0..24i64, 2..7i64, 0..4usize);
    let unit = prop::sample::select(vec![1, 1, 1_000_003, 1 << 40]);
    (2..=4usize, vec(blot, 6..20), unit, vec(any::<u8>(), 64)).prop_map(|(d, blots, unit, dice)| {
        let side = [24, 16, 11][d - 2];
        let height = |cell: i64, layer: usize| -> u64 {
            let rise = |&(row, column, reach, _): &(i64, i64, i64, usize)| {
                let away = (cell / side - row % side).pow(2) + (cell % side - column % side).pow(2);
                (reach * reach - away).max(0) as u64
            };
            blots.iter().filter(|blot| blot.3 == layer).map(rise).sum()
        };
        let mut edges = Vec::new();
        for (tail, step) in (0..side * side).flat_map(|cell| (0..9).map(move |step| (cell, step))) {
            let (row, column) = (tail / side + step / 3 - 1, tail % side + step % 3 - 1);
            let head = row * side + column;
            if step != 4 && (0..side).contains(&row) && (0..side).contains(&column) {
                let length =
                    [14, 10][step as usize % 2] * (1 + 9 * u64::from(height(head, 0) > 20));
                let cost = |layer| unit * if layer == 0 { length } else { height(head, layer) };
                edges.push((tail as u32, head as u32, (0..d).map(cost).collect()));
            }
        }
        let graph = Graph::new(edge_list((side * side) as u32, d, edges)).unwrap();
        let [start, goal] = [8, 9].map(|die| (u32::from(dice[die]) * 7) % (side * side) as u32);
        Query { graph, start, goal, dice }
    })
}

proptest! {
    #![proptest_config(seeded(450))]

    /// Plain NAMOA*dr gives the front here, and a memory limit stops some of the searches.
    #[test]
    fn every_proof_holds_on_a_map(
        query in map_queries(),
        manner in manners(),
        limit in prop::option::weighted(0.3, 20_000..600_000usize),
    ) {
        let (manner, d) = (Manner { prepared: 0, ..manner }, query.graph.num_objectives());
        let front = query.solved(Options { algorithm: Algorithm::NamoaDr, ..Options::default() });
        let max_costs = &if manner.bounded { query.bounds(&front) } else { Vec::new() };
        let exact = within(&front, max_costs);
        let ask = |question: Question, eps: &[f64]| {
            let options = Options { eps, max_costs, ..Options::default() };
            let front = manner.answer(&query, question, options, &mut Monitor::new(None, limit, None));
            let rows = query.checked_so_far(&front, query.goal);
            assert!(within(&rows, max_costs) == rows && covers(&rows, &exact, &vec![front.eps; d]));
            (front.stopped.is_none(), rows, front)
        };
        let (complete, rows, _) = ask(Question { anytime: query.dice[10] < 128, ..Question::default() }, &[]);
        assert!(!complete || rows == exact);
        for eps in [vec![0.004; d], vec![0.06; d], eps_of(&query)] {
            let (complete, rows, _) = ask(Question::default(), &eps);
            assert!(!complete || covers(&rows, &exact, &eps));
        }
        let (complete, rows, _) = ask(Question { max_solutions: Some(4), ..Question::default() }, &[]);
        assert!(rows.len() <= 4 && (!complete || exact.len() > 4 || rows == exact));
        for (objective, eps) in [(0, 0.0), (1, 0.0), (0, 0.02)] {
            let weights = (0..d).map(|i| u64::from(i == objective)).collect();
            let minimize = Some(Weights { weights, rounded: false });
            let (complete, rows, front) = ask(Question { minimize, ..Question::default() }, &[eps]);
            let least = exact.iter().min_by_key(|cost| cost[objective]);
            assert!(!complete || front.stats.gap <= eps && rows.len() == least.iter().len());
            assert!(!complete || eps > 0.0 || rows.first() == least);
            if let (Some(row), Some(least), true) = (rows.first(), least, front.stats.gap.is_finite()) {
                assert!(row[objective] as f64 <= (1.0 + front.stats.gap) * least[objective] as f64);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_exact_front(query in any_queries(), manner in manners(), anytime: bool) {
        let (front, rows, exact) = manner.ask(&query, Question { anytime, ..Question::default() }, &[]);
        assert_eq!((rows, front.eps), (exact.clone(), 0.0));
        let ideal = ideal_point(&query.graph, query.goal, &mut Monitor::default())?;
        let options = Options { max_costs: &manner.bounds(&query), heuristic: Some(&ideal), ..Options::default() };
        let front = manner.answer(&query, Question::default(), options, &mut Monitor::default());
        assert_eq!(query.checked(&front, query.goal), exact);
    }

    #[test]
    fn a_cover(query in any_queries(), manner in manners(), anytime: bool) {
        let eps = eps_of(&query);
        let (front, rows, exact) = manner.ask(&query, Question { anytime, ..Question::default() }, &eps);
        assert!(covers(&rows, &exact, &eps) && eps.iter().any(|&eps| front.eps <= eps));
    }

    #[test]
    fn a_few_paths(query in any_queries(), manner in manners(), k in 1..5usize, approximate: bool) {
        let eps = if approximate { eps_of(&query) } else { Vec::new() };
        let (_, rows, exact) = manner.ask(&query, Question { max_solutions: Some(k), ..Question::default() }, &eps);
        assert!(rows.len() <= k && rows.is_empty() == exact.is_empty());
        assert!(approximate || exact.len() > k || rows == exact);
    }

    #[test]
    fn the_least_path(query in any_queries(), manner in manners(), sum: bool, eps in prop::sample::select(vec![0.0, 0.0, 0.3])) {
        let d = query.graph.num_objectives();
        let mut weights: Vec<u64> = (0..d).map(|i| u64::from(sum) * u64::from(query.dice[63 - i] % 3)).collect();
        weights[usize::from(query.dice[33]) % d] = 1;
        // Sums that are too large for 63 bits are rounded, and compared within a tolerance.
        prop_assume!(!sum || (0..d).all(|i| query.graph.ceiling(i) < 1 << 55));
        let measure = |cost: &Vec<u64>| cost.iter().zip(&weights).map(|(c, w)| c * w).sum::<u64>();
        let minimize = Some(Weights { weights: weights.clone(), rounded: false });
        let (front, rows, exact) = manner.ask(&query, Question { minimize, ..Question::default() }, &[eps]);
        let least: Rows = exact.into_iter().min_by_key(measure).into_iter().collect();
        assert!(rows.len() == least.len() && front.stats.gap <= eps);
        assert!(if eps == 0.0 { rows == least } else { least.iter().all(|least| measure(&rows[0]) as f64 <= (1.0 + front.stats.gap) * measure(least) as f64) });
    }

    #[test]
    fn several_starts_and_goals(query in any_queries(), manner in manners(), algorithm in prop::sample::select(Algorithm::ALL.to_vec())) {
        let (graph, d) = (&query.graph, query.graph.num_objectives());
        let end = |i: usize| End { node: u32::from(query.dice[i]) % query.nodes().end, cost: vec![u64::from(query.dice[i + 8] % 3); d] };
        let distinct = |mut ends: Vec<End>| { ends.sort_by_key(|end| end.node); ends.dedup_by_key(|end| end.node); ends };
        let (starts, goals) = (distinct(vec![end(0), end(1)]), distinct(vec![end(2), end(3), end(4)]));
        let mut all = Rows::new();
        for (s, t) in starts.iter().flat_map(|s| goals.iter().map(move |t| (s, t))) {
            let priced = |cost: Vec<u64>| cost.iter().map(|cost| cost + s.cost[0] + t.cost[0]).collect();
            all.extend(true_front(graph, s.node, t.node).into_iter().map(priced));
        }
        let mut exact: Vec<&Vec<u64>> = all.iter().collect();
        keep_nondominated(&mut exact, |row| row);
        let question = Question { starts: starts.clone(), goals: goals.clone(), workers: manner.workers, ..Question::default() };
        let front = answer(graph, manner.hierarchy(&query).as_ref(), &question, &Options { algorithm, tuning: &manner.tuning(), ..Options::default() }, &mut Monitor::default())?;
        assert_eq!(front.costs.chunks(d).collect::<Vec<_>>(), exact);
        for (nodes, edges, cost) in (0..front.len()).map(|i| (front.path(i).0, front.path(i).1, front.cost(i))) {
            let price = |ends: &[End], node: u32| ends.iter().find(|end| end.node == node).unwrap().cost[0];
            let extra = price(&starts, nodes[0]) + price(&goals, nodes[nodes.len() - 1]);
            assert_eq!(query.checked_path(&nodes, &edges).iter().map(|cost| cost + extra).collect::<Vec<_>>(), cost);
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// Plain NAMOA*dr gives the front here.
    #[test]
    fn on_long_paths_and_under_any_memory_limit(query in long_queries(), manner in manners()) {
        // These graphs take long to contract.
        let manner = Manner { prepared: 0, ..manner };
        let exact = query.solved(Options { algorithm: Algorithm::NamoaDr, ..Options::default() });
        let answer = |anytime, eps, limit| {
            let options = Options { eps, ..Options::default() };
            manner.answer(&query, Question { anytime, ..Question::default() }, options, &mut Monitor::new(None, limit, None))
        };
        let (front, again) = (answer(false, &[], None), answer(false, &[], None));
        assert_eq!(query.checked(&front, query.goal), exact);
        assert!((0..front.len()).all(|i| front.path(i) == again.path(i)));
        let few = answer(false, &[0.05], None);
        assert!(covers(&query.checked(&few, query.goal), &exact, &[0.05; 6]));
        for limit in [150_000, 400_000, 1_000_000] {
            let (stopped, anytime) = (answer(false, &[], Some(limit)), answer(true, &[], Some(limit)));
            assert!(query.checked_so_far(&stopped, query.goal).iter().all(|cost| exact.contains(cost)));
            for front in [stopped, anytime] {
                assert!(covers(&query.checked_so_far(&front, query.goal), &exact, &[front.eps; 6]));
            }
        }
    }
}

#[test]
fn recombining_two_paths_that_cross_gives_the_path_between_them() {
    // The last way from 0 to 3 is better still, but no known path passes its node.
    let ways = [(0, 1, [1, 30]), (0, 1, [3, 1]), (1, 3, [1, 3]), (1, 3, [30, 1])];
    let edges = ways.into_iter().chain([(0, 2, [1, 1]), (2, 3, [2, 2])]);
    let graph = Graph::new(edge_list(4, 2, edges.map(|it| (it.0, it.1, it.2.to_vec())))).unwrap();
    let (problem, pool) = (Problem::forward(&graph, 0, Some(3), Isa::default()), Pool::new(1));
    let monitor = &mut Monitor::default();
    let searches = BackwardSearches::new(&problem, None, &pool, monitor).unwrap();
    let (sums, mut known) = (GuidedSums::new(&searches), Known::new(&searches));
    known.aim(Aim::Cover { eps: vec![0.01; 2], small: false, few: None }, 100, monitor).unwrap();
    recombine(searches.clone(), (&sums, &mut known), &pool, monitor).unwrap();
    let best = known.best();
    let front = known.into_front(&best, &[0, 1]);
    assert_eq!(front.costs, [2, 33, 4, 4, 33, 2]);
    assert_eq!(front.paths.view().trace(front.leaves[1]), Some((vec![0, 1, 3], vec![1, 2])));
}

#[test]
fn a_sum_is_searched_once_where_the_known_paths_leave_what_looks_like_a_hollow() {
    for (middle, paths) in [([900, 600], 3), ([1030, 1720], 2)] {
        let edges = [[871, 1734], middle, [1039, 440]].map(|cost| (0, 1, cost.to_vec()));
        let graph = Graph::new(edge_list(2, 2, edges)).unwrap();
        let (problem, pool) = (Problem::forward(&graph, 0, Some(1), Isa::default()), Pool::new(1));
        let monitor = &mut Monitor::default();
        let searches = BackwardSearches::new(&problem, None, &pool, monitor).unwrap();
        let (mut sums, mut known) = (GuidedSums::new(&searches), Known::new(&searches));
        let aim = Aim::Cover { eps: vec![0.001; 2], small: false, few: None };
        known.aim(aim, 100, monitor).unwrap();
        let next = |known: &mut Known, sums: &GuidedSums| {
            Gaps::new(known, &sums.sums, &searches).next_weights(known, sums)
        };
        let weights = next(&mut known, &sums).expect("no sum has been between the extremes");
        sums.add(weights, &mut known, monitor).unwrap();
        assert_eq!(known.best().len(), paths);
        assert!(paths == 3 || next(&mut known, &sums).is_none(), "the hollow is real");
    }
}

#[test]
fn a_waiting_child_whose_cost_fills_its_lane_outlives_an_evacuation() {
    let dear = 1 << 17;
    let parallel = [[7, 3, 0], [0, 4, 0], [3, 3, dear]].map(|cost| (0, 1, cost));
    let onward = [(1, 3, [1, 0, 0]), (1, 2, [0, 1, 0]), (2, 3, [3, 0, 0])];
    let edges = parallel.into_iter().chain(onward).map(|it| (it.0, it.1, it.2.to_vec()));
    let graph = Graph::new(edge_list(4, 3, edges)).unwrap();
    let settings = "first_labels=1,set_up=0,set_up_per_node=0,most_upper_bounds=0,evacuated_from=0";
    let options = Options { tuning: &settings.parse().unwrap(), ..Options::default() };
    let front = solve(&graph, 0, 3, &options, &mut Monitor::default()).unwrap();
    assert!(front.stats.course.contains(&"windows"));
    assert_eq!(front.costs, [1, 4, 0, 4, 3, dear, 8, 3, 0]);
}
