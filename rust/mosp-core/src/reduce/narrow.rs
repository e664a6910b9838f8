//! Narrows a query to the nodes that an uncovered path can pass.
//!
//! Such a path is below a local upper bound, and so within a level of whichever sum comes nearest to
//! ruling that out. The nodes on the paths within a level are an ellipse, and the region is their
//! union. A bound on one objective is one more ellipse, which holds every path that matters.

use crate::bounds::{BackwardSearches, Gap, Gaps, GuidedSums, Known};
use crate::model::{NodeSet, Stop, Tuning};
use crate::runtime::Monitor;

/// Says whether it has used the `gaps`, so that the nodes which are left serve no other aim. Those that
/// it finds no path in are closed in `known`. It draws no union of over `wanted` nodes.
pub fn narrow(
    searches: &mut BackwardSearches,
    sums: &GuidedSums,
    (gaps, known): (&Gaps, &mut Known),
    wanted: usize,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let (nodes, tuning) = (searches.problem.graph.num_nodes(), searches.problem.tuning);
    let (most, ball) = ((tuning.most_drawn * nodes as f64) as usize, searches.ball());
    // An ellipse that is as wide as it is long holds most of the ball that the backward searches
    // have seen.
    let is_vast =
        |level: f64, least: f64| level > (1.0 + tuning.wide_ellipse) * least && ball > most;
    let (excess, ideal) = (searches.excess_bounds(), searches.ideal.clone());
    let mut bounded: Vec<_> =
        (0..excess.len()).filter(|&i| excess[i] <= searches.extent(i)).collect();
    let groups = gaps.by_sum();
    let hopeless = |gap: &&Gap| {
        let (least, level) = (sums.sums[gap.sum].least, gap.level(&sums.sums[gap.sum].weights));
        level.is_infinite() || least > 0.0 && is_vast(level, least)
    };
    if (sums.added() > 0 || bounded.is_empty()) && !groups.iter().flatten().any(hopeless) {
        let most = wanted.min(if sums.added() > 0 { nodes } else { most });
        if let Some(union) = unite(searches, (sums, known), (&groups, most), monitor)? {
            searches.inside = Some(union);
            return Ok(true);
        } else if most == wanted {
            return Ok(false);
        }
    }
    let level = |i: usize| ideal[i] as f64 + excess[i] as f64;
    let stretch = |i: usize| level(i) / (ideal[i] as f64 + 1e-3);
    bounded.retain(|&i| !is_vast(level(i), ideal[i] as f64));
    bounded.sort_by(|&a, &b| stretch(a).total_cmp(&stretch(b)));
    for objective in bounded {
        let most = if searches.inside.is_some() { usize::MAX } else { most };
        searches.confine((objective, excess[objective]), most, monitor)?;
    }
    Ok(false)
}

/// The nodes that a path in any of the `groups` of gaps can pass, unless there are over `most`.
fn unite(
    searches: &BackwardSearches,
    (sums, known): (&GuidedSums, &mut Known),
    (groups, most): (&[Vec<&Gap>], usize),
    monitor: &mut Monitor,
) -> Result<Option<NodeSet>, Stop> {
    let mut union = NodeSet::new(searches.problem.graph.num_nodes());
    for gaps in groups {
        let weights = &sums.sums[gaps[0].sum].weights;
        let ellipse = (&weights[..], level(gaps, weights));
        let Some(mut nodes) = sums.ellipse(ellipse, (None, most), monitor)? else {
            return Ok(None);
        };
        let new = nodes.nodes.iter().filter(|&&it| !union.has(it)).count();
        let is_hollow = gaps[0].sum >= known.lanes() && gaps[0].ratio > known.tuning.hollow;
        if is_hollow && new as f64 > known.tuning.tilt_new * nodes.len() as f64 {
            nodes = tilt(nodes, gaps, (sums, &known.tuning), monitor)?;
        }
        if nodes.has(searches.problem.origin) {
            nodes.nodes.into_iter().for_each(|node| union.add(node));
        } else {
            gaps.iter().for_each(|gap| gap.close(known));
        }
        if union.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(union))
}

/// The paths on either side of a hollow pass its sum, but not one that is tilted against them. Each
/// such ellipse is drawn inside the last, and often nothing is left.
fn tilt(
    mut nodes: NodeSet,
    gaps: &[&Gap],
    (sums, tuning): (&GuidedSums, &Tuning),
    monitor: &mut Monitor,
) -> Result<NodeSet, Stop> {
    let Gap { sum, ref upper_bound, .. } = *gaps[0];
    let own = &sums.sums[sum].weights;
    let is_bounded = |&lane: &usize| gaps.iter().all(|gap| gap.upper_bound[lane].is_finite());
    let lanes: Vec<_> = (0..own.len()).filter(is_bounded).collect();
    let mut sizes = vec![f64::INFINITY; own.len()];
    for &lane in lanes.iter().cycle() {
        let size = nodes.len() as f64;
        if size <= 1.0 || size > tuning.tilt_left * std::mem::replace(&mut sizes[lane], size) {
            break;
        }
        let mut weights = own.clone();
        weights[lane] += tuning.tilt * level(gaps, own) / upper_bound[lane];
        let (tilted, within) = ((&weights[..], level(gaps, &weights)), Some(&nodes));
        nodes = sums.ellipse(tilted, (within, usize::MAX / 8), monitor)?.unwrap_or(nodes);
    }
    Ok(nodes)
}

/// The most that a sum with these `weights` is for a path in one of the `gaps`.
fn level(gaps: &[&Gap], weights: &[f64]) -> f64 {
    gaps.iter().map(|gap| gap.level(weights)).fold(0.0, f64::max)
}
