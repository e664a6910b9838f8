//! What is known of a front, and so what a search must still look for.
//!
//! Each known path casts a *shadow*: the costs that it dominates, or with eps those that it covers.
//! The sieve keeps a label only if one of its paths could end outside every shadow.

use std::array::from_fn;

use super::known::{Route, Routes, Tree, complete, stops_along};
use super::mixes::{Mix, evenly, for_corners};
use super::sieve::Sieve;
use super::sums::Sums;
use super::ticks::{FAR, SEEN, Ticks};
use super::uncovered::Uncovered;
use crate::model::{
    Coverer, Found, Isa, MAX_OBJECTIVES, NONE, Region, Shade, Step, Stop, dominates, thin,
};
use crate::runtime::Monitor;
use crate::sets::{Call, Family, VectorSet};

/// New sums are chosen by about this many of the known paths, and of the corners.
const MIXED_FROM: usize = 400;
/// By how much each objective beyond two multiplies the corners that a path adds.
const CORNERS_PER_POINT: f64 = 3.0;
/// A path this share of the even spacing from a kept one is not worth its corners.
const FIRST_SLACK: f64 = 0.02;
/// The slack beside a table, where routes need only be far enough apart to explore from.
const TABLE_SLACK: f64 = 0.01;
/// The corner tests that a label pays for, and how the slack shrinks while they are paid for.
const CREDIT: u64 = 32;
const SHRINK: f64 = 0.85;

type Wide = [u64; MAX_OBJECTIVES];

/// What a search is for. `eps` is by lane.
#[derive(Clone)]
pub enum Aim {
    /// Every Pareto-optimal cost, which the search must find itself.
    Exact,
    /// A cover within `eps`, of paths that are `spacing` times that apart.
    Cover { eps: Vec<f64>, spacing: f64, few: bool },
}

pub struct UpperSet<'a> {
    pub sieve: Sieve<'a>,
    isa: Isa,
    tree: Tree,
    /// Every route whose path is kept, for whichever aim.
    kept: Routes,
    /// Those that cast a shadow now.
    chosen: Vec<u32>,
    aim: Aim,
    /// A path is not worth taking in if it is within a `near` shadow, less `slack`, of a chosen one.
    shade: Shade,
    near: Shade,
    slack: f64,
    near_shadows: (VectorSet, Family<u64>),
    uncovered: Uncovered,
    offers: Routes,
    /// The shadows that the search has not been told of.
    pub new_shadows: Vec<u64>,
    /// The corners compared since the sieve was last brought up to date.
    spent: usize,
    exploring: bool,
    wide: Wide,
}

impl<'a> UpperSet<'a> {
    pub fn new(sums: Sums<'a>, isa: Isa) -> Self {
        let lanes = sums.region.lanes();
        Self {
            sieve: Sieve::new(sums),
            isa,
            tree: Tree::new(),
            kept: Routes::default(),
            chosen: Vec::new(),
            aim: Aim::Exact,
            shade: Shade::new(vec![0.0; lanes]),
            near: Shade::new(vec![0.0; lanes]),
            slack: 0.0,
            near_shadows: (VectorSet::default(), Family::full(isa, lanes)),
            uncovered: Uncovered::All,
            offers: Routes::default(),
            new_shadows: Vec::new(),
            spent: 0,
            exploring: false,
            wide: Wide::default(),
        }
    }

