//! The numbers by which `auto` and `prepare` choose. No value can make an answer wrong, only slow or large.
//!
//! Tests lower them, so that small graphs take every step, and an ablation switches steps off.

use std::str::FromStr;

macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident: $value:expr,)*) => {
        /// Prices are in labels of NAMOA*dr. A threshold of `inf` switches its step off.
        #[derive(Clone, Debug)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: f64,)*
        }

        impl Tuning {
            pub const DEFAULT: Self = Self { $($name: $value as f64,)* };

            fn field(&mut self, name: &str) -> Option<&mut f64> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)*
                    _ => None,
                }
            }
        }
    };
}

tuning! {
    /// A graph keeps a core from this many nodes. A smaller one gains nothing.
    core_from: 1000,
    /// A larger one would hold a query up for seconds, so whether to contract it is the user's choice.
    core_until: 2_000_000,
    /// The share of the nodes that must have three neighbours at most, or four in a graph of up to so
    /// many nodes.
    core_thin: 0.2,
    core_grid_until: 100_000,
    /// A core is worth having if it has at most this share of the nodes.
    core_worth: 0.8,
    /// A query uses it if searches by hops from its ends see this share of the nodes before they meet.
    core_seen: 1.0 / 128.0,
    /// It bypasses the nodes that so many pairs of arcs at most lead through, for as long as a round
    /// finds this share of them. A search pays more for nodes than for arcs.
    chain_pairs: 4,
    junction_pairs: 16,
    round_worth: 0.05,
    /// With turns a junction is several nodes, so all three allow this many times as much.
    turn_scale: 6,

    /// The labels of a hierarchy's search for witnesses, to contract a node and to weigh it. More saves
    /// few arcs.
    witness_effort: 400,
    weighing_effort: 40,
    /// A node stays in its core if it would add this many more arcs than it removes, or has this many
    /// pairs of arcs. A smaller, denser core is slower to search.
    most_gained: 10,
    most_pairs: 40_000,
    /// The levels of depth that weigh as much as one shortcut for each arc removed.
    arc_weight: 8,
    /// The share of the nodes, by priority, that a round chooses from. Fewer only makes more rounds.
    cheapest: 0.25,
    /// With new costs, a node stays in the core unless it has at most so many times the pairs of arcs
    /// that it had, and so many more.
    kept_growth: 1.5,
    kept_pairs: 64,
    /// The labels of a search for witnesses then, when it is most of the work.
    kept_effort: 100,
    /// No round begins once so many nodes are contracted.
    most_contracted: f64::INFINITY,
    /// A large core with this share of the arcs of the graph is no quicker to search than the graph.
    no_gain: 0.9,

    /// A backward search first looks for a plateau after so many nodes, and again at each doubling. It
    /// is on one if a doubling adds less than this share to its radius and that of the forward search.
    first_look: 256,
    plateau: 1.0 / 32.0,
    /// The forward search scans this share of its nodes. From this share of the graph, it goes on alone.
    forward_share: 0.25,
    alone_from: 1.0 / 16.0,
    /// On a raster with bends it searches the cells, and then the states by A*. It turns to the states
    /// alone if that takes this many times as many.
    most_refined: 4,
    /// The states that it has bounds for then count this much towards the price of other steps.
    relaxed_work: 0.6,
    /// The ellipse of a bound is drawn first if it has at most this share of the nodes of a search, or
    /// this share of the graph.
    first_ellipse: 0.4,
    small_ellipse: 1.0 / 64.0,
    /// The power that makes a few free edges count against an objective as the leader.
    priced_power: 16,

    /// The first try is judged after this many labels for each node of the backward searches, and no
    /// sooner than after enough to show a trend.
    first_per_node: 1.0 / 32.0,
    first_labels: 1024,
    /// How much a loose ideal point raises a forecast: labels then multiply as the search goes on.
    loose_growth: 8,
    /// What the pipeline costs before its search begins, in all and for each node of the backward
    /// searches.
    set_up: 15_000,
    set_up_per_node: 3,
    /// The multiple of that for a query that guided sums may answer, and for an exact front of two
    /// objectives, whose labels are cheap.
    guided_set_up: 1.0 / 3.0,
    two_objective_set_up: 4,
    /// An early forecast can be this many times too high, and more on roads, where most labels only
    /// run along chains. Within that doubt, the first try goes on for a share of the set-up.
    doubt: 3,
    road_doubt: 100,
    road_degree: 3.3,
    patience: 0.4,
    /// Before this share no forecast counts, as f may not have begun to rise.
    least_patience: 0.04,
    /// A cover has this share of the doubt and the patience, as the pipeline saves it more.
    haste: 0.25,
    /// A forecast can also stay too low, so the first try ends at this share of the set-up: for a
    /// cover, and for any other question.
    cover_limit: 0.5,
    first_limit: 1,

    /// A search turns to the other end if f hides more than this share, and if it has so many labels
    /// for each node of the backward searches, which must be run again.
    hidden: 0.5,
    turns_from: 10,

    /// The eps of the first cover that `anytime` proves. Each next is half the last, down to that at
    /// which a cover costs about what the exact front does.
    coarsest: 0.38,
    finest: 0.004,
    /// A cover that may take long is begun only once one within this is proven, so that a limit finds
    /// it ready. The search for it also gives better paths to begin with.
    first_of_a_long_cover: 0.14,
    /// A cover this fine may take long. So may any once the guided sums have no more to offer, or are
    /// this many with the objectives.
    fine: 0.02,
    many_sums: 10,
    /// Fewer paths cover so loosely that a direct proof would be over before better ones were known.
    fewest_direct: 5,
    /// A choice of few has proven long after so many labels. Those of two objectives multiply slowly, so
    /// there may also be this many for each node of the backward searches.
    long_labels: 500_000,
    long_per_node: 2,

    /// The candidates for alternatives aim to cover the front within this share of each objective's
    /// range, and within this factor in a bottleneck objective.
    candidate_eps: 0.1,
    candidate_levels: 0.1,
    /// The groups of sums that find them where no sum is guided.
    candidate_groups: 1,
    /// The route that stands for an objective is searched for within this factor of the cheapest.
    extreme_eps: 0.02,
    /// The places that are left are given up once so many searches with penalties have filled none.
    penalty_failures: 3,

    /// Sums are guided from this many edges in the backward searches: for a cover, and for a least path.
    guided_from: 300_000,
    least_guided_from: 150_000,
    /// They end at this many, or once they have scanned this many times the nodes of those searches.
    most_guided: 64,
    guided_balls: 6,
    /// Each goes past its optimum by this share of what its potential had missed at the origin, but only
    /// until it has scanned this many times the nodes. Its via paths have this share of those.
    guided_past: 0.3,
    guided_more: 1.5,
    via_share: 0.1,
    /// The widest gaps for which weights are tried, and the known paths by which they are judged.
    gaps_tried: 16,
    gap_paths: 300,
    /// A sum is searched if it promises to close this share of a gap, or failing that if paths may lie so
    /// far below the known ones.
    least_gain: 0.25,
    /// The groups of sums that recombine the known paths, and the paths that a round starts from.
    recombined_groups: 2,
    recombined_paths: 32,
    /// Up to so many nodes, a front that is this loose is searched without guided sums.
    copied_whole: 500_000,
    wide_front: 0.25,
    /// From this many nodes, a graph is a large map.
    large: 100_000,

    /// What drawing a region costs for each node, and about the bytes of its search for each edge.
    region_price: 8,
    region_bytes: 100,
    /// Unguided ellipses that have passed this share of the graph cost more to draw than they would save.
    most_drawn: 0.4,
    /// An excess of this share of the least sum makes a wide ellipse.
    wide_ellipse: 0.6,
    /// A local upper bound this far above the least sum lies in a hollow of the front.
    hollow: 1.02,
    /// The weight that a lane then gains, as a multiple of all that there was. It is steep, since a path
    /// beside the hollow may exceed the upper bound by little, and in that lane alone.
    tilt: 30,
    /// Tilted sums are tried until those of all lanes together leave this share of the nodes. They are
    /// not tried on an ellipse that adds less than this share of its nodes to the region.
    tilt_left: 0.7,
    tilt_new: 0.2,

    /// What the first group of sums costs an exact search for each arc, and how much less each next
    /// one saves: with up to three objectives, and with more.
    group_price: 0.25,
    group_decline: 8,
    wide_group_decline: 2,
    /// What a group costs for each arc in a search within a budget, whose labels are dear, and in a
    /// cover. Choosing the weights and exploring with them add a fixed price to either.
    budget_group_price: 0.05,
    cover_group_price: 0.075,
    fixed_group_price: 1000,
    most_groups: f64::INFINITY,
    /// New sums are chosen by about this many of the known paths, and of the upper bounds. Beyond the
    /// first tier, a group is added only if so many of its sums promise something.
    weighed_by: 400,
    promising: 6,
    /// With many objectives the use of sums begins above the first of these many labels a solution,
    /// and ends below the second. The gap keeps it from going back and forth.
    wasteful: 100,
    frugal: 30,
    /// Objectives conflict if the ideal point misses this share of every extreme path's cost.
    conflict: 0.65,
    /// A search that is under way is taken to grow to this many times its labels so far.
    ahead: 4,

    /// What a local upper bound costs over a search. Beyond the most, testing a label against them
    /// costs more than it saves.
    upper_bound_price: 96,
    fewest_upper_bounds: 64,
    most_upper_bounds: 8192,
    /// By how much each objective beyond two multiplies the upper bounds that a path adds.
    upper_bounds_per_path: 3,
    /// A path this share of the even spacing from a kept one is not worth its upper bounds. Beside a
    /// table, paths need only be far enough apart to explore from.
    first_slack: 0.1,
    table_slack: 0.01,
    /// The upper bounds that a label pays for comparing, and how the slack shrinks while it does.
    slack_credit: 32,
    slack_shrink: 0.85,
    /// Up to so many objectives, an exact search keeps them in a table and not in a list.
    tabled: 3,
    /// The labels between two reviews of the upper bounds: at least so many in all and for each of
    /// those, and at most so many.
    least_round: 256,
    labels_per_review: 8,
    most_round: 1 << 20,
    /// The root of the labels so far, over this, is the number of labels for each that is sampled. A
    /// table takes a sample cheaply, and a cover lives on them.
    table_samples: 16,
    list_samples: 4,
    cover_samples: 2,
    least_stride: 4,
    /// A round of exploring takes one path for this many labels of the search, which keeps it cheap
    /// beside that. More than the most lead to the same paths.
    labels_per_explored: 4000,
    fewest_explored: 8,
    most_explored: 64,
    /// The places on a path from which the sums are tried, and the rounds after each group of sums. An
    /// exact search takes one round.
    stops: 8,
    generations: 6,
    /// From this many labels, each doubling of them makes a small cover denser.
    denser_from: 800_000,

    /// Windows are used up to so many arcs a node: in an exact search, and in any other. Beyond that,
    /// the labels of a node must all merge, and not only those of one window.
    window_degree: f64::INFINITY,
    merging_window_degree: 100,
    /// The search for a least path turns to windows after so many labels, in all and for each arc.
    in_order: 50_000,
    in_order_per_arc: 0.25,
    /// The share of labels that a window may close in vain. Narrower ones pay more for their visits.
    waste: 0.1,
    /// The most labels of a band in one window, in all and for each node: more would not stay in the cache.
    window_labels: 150_000,
    window_labels_per_node: 20,
    /// The fewest windows of a search, so that it learns from its solutions as it goes.
    fewest_windows: 24,
    /// Waste that is too little to give windows up for: in an exact search, and in any other, where
    /// the search in order would be far dearer.
    crowded: 20_000,
    merging_crowded: 1_000_000,
    /// A window floods when it has so many labels (in an exact search, and in any other) or comparisons a
    /// label, and is also this many times the last: the width follows any slower growth.
    flooded: 1 << 19,
    merging_flooded: 1 << 23,
    flood_comparisons: 256,
    flood_growth: 16,
    /// An exact search whose windows fail tries once more, in this many times as many.
    narrower: 16,
    /// Two-arc pruning begins at a node once it has closed this many labels for each of its arcs.
    two_arcs_from: 2,
    /// An exact search drops the steps that lead to no live label once it may drop so many.
    collected_from: 1 << 18,
    /// It moves the live labels out of old arenas once those hold so many labels, and as many as so many
    /// windows. Where arcs are short, they are freed before that.
    evacuated_from: 1 << 15,
    evacuated_after: 16,
    /// They must also hold so many times the labels that it moved last, so that few are checked often.
    evacuated_growth: 3,

    /// Threads are woken for a backward search of so many nodes, and for a pass with so many labels in
    /// the last window or offers in the mail.
    shared_nodes: 8192,
    shared_labels: 400,
    shared_mail: 300,

    /// Fewer queries to one goal cannot pay for trying out an MVH. It has to beat the weighted sums,
    /// which gain this factor over NAMOA*dr.
    mvh_from: 16,
    sums_saving: 3,
    /// An expansion with an MVH, or in building one, takes as long as so many of NAMOA*dr.
    mvh_dearer: 2,
    /// Each finer MVH takes about so many times the expansions of the one before.
    mvh_finer: 1.4,
    /// More vectors a node cost ChooseH as much as they save.
    mvh_vectors: 12,
}

impl Default for &Tuning {
    fn default() -> Self {
        &Tuning::DEFAULT
    }
}

/// The default, but for settings such as `turns_from=inf,waste=0.2`.
impl FromStr for Tuning {
    type Err = String;

    fn from_str(settings: &str) -> Result<Self, String> {
        let mut tuning = Self::DEFAULT;
        for setting in settings.split(',').filter(|it| !it.trim().is_empty()) {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let field = tuning.field(name.trim()).ok_or(format!("there is no setting {name:?}"))?;
            *field = (value.trim().parse().ok().filter(|it| *it >= 0.0))
                .ok_or(format!("{name} must be a number of at least 0, not {value:?}"))?;
        }
        Ok(tuning)
    }
}
