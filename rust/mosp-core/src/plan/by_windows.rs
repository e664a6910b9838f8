//! The search for the exact front of a region: by windows, and with weighted sums where they pay.

use std::time::{Duration, Instant};

use super::brief::Brief;
use super::rules::objectives_conflict;
use crate::bounds::{Aim, Completions, Known, Uncovered};
use crate::model::{Algorithm, Found, Front, Isa, Region, Stats, Stop};
use crate::runtime::{Monitor, Progress};
use crate::search::{Halt, Method, Run, Windows, bits_for_region, start_windows};

/// About what it takes to turn a step and a solution into the result.
const WIND_UP: [Duration; 2] = [Duration::from_nanos(5), Duration::from_nanos(100)];
/// The same for a solution of plain NAMOA*dr, with its steps.
const IN_ORDER_WIND_UP: Duration = Duration::from_nanos(30);

/// Replaces `found`, unless a limit leaves it with less. `work` is a forecast of the labels that
/// plain NAMOA*dr would expand.
pub fn search_exactly(
    completions: &mut Completions,
    known: &mut Known,
    found: &mut Front,
    (brief, work): (&mut Brief, f64),
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let (region, isa) = (completions.sum_bounds.sums.region, completions.sum_bounds.sums.isa);
    let mut search =
        Exact { region, isa, brief, completions, known, work, found: Found::default() };
    let in_order = search.by_windows(monitor);
    if search.completions.sum_bounds.is_set() {
        search.brief.note("sieve");
    }
    search.brief.note("windows");
    let result = in_order.and_then(|done| if done { Ok(()) } else { search.in_order(monitor) });
    monitor.reserve(Duration::ZERO);
    search.brief.done.algorithm = Algorithm::NamoaDr;
    if result.is_ok() || search.found.leaves.len() >= found.len() {
        *found = region.front(search.found, result.is_ok());
    }
    result
}

struct Exact<'a, 'r> {
    region: &'r Region,
    isa: Isa,
    brief: &'a mut Brief,
    completions: &'a mut Completions<'r>,
    known: &'a mut Known,
    work: f64,
    found: Found,
}

