//! Makes new paths known out of pieces of the known ones.
//!
//! The paths that weighted sums find lie in clusters on the front. Together they are a small
//! *alternative graph*, in the words of Bader, Dees, Geisberger and Sanders, and its other paths fill
//! much of what lies between. They prove nothing, but a choice among them is a better one.

use super::cut::cut;
use crate::bounds::{BackwardSearches, Completions, GuidedSums, Known};
use crate::model::{Isa, NodeSet, Region, Stop};
use crate::runtime::{Monitor, Pool};

/// The aim of `known` must be taken afresh after it.
pub fn recombine(
    mut searches: BackwardSearches,
    (sums, known): (&GuidedSums, &mut Known),
    pool: &Pool,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let (mut nodes, isa) = (NodeSet::new(searches.problem.graph.num_nodes()), searches.problem.isa);
    known.paths.hops.iter().for_each(|hop| nodes.add(hop.node));
    searches.inside = Some(nodes);
    let added: Vec<usize> = (known.lanes()..sums.sums.len()).collect();
    let order = sums.mean_distances(&added, &searches, monitor)?;
    let groups = known.tuning.recombined_groups as usize;
    explore(&cut(searches, order, pool, monitor)?, (groups, isa), known, monitor)
}

/// Makes known the paths that so many `groups` of sums lead to in `region`.
pub fn explore(
    region: &Region,
    (groups, isa): (usize, Isa),
    known: &mut Known,
    monitor: &mut Monitor,
) -> Result<(), Stop> {
    let explored = (known.tuning.generations as usize, known.tuning.recombined_paths as usize);
    let mut completions = Completions::new(region, isa);
    let result = monitor.holding(region.bytes(), |monitor| {
        (0..groups).try_for_each(|_| {
            completions.grow(known, false, monitor)?;
            completions.explore(known, explored, monitor)
        })
    });
    let wanted = [known.best(), known.chosen.clone()].concat();
    completions.hand_over(known, wanted);
    result
}
