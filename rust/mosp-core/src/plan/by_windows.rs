//! The course for a front or a cover of it: searches by windows, guided by an upper set.

use std::time::{Duration, Instant};

use super::brief::{Brief, COARSEST, FEW_MARGIN, FINEST, Want, best_eps};
use super::rules::{MAX_CORNERS, objectives_conflict};

use crate::bounds::{Aim, GROUP_SIZE, Sums, UpperSet};
use crate::model::{Found, Front, Isa, Region, Stats, Stop};
use crate::runtime::{Monitor, Progress};
use crate::search::{Halt, Method, Run, Windows, bits_for, start_windows};

/// How far apart kept routes are, as shares of eps: while they are gathered, in a cover that should
/// be small, and in one that should be quick. Closer routes cast shadows that overlap more.
const GATHERED_SPACING: f64 = 0.2;
const SMALL_SPACING: f64 = 0.7;
const QUICK_SPACING: f64 = 0.3;
/// Rounds of exploring from the known routes. A cover is made of them, and an exact search only
/// pruned by them.
const COVER_GENERATIONS: usize = 3;
const EXACT_GENERATIONS: usize = 1;
/// A round explores from one route for this many labels of the search, which keeps it cheap beside
/// that, and from this many nodes on each.
const LABELS_PER_EXPLORED: f64 = 4000.0;
const STOPS: usize = 8;
/// The fewest and the most routes of a round: more than that lead to the same paths.
const FEWEST_EXPLORED: f64 = 8.0;
const MOST_EXPLORED: f64 = 64.0;
/// A search that is under way is taken to grow to this many times its labels so far.
const AHEAD: f64 = 4.0;
/// About what it takes to turn a step, a solution or a kept route into the result.
const WIND_UP: [Duration; 3] =
    [Duration::from_nanos(5), Duration::from_nanos(100), Duration::from_micros(4)];
/// The same for a solution of plain NAMOA*dr, with its steps.
const IN_ORDER_WIND_UP: Duration = Duration::from_nanos(30);

/// `work` is a forecast of the labels that plain NAMOA*dr would expand. A cover that floods has no front.
pub fn front_of_region(
    region: &Region,
    work: f64,
    isa: Isa,
    brief: &Brief,
    monitor: &mut Monitor,
) -> Result<Option<Front>, Stop> {
    let upper = UpperSet::new(Sums::new(region, isa), isa);
    let (stats, exact) = Default::default();
    let mut course = Course {
        region,
        isa,
        brief,
        upper,
        work,
        stats,
        proven: f64::INFINITY,
        exact,
        covering: false,
        crowded: false,
        flooded: false,
        in_order: false,
    };
    let result = course.run(monitor);
    monitor.reserve(Duration::ZERO);
    let Course { mut upper, stats, proven, exact, covering, in_order, .. } = course;
    let (stopped, sieve) = (result.err(), upper.sieve.is_set());
    let steps = [(sieve, "sieve"), (true, "windows"), (covering, "cover"), (in_order, "plain")];
    steps.into_iter().filter(|step| step.0).for_each(|step| brief.note(step.1));
    brief.count(&stats);
    let front = match result {
        Ok(Answer::Flooded) => return Ok(None),
        Ok(Answer::Exact) => region.front(exact, true),
        Ok(Answer::Cover { all }) => {
            Front { eps: proven, loops: true, ..region.front(upper.found(all), true) }
        }
        Err(_) if covering => {
            let all = !matches!(brief.want, Want::Front(_)) || brief.anytime;
            Front { eps: proven, loops: true, ..region.front(upper.found(all), true) }
        }
        Err(Stop::Memory) if exact.leaves.is_empty() => return Err(Stop::Memory),
        Err(_) => Front { eps: f64::INFINITY, ..region.front(exact, false) },
    };
    Ok(Some(Front { stopped, ..front }))
}

#[derive(Clone, Copy)]
enum Answer {
    Flooded,
    Exact,
    /// The routes of the last cover, or `all` that are known.
    Cover {
        all: bool,
    },
}

struct Course<'a> {
    region: &'a Region,
    isa: Isa,
    brief: &'a Brief<'a>,
    upper: UpperSet<'a>,
    work: f64,
    stats: Stats,
    /// The eps of the finest cover so far.
    proven: f64,
    /// What an exact search has found.
    exact: Found,
    covering: bool,
    /// Whether windows have been given up, and whether that was in a cover that flooded.
    crowded: bool,
    flooded: bool,
    /// Whether plain NAMOA*dr has taken their place.
    in_order: bool,
}

