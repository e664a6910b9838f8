//! Consistency of an MVH: for every edge (s, s') and every h' in H(s'), some h in H(s) has
//! h ⪯ c(s, s') + h'. The paper prints the two quantifiers the other way round.

use crate::model::{Edges, Heuristic, Isa, MAX_COST, MAX_OBJECTIVES, Stop, dominates};
use crate::sets::{Call, Family, VectorSet};

/// Up to this many vectors, a scan beats building a set.
const FEW: usize = 8;

/// Checks one node at a time.
pub struct Consistency {
    family: Family<u64>,
    through: [u64; MAX_OBJECTIVES],
}

impl Consistency {
    pub fn new(isa: Isa, objectives: usize) -> Self {
        Self { family: Family::full(isa, objectives), through: Default::default() }
    }

    /// Whether it holds on `edges`, which leave `node`. Those into `zones` do not count. `poll` is
    /// told of the work for each.
    pub fn holds_at(
        &mut self,
        heuristic: &Heuristic,
        node: u32,
        (edges, zones): (&Edges, &[bool]),
        mut poll: impl FnMut(usize) -> Result<(), Stop>,
    ) -> Result<bool, Stop> {
        let (Self { family, through }, d) = (self, heuristic.objectives);
        let mut set = VectorSet::default();
        if heuristic.span(node).len() > FEW {
            for h in heuristic.vectors(node) {
                through[..d].copy_from_slice(h);
                set.push(family, through);
            }
        }
        for (link, cost) in edges.links.iter().zip(edges.costs.chunks_exact(d)) {
            if link.head != heuristic.goal && zones.get(link.head as usize) == Some(&true) {
                continue;
            }
            poll(heuristic.span(link.head).len())?;
            for next in heuristic.vectors(link.head) {
                for i in 0..d {
                    through[i] = next[i].saturating_add(cost[i]);
                }
                let covered = match set.len() {
                    0 => heuristic.vectors(node).any(|h| dominates(h, through)),
                    _ => set.find(Call, family, through, 0).is_some(),
                };
                // No simple path costs more than MAX_COST, so such a vector needs no cover.
                if !covered && through[..d].iter().all(|&cost| cost <= MAX_COST) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
