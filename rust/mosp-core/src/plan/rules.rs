//! The rules by which `auto` chooses. Work is counted in labels, never read off a clock, so a run
//! repeats exactly.

use crate::bounds::{MAX_SIFTED, SEEN, Sums, Survey};
use crate::model::Region;

/// How much a loose ideal point raises a forecast: labels then multiply as the search goes on.
const LOOSE_GROWTH: f64 = 8.0;
/// The first try is judged after a label for this many nodes of the survey, and no sooner than
/// after enough to show a trend.
const NODES_PER_FIRST_LABEL: u64 = 32;
const FIRST_LABELS: u64 = 1024;
/// What the hard course costs before its search begins: in labels, and in labels a surveyed node.
const SET_UP: f64 = 15_000.0;
const SET_UP_PER_NODE: f64 = 3.0;
/// An early forecast can be several times too high, and a hundred times on roads, where most labels
/// only run along chains. Within that doubt, the first try goes on until it has cost this share of
/// the set-up.
const DOUBT: f64 = 3.0;
const ROAD_DOUBT: f64 = 100.0;
const ROAD_DEGREE: f64 = 3.3;
const PATIENCE: f64 = 0.4;
/// A race costs a second survey, which is a few percent of a search this long: in labels, and in
/// labels a surveyed node.
const RACE_FROM: f64 = 200_000.0;
const RACE_FROM_PER_NODE: f64 = 60.0;
/// Each direction gets this fraction of the forecast, so that the race stays small beside it.
const RACE_FRACTION: f64 = 64.0;
/// What bypassing a node costs, in forecast labels.
const BYPASS_PRICE: f64 = 1.5;
/// What the first group of sums costs in labels an arc, and how much less each next one saves: in
/// an exact search of up to three objectives, and in any other.
const GROUP_PRICE: f64 = 0.25;
const GROUP_DECLINE: [f64; 2] = [8.0, 2.5];
/// With many objectives sifting begins above the first of these many labels a solution, and ends
/// below the second. The gap keeps it from going back and forth.
const WASTEFUL: u64 = 100;
const FRUGAL: u64 = 30;
/// What a corner costs over a search, in labels.
const CORNER_PRICE: f64 = 64.0;
/// Beyond this many corners, testing a label against them costs more than it saves.
pub const MAX_CORNERS: usize = 8192;
/// The labels for each corner between two reviews, which keeps those to an eighth of the time.
const LABELS_PER_REVIEW: u64 = 8;
/// One label in the root of those so far, over the first number, is sampled, and at least one in the
/// second. A table takes a sample cheaply, and a cover lives on them.
const TABLE_STRIDE: (f64, f64) = (16.0, 256.0);
const COVER_STRIDE: (f64, f64) = (4.0, 64.0);
const LIST_STRIDE: (f64, f64) = (4.0, 1024.0);
/// What a group of sums costs a search within a budget, in labels an arc. Its labels are dear.
const BUDGET_GROUP_PRICE: f64 = 0.05;
/// The power that makes a few free edges count against an objective as the leader.
const PRICED_POWER: i32 = 16;

/// For tests, whose graphs are too small to prove hard: choices that replace the rules'.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forced {
    pub race: bool,
    pub contract: bool,
    /// Whether a cover is taken to flood.
    pub flood: bool,
    pub groups: usize,
    pub corners: usize,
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
    pub fn new(survey: &Survey, done: u64, risen: u64) -> Self {
        let lead = survey.problem.order[0];
        let span = survey.extent(lead).min(survey.problem.max_costs[lead] - survey.ideal[lead]);
        let even = done as f64 * ((span + 1) as f64 / (risen + 1) as f64 - 1.0).max(0.5);
        // Where the ideal point is far from every path, labels multiply as the search goes on.
        let looseness =
            looseness((0..survey.ideal.len()).map(|i| (survey.extent(i), survey.ideal[i])));
        Self { done, left: even * (1.0 + LOOSE_GROWTH * looseness * looseness) }
    }
}

impl Rules {
    /// The labels of the first try before it is first judged: too few to matter beside the survey.
    pub fn first_budget(self, survey: &Survey) -> u64 {
        if self.0.is_some() {
            1
        } else {
            (survey.ball() as u64 / NODES_PER_FIRST_LABEL).max(FIRST_LABELS)
        }
    }

    /// Whether to give the first try up.
    pub fn is_hard(self, survey: &Survey, Forecast { done, left }: Forecast) -> bool {
        let price = SET_UP + survey.ball() as f64 * SET_UP_PER_NODE;
        let doubt = || if survey.degree() < ROAD_DEGREE { ROAD_DOUBT } else { DOUBT };
        self.0.is_some()
            || left > price && (done as f64 > PATIENCE * price || left > doubt() * price)
    }