    fn region(&self) -> &'a Region {
        self.sieve.sums.region
    }

    /// Starts again for a new search, from the routes that are kept. It may have `corners`.
    pub fn aim(&mut self, aim: Aim, corners: usize, monitor: &mut Monitor) -> Result<(), Stop> {
        let region = self.region();
        let lanes = region.lanes();
        let (eps, spacing) = match &aim {
            Aim::Exact => (&vec![0.0; lanes], 0.0),
            Aim::Cover { eps, spacing, .. } => (eps, *spacing),
        };
        (self.shade, self.near) =
            (Shade::new(eps.clone()), Shade::new(eps.iter().map(|eps| eps * spacing)));
        // Points this far apart fill a front with about that many corners.
        let apart = (corners as f64 / CORNERS_PER_POINT.powi(region.varied as i32 - 2))
            .powf(-1.0 / (region.varied.max(2) - 1) as f64);
        self.slack = if matches!(aim, Aim::Exact) { (apart * FIRST_SLACK).min(0.25) } else { 0.0 };
        let mut reach = region.extent.clone();
        for cost in self.kept.costs.chunks_exact(lanes) {
            reach.iter_mut().zip(cost).for_each(|(reach, &cost)| *reach = cost.max(*reach));
        }
        // The last search's sieve would discard what this one must find.
        self.sieve.open();
        self.uncovered =
            Uncovered::new(&self.sieve.sums, corners, matches!(aim, Aim::Exact).then_some(&reach));
        if matches!(self.uncovered, Uncovered::Table(_)) {
            // Routes are then kept only to explore from.
            self.slack = TABLE_SLACK;
        }
        self.near_shadows = (VectorSet::default(), Family::full(self.isa, lanes));
        (self.aim, self.chosen, self.new_shadows) = (aim, Vec::new(), Vec::new());
        self.tree.forget_search();
        self.offers = Routes::default();
        let kept = std::mem::take(&mut self.kept);
        let picks = self.pick(&kept, monitor);
        let result = picks.into_iter().try_for_each(|it| self.choose(kept.cost(it), it, monitor));
        self.kept = kept;
        result
    }

    /// Adds a group of sums where the corners need it most, or first for `all_subsets` of the lanes.
    /// The sieve is then out of date.
    pub fn grow(&mut self, all_subsets: bool, monitor: &mut Monitor) -> Result<(), Stop> {
        let (sums, region) = (&self.sieve.sums, self.region());
        let mut known = self.kept.best();
        thin(&mut known, MIXED_FROM);
        let points: Vec<Mix> =
            known.iter().map(|&route| sums.in_extents(self.kept.cost(route))).collect();
        let in_extents = |corner: &Ticks| -> Mix {
            let seen = |i: usize| i < region.varied.min(SEEN) && corner[i] != FAR;
            let extent = |i: usize| region.extent[i] as f32 * sums.scale.factor(i);
            from_fn(|i| if seen(i) { f32::from(corner[i]) / extent(i) } else { f32::INFINITY })
        };
        let corners = self.uncovered.corners();
        let corners: Vec<Mix> =
            corners.iter().step_by(corners.len() / MIXED_FROM + 1).map(in_extents).collect();
        let subsets = if all_subsets {
            (1 << region.varied.min(SEEN)) - region.varied.min(SEEN) - 1
        } else {
            0
        };
        let subsets_left = (sums.len() as usize) < subsets.max(1);
        let mixes = match subsets_left || points.is_empty() {
            true => evenly(region.varied, sums.groups()),
            false => for_corners(&corners, &points, &sums.mixes),
        };
        self.sieve.open();
        self.sieve.sums.add(&mixes, monitor)
    }

    /// Takes in routes that follow one sum and then another, from `stops` places on each of up to
    /// `paths` chosen ones, or on the first call each sum's own path.
    pub fn explore(
        &mut self,
        paths: usize,
        stops: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (region, mut from) = (self.region(), self.chosen.clone());
        // Offers from a search that are still waiting have steps of another tree.
        self.offers = Routes::default();
        self.exploring = true;
        self.offer(region.origin, &vec![0; region.lanes()], Tree::ROOT, 0..self.sieve.sums.len());
        thin(&mut from, paths);
        for route in from.into_iter().filter(|_| stops > 0) {
            let route = (self.kept.routes[route as usize], self.kept.cost(route));
            for (step, node, f) in stops_along(route, stops, &mut self.tree, &mut self.sieve.sums) {
                self.offer(node, &f, step, 0..self.sieve.sums.len());
                monitor.poll(64, || self.bytes())?;
            }
        }
        self.exploring = false;
        self.take_offers(None, monitor)
    }

    /// Considers the ways on from a label under `sums`, or at the target the label itself.
    pub fn offer(&mut self, node: u32, f: &[u64], step: u32, sums: std::ops::Range<u32>) {
        let (width, sums) = (f.len(), if node == self.region().target { 0..1 } else { sums });
        for sum in sums {
            let cost = &mut self.wide[..width];
            if node == self.sieve.sums.region.target {
                cost.copy_from_slice(f);
            } else if !complete(&mut self.sieve.sums, (node, f), sum, cost) {
                continue;
            }
            if let Uncovered::Table(heights) = &mut self.uncovered {
                cost[0] += 1;
                heights.insert(&self.sieve.sums.scale.up(cost));
                cost[0] -= 1;
                if !self.exploring {
                    continue;
                }
            }
            let repeated =
                self.offers.costs.rchunks(width).next().is_some_and(|last| dominates(last, cost));
            if !repeated && self.is_new() {
                self.offers.add(Route { step, sum }, &self.wide[..width]);
            }
        }
    }

    /// Whether the cost in `wide` is worth taking in.
    fn is_new(&self) -> bool {
        let (set, family) = &self.near_shadows;
        set.find(Call, family, &self.wide, 0).is_none()
    }

    /// Whether the pick in `wide` is. In a small cover it stands for others, which need it.
    fn is_wanted(&self) -> bool {
        matches!(self.aim, Aim::Cover { few: true, .. }) || self.is_new()
    }

    /// Chooses among the offers. Their steps are those of `search`, or else of the kept tree.
    pub fn take_offers(
        &mut self,
        search: Option<&[Step]>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let offers = std::mem::take(&mut self.offers);
        for pick in self.pick(&offers, monitor) {
            let (mut route, cost) = (offers.routes[pick as usize], offers.cost(pick));
            self.wide[..cost.len()].copy_from_slice(cost);
            if !self.is_wanted() {
                continue;
            }
            let index = match (search, &self.aim) {
                (Some(_), Aim::Exact) => NONE,
                (Some(steps), _) => {
                    route.step = self.tree.adopt(route.step, &|step| steps[step as usize]);
                    self.kept.add(route, cost)
                }
                (None, _) => self.kept.add(route, cost),
            };
            self.choose(cost, index, monitor)?;
        }
        Ok(())
    }

    /// The routes to try, in the order to try them.
    fn pick(&self, routes: &Routes, monitor: &mut Monitor) -> Vec<u32> {
        let region = self.region();
        if let Aim::Cover { few: true, .. } = self.aim {
            let best = routes.best();
            let rows: Vec<u64> = best.iter().flat_map(|&it| routes.cost(it)).copied().collect();
            let shadows: Vec<u64> =
                best.iter().flat_map(|&it| self.shadow(routes.cost(it), true)).collect();
            let picks = Coverer::new((&rows, &shadows), region.lanes())
                .cover(0, &mut |work| monitor.poll(work, || 0).is_ok());
            return picks.into_iter().map(|pick| best[pick as usize]).collect();
        }
        let size = |it: u32| {
            routes
                .cost(it)
                .iter()
                .zip(&region.extent)
                .map(|(&c, &e)| c as f32 / e as f32)
                .sum::<f32>()
        };
        let mut order: Vec<(u32, u32)> =
            (0..routes.len() as u32).map(|it| (size(it).to_bits(), it)).collect();
        order.sort_unstable();
        order.into_iter().map(|(_, route)| route).collect()
    }

    fn shadow(&self, cost: &[u64], near: bool) -> impl Iterator<Item = u64> {
        let (Region { ideal, extent, .. }, shade) =
            (self.region(), if near { &self.near } else { &self.shade });
        cost.iter().enumerate().map(move |(lane, &cost)| {
            let slack = if near { (self.slack * extent[lane] as f64) as u64 } else { 0 };
            // A cost that is only equal to a known one is still to be found by an exact search.
            let strict = u64::from(!near && lane == 0 && matches!(self.aim, Aim::Exact));
            shade.least(lane, cost + ideal[lane]).saturating_sub(ideal[lane] + slack) + strict
        })
    }

    /// Lets a path cast its shadow, unless one near it does. `route` is its place in `kept`, or `NONE`.
    fn choose(&mut self, cost: &[u64], route: u32, monitor: &mut Monitor) -> Result<(), Stop> {
        self.wide[..cost.len()].copy_from_slice(cost);
        if !self.is_wanted() {
            return monitor.poll(0, || self.bytes());
        }
        let (near, shadow): (Vec<_>, Vec<_>) =
            self.shadow(cost, true).zip(self.shadow(cost, false)).unzip();
        self.wide[..cost.len()].copy_from_slice(&near);
        self.near_shadows.0.push(&mut self.near_shadows.1, &self.wide);
        self.chosen.extend((route != NONE).then_some(route));
        let work = self.uncovered.cover(&self.sieve.sums.scale.up(&shadow));
        self.spent += work;
        if !matches!(self.aim, Aim::Exact) {
            self.new_shadows.extend(shadow);
        }
        monitor.poll(work / 64, || self.bytes())
    }

    /// Brings the sieve up to date. No label is below `risen` in the first lane any more.
    ///
    /// Since the last time, the search has expanded `labels`, which pay for taking in new paths.
    pub fn publish(&mut self, risen: u64, corners: usize, labels: u64) {
        let affordable = std::mem::take(&mut self.spent) as u64 <= CREDIT * labels || labels == 0;
        self.uncovered.publish(self.sieve.sums.scale.down(0, risen), &mut self.sieve);
        if let Uncovered::List { corners: list, allowed } = &mut self.uncovered {
            *allowed = corners.max(*allowed);
            self.slack = (self.slack
                * if affordable && list.all.len() < *allowed { SHRINK } else { 1.5 })
            .min(0.25);
        }
    }

    pub fn corners(&self) -> usize {
        self.uncovered.size()
    }

    /// Stops sifting for good.
    pub fn give_up(&mut self) {
        (self.uncovered, self.sieve.sums.given_up) = (Uncovered::All, true);
        self.sieve.open();
    }

    pub fn is_tracked(&self) -> bool {
        !matches!(self.uncovered, Uncovered::All)
    }

    pub fn is_tabled(&self) -> bool {
        matches!(self.uncovered, Uncovered::Table(_))
    }

    /// The costs of the routes that cast a shadow, or else of all the best that are kept.
    pub fn costs(&self, all: bool) -> Vec<u64> {
        self.routes(all).iter().flat_map(|&route| self.kept.cost(route)).copied().collect()
    }

    /// Those routes with their paths.
    pub fn found(&mut self, all: bool) -> Found {
        self.tree.follow(&self.kept, &self.routes(all), &mut self.sieve.sums)
    }

    fn routes(&self, all: bool) -> Vec<u32> {
        if all { self.kept.best() } else { self.chosen.clone() }
    }

    pub fn len(&self) -> usize {
        self.kept.len()
    }

    pub fn bytes(&self) -> usize {
        let routes = self.tree.bytes() + self.kept.bytes() + self.offers.bytes();
        self.sieve.bytes() + routes + self.near_shadows.1.bytes() + 16 * self.corners()
    }
}
