//! The search back from the target in one objective, as far as the origin.
//!
//! Where edges cost nothing it would have to cross the whole plateau before it could settle the
//! origin. So on a plateau a forward search comes to meet it, and the two together give the bounds,
//! as in Kaindl and Kainz's bidirectional heuristic search.
//!
//! On a raster with bends it searches the cells, and a [`Refinement`] makes up for the bends.

use std::borrow::Cow;

use super::refinement::Refinement;
use super::relaxed;
use super::relief::Relief;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{Link, Network, NodeSet, Problem, Relaxation, Stop};
use crate::runtime::Monitor;

#[derive(Clone)]
pub struct BackwardSearch<'a> {
    pub objective: usize,
    search: Stepping,
    met: Option<Box<Meeting>>,
    /// What it searches in place of the graph, if anything.
    relief: Option<Relief<'a>>,
    /// If all the above are of this, and not of the graph.
    relaxation: Option<Relaxation<'a>>,
    refinement: Option<Box<Refinement>>,
}

#[derive(Clone)]
struct Meeting {
    forward: Stepping,
    /// The parts of the origin's distance that the backward and the forward search vouch for.
    radii: [u64; 2],
}

impl<'a> BackwardSearch<'a> {
    pub fn new(problem: &Problem<'a>, objective: usize) -> Self {
        let (nodes, target) = (problem.graph.num_nodes(), problem.target.expect("it is a query"));
        let search = Stepping::new(nodes, problem.direction.reversed(), objective, target);
        let relief = Relief::of(problem, objective);
        Self { objective, search, met: None, relief, relaxation: None, refinement: None }
    }

    /// At most the distance from `node` to the target, and consistent. It is `UNREACHED` only if
    /// there is no path.
    #[inline(always)]
    pub fn bound(&self, node: u32) -> u64 {
        match &self.relaxation {
            None => self.measured(node),
            Some(relaxation) => self.relaxed_bound(relaxation, node),
        }
    }

    #[inline(never)]
    fn relaxed_bound(&self, relaxation: &Relaxation, node: u32) -> u64 {
        let refined = self.refinement.as_ref().map_or(0, |it| it.bound(node));
        self.measured(relaxation.node(node)).max(refined)
    }

    #[inline(always)]
    fn measured(&self, node: u32) -> u64 {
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
        if let Some(refinement) = &self.refinement {
            return refinement.has_seen(node);
        }
        let node = self.relaxation.map_or(node, |it| it.node(node));
        match &self.met {
            None => self.search.is_final(node),
            Some(met) => self.search.distance(node).min(met.forward.distance(node)) != UNREACHED,
        }
    }

    /// Makes the bound of the origin exact, for the paths that keep `inside`. It gives up, and says
    /// so, if that takes over `most` nodes.
    pub fn reach(
        &mut self,
        problem: &Problem<'a>,
        (inside, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        if self.relaxation.is_some() {
            return Ok(true);
        }
        if let Some(relaxation) = problem.graph.relaxation().filter(|_| self.search.scanned() == 0)
            && let Some(search) =
                Self::by_relaxation((problem, inside), relaxation, self.objective, monitor)?
        {
            *self = search;
            return Ok(true);
        }
        self.run(problem, (inside, most), monitor)
    }

    /// There is none if the relaxation says too little.
    fn by_relaxation(
        (problem, inside): (&Problem<'a>, Option<&NodeSet>),
        relaxation: Relaxation<'a>,
        objective: usize,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let cells = match inside.map(|it| relaxed::cells_of(it, problem, relaxation)) {
            Some(None) => return Ok(None),
            cells => cells.flatten(),
        };
        let relaxed = relaxed::problem(problem, relaxation);
        let mut search = Self::new(&relaxed, objective);
        search.run(&relaxed, (cells.as_ref(), usize::MAX), monitor)?;
        search.relaxation = Some(relaxation);
        let least = search.measured(relaxed.origin);
        if relaxation.changed >> objective & 1 == 0 || least == UNREACHED {
            return Ok(Some(search));
        } else if least == 0 {
            return Ok(None);
        }
        let most = (problem.tuning.most_refined * search.search.scanned() as f64) as usize;
        let bounds = (objective, |node| search.measured(relaxation.node(node)));
        let refinement = monitor
            .holding(search.bytes(), |m| Refinement::new(problem, bounds, (inside, most), m))?;
        Ok(refinement.map(|it| Self { refinement: Some(Box::new(it)), ..search }))
    }

    /// The states of all cells that a path can pass with this `excess`, unless they are over `most`. There
    /// are none either if the bends hide more than that excess from it.
    pub fn ellipse_of_cells(
        &self,
        problem: &Problem<'a>,
        (excess, most): (u64, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<NodeSet>, Stop> {
        let least = self.bound(problem.origin);
        let shows = |it: &Relaxation| least - self.measured(it.node(problem.origin)) <= excess;
        let Some(relaxation) = self.relaxation.filter(shows) else { return Ok(None) };
        let bound = (self.objective, |cell| self.measured(cell), least.saturating_add(excess));
        relaxed::ellipse((problem, relaxation), bound, most, monitor)
    }

    fn run(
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

    /// Makes the bounds as tight as they can be for the paths that keep `inside`, and valid for no
    /// other. The origin keeps its bound, which is the cost of the `shortest` path.
    pub fn complete(
        &mut self,
        problem: &Problem<'a>,
        (inside, shortest): (Option<&NodeSet>, &[Link]),
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        // One that has never run must not find the origin further away than it was taken to be.
        let (mut inside, has_run) = (inside.map(Cow::Borrowed), self.search.scanned() > 0);
        if self.relaxation.is_some() || !has_run && problem.graph.relaxation().is_some() {
            *self = Self::new(problem, self.objective);
            if let Some(inside) = inside.as_mut().map(Cow::to_mut) {
                shortest.iter().for_each(|link| inside.add(link.head));
            }
        } else {
            self.run(problem, (None, usize::MAX), monitor)?;
        }
        let (admit, met) =
            (|node, _| inside.as_ref().is_none_or(|it| it.has(node)), self.met.is_some());
        let graph = self.relief.as_ref().map_or(problem.graph, |it| it as &dyn Network);
        self.search.run(graph, |_| met, admit, monitor)
    }

    /// Its search back from the target, if that is of the graph itself.
    pub fn into_plain(self) -> Option<Stepping> {
        (self.relief.is_none() && self.relaxation.is_none()).then_some(self.search)
    }

    pub fn scanned(&self) -> usize {
        self.search.scanned() * self.relaxation.map_or(1, |it| it.states.ways())
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes()
            + self.met.as_ref().map_or(0, |it| it.forward.bytes())
            + self.refinement.as_ref().map_or(0, |it| it.bytes())
    }
}
