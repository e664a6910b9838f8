//! The best path so far within a budget, and what it rules out: a sieve with one corner.

use std::cell::RefCell;

use super::known::{Route, Routes, Tree, complete, stops_along};
use super::mixes::for_a_corner;
use super::pruning::Pruning;
use super::sieve::Sieve;
use super::sums::Sums;
use super::ticks::{FAR, GROUP_SIZE, SEEN};
use crate::model::{Found, NONE, Paths, Shade, Step, Stop, Tolerance};
use crate::runtime::Monitor;
use crate::sets::{Call, Lane, Vector};

/// Places on each sum's path from which the other sums are tried.
const STOPS: usize = 8;

/// For a search whose first lane is to be least.
pub struct Incumbent<'a> {
    /// By lane, the ideal point and the noise in sums.
    lanes: Vec<(u64, Tolerance)>,
    shade: Shade,
    exact: bool,
    target: u32,
    /// Only an f whose first lane is below this could be better.
    bar: u64,
    /// The last solution, in the other lanes: its value, and the most that ties with it.
    tie_break: Vec<(u64, u64)>,
    expanded: u64,
    /// Only a search of a region has these.
    guides: Option<Guides<'a>>,
}

struct Guides<'a> {
    sieve: Sieve<'a>,
    tree: Tree,
    /// Ever better ones.
    routes: Routes,
    cost: Vec<u64>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        (lanes, eps): (Vec<(u64, Tolerance)>, f64),
        target: u32,
        sums: Option<Sums<'a>>,
    ) -> Self {
        let guides = sums.map(|sums| Guides {
            cost: vec![0; sums.region.lanes()],
            sieve: Sieve::new(sums),
            tree: Tree::new(),
            routes: Routes::default(),
        });
        Self {
            lanes,
            shade: Shade::new([eps]),
            exact: eps == 0.0,
            target,
            bar: u64::MAX,
            tie_break: Vec::new(),
            expanded: 0,
            guides,
        }
    }

    pub fn can_grow(&self) -> bool {
        self.guides.as_ref().is_some_and(|guides| guides.sieve.sums.can_grow())
    }

    /// Adds a group of sums, around the weights that the paths of the earlier ones suggest.
    pub fn grow(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        let Some(Guides { sieve: Sieve { sums, .. }, .. }) = &mut self.guides else {
            return Ok(());
        };
        let (region, earlier) = (sums.region, sums.len());
        let mut corner =
            sums.in_extents(&region.max_costs).map(|it| if it <= 2.0 { it } else { f32::INFINITY });
        corner[0] = (self.bar as f32 / region.extent[0] as f32).min(1.0);
        let mut points = Vec::new();
        for sum in 0..earlier {
            let cost = sums.completion(region.origin, sum).map(<[u64]>::to_vec);
            points.extend(cost.map(|cost| sums.in_extents(&cost)));
        }
        sums.add(&for_a_corner(&corner, &points, sums.groups()), monitor)?;
        let (new, zero) = (earlier..sums.len(), vec![0; region.lanes()]);
        self.try_ways_on((region.origin, &zero), new.clone(), &mut |_| Tree::ROOT);
        for sum in new {
            let Some(Guides { sieve: Sieve { sums, .. }, tree, .. }) = &mut self.guides else {
                break;
            };
            let Some(cost) = sums.completion(region.origin, sum).map(<[u64]>::to_vec) else {
                continue;
            };
            let all = 0..sums.len();
            for (step, node, f) in
                stops_along((Route { step: Tree::ROOT, sum }, &cost), STOPS, tree, sums)
            {
                self.try_ways_on((node, &f), all.clone(), &mut |_| step);
                monitor.poll(64, || 0)?;
            }
        }
        self.set_corner();
        Ok(())
    }

    /// `step` puts the label's path in the tree.
    fn try_ways_on(
        &mut self,
        label: (u32, &[u64]),
        sums: std::ops::Range<u32>,
        step: &mut dyn FnMut(&mut Tree) -> u32,
    ) {
        for sum in sums {
            let Some(Guides { sieve, tree, routes, cost }) = &mut self.guides else { return };
            let feasible = match label.0 == self.target {
                true => {
                    cost.copy_from_slice(label.1);
                    true
                }
                false => complete(&mut sieve.sums, label, sum, cost),
            };
            if feasible
                && routes.costs.rchunks(cost.len()).next().is_none_or(|best| cost[..] < *best)
            {
                routes.add(Route { step: step(tree), sum }, cost);
                let first = cost[0];
                // An exact search goes on to find the path itself, and those that tie with it.
                self.lower_bar(first, self.exact);
                self.set_corner();
            }
        }
    }

    fn lower_bar(&mut self, first: u64, ties: bool) {
        let least = self.lanes[0].0;
        let bar = match ties {
            true => first + self.noise(0, first) + 1,
            false => self.shade.least(0, first + least).saturating_sub(least),
        };
        self.bar = self.bar.min(bar);
    }

    fn noise(&self, lane: usize, value: u64) -> u64 {
        let (least, tolerance) = self.lanes[lane];
        tolerance.at(least + value)
    }

    /// Whether `f`, which ties with the last solution in the first lane, could come before it.
    /// Without this, the search would find the whole front of the paths that tie.
    fn could_win_tie<C: Vector>(&self, f: &C) -> bool {
        let lanes = || f.lanes()[1..].iter().map(|lane| lane.widen()).zip(&self.tie_break);
        match lanes().find(|&(value, &(least, most))| value < least || value > most) {
            Some((value, &(least, _))) => value < least,
            // A search that starts again in wider lanes must find that solution again.
            None => lanes().all(|(value, &(least, _))| value == least),
        }
    }

    fn set_corner(&mut self) {
        let Some(Guides { sieve, .. }) = &mut self.guides else { return };
        let mut top: Vec<u64> = sieve.sums.region.max_costs.iter().map(|bound| bound + 1).collect();
        top[0] = top[0].min(self.bar);
        let mut corner = sieve.sums.scale.up(&top);
        corner[top.len().min(SEEN)..].fill(FAR);
        sieve.set_tree([corner].iter());
    }

    /// The best path that the sums have given.
    pub fn found(&mut self) -> Found {
        let Some(Guides { sieve, tree, routes, .. }) = &mut self.guides else {
            return Found::default();
        };
        let best: Vec<u32> = (routes.len() as u32).checked_sub(1).into_iter().collect();
        tree.follow(routes, &best, &mut sieve.sums)
    }
}

