//! The windows in turn, and what reaches the goal.

use std::borrow::Cow;

use super::super::apex::Allowance;
use super::super::running::Halt;
use super::band::{Band, Patience, Sweep};
use super::merging::Merging;
use super::parts::{ALL_ARCS, ARC_BITS, Arena, LOCAL, Label, Node, Offer, Pass, Span};
use super::visit::fresh_labels;
use crate::bounds::SumBounds;
use crate::model::{Front, Isa, Paths, Region, Stats, Step, Stop, Tuning, bytes, push, reserve};
use crate::runtime::{Monitor, Pool};
use crate::sets::{Call, Cost, GoalSet, Lane, specialise};

/// How a search by windows goes.
#[derive(Clone, Copy)]
pub enum Manner<'a> {
    /// In a band for each thread.
    Exact(&'a Pool),
    /// For what the known paths leave uncovered. Labels may merge within an eps by lane. It takes one
    /// thread, so that its answer is the same for any.
    Uncovered(Option<&'a [f64]>),
}

pub struct Search<'a, C: Cost> {
    pub region: &'a Region,
    isa: Isa,
    pub tuning: &'a Tuning,
    pub costs: Cow<'a, [C]>,
    /// By arc, the arcs that need not follow it. Most stay 0, and so take no memory.
    masks: Vec<u64>,
    pub nodes: Vec<Node<C>>,
    pub bands: Vec<Band<C>>,
    pub cuts: Vec<u32>,
    pub arenas: Vec<Arena<C>>,
    /// The first arena that is still needed, and the first of the last window.
    pub oldest: usize,
    pub first_arena: usize,
    /// Emptied ones, whose memory is warm.
    pub spare: Vec<Arena<C>>,
    pub sols: GoalSet<C>,
    /// Floors that are not yet below every label in the first lane, in descending order of it.
    ahead: Vec<C>,
    /// The values of all floors so far.
    told: usize,
    /// The solutions so far, in lexicographic order.
    pub found: Front,
    /// Where labels merge, the apex of each since they were last taken.
    pub apexes: Vec<u64>,
    pub bottom: C::Lane,
    pub width: f64,
    /// The labels closed in the last window.
    pub last: u64,
    /// Any other search keeps all its steps, since samples refer to them.
    pub is_exact: bool,
    /// The steps that have outlived a collection.
    pub collected: usize,
    /// The labels that the last evacuation moved.
    pub survivors: usize,
}

