//! The rules by which `auto` chooses. Work is counted in labels, never read off a clock, so a run
//! repeats exactly.

use crate::bounds::{
    Aim, BackwardSearches, GuidedSums, Known, MAX_BOUNDED, SEEN, Sums, Uncovered, hidden_share,
};
use crate::model::Region;

/// How much a loose ideal point raises a forecast: labels then multiply as the search goes on.
const LOOSE_GROWTH: f64 = 8.0;
/// The first try is judged after a label for this many nodes of the backward searches, and no
/// sooner than after enough to show a trend.
const NODES_PER_FIRST_LABEL: u64 = 32;
const FIRST_LABELS: u64 = 1024;
/// What the pipeline costs before its search begins, in labels and in labels a node of the backward
/// searches. The second pair is for a query that guided sums may answer.
const SET_UP: [(f64, f64); 2] = [(15_000.0, 3.0), (5000.0, 1.0)];
/// An early forecast can be several times too high, and a hundred times on roads, where most labels
/// only run along chains. Within that doubt, the first try goes on until it has cost this share of
/// the set-up.
const DOUBT: f64 = 3.0;
const ROAD_DOUBT: f64 = 100.0;
const ROAD_DEGREE: f64 = 3.3;
const PATIENCE: f64 = 0.4;
/// A cover has this share of the doubt and the patience, as the pipeline saves it more.
const HASTE: f64 = 0.25;
/// A forecast can also stay too low, so a cover gives up at this share of the set-up whatever it says.
const COVER_LIMIT: f64 = 0.5;
/// A search turns to the other end if f hides more than this share, and if it is long beside a second
/// set of backward searches: in labels a node of those.
const HIDDEN: f64 = 0.5;
const TURNS_FROM: f64 = 10.0;
/// What bypassing a node costs, in forecast labels.
const BYPASS_PRICE: f64 = 0.5;
/// What the first group of sums costs in labels an arc, and how much less each next one saves, in
/// an exact search: of up to three objectives, and of more.
const GROUP_PRICE: f64 = 0.25;
const GROUP_DECLINE: [f64; 2] = [8.0, 2.5];
/// With many objectives the use of sums begins above the first of these many labels a solution, and
/// ends below the second. The gap keeps it from going back and forth.
const WASTEFUL: u64 = 100;
const FRUGAL: u64 = 30;
/// What an upper bound costs over a search, in labels.
const UPPER_BOUND_PRICE: f64 = 64.0;
/// Beyond this many upper bounds, testing a label against them costs more than it saves.
const MAX_UPPER_BOUNDS: usize = 8192;
/// The labels for each upper bound between two reviews, which keeps those to an eighth of the time.
const LABELS_PER_REVIEW: u64 = 8;
/// One label in the root of those so far, over the first number, is sampled, and at least one in the
/// second. A table takes a sample cheaply, and a cover lives on them.
const TABLE_STRIDE: (f64, f64) = (16.0, 256.0);
const COVER_STRIDE: (f64, f64) = (2.0, 256.0);
const LIST_STRIDE: (f64, f64) = (4.0, 1024.0);
/// A search that is under way is taken to grow to this many times its labels so far.
pub const AHEAD: f64 = 4.0;
/// A round of exploring takes one path for this many labels of the search, which keeps it cheap
/// beside that. More than the most lead to the same paths.
const LABELS_PER_EXPLORED: f64 = 4000.0;
const FEWEST_EXPLORED: f64 = 8.0;
const MOST_EXPLORED: f64 = 64.0;
/// What a group of sums costs a search within a budget, in labels an arc. Its labels are dear.
const BUDGET_GROUP_PRICE: f64 = 0.05;
/// The same for the second group of a cover.
const COVER_GROUP_PRICE: f64 = 0.075;
/// What choosing the weights and exploring with them add to either, in labels.
const FIXED_GROUP_PRICE: f64 = 1000.0;
/// Sums are guided from this many edges in the backward searches: for a cover, and for a least path.
const GUIDED_FROM: [f64; 2] = [300e3, 150e3];
/// They end at this many, or once they have scanned this many times the nodes of the backward searches.
const MOST_GUIDED: usize = 64;
const GUIDED_BALLS: usize = 6;
/// Up to so many nodes, a front that is this loose is searched without them.
const COPIED_WHOLE: f64 = 500e3;
const WIDE_FRONT: f64 = 0.25;
/// About what the search of a region takes for each edge.
const REGION_BYTES: f64 = 100.0;
/// From this many nodes, a graph is a large map.
const LARGE: usize = 100_000;
/// What drawing a region costs, in labels a node.
const LABELS_PER_REGION_NODE: u64 = 8;
const FEWEST_IN_ORDER: u64 = 50_000;
/// From this many labels, each doubling of them takes the spacing of a cover down to the next of these.
const DENSER_FROM: u64 = 800_000;
const DENSER: [f64; 3] = [0.6, 0.42, 0.3];
/// With more arcs a node, the labels of a node must all merge, and not only those of one window.
const DENSE: usize = 100;
const LEAST_ROUND: u64 = 256;
const MOST_ROUND: u64 = 1 << 20;
/// The power that makes a few free edges count against an objective as the leader.
const PRICED_POWER: i32 = 16;

