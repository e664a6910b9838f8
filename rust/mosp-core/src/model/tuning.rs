//! The numbers by which `auto` chooses. No value can make an answer wrong, only slow or large.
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
    /// No round begins once so many nodes are contracted.
    most_contracted: f64::INFINITY,
    /// A large core with this share of the arcs of the graph is no quicker to search than the graph.
    no_gain: 0.9,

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

    /// Sums are guided from this many edges in the backward searches: for a cover, and for a least path.
    guided_from: 300_000,
    least_guided_from: 150_000,
    /// They end at this many, or once they have scanned this many times the nodes of those searches.
    most_guided: 64,
    guided_balls: 6,
    /// Up to so many nodes, a front that is this loose is searched without them.
    copied_whole: 500_000,
    wide_front: 0.25,
    /// From this many nodes, a graph is a large map.
    large: 100_000,
    /// What drawing a region costs for each node.
    region_price: 8,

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
