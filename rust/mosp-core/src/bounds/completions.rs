//! Finds paths in a region without a search: a label, or a place on a known path, is completed by
//! the shortest way on under one of the weighted sums.

use std::array::from_fn;
use std::ops::Range;

use foldhash::HashMap;

use super::aim::Aim;
use super::known::Known;
use super::quantised::{FAR, FIRST_GROUPS, GROUP_SIZE, Quantised, SEEN};
use super::routes::{Route, Routes, complete, stops_along};
use super::sum_bounds::SumBounds;
use super::sums::Sums;
use super::uncovered::Uncovered;
use super::weightings::{Weighting, evenly, for_an_upper_bound, for_upper_bounds};
use crate::model::{Front, Isa, NONE, Paths, Region, Step, Stop, bytes, dominates, thin};
use crate::runtime::Monitor;

/// The step at the origin.
const ROOT: u32 = 0;

/// The steps of a running search, each with an arc of the region as its hop.
pub type Steps<'a> = &'a dyn Fn(u32) -> Step;

pub struct Completions<'a> {
    pub sum_bounds: SumBounds<'a>,
    /// Of the routes that are kept. It outlives the searches that they came from.
    tree: Paths,
    /// By step of the running search, its copy in `tree`.
    copies: HashMap<u32, u32>,
    /// By known path, its route if it was found here.
    routes: Vec<Option<Route>>,
    offers: Routes,
    /// The group of sums that completes the next sample.
    turn: u32,
    cost: Vec<u64>,
}

impl<'a> Completions<'a> {
    pub fn new(region: &'a Region, isa: Isa) -> Self {
        let (sum_bounds, (copies, routes, offers, turn)) =
            (SumBounds::new(Sums::new(region, isa)), Default::default());
        Self {
            sum_bounds,
            tree: Paths::rooted(),
            copies,
            routes,
            offers,
            turn,
            cost: vec![0; region.lanes()],
        }
    }

    /// Adds a group of sums where the upper bounds need it most, or first for `all_subsets` of the
    /// lanes. The sum bounds are then out of date.
    pub fn grow(
        &mut self,
        known: &mut Known,
        all_subsets: bool,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let sums = &mut self.sum_bounds.sums;
        if !sums.can_grow() {
            return Ok(());
        }
        let (range, origin, scale) = (&sums.region.range, sums.region.origin, sums.scale);
        let in_extents = |upper_bound: &Quantised| -> Weighting {
            let seen = |i: usize| i < range.varied.min(SEEN) && upper_bound[i] != FAR;
            let extent = |i: usize| range.extent[i] as f32 * scale.factor(i);
            from_fn(|i| if seen(i) { f32::from(upper_bound[i]) / extent(i) } else { f32::INFINITY })
        };
        let weighed_by = known.tuning.weighed_by.max(1.0) as usize;
        let upper_bounds = known.uncovered.upper_bounds();
        let upper_bounds: Vec<Weighting> = upper_bounds
            .iter()
            .step_by(upper_bounds.len() / weighed_by + 1)
            .map(in_extents)
            .collect();
        let mut best = known.best();
        thin(&mut best, weighed_by);
        let mut points: Vec<Weighting> =
            best.iter().map(|&it| sums.in_extents(known.cost(it))).collect();
        let varied = range.varied.min(SEEN);
        let subsets = if all_subsets { (1 << varied) - varied - 1 } else { 1 };
        let guided = known.optima.len() > known.lanes();
        // An exact search has too many upper bounds for later tiers.
        let mut is_spent = known.aim == Aim::Exact || upper_bounds.is_empty();
        let weightings = if let (Aim::Least { .. }, Some(upper_bound)) =
            (&known.aim, upper_bounds.first())
        {
            // The paths that break a bound tell as much of the weights as those that keep it.
            for sum in 0..sums.len() {
                let cost = sums.completion(origin, sum).map(<[u64]>::to_vec);
                points.extend(cost.map(|cost| sums.in_extents(&cost)));
            }
            points.extend(known.optima.iter().map(|cost| sums.in_extents(cost)));
            let mut upper_bound = upper_bound.map(|it| if it <= 2.0 { it } else { f32::INFINITY });
            upper_bound[0] = upper_bound[0].min(1.0);
            for_an_upper_bound(&upper_bound, &points, sums.groups())
        } else if (sums.len() as usize) < subsets.max(1) && !guided
            || points.is_empty()
            || upper_bounds.is_empty()
        {
            evenly(range.varied, sums.groups())
        } else {
            let (weightings, promising) =
                for_upper_bounds(&upper_bounds, &points, &sums.weightings);
            // What is left lies in hollows.
            is_spent |= promising < known.tuning.promising as usize;
            weightings
        };
        sums.given_up |= is_spent && sums.groups() + 1 >= FIRST_GROUPS;
        self.sum_bounds.open();
        self.sum_bounds.sums.add(&weightings, monitor)
    }