impl<'a, C: Cost> Search<'a, C> {
    pub fn new(region: &'a Region, (isa, tuning): (Isa, &'a Tuning), manner: Manner) -> Self {
        let bands = if let Manner::Exact(pool) = manner { pool.workers() } else { 1 };
        let is_exact = matches!(manner, Manner::Exact(_));
        let mut search = Self {
            region,
            isa,
            tuning,
            costs: C::unpacked(&region.costs),
            masks: vec![0; region.heads.len()],
            nodes: std::iter::repeat_with(Node::default).take(region.nodes()).collect(),
            bands: (0..bands)
                .map(|_| Band::new(region, isa, bands, Patience::new(tuning, is_exact)))
                .collect(),
            cuts: (0..=bands)
                .map(|band| if band == 0 { 0 } else { region.nodes() as u32 })
                .collect(),
            arenas: vec![Arena {
                labels: vec![Label { f: C::ZERO, mark: ALL_ARCS }],
                paths: vec![C::ZERO],
                ..Arena::default()
            }],
            oldest: 0,
            first_arena: 0,
            spare: Vec::new(),
            sols: GoalSet::new(isa, region.lanes()),
            ahead: Vec::new(),
            told: 0,
            found: Front { paths: Paths::rooted(), ..Front::empty(region, None) },
            apexes: Vec::new(),
            bottom: Lane::ZERO,
            width: region.range.extent[0] as f64 / tuning.fewest_windows.max(256.0),
            last: 0,
            is_exact,
            collected: 0,
            survivors: 0,
        };
        if let Manner::Uncovered(eps) = manner {
            let merging = |eps| Merging::new(Allowance::new(eps, &region.range.ideal));
            search.bands[0].merging = eps.filter(|it| it.iter().any(|&it| it > 0.0)).map(merging);
        }
        // No arc leads back to the origin, so its one label needs no set.
        for (place, arc) in region.arcs(region.origin).enumerate() {
            let (due, onward) =
                (search.costs[arc].first(), ALL_ARCS | ((place % ARC_BITS) as u64) << ARC_BITS);
            let parents = Span { arena: 0, begin: 0, end: 1 };
            search.bands[0].pending.add(Offer {
                due,
                head: region.heads[arc],
                arc: arc as u32,
                parents,
                onward,
            });
        }
        search
    }

    /// Lets each band that has work sweep its nodes, and then delivers the mail.
    fn pass(
        &mut self,
        top: C::Lane,
        opening: bool,
        sum_bounds: &SumBounds,
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let (region, isa, held) = (self.region, self.isa, self.bytes());
        let mail: usize = self.bands.iter().flat_map(|band| &band.mail).map(Vec::len).sum();
        let large = if opening {
            self.last >= self.tuning.shared_labels as u64
        } else {
            mail >= self.tuning.shared_mail as usize
        };
        let pass = Pass {
            region,
            costs: &self.costs,
            arenas: &self.arenas,
            first_arena: self.first_arena as u32,
            top,
            tuning: self.tuning,
            cuts: &self.cuts,
            sols: &self.sols,
            sum_bounds,
            max_costs: C::narrowed(&region.range.max_costs),
        };
        let (mut nodes, mut masks, mut sweeps) =
            (&mut self.nodes[..], &mut self.masks[..], Vec::new());
        for (index, (band, cut)) in self.bands.iter_mut().zip(self.cuts.windows(2)).enumerate() {
            let arcs = region.first_out[cut[1] as usize] - region.first_out[cut[0] as usize];
            let nodes = nodes.split_off_mut(..(cut[1] - cut[0]) as usize).expect("cuts ascend");
            let masks = masks.split_off_mut(..arcs as usize).expect("cuts ascend");
            if opening || band.mail.iter().any(|mail| !mail.is_empty()) {
                band.arena = self.spare.pop().unwrap_or_default();
                let arena = (self.arenas.len() + sweeps.len()) as u32;
                sweeps.push(Sweep {
                    pass: &pass,
                    index,
                    band,
                    first: cut[0],
                    nodes,
                    masks,
                    arena,
                    opening,
                    word: 0,
                });
            }
        }
        let sweep = |sweep: &mut Sweep<C>, monitor: &mut Monitor| {
            specialise::<C, _>(isa, region.lanes(), (sweep, monitor))
        };
        monitor.holding(held, |monitor| pool.each(&mut sweeps, large, monitor, &sweep))?;
        let swept: Vec<usize> = sweeps.iter().map(|sweep| sweep.index).collect();
        for index in swept {
            let band = &mut self.bands[index];
            if band.overflowed {
                return Err(Halt::Overflow);
            } else if band.is_crowded() || band.is_flooded() {
                return Err(Halt::Crowded);
            } else if self.found.paths.steps.len() + band.steps.len() >= LOCAL as usize {
                return Err(Stop::Memory.into());
            }
            let base = self.found.paths.steps.len() as u32;
            let placed = |Step { parent, hop }| Step {
                parent: if parent >= LOCAL { parent - LOCAL + base } else { parent },
                hop,
            };
            reserve(&mut self.found.paths.steps, band.steps.len());
            self.found.paths.steps.extend(band.steps.drain(..).map(placed));
            self.arenas.push(Arena { base, ..std::mem::take(&mut band.arena) });
        }
        let mut again = false;
        for (from, to) in (0..self.bands.len())
            .flat_map(|from| (0..self.cuts.len() - 1).map(move |to| (from, to)))
        {
            if std::mem::take(&mut self.bands[from].outboxes[to].1) {
                let read = std::mem::take(&mut self.bands[to].mail[from]);
                self.bands[to].mail[from] =
                    std::mem::replace(&mut self.bands[from].outboxes[to].0, read);
                again = true;
            }
        }
        Ok(again)
    }

    /// Records the labels that the target has closed in this window, if no other dominates them.
    fn record(&mut self) {
        let (fresh, none) = (self.nodes[self.region.target as usize].fresh, Arena::default());
        if (fresh[0] as usize) < self.first_arena {
            return;
        }
        let visits = fresh_labels((&self.arenas, &none), fresh);
        let mut new = Vec::new();
        for (arena, places) in visits {
            new.extend(
                places.map(|at| (arena.labels[at].f, arena.path(at), arena.base + at as u32)),
            );
        }
        new.sort_unstable_by(|a, b| a.0.lex_cmp(&b.0));
        reserve(&mut self.found.costs, new.len() * self.region.lanes());
        for (f, path, step) in new {
            if !self.sols.covers(Call, &f) {
                self.sols.insert(&f);
                let lanes = 0..self.region.lanes();
                self.found.costs.extend(lanes.clone().map(|i| path.lanes()[i].widen()));
                if self.bands[0].merging.is_some() {
                    self.apexes.extend(lanes.map(|i| f.lanes()[i].widen()));
                }
                push(&mut self.found.leaves, step);
            }
        }
    }

    /// Closes the next window, and says whether it was the last.
    pub fn advance(
        &mut self,
        sum_bounds: &SumBounds,
        pool: &Pool,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let top = self.bottom.plus(Lane::narrow((self.width as u64).saturating_sub(1)));
        while let Some(floor) = self.ahead.pop_if(|floor| floor.first() <= self.bottom) {
            self.sols.insert(&floor);
        }
        let (before, solutions) = (self.stats().expanded, self.found.leaves.len());
        self.evacuate(pool, monitor)?;
        self.first_arena = self.arenas.len();
        let mut opening = true;
        while self.pass(top, std::mem::take(&mut opening), sum_bounds, pool, monitor)? {}
        self.record();
        self.last = self.stats().expanded - before;
        self.adjust_width(self.found.leaves.len() > solutions);
        self.recut();
        self.release_arenas();
        self.collect_garbage();
        let Some(earliest) = self.bands.iter().filter_map(|band| band.pending.earliest()).min()
        else {
            return Ok(true);
        };
        self.bottom = earliest;
        Ok(false)
    }

    /// From now on, discards the labels that one of these vectors weakly dominates. They begin with
    /// those that it was given before.
    pub fn discard_under(&mut self, floors: &[u64]) {
        let floors = &floors[std::mem::replace(&mut self.told, floors.len())..];
        self.ahead.extend(floors.chunks_exact(self.region.lanes()).map(C::narrowed));
        self.ahead.sort_by(|a, b| b.lex_cmp(a));
    }

    pub fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        self.bands.iter().for_each(|band| stats.add(&band.stats));
        stats
    }

    pub fn bytes(&self) -> usize {
        let bands = self.bands.iter().map(Band::bytes).fold(0, usize::wrapping_add);
        let arenas: usize =
            self.arenas[self.oldest..].iter().chain(&self.spare).map(Arena::bytes).sum();
        let costs = if let Cow::Owned(costs) = &self.costs { bytes(costs) } else { 0 };
        let graph = costs + bytes(&self.masks) + bytes(&self.nodes);
        graph + bands + arenas + self.found.bytes() + self.sols.bytes()
    }
}