impl Pruning for &RefCell<Incumbent<'_>> {
    #[inline]
    fn passes<C: Vector>(&self, node: impl FnOnce() -> u32, f: &C) -> bool {
        let incumbent @ Incumbent { bar, guides, .. } = &*self.borrow();
        f.first().widen() < *bar
            && incumbent.could_win_tie(f)
            && guides.as_ref().is_none_or(|it| it.sieve.passes(Call, node(), f, 0).is_some())
    }

    fn observe<C: Vector>(&self, node: impl FnOnce() -> u32, f: &C, (paths, step): (&Paths, u32)) {
        let (incumbent, node) = (&mut *self.borrow_mut(), node());
        if paths.steps[step as usize].parent == NONE {
            // It is a new search, after the last has overflowed its lanes.
            incumbent.guides.iter_mut().for_each(|guides| guides.tree.forget_search());
        }
        incumbent.expanded += 1;
        // Neighbouring labels teach much the same, so as the search grows it looks at fewer.
        let stride = (incumbent.expanded >> 10).clamp(1, 32);
        if let Some(guides) = incumbent
            .guides
            .as_ref()
            .filter(|_| node == incumbent.target || incumbent.expanded.is_multiple_of(stride))
        {
            let cost: Vec<u64> =
                f.lanes()[..guides.cost.len()].iter().map(|lane| lane.widen()).collect();
            let groups = guides.sieve.sums.groups() as u64;
            let first = (incumbent.expanded / stride % groups.max(1)) as u32 * GROUP_SIZE as u32;
            let sums = if node == incumbent.target {
                0..1
            } else {
                first..guides.sieve.sums.len().min(first + GROUP_SIZE as u32)
            };
            let step_of = |step: u32| {
                let Step { parent, hop } = paths.steps[step as usize];
                Step { parent, hop: paths.hops[hop as usize].edge }
            };
            incumbent.try_ways_on((node, &cost), sums, &mut |tree| tree.adopt(step, &step_of));
        }
        if node == incumbent.target {
            // Labels come in lexicographic order, so only noise can hide a better one.
            let noisy = incumbent.noise(0, f.first().widen()) > 0;
            let lanes = f.lanes().iter().map(|lane| lane.widen()).take(incumbent.lanes.len());
            let ties =
                lanes.enumerate().map(|(i, value)| (value, value + incumbent.noise(i, value)));
            incumbent.tie_break = ties.skip(1).collect();
            incumbent.lower_bar(if noisy { f.first().widen() } else { 0 }, noisy);
        }
    }

    fn bytes(&self) -> usize {
        self.borrow().guides.as_ref().map_or(0, |it| it.sieve.bytes() + it.tree.bytes())
    }
}
