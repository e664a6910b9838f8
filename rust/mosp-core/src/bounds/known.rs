//! The paths that are known, and so what is still to be looked for.
//!
//! Each chosen path has a *dominated region*: the costs that it makes needless. A question differs
//! from another only in how large that is. All other costs lie below a set of *local upper bounds*.

use std::time::Duration;

use super::aim::{Aim, Selection};
use super::backward_searches::BackwardSearches;
use super::quantised::Scale;
use super::uncovered::Uncovered;
use super::vicinity::Vicinity;
use crate::model::{
    CostRange, Coverer, Direction, Front, Isa, NONE, Paths, Problem, Shade, Stop, Tolerance,
    Tuning, bytes, dominates, eps_of, keep_nondominated, push,
};
use crate::runtime::Monitor;

/// How near a path must be to a kept one not to be kept, as a share of eps: for a small cover, and for
/// one from which a few are to be selected.
const KEPT: [f64; 2] = [0.2, 0.05];
/// How far a chosen path stands for others, as a share of eps: at first in a small cover, and in
/// any other.
const SPACING: [f64; 2] = [0.85, 0.3];
/// A path that must be covered gets the best of so many of the newest.
const RECENT: usize = 512;
/// About what it takes to put one edge of a path in the result.
const WIND_UP: Duration = Duration::from_nanos(25);

/// Costs are by lane, and in excess of the ideal point.
pub struct Known {
    pub tuning: Tuning,
    pub range: CostRange,
    pub scale: Scale,
    isa: Isa,
    /// Whether an exact search keeps a table.
    pub is_tabled: bool,
    /// In the sums of the first lane.
    noise: Tolerance,
    /// Of every path that is kept, for whichever aim.
    costs: Vec<u64>,
    /// Their last steps in `paths`, or `NONE` while a path is known only in a region.
    pub leaves: Vec<u32>,
    pub paths: Paths,
    /// The paths before this one that have no last step are lost, as their region is gone.
    pub lost: usize,
    /// The cost of a shortest path under each sum so far, which may break `max_costs`.
    pub optima: Vec<Vec<u64>>,
    pub aim: Aim,
    /// Of the chosen paths, within eps.
    covered: Vicinity,
    pub chosen: Vec<u32>,
    /// The least cost in the dominated region of each.
    pub floors: Vec<u64>,
    pub uncovered: Uncovered,
    /// Of the paths that are kept, and in a cover of those that are chosen.
    near_kept: Vicinity,
    near_chosen: Option<Vicinity>,
    slack: f64,
    /// The upper bounds compared since `adjust_slack`.
    spent: usize,
    /// How far a search has risen in the first lane. A least path that it has not found is above that.
    pub risen: u64,
    /// How far a path of a small cover stands for others, as a share of eps.
    pub spacing: f64,
    /// About the edges of a path.
    hops: u32,
}

impl Known {
    /// It begins with the extreme paths of `searches`.
    pub fn new(searches: &BackwardSearches) -> Self {
        let Problem { graph, direction, origin, isa, ref order, .. } = searches.problem;
        let (range, exact) = (searches.range(), vec![0.0; order.len()]);
        let (costs, leaves, chosen, floors, near_chosen, slack, spent, risen) = Default::default();
        let mut known = Self {
            tuning: searches.problem.tuning.clone(),
            scale: Scale::new(&range.extent),
            range,
            isa,
            is_tabled: false,
            noise: graph.tolerance(order[0]),
            costs,
            leaves,
            lost: 0,
            paths: Paths { backward: direction == Direction::Backward, ..Paths::default() },
            optima: searches.extremes.iter().map(|excess| searches.in_lanes(excess)).collect(),
            aim: Aim::Exact,
            covered: Vicinity::new(exact.clone(), isa),
            chosen,
            floors,
            uncovered: Uncovered::All,
            near_kept: Vicinity::new(exact, isa),
            near_chosen,
            slack,
            spent,
            risen,
            spacing: SPACING[0],
            hops: searches.paths.iter().map(Vec::len).max().unwrap_or(0) as u32,
        };
        for (excess, links) in known.optima.clone().iter().zip(&searches.paths) {
            if dominates(excess, &known.range.max_costs) {
                let leaf = known.paths.add(origin, links);
                known.keep(excess, leaf);
            }
        }
        known
    }

    /// Keeps the paths of a search. `order` has the objective in each lane.
    pub fn keep_front(&mut self, front: &Front, order: &[usize]) {
        let first = self.paths.append(&front.paths);
        for (solution, leaf) in front.leaves.iter().enumerate() {
            let lanes = order.iter().zip(&self.range.ideal);
            let excess: Vec<u64> =
                lanes.map(|(&i, least)| front.cost(solution)[i] - least).collect();
            self.keep(&excess, first + leaf);
        }
    }

