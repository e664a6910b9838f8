//! The course for the least path within bounds: NAMOA*dr, with a sieve whose one corner is the
//! bounds and the best path so far. It gets more sums for as long as it does not end.

use std::cell::RefCell;

use super::brief::Brief;
use crate::bounds::{Incumbent, Sums};
use crate::model::{Front, Isa, Network, Region, Stop};
use crate::runtime::Monitor;
use crate::search::{Method, Run};

/// The least path in the first lane, with those that tie with it but for noise. `stats.gap` says
/// how far from the least it may be.
pub fn least_in_region(
    region: &Region,
    (eps, graph): (f64, &dyn Network),
    isa: Isa,
    brief: &Brief,
    monitor: &mut Monitor,
) -> Result<Front, Stop> {
    let sums = Sums::new(region, isa);
    let tolerances = region.provenance.order.iter().map(|&i| graph.tolerance(i));
    let lanes = region.ideal.iter().copied().zip(tolerances).collect();
    let incumbent = RefCell::new(Incumbent::new((lanes, eps), region.target, Some(sums)));
    let (problem, zero, extent) = (region.problem(isa), vec![0; region.lanes()], region.widest());
    let mut run =
        Run::new(&problem, Method::Reduced { ideal: &zero, extent, pruning: Some(&incumbent) });
    let mut budget = 0;
    let stopped = loop {
        if let Err(stop) = monitor.holding(run.bytes(), |m| incumbent.borrow_mut().grow(m)) {
            break Some(stop);
        }
        let more = if incumbent.borrow().can_grow() {
            brief.rules.labels_per_group(region)
        } else {
            u64::MAX
        };
        budget = more.saturating_add(budget);
        if run.advance(budget, monitor) {
            break None;
        }
    };
    let (risen, searched) = (run.risen(), run.into_front());
    let stopped = stopped.or(searched.stopped);
    ["sieve", "budget"].into_iter().for_each(|step| brief.note(step));
    brief.count(&searched.stats);
    let front = if searched.is_empty() {
        let found = incumbent.borrow_mut().found();
        let over = found
            .costs
            .first()
            .map(|&best| best.saturating_sub(risen) as f64 / (region.ideal[0] + risen) as f64);
        let mut front = Front { loops: true, eps: f64::INFINITY, ..region.front(found, true) };
        front.stats.gap = if stopped.is_some() {
            over.map_or(f64::INFINITY, |over| over.max(eps).next_up())
        } else {
            eps
        };
        front
    } else {
        region.front(searched.into(), true)
    };
    Ok(Front { stopped, ..front })
}
