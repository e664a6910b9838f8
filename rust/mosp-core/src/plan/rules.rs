//! The rules by which `auto` chooses, from the numbers of a [`Tuning`]. Work is counted in labels,
//! never read off a clock, so a run repeats exactly.

use crate::bounds::{
    Aim, BackwardSearches, GuidedSums, Known, MAX_BOUNDED, SEEN, Sums, Uncovered, hidden_share,
};
use crate::model::{CostRange, Region, Tuning};

/// The spacings of a small cover whose search goes on and on.
const DENSER: [f64; 3] = [0.6, 0.42, 0.3];

/// How far the first try has got.
#[derive(Clone, Copy)]
pub struct Forecast {
    pub done: f64,
    /// The labels that the rest of it would take.
    pub left: f64,
}

impl Forecast {
    /// The search ends near the top of the leading objective's range, and rises fairly evenly.
    pub fn new(searches: &BackwardSearches, done: u64, risen: u64) -> Self {
        let (lead, done) = (searches.problem.order[0], done as f64);
        let span =
            searches.extent(lead).min(searches.problem.max_costs[lead] - searches.ideal[lead]);
        let even = done * ((span + 1) as f64 / (risen + 1) as f64 - 1.0).max(0.5);
        let growth = searches.problem.tuning.loose_growth * looseness(searches).powi(2);
        Self { done, left: even * (1.0 + growth) }
    }
}

impl Tuning {
    /// The labels of the first try before it is first judged: too few to matter beside the backward
    /// searches.
    pub(super) fn first_budget(&self, searches: &BackwardSearches, exact: bool) -> u64 {
        // The limit matters where few nodes have many edges.
        let ball = searches.ball() as f64 * searches.work_per_node();
        let most = if exact { f64::INFINITY } else { 4.0 * ball + 64.0 };
        (ball * self.first_per_node).max(self.first_labels).min(most).max(1.0) as u64
    }

    /// Whether to give the first try up.
    pub(super) fn is_hard(
        &self,
        searches: &BackwardSearches,
        Forecast { done, left }: Forecast,
        (exact, least): (bool, bool),
    ) -> bool {
        let multiple = match (exact, searches.ideal.len()) {
            (true, ..=2) => self.two_objective_set_up,
            (false, _) if self.is_dear_to_copy(searches, false) => self.guided_set_up,
            _ => 1.0,
        };
        let ball = searches.ball() as f64 * searches.work_per_node();
        let price = multiple * (self.set_up + ball * self.set_up_per_node);
        let doubt = || if self.is_road(searches) { self.road_doubt } else { self.doubt };
        let (share, limit) = match exact || least {
            true => (price, self.first_limit),
            false => (self.haste * price, self.cover_limit),
        };
        let is_beyond_doubt = || done > self.least_patience * share && left > doubt() * share;
        done > limit * price || left > price && (done > self.patience * share || is_beyond_doubt())
    }

    fn is_road(&self, searches: &BackwardSearches) -> bool {
        searches.degree() < self.road_degree
    }

    /// Whether a search of so many labels should begin at the other end, which can halve them.
    pub(super) fn turns(&self, searches: &BackwardSearches, work: f64, exact: bool) -> bool {
        // Where sums are guided, they leave less of the search than turning costs.
        let is_long = work > self.turns_from * searches.ball() as f64;
        let is_worthwhile = is_long && (exact || !self.is_large(searches));
        // With many objectives, or ones that conflict, the extreme paths say too little of the front.
        let can_tell = searches.ideal.len() <= MAX_BOUNDED && looseness(searches) <= self.conflict;
        is_worthwhile && can_tell && hidden_share(searches) >= self.hidden
    }