/// For tests, whose graphs are too small to prove hard: choices that replace the rules'.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forced {
    pub core: bool,
    pub turn: bool,
    pub contract: bool,
    pub guided: usize,
    pub windows: bool,
    pub groups: usize,
    pub upper_bounds: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rules(pub Option<Forced>);

/// How far the first try has got.
#[derive(Clone, Copy)]
pub struct Forecast {
    pub done: u64,
    /// The labels that the rest of it would take.
    pub left: f64,
}

impl Forecast {
    /// The search ends near the top of the leading objective's range, and rises fairly evenly.
    pub fn new(searches: &BackwardSearches, done: u64, risen: u64) -> Self {
        let lead = searches.problem.order[0];
        let span =
            searches.extent(lead).min(searches.problem.max_costs[lead] - searches.ideal[lead]);
        let even = done as f64 * ((span + 1) as f64 / (risen + 1) as f64 - 1.0).max(0.5);
        // Where the ideal point is far from every path, labels multiply as the search goes on.
        let looseness =
            looseness((0..searches.ideal.len()).map(|i| (searches.extent(i), searches.ideal[i])));
        Self { done, left: even * (1.0 + LOOSE_GROWTH * looseness * looseness) }
    }
}

impl Rules {
    /// The labels of the first try before it is first judged: too few to matter beside the backward
    /// searches.
    pub fn first_budget(self, searches: &BackwardSearches, exact: bool) -> u64 {
        // The limit matters where few nodes have many edges.
        let ball = searches.ball() as u64;
        let most = if exact { u64::MAX } else { 4 * ball + 64 };
        self.0.map_or((ball / NODES_PER_FIRST_LABEL).max(FIRST_LABELS).min(most), |_| 1)
    }

    /// Whether to give the first try up.
    pub fn is_hard(
        self,
        searches: &BackwardSearches,
        Forecast { done, left }: Forecast,
        (exact, least): (bool, bool),
    ) -> bool {
        let (fixed, per_node) = SET_UP[usize::from(!exact && is_dear_to_copy(searches, false))];
        let price = fixed + searches.ball() as f64 * per_node;
        let doubt = || if searches.degree() < ROAD_DEGREE { ROAD_DOUBT } else { DOUBT };
        let share = if exact || least { price } else { HASTE * price };
        self.0.is_some()
            || !(exact || least) && done as f64 > COVER_LIMIT * price
            || left > price && (done as f64 > PATIENCE * share || left > doubt() * share)
    }

    /// Whether a search of so many labels should begin at the other end, which can halve them.
    pub fn turns(self, searches: &BackwardSearches, work: f64, exact: bool) -> bool {
        // Where sums are guided, they leave less of the search than turning costs.
        let is_long = work > TURNS_FROM * searches.ball() as f64;
        let is_worthwhile = is_long && (exact || !self.is_large(searches));
        // With many objectives, the extreme paths say too little of the front.
        let can_tell = searches.ideal.len() <= MAX_BOUNDED;
        let pays = || is_worthwhile && can_tell && hidden_share(searches) > HIDDEN;
        self.0.map_or_else(pays, |forced| forced.turn)
    }

    /// Contraction costs a label or two a node, and only removes nodes with few arcs.
    pub fn contracts(self, region: &Region, work: f64) -> bool {
        let nodes = region.nodes() as f64;
        let thin = (0..region.nodes() as u32).filter(|&node| region.arcs(node).len() <= 2).count()
            as f64
            / nodes;
        self.0.map_or(thin > 0.1 && work * thin * thin >= BYPASS_PRICE * nodes, |forced| {
            forced.contract
        })
    }

