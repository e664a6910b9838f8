//! The bounds of a query in one objective.
//!
//! On a raster with bends they come from a search of the cells, which are far fewer than the states, and
//! a [`Refinement`] makes up for the bends.

use super::bidirectional::Bidirectional;
use super::refinement::Refinement;
use super::relaxed;
use super::stepping::{Stepping, UNREACHED};
use crate::model::{Link, NodeSet, Problem, Relaxation, Stop};
use crate::runtime::Monitor;

#[derive(Clone)]
pub struct BackwardSearch<'a> {
    search: Bidirectional<'a>,
    /// If the search has been of this, and not of the graph.
    relaxation: Option<Relaxation<'a>>,
    refinement: Option<Box<Refinement>>,
}

impl<'a> BackwardSearch<'a> {
    pub fn new(problem: &Problem<'a>, objective: usize) -> Self {
        Self { search: Bidirectional::new(problem, objective), relaxation: None, refinement: None }
    }

    pub fn objective(&self) -> usize {
        self.search.objective
    }

    /// At most the distance from `node` to the target, and consistent. It is `UNREACHED` only if
    /// there is no path.
    #[inline(always)]
    pub fn bound(&self, node: u32) -> u64 {
        match &self.relaxation {
            None => self.search.bound(node),
            Some(relaxation) => self.relaxed_bound(relaxation, node),
        }
    }

    #[inline(never)]
    fn relaxed_bound(&self, relaxation: &Relaxation, node: u32) -> u64 {
        let refined = self.refinement.as_ref().map_or(0, |it| it.bound(node));
        self.search.bound(relaxation.node(node)).max(refined)
    }

    /// Whether a shortest path from the origin may pass `node`, as far as the searches have seen.
    pub fn has_seen(&self, node: u32) -> bool {
        match &self.refinement {
            Some(refinement) => refinement.has_seen(node),
            None => self.search.has_seen(self.relaxation.map_or(node, |it| it.node(node))),
        }
    }

    /// As [`Bidirectional::reach`].
    pub fn reach(
        &mut self,
        problem: &Problem<'a>,
        (inside, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        if let Some(relaxation) = self.untried(problem)
            && let Some(search) = self.by_relaxation((problem, inside), relaxation, monitor)?
        {
            *self = search;
        }
        Ok(self.relaxation.is_some() || self.search.reach(problem, (inside, most), monitor)?)
    }

    /// The relaxation of the graph, if nothing has been searched yet.
    fn untried(&self, problem: &Problem<'a>) -> Option<Relaxation<'a>> {
        problem.graph.relaxation().filter(|_| self.relaxation.is_none() && self.scanned() == 0)
    }

    /// There is none if the relaxation says too little.
    fn by_relaxation(
        &self,
        (problem, inside): (&Problem<'a>, Option<&NodeSet>),
        relaxation: Relaxation<'a>,
        monitor: &mut Monitor,
    ) -> Result<Option<Self>, Stop> {
        let cells = match inside.map(|it| relaxed::cells_of(it, problem, relaxation)) {
            Some(None) => return Ok(None),
            cells => cells.flatten(),
        };
        let (objective, relaxed) = (self.objective(), relaxed::problem(problem, relaxation));
        let mut search = Bidirectional::new(&relaxed, objective);
        search.reach(&relaxed, (cells.as_ref(), usize::MAX), monitor)?;
        let refinement = match search.bound(relaxed.origin) {
            least if least == UNREACHED || relaxation.changed >> objective & 1 == 0 => None,
            0 => return Ok(None),
            _ => {
                let most = (problem.tuning.most_refined * search.scanned() as f64) as usize;
                let bounds = (objective, |node| search.bound(relaxation.node(node)));
                let refine = |m: &mut Monitor| Refinement::new(problem, bounds, (inside, most), m);
                let Some(found) = monitor.holding(search.bytes(), refine)? else { return Ok(None) };
                Some(Box::new(found))
            }
        };
        Ok(Some(Self { search, relaxation: Some(relaxation), refinement }))
    }

    /// The states of all cells that a path can pass with this `excess`, unless they are over `most`. There
    /// are none either if the bends add more than that to the shortest path.
    pub fn ellipse_of_cells(
        &self,
        problem: &Problem<'a>,
        (excess, most): (u64, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<NodeSet>, Stop> {
        let (least, rest) = (self.bound(problem.origin), |cell| self.search.bound(cell));
        let is_tight = |it: &Relaxation| least - rest(it.node(problem.origin)) <= excess;
        let Some(relaxation) = self.relaxation.filter(is_tight) else { return Ok(None) };
        let bound = (self.objective(), rest, least.saturating_add(excess));
        relaxed::ellipse((problem, relaxation), bound, most, monitor)
    }

    /// Makes the bounds as tight as they can be for the paths that keep `inside`, and valid for no
    /// other. The origin keeps its bound, which is the cost of the `shortest` path.
    pub fn complete(
        &mut self,
        problem: &Problem<'a>,
        (inside, shortest): (Option<&NodeSet>, &[Link]),
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        if self.relaxation.or(self.untried(problem)).is_none() {
            // One that has never run must not find the origin further away than it was taken to be.
            self.search.reach(problem, (None, usize::MAX), monitor)?;
            return self.search.exhaust(problem, inside, monitor);
        }
        let mut inside = inside.cloned();
        inside.iter_mut().for_each(|set| shortest.iter().for_each(|link| set.add(link.head)));
        *self = Self::new(problem, self.objective());
        self.search.exhaust(problem, inside.as_ref(), monitor)
    }

    /// Its search back from the target, if that is of the graph itself.
    pub fn into_plain(self) -> Option<Stepping> {
        self.search.into_plain().filter(|_| self.relaxation.is_none())
    }

    /// The nodes that it has bounds for.
    pub fn scanned(&self) -> usize {
        self.search.scanned() * self.relaxation.map_or(1, |it| it.states.ways())
    }

    pub fn bytes(&self) -> usize {
        self.search.bytes() + self.refinement.as_ref().map_or(0, |it| it.bytes())
    }
}