    /// Whether a search should add a group of sums. They cost about a label for every few arcs, and a
    /// later one saves less. An exact search pays from a forecast of its `work`, and any other gets
    /// the first free.
    pub(super) fn adds_sums(
        &self,
        sums: &Sums,
        aim: &Aim,
        (expanded, solutions): (u64, usize),
        work: f64,
    ) -> bool {
        let (region, count, done) = (sums.region, sums.groups() as f64, expanded as f64);
        let scanned = region.heads.len() as f64 * sums.scans.sqrt();
        let price = |per_arc: f64| scanned * per_arc + self.fixed_group_price;
        let pays = || match aim {
            Aim::Exact => {
                let is_wide = region.range.varied > 3;
                let decline = if is_wide { self.wide_group_decline } else { self.group_decline };
                work.max(self.ahead * done) >= self.group_price * scanned * decline.powf(count)
                    && (count > 0.0 || self.uses_sums(region, done, solutions))
            }
            Aim::Least { .. } => done >= price(self.budget_group_price) * count.powf(1.5),
            Aim::Cover { .. } => done >= price(self.cover_group_price) * count * count,
        };
        sums.can_grow() && count < self.most_groups && pays()
    }

    /// Whether an exact search should begin to use sums. With many objectives that pays only where most
    /// labels lead to no solution.
    fn uses_sums(&self, region: &Region, done: f64, solutions: usize) -> bool {
        let wasteful = done > self.wasteful * (solutions + 20) as f64;
        let pays = region.lanes() <= 3 || wasteful || self.objectives_conflict(&region.range);
        pays && region.lanes() <= SEEN && region.range.varied <= MAX_BOUNDED
    }

    /// Whether it should stop: with so few labels a solution, nearly all lie on one.
    pub(super) fn drops_sums(&self, region: &Region, expanded: u64, solutions: usize) -> bool {
        let few = (expanded as f64) < self.frugal * solutions as f64;
        few && region.lanes() > 3 && !self.objectives_conflict(&region.range)
    }

    /// Whether the ideal point is far from every path, so that a front has paths that are good in any
    /// subset of the objectives and bad in the rest.
    pub(super) fn objectives_conflict(&self, range: &CostRange) -> bool {
        least_missed(range.extent.iter().copied().zip(range.ideal.iter().copied())) > self.conflict
    }

    /// Whether an exact search keeps its upper bounds in a table. Where objectives conflict, the front is
    /// too curved for the one sum that a table holds each to.
    pub(super) fn uses_table(&self, range: &CostRange) -> bool {
        range.ideal.len() as f64 <= self.tabled && !self.objectives_conflict(range)
    }

    /// The upper bounds that `work` labels pay for.
    pub(super) fn upper_bounds(&self, work: f64) -> usize {
        (work / self.upper_bound_price).max(self.fewest_upper_bounds).min(self.most_upper_bounds)
            as usize
    }

    /// The labels between two reviews of the upper bounds, which cost about a label each.
    pub(super) fn round(&self, expanded: u64, upper_bounds: usize) -> u64 {
        let least = self.least_round.max(self.labels_per_review * upper_bounds as f64);
        (expanded as f64 / 16.0).max(least).min(self.most_round).max(1.0) as u64
    }

    /// Neighbouring labels teach much the same, so as the search grows it samples fewer of them.
    pub(super) fn stride(&self, known: &Known, expanded: u64) -> usize {
        let (samples, most) = match (&known.aim, &known.uncovered) {
            (Aim::Exact, Uncovered::All) => return 0,
            (Aim::Exact, Uncovered::Table(_)) => (self.table_samples, 256),
            (Aim::Exact, _) => (self.list_samples, 1024),
            _ => (self.cover_samples, 256),
        };
        (((expanded as f64).sqrt() / samples).max(self.least_stride) as usize).clamp(1, most)
    }

