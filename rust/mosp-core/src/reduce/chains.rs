//! A smaller region with the same front: dead ends are removed, and thinly connected nodes are
//! bypassed by shortcuts. Most nodes of a road network are of that kind.

use super::bypass::{Arc, Mesh};
use crate::model::{NONE, Provenance, Region, Stop, dominates};
use crate::runtime::Monitor;

/// A node is bypassed only if this many arcs at most meet at it.
const MAX_DEGREE: usize = 8;

/// Contracts a region that was cut from a graph. If it is stopped, the region is as it was.
pub fn contract(region: &mut Region, monitor: &mut Monitor) -> Result<(), Stop> {
    let mut degrees: Vec<usize> =
        (0..region.nodes() as u32).map(|it| region.arcs(it).len()).collect();
    region.heads.iter().for_each(|&head| degrees[head as usize] += 1);
    let mut mesh = Mesh::new(region.lanes(), degrees.into_iter());
    let mut free = region.free.iter().peekable();
    for tail in 0..region.nodes() as u32 {
        monitor.poll(region.arcs(tail).len(), || mesh.bytes())?;
        for arc in region.arcs(tail) {
            let is_free = free.next_if(|&&it| it as usize == arc).is_some();
            mesh.add(
                Arc { tail, head: region.heads[arc], parts: [NONE; 2] },
                region.cost(arc),
                is_free,
            );
        }
    }
    let (mut pending, mut removed, mut cost) = (Vec::new(), Vec::new(), vec![0; region.lanes()]);
    // Chains and dead ends go first: bypassing a junction makes its neighbours denser.
    for degree in [4, MAX_DEGREE] {
        pending.extend(0..region.nodes() as u32);
        while let Some(node) = pending.pop() {
            monitor.poll(MAX_DEGREE, || mesh.bytes())?;
            if (1..=degree).contains(&mesh.ends(node).len())
                && ![region.origin, region.target].contains(&node)
                && mesh.bypass(node, &mut removed, &mut cost)
            {
                for end in &removed {
                    monitor.spend(mesh.ends(end.neighbour).len() / 8);
                    pending.push(end.neighbour);
                }
            }
        }
    }
    replace_arcs(region, &mesh);
    Ok(())
}

/// An arc of `mesh` is the way of the same number.
fn replace_arcs(region: &mut Region, mesh: &Mesh) {
    let kept =
        |&node: &u32| !mesh.ends(node).is_empty() || [region.origin, region.target].contains(&node);
    let nodes: Vec<u32> = (0..region.nodes() as u32).filter(kept).collect();
    let mut renamed = vec![NONE; region.nodes()];
    (0..).zip(&nodes).for_each(|(new, &node)| renamed[node as usize] = new);
    let Provenance { ways, way_of, .. } = &mut region.provenance;
    ways.pairs = mesh.arcs[ways.edges.len()..].iter().map(|arc| arc.parts).collect();
    (region.first_out, region.heads, region.costs, region.free) = (vec![0], vec![], vec![], vec![]);
    for &node in &nodes {
        for end in mesh.ends(node).iter().filter(|end| end.leaves) {
            if dominates(mesh.cost(end.arc), &region.max_costs) {
                region.heads.push(renamed[end.neighbour as usize]);
                region.costs.extend_from_slice(mesh.cost(end.arc));
                way_of.push(end.arc);
            }
        }
        region.first_out.push(region.heads.len() as u32);
    }
    region.distances = nodes.iter().map(|&node| region.distances[node as usize]).collect();
    (region.origin, region.target) =
        (renamed[region.origin as usize], renamed[region.target as usize]);
}
