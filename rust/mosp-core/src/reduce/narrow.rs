//! Narrows a query to the nodes that an uncovered path can pass.
//!
//! Such a path is below a local upper bound, and so within a level of whichever sum comes nearest to
//! ruling that out. The nodes on the paths within a level are an ellipse, and the region is their
//! union. A bound on one objective is one more ellipse, which holds every path that matters.

use crate::bounds::{BackwardSearches, Ellipse, Gaps, GuidedSums, weigh};
use crate::model::{NodeSet, Stop};
use crate::runtime::Monitor;

/// Ellipses that have passed this share of the graph cost more to draw than they would save.
const MOST_DRAWN: f64 = 0.4;
/// An excess of this share of the least sum makes a wide ellipse.
const WIDE: f64 = 0.6;
/// A guided sum that has scanned half of the graph shows that it will not shrink, unless it is this
/// small.
const SMALL: usize = 1000;
/// An ellipse for this few local upper bounds, this far above the least sum, is that of a hollow.
const FEW: usize = 2;
const DEEP: f64 = 1.02;
/// The weight that a lane then gains, as a multiple of all that there was.
const TILT: f64 = 2.0;

/// Says whether it has used the `gaps`, so that the nodes which are left serve no other aim.
pub fn narrow(
    searches: &mut BackwardSearches,
    sums: &GuidedSums,
    gaps: &Gaps,
    monitor: &mut Monitor,
) -> Result<bool, Stop> {
    let nodes = searches.problem.graph.num_nodes();
    let (most, ball) = ((MOST_DRAWN * nodes as f64) as usize, searches.ball());
    if sums.sums.iter().any(|sum| sum.scanned > (nodes / 2).max(SMALL)) {
        return Ok(false);
    }
    // An ellipse that is as wide as it is long holds most of the ball that the backward searches
    // have seen.
    let is_vast = |level: f64, least: f64| level > (1.0 + WIDE) * least && ball > most;
    let (excess, ideal) = (searches.excess_bounds(), searches.ideal.clone());
    let mut bounded: Vec<_> =
        (0..excess.len()).filter(|&i| excess[i] <= searches.extent(i)).collect();
    let ellipses = gaps.ellipses();
    let hopeless = |&Ellipse { sum, level, .. }: &Ellipse| {
        level.is_infinite() || sums.sums[sum].least > 0.0 && is_vast(level, sums.sums[sum].least)
    };
    if (sums.added() > 0 || bounded.is_empty()) && !ellipses.iter().any(hopeless) {
        let most = if sums.added() > 0 { 2 * most } else { most };
        if let Some(union) = unite(searches, sums, (&ellipses, most), monitor)? {
            searches.inside = Some(union);
            return Ok(true);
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

/// The nodes of all `ellipses`, unless there are over `most`.
fn unite(
    searches: &BackwardSearches,
    sums: &GuidedSums,
    (ellipses, most): (&[Ellipse], usize),
    monitor: &mut Monitor,
) -> Result<Option<NodeSet>, Stop> {
    let mut union = NodeSet::new(searches.problem.graph.num_nodes());
    for Ellipse { sum, level, upper_bound, gaps } in ellipses {
        let Some(mut nodes) =
            sums.ellipse((&sums.sums[*sum].weights, *level), (None, most), monitor)?
        else {
            return Ok(None);
        };
        // The paths on either side of a hollow pass the sum, but not one that is tilted against them.
        let deep =
            *sum >= upper_bound.len() && *gaps <= FEW && *level > DEEP * sums.sums[*sum].least;
        for lane in (0..upper_bound.len()).filter(|&lane| deep && upper_bound[lane].is_finite()) {
            let mut weights = sums.sums[*sum].weights.clone();
            weights[lane] += TILT * level / upper_bound[lane];
            let tilted = (&weights[..], weigh(&weights, upper_bound));
            nodes = sums.ellipse(tilted, (Some(&nodes), usize::MAX / 2), monitor)?.unwrap_or(nodes);
        }
        nodes.nodes.into_iter().for_each(|node| union.add(node));
        if union.nodes.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(union))
}
