//! Real paths that are known before a search has found them: a label's path, and then the shortest
//! way on under one of the sums.

use foldhash::HashMap;

use super::sums::Sums;
use crate::model::{Found, NONE, Step, bytes, dominates, push, thin};

#[derive(Clone, Copy)]
pub struct Route {
    pub step: u32,
    /// Any, if the step is at the target.
    pub sum: u32,
}

/// Routes and their costs. They may come back to a node.
#[derive(Default)]
pub struct Routes {
    pub routes: Vec<Route>,
    pub costs: Vec<u64>,
}

impl Routes {
    pub fn add(&mut self, route: Route, cost: &[u64]) -> u32 {
        self.costs.extend_from_slice(cost);
        push(&mut self.routes, route)
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.routes) + bytes(&self.costs)
    }
}

/// The tree of the routes that are kept. It outlives the searches that they came from.
pub struct Tree {
    pub steps: Vec<Step>,
    /// By step of the running search, its copy here.
    adopted: HashMap<u32, u32>,
}

impl Tree {
    pub const ROOT: u32 = 0;

    pub fn new() -> Self {
        Self { steps: vec![Step { parent: NONE, hop: NONE }], adopted: HashMap::default() }
    }

    pub fn step(&mut self, parent: u32, arc: u32) -> u32 {
        push(&mut self.steps, Step { parent, hop: arc })
    }

    /// Copies the path of a search, whose steps `step_of` gives.
    pub fn adopt(&mut self, mut step: u32, step_of: &dyn Fn(u32) -> Step) -> u32 {
        let mut new = Vec::new();
        while !self.adopted.contains_key(&step) && step_of(step).parent != NONE {
            new.push(step);
            step = step_of(step).parent;
        }
        let known = self.adopted.get(&step).copied().unwrap_or(Self::ROOT);
        new.into_iter().rfold(known, |parent, step| {
            let copy = self.step(parent, step_of(step).hop);
            self.adopted.insert(step, copy);
            copy
        })
    }

    pub fn forget_search(&mut self) {
        self.adopted.clear();
    }

    /// The whole paths of `routes`, without their costs.
    pub fn follow(&self, routes: &[Route], sums: &mut Sums) -> Found {
        let (region, mut found) =
            (sums.region, Found { steps: self.steps.clone(), ..Found::default() });
        for &Route { mut step, sum } in routes {
            let mut node = region.reached(found.steps[step as usize].hop);
            while node != region.target {
                let arc = sums.next(node, sum);
                (step, node) =
                    (push(&mut found.steps, Step { parent: step, hop: arc }), region.reached(arc));
            }
            found.leaves.push(step);
        }
        found
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.steps) + 9 * self.adopted.capacity()
    }
}

/// Sets `cost` to that of a label and its way on under `sum`. Says whether that is within bounds.
pub fn complete(sums: &mut Sums, (node, f): (u32, &[u64]), sum: u32, cost: &mut [u64]) -> bool {
    let region = sums.region;
    let Some(rest) = sums.completion(node, sum) else { return false };
    (0..cost.len()).for_each(|lane| cost[lane] = f[lane].saturating_add(rest[lane]));
    dominates(cost, &region.range.max_costs)
}

/// Follows the way on of `route`, which costs `cost` in all, into `tree`. Returns about `stops`
/// labels along it, each as its step, its node and its cost.
pub fn stops_along(
    (route, cost): (Route, &[u64]),
    stops: usize,
    tree: &mut Tree,
    sums: &mut Sums,
) -> Vec<(u32, u32, Vec<u64>)> {
    let (region, mut step, mut passed) = (sums.region, route.step, Vec::new());
    let mut node = region.reached(tree.steps[step as usize].hop);
    while node != region.target {
        let arc = sums.next(node, route.sum);
        (step, node) = (tree.step(step, arc), region.reached(arc));
        passed.push(step);
    }
    passed.pop();
    thin(&mut passed, stops);
    let label = |step: u32| {
        let node = region.reached(tree.steps[step as usize].hop);
        let rest = sums.completion(node, route.sum).expect("the way has just been followed");
        (step, node, cost.iter().zip(rest).map(|(all, rest)| all - rest).collect())
    };
    passed.into_iter().map(label).collect()
}