    pub fn into_front(self, paths: &[u32], order: &[usize]) -> Front {
        let mut costs = vec![0; paths.len() * order.len()];
        for (row, &path) in costs.chunks_exact_mut(order.len()).zip(paths) {
            order.iter().zip(self.whole_cost(path)).for_each(|(&i, cost)| row[i] = cost);
        }
        let leaves = paths.iter().map(|&path| self.leaves[path as usize]).collect();
        Front { objectives: order.len(), costs, leaves, paths: self.paths, ..Front::default() }
    }

    pub fn is_tracked(&self) -> bool {
        !matches!(self.uncovered, Uncovered::All)
    }

    pub fn len(&self) -> usize {
        self.leaves.len()
    }

    pub fn lanes(&self) -> usize {
        self.range.ideal.len()
    }

    pub fn cost(&self, path: u32) -> &[u64] {
        &self.costs[path as usize * self.lanes()..][..self.lanes()]
    }

    /// With the ideal point.
    pub fn whole_cost(&self, path: u32) -> impl Iterator<Item = u64> {
        self.cost(path).iter().zip(&self.range.ideal).map(|(a, b)| a.saturating_add(*b))
    }

    /// The whole costs of `paths`, one after another.
    pub fn rows(&self, paths: &[u32]) -> Vec<f64> {
        paths.iter().flat_map(|&it| self.whole_cost(it)).map(|it| it as f64).collect()
    }

    /// The factor within which `paths` cover the dominated regions.
    pub fn factor_of(&self, paths: &[u32]) -> f64 {
        let ideal = self.range.ideal.iter().cycle();
        let floors: Vec<f64> = self.floors.iter().zip(ideal).map(|(a, b)| (a + b) as f64).collect();
        (1.0 + eps_of(&self.rows(paths), &floors, self.lanes())) * (1.0 + 1e-12)
    }

    /// The eps within which `paths` cover the known ones.
    pub fn spread(&self, paths: &[u32]) -> f64 {
        eps_of(&self.rows(paths), &self.rows(&self.all().collect::<Vec<_>>()), self.lanes())
    }

    fn all(&self) -> impl DoubleEndedIterator<Item = u32> {
        (0..self.len()).filter(|&it| it >= self.lost || self.leaves[it] != NONE).map(|it| it as u32)
    }

    /// The paths that no other dominates, in lexicographic order.
    pub fn best(&self) -> Vec<u32> {
        let mut best = self.all().collect();
        keep_nondominated(&mut best, |path| self.cost(path));
        best
    }

    /// Keeps a path, which has no part in the present aim until it is chosen.
    pub fn keep(&mut self, cost: &[u64], leaf: u32) -> u32 {
        self.costs.extend_from_slice(cost);
        push(&mut self.leaves, leaf)
    }

    /// Chooses afresh among the paths that are kept. There may be about so many `upper_bounds`.
    pub fn aim(
        &mut self,
        aim: Aim,
        upper_bounds: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (range, lanes) = (&self.range, self.lanes());
        let (eps, small) = match &aim {
            Aim::Cover { eps, small, .. } => (eps.clone(), *small),
            Aim::Least { eps } => (vec![*eps; lanes], false),
            Aim::Exact => (vec![0.0; lanes], false),
        };
        let vicinity =
            |share: f64| Vicinity::new(eps.iter().map(|eps| eps * share).collect(), self.isa);
        let is_cover = matches!(aim, Aim::Cover { .. });
        self.near_kept = vicinity(if is_cover { KEPT[usize::from(!small)] } else { 0.0 });
        self.near_chosen =
            is_cover.then(|| vicinity(if small { self.spacing } else { SPACING[1] }));
        let mut reach = range.extent.clone();
        for cost in self.costs.chunks_exact(lanes) {
            reach.iter_mut().zip(cost).for_each(|(reach, &cost)| *reach = cost.max(*reach));
        }
        self.uncovered = match aim {
            Aim::Exact => Uncovered::new(range, upper_bounds, self.is_tabled.then_some(&reach)),
            Aim::Cover { .. } => Uncovered::new(range, upper_bounds, None),
            Aim::Least { .. } => Uncovered::one_upper_bound(range),
        };
        // Points this far apart fill a front with about that many upper bounds.
        let per_path = self.tuning.upper_bounds_per_path.powi(range.varied as i32 - 2);
        let apart = (upper_bounds as f64 / per_path).powf(-1.0 / (range.varied.max(2) - 1) as f64);
        self.slack = match (&aim, &self.uncovered) {
            (_, Uncovered::Table(_)) => self.tuning.table_slack,
            (Aim::Exact, _) => (apart * self.tuning.first_slack).min(0.25),
            _ => 0.0,
        };
        (self.aim, self.covered) = (aim, Vicinity::new(eps, self.isa));
        (self.chosen, self.floors) = Default::default();
        if let Aim::Cover { few: Some(Selection { paths, eps }), .. } = self.aim.clone() {
            let shade = Shade::new(vec![eps; lanes]);
            for path in paths {
                let cost: Vec<u64> = self.range.shaded(&shade, self.cost(path)).collect();
                self.near_chosen.iter_mut().for_each(|near| near.add(&cost, &self.range, 0.0));
                self.choose_as(path, &cost, monitor)?;
            }
        }
        let mut spaced = Vec::new();
        let best = self.best();
        let rows: Vec<u64> = best.iter().flat_map(|&it| self.cost(it)).copied().collect();
        for path in self.by_size(&rows).into_iter().map(|place| best[place as usize]) {
            let cost = self.cost(path).to_vec();
            if !self.near_kept.has(&cost) {
                self.near_kept.add(&cost, &self.range, self.slack);
                spaced.push(path);
            }
            monitor.poll(4, || self.bytes())?;
        }
        self.choose_among(if is_cover { best } else { spaced }, monitor)
    }

