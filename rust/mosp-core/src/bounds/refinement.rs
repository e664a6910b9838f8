//! Makes the bounds of a [`Relaxation`](crate::model::Relaxation) exact at the origin.
//!
//! They guide A* to the target and a little past it. A search back over what that has scanned then
//! gives the states near a shortest path their distances.

use super::overshoot::is_past;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{NodeSet, Problem, Stop};
use crate::runtime::Monitor;

#[derive(Clone)]
pub struct Refinement {
    forward: Stepping,
    backward: Stepping,
    /// Both searches have covered the paths that cost less.
    reach: u64,
}

impl Refinement {
    /// `relaxed` is a consistent bound. There is none if no path keeps `inside`, or if finding the shortest takes
    /// over `most` states.
    pub fn new(
        &Problem { graph, direction, origin, target, tuning, .. }: &Problem,
        (objective, relaxed): (usize, impl Fn(u32) -> u64),
        (inside, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let target = target.expect("it is a query");
        let is_past = is_past(target, relaxed(origin), tuning);
        let far_enough = |it: &Stepping| is_past(it) || it.scanned() > most && !it.is_final(target);
        let potential = |node: u32| {
            if graph.is_zone(node) && node != target { UNREACHED } else { relaxed(node) }
        };
        let mut forward =
            Stepping::new(graph.num_nodes(), direction, objective, origin).skipping(graph);
        forward.run_guided(graph, (inside, potential), far_enough, |_, _| true, monitor)?;
        let least = forward.distance(target);
        if least == UNREACHED || !forward.is_final(target) {
            return Ok(None);
        }
        forward.pause();
        let reach = forward.radius().min(least.saturating_mul(2));
        let mut backward =
            Stepping::new(graph.num_nodes(), direction.reversed(), objective, target);
        if reach > least {
            let (potential, done) =
                (|it| forward.distance(it), |it: &Stepping| it.radius() >= reach);
            monitor.holding(forward.bytes(), |m| {
                backward.run_guided(graph, (inside, potential), done, |_, key| key < reach, m)
            })?;
        }
        backward.pause();
        Ok(Some(Self { forward, backward, reach }))
    }

    /// The greater of it and the relaxed bound is consistent.
    #[inline(always)]
    pub fn bound(&self, node: u32) -> u64 {
        self.backward.distance(node).min(self.reach.saturating_sub(self.forward.distance(node)))
    }

    pub fn has_seen(&self, node: u32) -> bool {
        self.forward.distance(node) != UNREACHED
    }

    pub fn bytes(&self) -> usize {
        self.forward.bytes() + self.backward.bytes()
    }
}