    /// The labels that each direction gets in a race, if the search is long enough for a second
    /// survey not to matter. The better direction can halve the work.
    pub fn race(self, survey: &Survey, forecast: Forecast) -> Option<u64> {
        let long = forecast.left > RACE_FROM_PER_NODE * survey.ball() as f64 + RACE_FROM;
        self.0.map_or(
            long.then_some((forecast.left / RACE_FRACTION).min(30_000.0) as u64),
            |forced| forced.race.then_some(2),
        )
    }

    /// Contraction costs a label or two a node, and only removes nodes with few arcs.
    pub fn contracts(self, region: &Region, forecast: Forecast) -> bool {
        let nodes = region.nodes() as f64;
        let thin = (0..region.nodes() as u32).filter(|&node| region.arcs(node).len() <= 2).count()
            as f64
            / nodes;
        self.0.map_or(forecast.left * thin * thin >= BYPASS_PRICE * nodes, |forced| forced.contract)
    }

    /// Whether to add a group of sums to those that a search has. They cost about a label for every
    /// few arcs, and a later one saves less. `work` is the labels so far, or a forecast of them.
    pub fn adds_sums(self, sums: &Sums, work: f64, covering: bool) -> bool {
        let (region, groups) = (sums.region, sums.groups());
        let price = GROUP_PRICE
            * region.heads.len() as f64
            * sums.scans.sqrt()
            * GROUP_DECLINE[usize::from(covering || region.varied > 3)].powi(groups as i32);
        self.0.map_or(work >= price, |forced| groups < forced.groups)
    }

    /// Whether an exact search should begin to sift. With many objectives that pays only where most
    /// labels lead to no solution.
    pub fn sifts(self, region: &Region, expanded: u64, solutions: usize) -> bool {
        let wasteful = expanded > WASTEFUL * (solutions as u64 + 20);
        let pays =
            self.0.is_some() || region.lanes() <= 3 || wasteful || objectives_conflict(region);
        pays && region.lanes() <= SEEN && region.varied <= MAX_SIFTED
    }

    /// Whether it should stop: with so few labels a solution, nearly all lie on one.
    pub fn stops_sifting(self, region: &Region, expanded: u64, solutions: usize) -> bool {
        let few = expanded < FRUGAL * solutions as u64;
        few && self.0.is_none() && region.lanes() > 3 && !objectives_conflict(region)
    }

    /// The corners that `work` labels pay for.
    pub fn corners(self, work: f64) -> usize {
        self.0.map_or((work / CORNER_PRICE).clamp(64.0, MAX_CORNERS as f64) as usize, |forced| {
            forced.corners
        })
    }

    /// The labels between two reviews of the upper set, each of which costs about a label a corner.
    pub fn review_interval(self, expanded: u64, corners: usize) -> u64 {
        if self.0.is_some() { 0 } else { (expanded / 16).max(LABELS_PER_REVIEW * corners as u64) }
    }

    /// Neighbouring labels teach much the same, so as the search grows it looks at fewer of them.
    pub fn sample_stride(self, expanded: u64, covering: bool, tabled: bool) -> usize {
        let (fraction, most) = match (tabled, covering) {
            (true, _) => TABLE_STRIDE,
            (_, true) => COVER_STRIDE,
            _ => LIST_STRIDE,
        };
        if self.0.is_some() {
            1
        } else {
            ((expanded as f64).sqrt() / fraction).clamp(4.0, most) as usize
        }
    }

    /// The labels that a search within a budget expands before it pays for another group of sums.
    pub fn labels_per_group(self, region: &Region) -> u64 {
        if self.0.is_some() {
            1
        } else {
            (region.heads.len() as f64 * BUDGET_GROUP_PRICE) as u64 + 256
        }
    }
}

/// Whether the ideal point is far from every path, so that a front has paths that are good in any
/// subset of the objectives and bad in the rest.
pub fn objectives_conflict(region: &Region) -> bool {
    looseness(region.extent.iter().copied().zip(region.ideal.iter().copied())) > 0.65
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
pub fn leading_objective(survey: &Survey) -> usize {
    let priced = survey.priced_shares();
    let score = |i: usize| {
        let values = survey.extent(i) as f64;
        let spread = (values / (values + survey.ideal[i] as f64).max(1.0)).min(0.25);
        spread * values / (values + 128.0) * priced[i].powi(PRICED_POWER)
    };
    let best = (0..priced.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.filter(|&i| score(0) < score(i) / 4.0).unwrap_or(0)
}
