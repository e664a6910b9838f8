//! The search back from the target in one objective, as far as the origin.
//!
//! Where edges cost nothing it would have to cross the whole plateau before it could settle the
//! origin. So on a plateau a forward search comes to meet it, and the two together give the bounds,
//! as in Kaindl and Kainz's bidirectional heuristic search.

use super::relief::Relief;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{Network, NodeSet, Problem, Stop};
use crate::runtime::Monitor;

#[derive(Clone)]
pub struct Bidirectional<'a> {
    pub objective: usize,
    search: Stepping,
    met: Option<Box<Meeting>>,
    /// What it searches in place of the graph, if anything.
    relief: Option<Relief<'a>>,
}

#[derive(Clone)]
struct Meeting {
    forward: Stepping,
    /// The parts of the origin's distance that the backward and the forward search vouch for.
    radii: [u64; 2],
}

impl<'a> Bidirectional<'a> {
    pub fn new(problem: &Problem<'a>, objective: usize) -> Self {
        let (nodes, target) = (problem.graph.num_nodes(), problem.target.expect("it is a query"));
        let search = Stepping::new(nodes, problem.direction.reversed(), objective, target);
        Self { objective, search, met: None, relief: Relief::of(problem, objective) }
    }

    /// At most the distance from `node` to the target, and consistent. It is `UNREACHED` only if
    /// there is no path.
    #[inline(always)]
    pub fn bound(&self, node: u32) -> u64 {
        let measured = match self.met.as_deref() {
            None => self.search.bound(node),
            Some(Meeting { forward, radii: [back, ahead] }) => {
                let beyond = ahead - forward.distance(node).min(*ahead);
                self.search.distance(node).min(*back).saturating_add(beyond)
            }
        };
        self.relief.as_ref().map_or(measured, |it| it.climb(node, measured))
    }

    /// Whether a shortest path from the origin may pass `node`, as far as the searches have seen.
    pub fn has_seen(&self, node: u32) -> bool {
        match &self.met {
            None => self.search.is_final(node),
            Some(met) => self.search.distance(node).min(met.forward.distance(node)) != UNREACHED,
        }
    }

    /// Makes the bound of the origin exact, for the paths that keep `inside`. It gives up, and says
    /// so, if that takes over `most` nodes.
    pub fn reach(
        &mut self,
        &Problem { graph, direction, origin, target, tuning, .. }: &Problem,
        (inside, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let admit = |node: u32, _| inside.is_none_or(|it| it.has(node));
        let relief = self.relief;
        let graph = relief.as_ref().map_or(graph, |it| it as &dyn Network);
        let first_look = tuning.first_look as usize;
        let alone_from = (graph.num_nodes() as f64 * tuning.alone_from) as usize;
        let (mut forward, mut near) = (None, Vec::new());
        while self.met.is_none() && !self.search.is_final(origin) {
            let (scanned, before) = (self.search.scanned(), self.search.radius());
            if scanned > most {
                return Ok(false);
            }
            let alone = scanned > first_look.max(alone_from);
            let next = if alone { most } else { first_look.max(2 * scanned) };
            let done = |it: &Stepping| it.is_final(origin) || it.scanned() > next;
            self.search.run(graph, done, admit, monitor)?;
            // The first look also finds a start that is shut into a few nodes, for which one objective
            // is enough. On a small graph it has nothing else to gain.
            let is_small = alone_from / 2 < next;
            if alone || self.search.is_final(origin) || is_small && self.objective > 0 {
                continue;
            }
            let forward = forward.get_or_insert_with(|| {
                Stepping::new(graph.num_nodes(), direction, self.objective, origin)
            });
            let back = self.search.radius();
            let radii = back.saturating_add(forward.radius()) as f64;
            if scanned > 0 && (back - before) as f64 > tuning.plateau * radii {
                continue;
            }
            let note = |node: u32, distance: u64| {
                near.push(node);
                admit(node, distance)
            };
            let done = |it: &Stepping| it.scanned() as f64 > next as f64 * tuning.forward_share;
            monitor.holding(self.search.bytes(), |m| forward.run(graph, done, note, m))?;
            let is_end = |node: u32| node == origin || Some(node) == target;
            let passable =
                near.iter().filter(|&&it| is_end(it) || admit(it, 0) && !graph.is_zone(it));
            let through = |&it: &u32| forward.distance(it).saturating_add(self.search.distance(it));
            let least = passable.map(through).min().unwrap_or(UNREACHED);
            if least <= back.saturating_add(forward.radius()) {
                let ahead = least.saturating_sub(back);
                let radii = if least == UNREACHED { [least, 0] } else { [least - ahead, ahead] };
                self.met = Some(Box::new(Meeting { forward: forward.clone(), radii }));
            }
        }
        self.search.pause();
        Ok(true)
    }

    /// Goes on over all that is `inside`, unless the two searches have met.
    pub fn exhaust(
        &mut self,
        problem: &Problem,
        inside: Option<&NodeSet>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (admit, met) = (|node, _| inside.is_none_or(|it| it.has(node)), self.met.is_some());
        let graph = self.relief.as_ref().map_or(problem.graph, |it| it as &dyn Network);
        self.search.run(graph, |_| met, admit, monitor)
    }

    /// Its search back from the target, if that is of the graph itself.
    pub fn into_plain(self) -> Option<Stepping> {
        self.relief.is_none().then_some(self.search)
    }

    pub fn scanned(&self) -> usize {
        self.search.scanned()
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.met.as_ref().map_or(0, |it| it.forward.bytes())
    }
}