    /// Adds paths to a small cover until it has that `spacing` where upper bounds are left. None is
    /// taken away, so what has been proven still holds.
    pub fn fill_in(&mut self, spacing: f64, monitor: &mut Monitor) -> Result<(), Stop> {
        let Aim::Cover { eps, small: true, .. } = &self.aim else { return Ok(()) };
        if spacing >= self.spacing {
            return Ok(());
        }
        let mut near = Vicinity::new(eps.iter().map(|eps| eps * spacing).collect(), self.isa);
        self.chosen.iter().for_each(|&path| near.add(self.cost(path), &self.range, 0.0));
        (self.spacing, self.near_chosen) = (spacing, Some(near));
        self.choose_among(self.best(), monitor)
    }

    /// Whether a path of this cost is worth offering.
    pub fn is_new(&mut self, cost: &[u64]) -> bool {
        dominates(cost, &self.range.max_costs)
            && match self.aim {
                Aim::Least { .. } => self.chosen.last().is_none_or(|&best| cost < self.cost(best)),
                _ => !self.near_kept.has(cost),
            }
    }

    /// Keeps those of the paths with these `costs` that are new, and chooses among them. `leaf`
    /// gives the last step of the one in that place.
    pub fn take(
        &mut self,
        costs: &[u64],
        leaf: &mut dyn FnMut(usize, &mut Self) -> u32,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let first = self.len() as u32;
        for offer in self.by_size(costs) {
            let cost = &costs[offer as usize * self.lanes()..][..self.lanes()];
            if self.is_new(cost) {
                self.near_kept.add(cost, &self.range, self.slack);
                let leaf = leaf(offer as usize, self);
                let path = self.keep(cost, leaf);
                if self.near_chosen.is_none() {
                    self.choose(path, monitor)?;
                }
            }
            monitor.poll(4, || self.bytes())?;
        }
        match self.near_chosen {
            Some(_) => self.choose_among((first..self.len() as u32).collect(), monitor),
            None => Ok(()),
        }
    }

    /// The same for paths that only rule costs out, and are not kept.
    pub fn take_costs(&mut self, costs: &[u64], monitor: &mut Monitor) -> Result<(), Stop> {
        for offer in self.by_size(costs) {
            let cost = &costs[offer as usize * self.lanes()..][..self.lanes()];
            if self.is_new(cost) {
                self.near_kept.add(cost, &self.range, self.slack);
                self.rule_out(&self.floor(cost), monitor)?;
            }
            monitor.poll(0, || self.bytes())?;
        }
        Ok(())
    }

    pub fn covers(&mut self, cost: &[u64]) -> bool {
        self.covered.has(cost)
    }

    /// Chooses a path that covers `needed`, as `path` does.
    pub fn require(
        &mut self,
        needed: &[u64],
        path: u32,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        // The search goes on in the first lane, so the path that is last in that will serve it best.
        let covers = |&it: &u32| {
            self.range.shaded(&self.covered.shade, self.cost(it)).zip(needed).all(|(a, b)| a <= *b)
        };
        let recent = self.all().rev().take(RECENT);
        let pick = recent.filter(covers).max_by_key(|&it| self.cost(it)[0]).unwrap_or(path);
        let cost = self.cost(pick).to_vec();
        self.near_chosen.iter_mut().for_each(|near| near.add(&cost, &self.range, 0.0));
        monitor.spend(64);
        self.choose(pick, monitor)
    }

