//! Real paths that are known before a search has found them: a label's path, and then the shortest
//! way on under one of the sums.

use super::sums::Sums;
use crate::model::{Paths, bytes, dominates, push, thin};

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

impl Route {
    /// Adds its way on to `tree`, and returns its last step there.
    pub fn follow(self, tree: &mut Paths, sums: &mut Sums) -> u32 {
        let (region, mut step) = (sums.region, self.step);
        let mut node = region.reached(tree.steps[step as usize].hop);
        while node != region.target {
            let arc = sums.next(node, self.sum);
            (step, node) = (tree.step(step, arc), region.reached(arc));
        }
        step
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
    tree: &mut Paths,
    sums: &mut Sums,
) -> Vec<(u32, u32, Vec<u64>)> {
    let (region, first) = (sums.region, tree.steps.len() as u32);
    let mut passed: Vec<u32> = (first..route.follow(tree, sums)).collect();
    thin(&mut passed, stops);
    let label = |step: u32| {
        let node = region.reached(tree.steps[step as usize].hop);
        let rest = sums.completion(node, route.sum).expect("the way has just been followed");
        (step, node, cost.iter().zip(rest).map(|(all, rest)| all - rest).collect())
    };
    passed.into_iter().map(label).collect()
}