impl Course<'_> {
    fn run(&mut self, monitor: &mut Monitor) -> Result<Answer, Stop> {
        let (lanes, order) = (self.region.lanes(), &self.region.provenance.order);
        let eps: Vec<f64> = match &self.brief.want {
            Want::Front(eps) => order.iter().map(|&i| eps[i]).collect(),
            _ => vec![0.0; lanes],
        };
        let asked = eps.iter().copied().fold(0.0, f64::max);
        let few = if let Want::Few(k) = self.brief.want { Some(k) } else { None };
        if self.brief.anytime || few.is_some() {
            let mut level = COARSEST;
            while level > (1.5 * asked).max(FINEST) && !self.crowded {
                self.cover(vec![level; lanes], false, monitor)?;
                level /= 2.0;
                if let Some(k) = few {
                    let enough = self.spread(k, monitor)? / FEW_MARGIN;
                    if self.proven <= enough && !self.crowded {
                        return Ok(Answer::Cover { all: true });
                    } else if !self.brief.anytime || level < enough {
                        level = (0.9 * enough).max(level / 4.0);
                    }
                }
            }
        }
        if asked > 0.0 && !self.crowded {
            self.cover(eps, true, monitor)?;
            if !self.crowded {
                return Ok(Answer::Cover { all: false });
            }
        }
        if !self.crowded {
            self.search(Aim::Exact, monitor)?;
        }
        if self.flooded {
            return Ok(Answer::Flooded);
        } else if self.crowded {
            self.search_in_order(monitor)?;
        }
        Ok(Answer::Exact)
    }

    /// Plain NAMOA*dr, for a query whose labels no objective puts in order.
    fn search_in_order(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        self.in_order = true;
        monitor.reserve_for_each_solution(IN_ORDER_WIND_UP);
        let (problem, zero) = (self.region.problem(self.isa), vec![0; self.region.lanes()]);
        let run = Run::new(
            &problem,
            Method::Reduced { ideal: &zero, extent: self.region.widest(), pruning: None },
        );
        let front = monitor.holding(self.upper.bytes(), |monitor| run.finish(monitor));
        self.stats.add(&front.stats);
        let stopped = front.stopped;
        if front.len() >= self.exact.leaves.len() {
            self.exact = front.into();
        }
        stopped.map_or(Ok(()), Err)
    }

    /// How well the best `k` known routes cover the others.
    fn spread(&self, k: usize, monitor: &mut Monitor) -> Result<f64, Stop> {
        let costs = self.upper.costs(true);
        let whole = costs.iter().zip(self.region.ideal.iter().cycle()).map(|(c, least)| c + least);
        best_eps(&whole.collect::<Vec<_>>(), self.region.lanes(), k, monitor)
    }

    /// Proves a cover within `eps`, of `few` routes or else in the quickest way. It starts again
    /// whenever it has paid for more sums, which give better routes to choose from.
    fn cover(&mut self, eps: Vec<f64>, few: bool, monitor: &mut Monitor) -> Result<(), Stop> {
        self.covering = true;
        if self.brief.rules.0.is_some_and(|forced| forced.flood) {
            (self.crowded, self.flooded) = (true, true);
            return Ok(());
        }
        let most = eps.iter().copied().fold(0.0, f64::max);
        let aim = |spacing, few| Aim::Cover { eps: eps.clone(), spacing, few };
        let mut grow = self.upper.sieve.sums.groups() == 0;
        loop {
            if grow && self.upper.sieve.sums.can_grow() {
                self.upper.grow(false, monitor)?;
            }
            if grow || few {
                self.upper.aim(aim(GATHERED_SPACING, false), 0, monitor)?;
                self.explore(COVER_GENERATIONS, monitor)?;
            }
            grow =
                !self.search(aim(if few { SMALL_SPACING } else { QUICK_SPACING }, few), monitor)?;
            if self.crowded {
                return Ok(());
            } else if !grow {
                break;
            }
        }
        self.proven = self.proven.min(most);
        monitor.prove(self.proven);
        Ok(())
    }

    fn explore(&mut self, generations: usize, monitor: &mut Monitor) -> Result<(), Stop> {
        let work = self.work.max(self.stats.expanded as f64);
        let paths = (work / LABELS_PER_EXPLORED).clamp(FEWEST_EXPLORED, MOST_EXPLORED) as usize;
        self.upper.explore(0, 0, monitor)?;
        (0..generations).try_for_each(|_| self.upper.explore(paths, STOPS, monitor))
    }

    fn wants_sums(&self, work: f64) -> bool {
        let sums = &self.upper.sieve.sums;
        sums.can_grow() && self.brief.rules.adds_sums(sums, work, self.covering)
    }

    /// Gives an exact search the sums that it pays for, and says whether there were any.
    fn sift(
        &mut self,
        expanded: u64,
        solutions: usize,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let (rules, work) = (self.brief.rules, self.work.max(AHEAD * expanded as f64));
        let (sifting, mut grown) = (self.upper.sieve.sums.groups() > 0, false);
        if sifting && rules.stops_sifting(self.region, expanded, solutions) {
            self.upper.give_up();
        }
        while (sifting || rules.sifts(self.region, expanded, solutions)) && self.wants_sums(work) {
            self.upper.grow(objectives_conflict(self.region), monitor)?;
            if !std::mem::replace(&mut grown, true) && !sifting {
                self.upper.aim(Aim::Exact, rules.corners(work), monitor)?;
            }
            self.explore(EXACT_GENERATIONS, monitor)?;
        }
        Ok(grown)
    }

    /// Searches in the narrowest lanes that do not overflow, and says whether it has finished: a
    /// cover is broken off for more sums.
    fn search(&mut self, aim: Aim, monitor: &mut Monitor) -> Result<bool, Stop> {
        let (region, exact) = (self.region, matches!(aim, Aim::Exact));
        let reach = |(&extent, &bound): (&u64, &u64)| extent.saturating_mul(2).min(bound + 1);
        let mut bits =
            bits_for(region.extent.iter().zip(&region.max_costs).map(reach).max().unwrap_or(0));
        loop {
            let corners = match (exact, self.upper.sieve.sums.groups()) {
                (_, 0) => 0,
                (true, _) => self.brief.rules.corners(self.work),
                (false, _) => MAX_CORNERS,
            };
            self.upper.aim(aim.clone(), corners, monitor)?;
            if exact {
                self.sift(0, 0, monitor)?;
            }
            self.upper.publish(0, 0, 0);
            let (began, mut windows);
            (began, (windows, bits)) =
                (Instant::now(), start_windows(region, self.isa, self.brief.crew.workers(), bits));
            let result = self.close_windows(&mut *windows, exact, monitor);
            self.stats.add(&Stats { search_time: began.elapsed(), ..windows.stats() });
            if exact && windows.found().leaves.len() >= self.exact.leaves.len() {
                self.exact = windows.into_found();
            }
            match result {
                Ok(finished) => return Ok(finished),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Overflow) => bits *= 2,
                Err(halt @ (Halt::Crowded | Halt::Flooded)) => {
                    self.crowded = true;
                    self.flooded = !exact && matches!(halt, Halt::Flooded);
                    return Ok(true);
                }
            }
        }
    }

    fn close_windows(
        &mut self,
        windows: &mut dyn Windows,
        exact: bool,
        monitor: &mut Monitor,
    ) -> Result<bool, Halt> {
        let (rules, lanes) = (self.brief.rules, self.region.lanes());
        let (mut offered, mut reviewed, mut turn) = (0, 0, 0);
        loop {
            windows.discard_under(&std::mem::take(&mut self.upper.new_shadows));
            let last = monitor.holding(self.upper.bytes(), |m| {
                windows.advance(&self.upper.sieve, self.brief.crew, m)
            })?;
            let (expanded, Found { costs, leaves, steps }) =
                (windows.stats().expanded, windows.found());
            let solutions = if self.covering { self.upper.len() } else { leaves.len() };
            let counts =
                if self.covering { [0, 0, solutions] } else { [steps.len(), solutions, 0] };
            monitor.reserve(
                WIND_UP.iter().zip(counts).map(|(&each, count)| each * count as u32).sum(),
            );
            monitor.tell(Progress {
                solutions,
                labels: self.stats.expanded + expanded,
                ..Progress::default()
            });
            if last && exact {
                return Ok(true);
            }
            let paused =
                !last && !exact && self.wants_sums(AHEAD * (self.stats.expanded + expanded) as f64);
            monitor.holding(windows.bytes(), |monitor| -> Result<(), Stop> {
                // The sieve must be brought up to date before it is used with more sums.
                let grown = exact && self.sift(expanded, leaves.len(), monitor)?;
                if exact && !self.upper.is_tracked() {
                    return Ok(());
                }
                for (cost, &step) in costs.chunks_exact(lanes).zip(leaves).skip(offered) {
                    self.upper.offer(self.region.target, cost, step, 0..0);
                    monitor.poll(1, || 0)?;
                }
                offered = leaves.len();
                let groups = self.upper.sieve.sums.groups() as u32;
                if !last && groups > 0 {
                    windows.sample(
                        rules.sample_stride(expanded, !exact, self.upper.is_tabled()),
                        &mut |node, f, step| {
                            turn = (turn + 1) % groups;
                            self.upper.offer(
                                node,
                                f,
                                step,
                                turn * GROUP_SIZE as u32..(turn + 1) * GROUP_SIZE as u32,
                            );
                        },
                    );
                }
                if last
                    || paused
                    || grown
                    || expanded >= reviewed + rules.review_interval(expanded, self.upper.corners())
                {
                    self.upper.take_offers(Some(steps), monitor)?;
                    self.upper.publish(
                        windows.risen(),
                        rules.corners(expanded as f64),
                        expanded - reviewed,
                    );
                    reviewed = expanded;
                }
                Ok(())
            })?;
            if last || paused {
                return Ok(last);
            }
        }
    }
}