    /// Offers each sum's own path. Then for some `generations` it takes up to so many `paths`, and
    /// offers those that leave one of them under another sum.
    pub fn explore(
        &mut self,
        known: &mut Known,
        (generations, paths): (usize, usize),
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (region, all) = (self.sum_bounds.sums.region, 0..self.sum_bounds.sums.len());
        // Offers from a search that are still waiting have steps of another tree.
        self.offers = Routes::default();
        self.offer(known, (region.origin, &vec![0; region.lanes()], ROOT), all.clone(), true);
        self.take_offers(known, None, monitor)?;
        // A few paths are too few to start from, and do not change.
        let is_few = matches!(known.aim, Aim::Cover { few: Some(_), .. });
        let (mut explored, places) = (Vec::<u32>::new(), known.tuning.stops as usize);
        for generation in 0..generations {
            let mut from = if is_few { known.best() } else { known.chosen.clone() };
            from.retain(|it| self.route(*it).is_some() && !explored.contains(it));
            thin(&mut from, paths);
            explored.extend(&from);
            let with_cost = |it: u32| Some((self.route(it)?, known.cost(it).to_vec()));
            let mut from: Vec<_> = from.into_iter().filter_map(with_cost).collect();
            if generation == 0 && known.aim != Aim::Exact {
                for sum in all.clone().rev().take(GROUP_SIZE) {
                    let cost = self.sum_bounds.sums.completion(region.origin, sum);
                    from.extend(cost.map(|cost| (Route { step: ROOT, sum }, cost.to_vec())));
                }
            }
            for (route, cost) in from {
                let stops =
                    stops_along((route, &cost), places, &mut self.tree, &mut self.sum_bounds.sums);
                for (step, node, f) in stops {
                    self.offer(known, (node, &f, step), all.clone(), true);
                    monitor.poll(64, || self.bytes())?;
                }
            }
            self.take_offers(known, None, monitor)?;
        }
        Ok(())
    }

    /// Offers a label of a search, which is its node, its f and its step, under one group of sums.
    pub fn sample(&mut self, known: &mut Known, label: (u32, &[u64], u32)) {
        self.turn = (self.turn + GROUP_SIZE as u32) % self.sum_bounds.sums.len().max(1);
        let sums = self.turn..self.sum_bounds.sums.len().min(self.turn + GROUP_SIZE as u32);
        self.offer(known, label, sums, false);
    }

    fn offer(
        &mut self,
        known: &mut Known,
        (node, f, step): (u32, &[u64], u32),
        sums: Range<u32>,
        exploring: bool,
    ) {
        let (cost, arrived) = (&mut self.cost, node == self.sum_bounds.sums.region.target);
        for sum in if arrived { 0..1 } else { sums } {
            if arrived {
                cost.copy_from_slice(f);
            } else if !complete(&mut self.sum_bounds.sums, (node, f), sum, cost) {
                continue;
            }
            if let Uncovered::Table(heights) = &mut known.uncovered {
                cost[0] += 1;
                heights.insert(&known.scale.up(cost));
                cost[0] -= 1;
                if !exploring {
                    continue;
                }
            }
            let last = self.offers.costs.rchunks(f.len()).next();
            if !last.is_some_and(|last| dominates(last, cost)) && known.is_new(cost) {
                self.offers.add(Route { step, sum }, cost);
            }
        }
    }

    /// The steps of the offers are those of `search`, or else of the tree that is kept here.
    pub fn take_offers(
        &mut self,
        known: &mut Known,
        search: Option<Steps>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let offers = std::mem::take(&mut self.offers);
        if search.is_some() && known.aim == Aim::Exact {
            return known.take_costs(&offers.costs, monitor);
        }
        let mut leaf = |offer: usize, known: &mut Known| {
            self.record(known, offers.routes[offer], search);
            NONE
        };
        known.take(&offers.costs, &mut leaf, monitor)
    }

    /// Keeps a path that `search` has taken to the target.
    pub fn keep(&mut self, known: &mut Known, (cost, step): (&[u64], u32), search: Steps) -> u32 {
        self.record(known, Route { step, sum: 0 }, Some(search));
        known.keep(cost, NONE)
    }

    /// Takes note of the route of the next path that is to be `known`.
    fn record(&mut self, known: &Known, mut route: Route, search: Option<Steps>) {
        route.step = search.map_or(route.step, |steps| self.copy(route.step, steps));
        self.routes.resize(known.len(), None);
        self.routes.push(Some(route));
    }

    /// Copies the path of a search to `tree`, as far back as it is new.
    fn copy(&mut self, mut step: u32, search: Steps) -> u32 {
        let mut new = Vec::new();
        while !self.copies.contains_key(&step) && search(step).parent != NONE {
            new.push(step);
            step = search(step).parent;
        }
        let known = self.copies.get(&step).copied().unwrap_or(ROOT);
        new.into_iter().rfold(known, |parent, step| {
            let copy = self.tree.step(parent, search(step).hop);
            self.copies.insert(step, copy);
            copy
        })
    }

    fn route(&self, path: u32) -> Option<Route> {
        self.routes.get(path as usize).copied().flatten()
    }

    /// The steps of the next offers are those of another search.
    pub fn forget_search(&mut self) {
        self.copies.clear();
        self.offers = Routes::default();
    }

    /// Gives those of `paths` that were found here their steps in the graph. The others are lost.
    pub fn hand_over(&mut self, known: &mut Known, mut paths: Vec<u32>) {
        paths.sort_unstable();
        paths.dedup();
        paths.retain(|&it| known.leaves[it as usize] == NONE);
        let routes: Vec<Route> = paths.iter().filter_map(|&it| self.route(it)).collect();
        let (mut tree, sums) = (self.tree.clone(), &mut self.sum_bounds.sums);
        let leaves = routes.into_iter().map(|route| route.follow(&mut tree, sums)).collect();
        let front = sums.region.unpack(Front { leaves, paths: tree, ..Front::default() }, true);
        let first = known.paths.append(&front.paths);
        for (path, leaf) in paths.into_iter().zip(front.leaves) {
            known.leaves[path as usize] = first + leaf;
        }
        known.lost = known.len();
    }

    pub fn bytes(&self) -> usize {
        let tree = self.tree.bytes() + 9 * self.copies.capacity();
        self.sum_bounds.bytes() + tree + bytes(&self.routes) + self.offers.bytes()
    }
}