    /// Whether a search should add a group of sums. They cost about a label for every few arcs, and a
    /// later one saves less. An exact search pays from a forecast of its `work`, and any other gets
    /// the first free.
    pub fn adds_sums(
        self,
        sums: &Sums,
        aim: &Aim,
        (expanded, solutions): (u64, usize),
        work: f64,
    ) -> bool {
        let (region, groups, done) = (sums.region, sums.groups(), expanded as f64);
        let (scanned, count) = (region.heads.len() as f64 * sums.scans.sqrt(), groups as f64);
        let pays = || match aim {
            Aim::Exact => {
                let decline = GROUP_DECLINE[usize::from(region.range.varied > 3)];
                work.max(AHEAD * done) >= GROUP_PRICE * scanned * decline.powf(count)
            }
            Aim::Least { .. } => {
                done >= (scanned * BUDGET_GROUP_PRICE + FIXED_GROUP_PRICE) * count.powf(1.5)
            }
            Aim::Cover { .. } => {
                done >= (scanned * COVER_GROUP_PRICE + FIXED_GROUP_PRICE) * count * count
            }
        };
        let forced = |forced: Forced| groups < forced.groups && expanded >= 2 * groups as u64;
        let is_used =
            *aim != Aim::Exact || groups > 0 || self.uses_sums(region, expanded, solutions);
        sums.can_grow() && is_used && self.0.map_or_else(pays, forced)
    }

    /// Whether an exact search should begin to use sums. With many objectives that pays only where most
    /// labels lead to no solution.
    fn uses_sums(self, region: &Region, expanded: u64, solutions: usize) -> bool {
        let wasteful = expanded > WASTEFUL * (solutions as u64 + 20);
        let pays =
            self.0.is_some() || region.lanes() <= 3 || wasteful || objectives_conflict(region);
        pays && region.lanes() <= SEEN && region.range.varied <= MAX_BOUNDED
    }

    /// Whether it should stop: with so few labels a solution, nearly all lie on one.
    pub fn drops_sums(self, region: &Region, expanded: u64, solutions: usize) -> bool {
        let few = expanded < FRUGAL * solutions as u64;
        few && self.0.is_none() && region.lanes() > 3 && !objectives_conflict(region)
    }

    /// The upper bounds that `work` labels pay for.
    pub fn upper_bounds(self, work: f64) -> usize {
        self.0.map_or(
            (work / UPPER_BOUND_PRICE).clamp(64.0, MAX_UPPER_BOUNDS as f64) as usize,
            |forced| forced.upper_bounds,
        )
    }

    /// The labels between two reviews of the upper bounds, which cost about a label each.
    pub fn round(self, expanded: u64, upper_bounds: usize) -> u64 {
        let least = LEAST_ROUND.max(LABELS_PER_REVIEW * upper_bounds as u64);
        self.0.map_or((expanded / 16).min(MOST_ROUND).max(least), |_| 1)
    }

    /// Neighbouring labels teach much the same, so as the search grows it samples fewer of them.
    pub fn stride(self, known: &Known, expanded: u64) -> usize {
        let (fraction, most) = match (&known.aim, &known.uncovered) {
            (Aim::Exact, Uncovered::All) => return 0,
            (Aim::Exact, Uncovered::Table(_)) => TABLE_STRIDE,
            (Aim::Exact, _) => LIST_STRIDE,
            _ => COVER_STRIDE,
        };
        self.0.map_or(((expanded as f64).sqrt() / fraction).clamp(4.0, most) as usize, |_| 1)
    }

    /// Whether to search one more sum on the whole graph. That pays where a copy of it would be dear, or
    /// would not fit in the `room` that is left.
    pub fn adds_guided_sum(
        self,
        searches: &BackwardSearches,
        sums: &GuidedSums,
        (known, room): (&Known, usize),
    ) -> bool {
        let least = matches!(known.aim, Aim::Least { .. });
        let fits = || searches.ball() as f64 * searches.degree() * REGION_BYTES < room as f64;
        let is_dear = || sums.added() > 0 || is_dear_to_copy(searches, least) || !fits();
        let has_room = sums.scanned < GUIDED_BALLS * searches.ball() && sums.added() < MOST_GUIDED;
        let can_tell = known.range.varied <= MAX_BOUNDED && known.lanes() <= SEEN;
        let pays = || has_room && can_tell && is_dear();
        known.aim != Aim::Exact && self.0.map_or_else(pays, |forced| sums.added() < forced.guided)
    }