impl Exact<'_, '_> {
    /// Searches in the narrowest lanes that do not overflow. It gives up, and says so, where no
    /// objective puts the labels in order.
    fn by_windows(&mut self, monitor: &mut Monitor) -> Result<bool, Stop> {
        let (region, mut bits) = (self.region, bits_for_region(self.region));
        loop {
            let has_sums = self.completions.sum_bounds.sums.groups() > 0;
            self.completions.sum_bounds.open();
            self.known.aim(
                Aim::Exact,
                if has_sums { self.brief.rules.upper_bounds(self.work) } else { 0 },
                monitor,
            )?;
            self.add_sums(0, 0, monitor)?;
            self.publish(0, 0, 0);
            let (began, mut windows);
            (began, (windows, bits)) = (
                Instant::now(),
                start_windows(region, self.isa, (self.brief.pool.workers(), &[]), bits),
            );
            let result = self.close_windows(&mut *windows, monitor);
            self.brief.done.add(&Stats { search_time: began.elapsed(), ..windows.stats() });
            if result.is_ok() || windows.found().leaves.len() >= self.found.leaves.len() {
                self.found = windows.into_found();
            }
            match result {
                Ok(()) => return Ok(true),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Overflow) => bits *= 2,
                Err(Halt::Crowded) => return Ok(false),
            }
        }
    }

    fn in_order(&mut self, monitor: &mut Monitor) -> Result<(), Stop> {
        self.brief.done.course.push("plain");
        monitor.reserve_for_each_solution(IN_ORDER_WIND_UP);
        let (problem, zero) = (self.region.problem(self.isa), vec![0; self.region.lanes()]);
        let method = Method::Reduced { ideal: &zero, extent: self.region.widest(), pruning: None };
        let front = monitor.holding(self.bytes(), |m| Run::new(&problem, method).finish(m));
        self.brief.done.add(&front.stats);
        let stopped = front.stopped;
        if front.len() >= self.found.leaves.len() {
            self.found = front.into();
        }
        stopped.map_or(Ok(()), Err)
    }

    /// Adds the sums that the search pays for, and says whether there were any.
    fn add_sums(
        &mut self,
        expanded: u64,
        solutions: usize,
        monitor: &mut Monitor,
    ) -> Result<bool, Stop> {
        let Self { region, completions, known, .. } = self;
        let (rules, work) =
            (self.brief.rules, self.work.max(super::rules::AHEAD * expanded as f64));
        let (has_sums, mut grown) = (completions.sum_bounds.sums.groups() > 0, false);
        if has_sums && rules.drops_sums(region, expanded, solutions) {
            (known.uncovered, completions.sum_bounds.sums.given_up) = (Uncovered::All, true);
            completions.sum_bounds.open();
        }
        while (has_sums || rules.uses_sums(region, expanded, solutions))
            && completions.sum_bounds.sums.can_grow()
            && rules.adds_sums(&completions.sum_bounds.sums, work)
        {
            completions.grow(known, objectives_conflict(region), monitor)?;
            if !std::mem::replace(&mut grown, true) && !has_sums {
                known.aim(Aim::Exact, rules.upper_bounds(work), monitor)?;
            }
            completions.explore(known, (1, rules.explored(self.work)), monitor)?;
        }
        Ok(grown)
    }

    /// Brings the sum bounds up to date, after `labels` more of `expanded` in all.
    fn publish(&mut self, risen: u64, expanded: u64, labels: u64) {
        self.known
            .uncovered
            .publish(self.known.scale.down(0, risen), &mut self.completions.sum_bounds);
        self.known.adjust_slack(
            if expanded > 0 { self.brief.rules.upper_bounds(expanded as f64) } else { 0 },
            labels,
        );
    }

    fn close_windows(
        &mut self,
        windows: &mut dyn Windows,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let (rules, lanes, before) =
            (self.brief.rules, self.region.lanes(), self.brief.done.expanded);
        let (mut offered, mut reviewed) = (0, 0);
        loop {
            let last = monitor.holding(self.bytes(), |monitor| {
                windows.advance(&self.completions.sum_bounds, &self.brief.pool, monitor)
            })?;
            let (expanded, Found { costs, leaves, steps }) =
                (windows.stats().expanded, windows.found());
            monitor.reserve(WIND_UP[0] * steps.len() as u32 + WIND_UP[1] * leaves.len() as u32);
            monitor.tell(Progress {
                solutions: leaves.len(),
                labels: before + expanded,
                eps: None,
            });
            if last {
                return Ok(());
            }
            monitor.holding(windows.bytes(), |monitor| -> Result<(), Stop> {
                // The sum bounds must be brought up to date before they are used with more sums.
                let grown = self.add_sums(expanded, leaves.len(), monitor)?;
                let Self { completions, known, .. } = self;
                if !known.is_tracked() {
                    return Ok(());
                }
                for (cost, &step) in costs.chunks_exact(lanes).zip(leaves).skip(offered) {
                    completions.sample(known, (self.region.target, cost, step));
                    monitor.poll(1, || 0)?;
                }
                offered = leaves.len();
                let tabled = matches!(known.uncovered, Uncovered::Table(_));
                let stride = rules.sample_stride(expanded, false, tabled);
                windows.sample(stride, &mut |node, f, step| {
                    completions.sample(known, (node, f, step))
                });
                if grown
                    || expanded
                        >= reviewed + rules.review_interval(expanded, known.uncovered.size())
                {
                    completions.take_offers(known, Some(&|step| steps[step as usize]), monitor)?;
                    self.publish(windows.risen(), expanded, expanded - reviewed);
                    reviewed = expanded;
                }
                Ok(())
            })?;
        }
    }

    fn bytes(&self) -> usize {
        self.completions.bytes() + self.known.bytes()
    }
}