    /// The places of `costs`, with those first that are likely to dominate others.
    fn by_size(&self, costs: &[u64]) -> Vec<u32> {
        let share = |(&cost, &extent): (&u64, &u64)| cost as f32 / extent as f32;
        let size = |cost: &[u64]| match self.aim {
            Aim::Least { .. } => cost[0] as f32,
            _ => cost.iter().zip(&self.range.extent).map(share).sum::<f32>(),
        };
        let mut order: Vec<_> =
            costs.chunks_exact(self.lanes()).map(|it| size(it).to_bits()).zip(0..).collect();
        order.sort_unstable();
        order.into_iter().map(|(_, place)| place).collect()
    }

    /// Chooses all of `paths`, or for a cover few that the others are near.
    fn choose_among(&mut self, mut paths: Vec<u32>, monitor: &mut Monitor) -> Result<(), Stop> {
        if let Aim::Least { .. } = self.aim {
            paths = paths.into_iter().min_by_key(|&path| self.cost(path)).into_iter().collect();
        } else if let Some(mut near) = self.near_chosen.take() {
            let helps =
                |cost: &[u64]| self.uncovered.may_shrink_by(&self.scale.up(&self.floor(cost)));
            paths.retain(|&path| !near.has(self.cost(path)) && helps(self.cost(path)));
            let rows: Vec<u64> = paths.iter().flat_map(|&it| self.cost(it)).copied().collect();
            let floors = paths.iter().flat_map(|&it| self.range.shaded(&near.shade, self.cost(it)));
            let picks = Coverer::new((&rows, &floors.collect::<Vec<_>>()), self.lanes())
                .cover(0, &mut |work| monitor.poll(work, || 0).is_ok());
            paths = picks.into_iter().map(|pick| paths[pick as usize]).collect();
            paths.iter().for_each(|&path| near.add(self.cost(path), &self.range, 0.0));
            self.near_chosen = Some(near);
        }
        paths.into_iter().try_for_each(|path| self.choose(path, monitor))
    }

    fn choose(&mut self, path: u32, monitor: &mut Monitor) -> Result<(), Stop> {
        let cost = self.cost(path).to_vec();
        self.choose_as(path, &cost, monitor)
    }

    /// Chooses `path`, to cover all that one of this `cost` would.
    fn choose_as(&mut self, path: u32, cost: &[u64], monitor: &mut Monitor) -> Result<(), Stop> {
        let floor = self.floor(cost);
        self.chosen.push(path);
        self.floors.extend(&floor);
        if self.aim != Aim::Exact {
            monitor.reserve(WIND_UP * self.hops.saturating_mul(self.len() as u32));
        }
        self.covered.add(cost, &self.range, 0.0);
        self.rule_out(&floor, monitor)
    }

    /// The least cost in the dominated region of a path.
    fn floor(&self, cost: &[u64]) -> Vec<u64> {
        let mut floor: Vec<u64> = self.range.shaded(&self.covered.shade, cost).collect();
        if let Aim::Least { eps } = self.aim {
            floor[1..].fill(0);
            floor[0] +=
                if eps == 0.0 { self.noise.at(cost[0] + self.range.ideal[0]) + 1 } else { 0 };
        }
        floor[0] += u64::from(self.aim == Aim::Exact);
        floor
    }

    fn rule_out(&mut self, floor: &[u64], monitor: &mut Monitor) -> Result<(), Stop> {
        let work = self.uncovered.cover(&self.scale.up(floor));
        self.spent += work;
        monitor.poll(work / 64, || self.bytes())
    }

    /// A search has expanded `labels` since the last time. If it is exact, they pay for taking in paths.
    pub fn adjust_slack(&mut self, upper_bounds: usize, labels: u64) {
        let Tuning { slack_credit, slack_shrink, .. } = self.tuning;
        let spent = std::mem::take(&mut self.spent) as f64;
        let affordable = spent <= slack_credit * labels as f64 || labels == 0;
        if let (Aim::Exact, Uncovered::List { upper_bounds: list, allowed }) =
            (&self.aim, &mut self.uncovered)
        {
            *allowed = upper_bounds.max(*allowed);
            let factor = if affordable && list.all.len() < *allowed { slack_shrink } else { 1.5 };
            self.slack = (self.slack * factor).min(0.25);
        }
    }

    pub fn bytes(&self) -> usize {
        let paths = bytes(&self.costs) + bytes(&self.leaves) + self.paths.bytes();
        paths + self.near_kept.bytes() + 2 * bytes(&self.floors) + 16 * self.uncovered.size()
    }
}