    /// Whether the graph is so large that an extreme path which wanders would make a query dear.
    pub fn is_large(self, searches: &BackwardSearches) -> bool {
        self.0.map_or(searches.problem.graph.num_nodes() > LARGE, |forced| forced.guided > 0)
    }

    pub fn most_upper_bounds(self) -> usize {
        self.0.map_or(MAX_UPPER_BOUNDS, |forced| forced.upper_bounds)
    }

    /// The nodes of a region that take as long to draw and bound as so many `labels`.
    pub fn region_nodes(self, labels: u64) -> usize {
        self.0.map_or((labels / LABELS_PER_REGION_NODE) as usize, |_| usize::MAX)
    }

    /// The labels after which the search for a least path turns to windows.
    pub fn labels_in_order(self, region: &Region) -> u64 {
        self.0.map_or(region.heads.len() as u64 / 4 + FEWEST_IN_ORDER, |_| 1)
    }

    /// The spacing that a small cover comes down to after so many labels, if its search cannot begin again.
    pub fn denser_spacing(self, expanded: u64) -> Option<f64> {
        let doublings = (expanded / self.0.map_or(DENSER_FROM, |_| 4)).checked_ilog2()?;
        Some(DENSER[(doublings as usize).min(DENSER.len() - 1)])
    }

    /// Whether a search that is not exact may go by windows.
    pub fn uses_windows(self, region: &Region, known: &Known) -> bool {
        let is_sparse = region.heads.len() <= DENSE * region.nodes();
        known.is_tracked() && self.0.map_or(is_sparse, |forced| forced.windows)
    }

    /// The paths to explore from, in a search of `work` labels.
    pub fn explored(self, work: f64) -> usize {
        (work / LABELS_PER_EXPLORED).clamp(FEWEST_EXPLORED, MOST_EXPLORED) as usize
    }
}

/// Whether a copy of the region would cost more than some guided sums, which may also shrink it.
fn is_dear_to_copy(searches: &BackwardSearches, least: bool) -> bool {
    let (ball, nodes) = (searches.ball() as f64, searches.problem.graph.num_nodes() as f64);
    let objectives = (0..searches.ideal.len()).map(|i| (searches.extent(i), searches.ideal[i]));
    // Between the far ends of a graph, a wide front passes all of it, and each sum would too. On
    // roads the few sums of a least path pay even so.
    let degree = searches.degree();
    let is_exempt = least && degree < ROAD_DEGREE;
    let fills_graph = !is_exempt && ball > 0.8 * nodes && looseness(objectives) > WIDE_FRONT;
    ball * degree > GUIDED_FROM[usize::from(least)] && !(fills_graph && nodes < COPIED_WHOLE)
}

/// Whether the ideal point is far from every path, so that a front has paths that are good in any
/// subset of the objectives and bad in the rest.
pub fn objectives_conflict(region: &Region) -> bool {
    looseness(region.range.extent.iter().copied().zip(region.range.ideal.iter().copied())) > 0.65
}

/// The least share of an extreme path's cost that the ideal point misses, given each objective's
/// extent and ideal point.
fn looseness(objectives: impl Iterator<Item = (u64, u64)>) -> f64 {
    objectives
        .map(|(extent, least)| extent as f64 / (extent as f64 + least as f64).max(1.0))
        .fold(1.0, f64::min)
}

/// The objective that varies most over the front, if the first is much worse. One with few distinct
/// values leaves ties, and truncating it away hardly shrinks the closed sets. One that many edges
/// cost nothing in leaves the nodes of a window without an order.
pub fn leading_objective(searches: &BackwardSearches) -> usize {
    let priced = searches.priced_shares();
    let score = |i: usize| {
        let values = searches.extent(i) as f64;
        let spread = (values / (values + searches.ideal[i] as f64).max(1.0)).min(0.25);
        spread * values / (values + 128.0) * priced[i].powi(PRICED_POWER)
    };
    let best = (0..priced.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.filter(|&i| score(0) < score(i) / 4.0).unwrap_or(0)
}