    /// Whether to search one more sum on the whole graph. That pays where a copy of it would be dear, or
    /// would not fit in the `room` that is left.
    pub(super) fn adds_guided_sum(
        &self,
        searches: &BackwardSearches,
        sums: &GuidedSums,
        (known, room): (&Known, usize),
    ) -> bool {
        let (least, ball) = (matches!(known.aim, Aim::Least { .. }), searches.ball() as f64);
        let fits = || ball * searches.degree() * self.region_bytes < room as f64;
        let is_dear = || sums.added() > 0 || self.is_dear_to_copy(searches, least) || !fits();
        let has_room = (sums.scanned as f64) < self.guided_balls * ball
            && (sums.added() as f64) < self.most_guided;
        let can_tell = known.range.varied <= MAX_BOUNDED && known.lanes() <= SEEN;
        known.aim != Aim::Exact && has_room && can_tell && is_dear()
    }

    /// Whether a copy of the region would cost more than some guided sums, which may also shrink it.
    fn is_dear_to_copy(&self, searches: &BackwardSearches, least: bool) -> bool {
        let (ball, nodes) = (searches.ball() as f64, searches.problem.graph.num_nodes() as f64);
        // Between the far ends of a graph, a wide front passes all of it, and each sum would too. On
        // roads the few sums of a least path pay even so.
        let is_exempt = least && self.is_road(searches);
        let fills_graph = !is_exempt && ball > 0.8 * nodes && looseness(searches) > self.wide_front;
        ball * searches.degree() > if least { self.least_guided_from } else { self.guided_from }
            && !(fills_graph && nodes < self.copied_whole)
    }

    /// Whether the graph is so large that an extreme path which wanders would make a query dear.
    pub(super) fn is_large(&self, searches: &BackwardSearches) -> bool {
        searches.problem.graph.num_nodes() as f64 > self.large
    }

    /// The labels after which the search for a least path turns to windows.
    pub(super) fn labels_in_order(&self, region: &Region) -> u64 {
        (region.heads.len() as f64 * self.in_order_per_arc + self.in_order) as u64
    }

    /// The spacing that a small cover comes down to after so many labels, if its search cannot begin again.
    pub(super) fn denser_spacing(&self, expanded: u64) -> Option<f64> {
        let doublings = ((expanded as f64 / self.denser_from) as u64).checked_ilog2()?;
        Some(DENSER[(doublings as usize).min(DENSER.len() - 1)])
    }

    pub(super) fn uses_windows(&self, region: &Region, known: &Known) -> bool {
        let degree = region.heads.len() as f64 / region.nodes() as f64;
        match known.aim {
            Aim::Exact => degree <= self.window_degree,
            _ => degree <= self.merging_window_degree && known.is_tracked(),
        }
    }

    /// The paths to explore from, in a search of `work` labels.
    pub(super) fn explored(&self, work: f64) -> usize {
        (work / self.labels_per_explored).max(self.fewest_explored).min(self.most_explored) as usize
    }
}

fn looseness(searches: &BackwardSearches) -> f64 {
    least_missed((0..searches.ideal.len()).map(|i| (searches.extent(i), searches.ideal[i])))
}

/// The least share of an extreme path's cost that the ideal point misses, given each objective's
/// extent and ideal point.
fn least_missed(objectives: impl Iterator<Item = (u64, u64)>) -> f64 {
    objectives
        .map(|(extent, least)| extent as f64 / (extent as f64 + least as f64).max(1.0))
        .fold(1.0, f64::min)
}

/// The objective that varies most over the front, if the first is much worse. One with few distinct
/// values leaves ties, and truncating it away hardly shrinks the closed sets. One that many edges
/// cost nothing in leaves the nodes of a window without an order.
pub fn leading_objective(searches: &BackwardSearches) -> usize {
    let (priced, power) = (searches.priced_shares(), searches.problem.tuning.priced_power as i32);
    let score = |i: usize| {
        let values = searches.extent(i) as f64;
        let spread = (values / (values + searches.ideal[i] as f64).max(1.0)).min(0.25);
        spread * values / (values + 128.0) * priced[i].powi(power)
    };
    let best = (0..priced.len()).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    best.filter(|&i| score(0) < score(i) / 4.0).unwrap_or(0)
}
