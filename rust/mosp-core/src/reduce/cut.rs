//! Cuts the [`Region`] of a query out of its graph.
//!
//! Take any solution within the bounds, of cost c. A Pareto-optimal path either costs exactly c, or
//! beats it in some objective i, and then each of its nodes lies on a path of less than c_i. So the
//! region is that solution and a union of ellipses. A bound on one objective is one more ellipse,
//! which holds every path that matters.

use crate::bounds::{Stepping, Survey, UNREACHED};
use crate::model::{
    Direction, Edges, Link, MAX_COST, NONE, Network, Problem, Provenance, Region, Sparse, Stop,
    Ways, bytes, dominates, push, ranks_by_descending, reserve,
};
use crate::runtime::{Crew, Monitor};

/// Nodes whose edges are listed at once.
const BATCH: usize = 256;
/// Ellipses that have passed this share of the graph cost more to draw than they would save.
const MOST_DRAWN: f64 = 0.4;
/// An excess of this share of the ideal point makes a wide ellipse.
const WIDE: f64 = 0.6;

/// Nodes, and the place of each in the list.
struct Members {
    places: Sparse<u32>,
    nodes: Vec<u32>,
}

impl Members {
    fn new(graph: &dyn Network) -> Self {
        Self { places: Sparse::new(graph.num_nodes(), NONE), nodes: Vec::new() }
    }

    #[inline]
    fn add(&mut self, node: u32) {
        if self.places[node] == NONE {
            *self.places.slot(node) = push(&mut self.nodes, node);
        }
    }

    #[inline]
    fn has(&self, node: u32) -> bool {
        self.places[node] != NONE
    }

    /// Adds the nodes of `within` that a path can pass with less `excess` than that in `objective`.
    fn add_ellipse(
        &mut self,
        survey: &Survey,
        (objective, excess): (usize, u64),
        within: Option<&Self>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let Problem { graph, direction, origin, .. } = survey.problem;
        let (most, full) =
            ((MOST_DRAWN * graph.num_nodes() as f64) as usize, std::cell::Cell::new(false));
        let admit = |node: u32, distance: u64| {
            let inside = distance < excess && within.is_none_or(|it| it.has(node));
            if inside {
                self.add(node);
                full.set(within.is_none() && self.nodes.len() > most);
            }
            inside
        };
        let mut search = Stepping::new(graph.num_nodes(), direction, objective, origin);
        search.run(survey, |it| it.radius() >= excess || full.get(), admit, monitor)
    }

    fn is_most_of(&self, graph: &dyn Network) -> bool {
        self.nodes.len() > (MOST_DRAWN * graph.num_nodes() as f64) as usize
    }
}

/// The region of a query that has a path, and whose `max_costs` the ideal point is within.
pub fn cut(mut survey: Survey, crew: &Crew, monitor: &mut Monitor) -> Result<Region, Stop> {
    let Problem { graph, origin, .. } = survey.problem;
    let max_costs = excess_bounds(&survey);
    let members = monitor.holding(survey.bytes(), |monitor| draw(&survey, &max_costs, monitor))?;
    survey.complete(&|node| members.as_ref().is_none_or(|it| it.has(node)), crew, monitor)?;
    let mut nodes = members.map_or_else(|| (0..graph.num_nodes() as u32).collect(), |it| it.nodes);
    let is_end = |node: u32| node == origin || Some(node) == survey.problem.target;
    let leads_on = |node| (0..max_costs.len()).all(|i| survey.bound(node, i) != UNREACHED);
    nodes.retain(|&node| is_end(node) || !graph.is_zone(node) && leads_on(node));
    monitor.holding(survey.bytes(), |monitor| copy(&survey, &nodes, &max_costs, monitor))
}

/// By objective, the most excess that a path of the front can have.
fn excess_bounds(survey: &Survey) -> Vec<u64> {
    let bounds = survey.problem.max_costs.iter().zip(&survey.ideal);
    let mut bounds: Vec<u64> = bounds.map(|(bound, least)| bound - least).collect();
    // With two objectives, what is dearer in one than the other's shortest path is dominated by it.
    if let [first, second] = &survey.extremes[..] {
        bounds = vec![bounds[0].min(second[0]), bounds[1].min(first[1])];
    }
    bounds
}

/// The nodes of the region, or `None` for all.
fn draw(
    survey: &Survey,
    max_costs: &[u64],
    monitor: &mut Monitor,
) -> Result<Option<Members>, Stop> {
    let Problem { graph, origin, target, .. } = survey.problem;
    let share = |cost: &[u64], i: usize| cost[i] as f64 / (survey.ideal[i] as f64 + 1e-3);
    let mut bounded: Vec<_> =
        (0..max_costs.len()).filter(|&i| max_costs[i] <= survey.extent(i)).collect();
    bounded.sort_by(|&a, &b| share(max_costs, a).total_cmp(&share(max_costs, b)));
    // An ellipse that is as wide as it is long holds most of the ball that the survey has seen.
    let is_vast = |cost: &[u64], i: usize| {
        share(cost, i) > WIDE && survey.ball() as f64 > MOST_DRAWN * graph.num_nodes() as f64
    };
    let mut members: Option<Members> = None;
    for &objective in bounded.iter().filter(|&&i| !is_vast(max_costs, i)) {
        let mut narrower = Members::new(graph);
        narrower.add_ellipse(
            survey,
            (objective, max_costs[objective] + 1),
            members.as_ref(),
            monitor,
        )?;
        if members.is_some() || !narrower.is_most_of(graph) {
            members = Some(narrower);
        }
    }
    let stretch = |cost: &[u64]| (0..cost.len()).map(|i| share(cost, i)).sum::<f64>();
    let known = survey.extremes.iter().zip(&survey.paths).filter(|it| dominates(it.0, max_costs));
    let known = known.min_by(|a, b| stretch(a.0).total_cmp(&stretch(b.0)));
    if let Some((cost, path)) = known.filter(|_| bounded.is_empty()) {
        if (0..cost.len()).any(|i| is_vast(cost, i) && survey.ideal[i] > 0) {
            return Ok(None);
        }
        let mut union = Members::new(graph);
        path.iter().for_each(|link| union.add(link.head));
        for ellipse in cost.iter().copied().enumerate() {
            union.add_ellipse(survey, ellipse, None, monitor)?;
            if union.is_most_of(graph) {
                return Ok(None);
            }
        }
        members = Some(union);
    }
    if let Some(members) = &mut members {
        [Some(origin), target].into_iter().flatten().for_each(|end| members.add(end));
    }
    Ok(members)
}

/// The region's nodes in their order.
struct Numbering {
    /// By node of the graph, and the other way round.
    ids: Sparse<u32>,
    nodes: Vec<u32>,
    /// By node of the region: its ideal point, by objective.
    bounds: Vec<u64>,
    distances: Vec<f32>,
}

/// `scale` is by objective.
fn number(
    survey: &Survey,
    nodes: &[u32],
    scale: &[f32],
    monitor: &mut Monitor,
) -> Result<Numbering, Stop> {
    let (width, lead) = (scale.len(), survey.problem.order[0]);
    monitor.fits(2 * nodes.len() * width * size_of::<u64>())?;
    let mut bounds = vec![0; nodes.len() * width];
    for objective in 0..width {
        for (bound, &node) in bounds.chunks_exact_mut(width).zip(nodes) {
            bound[objective] = survey.bound(node, objective).min(MAX_COST);
        }
        monitor.poll(nodes.len() / 8, || 0)?;
    }
    let distance = |bound: &[u64]| {
        bound.iter().zip(scale).map(|(&h, scale)| h as i64 as f32 * scale).sum::<f32>()
    };
    // The other lanes order the nodes that the first cannot tell apart.
    let key = |bound: &[u64]| bound[lead] as i64 as f32 * scale[lead] + 1e-3 * distance(bound);
    let ranks = ranks_by_descending(&bounds.chunks_exact(width).map(key).collect::<Vec<_>>());
    let (mut ids, mut places) = (Sparse::new(survey.num_nodes(), NONE), vec![0; nodes.len()]);
    for (place, (&node, rank)) in (0..).zip(nodes.iter().zip(ranks)) {
        (*ids.slot(node), places[rank as usize]) = (rank, place);
        monitor.poll(0, || 0)?;
    }
    let mut sorted = Vec::with_capacity(bounds.len());
    places.iter().for_each(|&place: &u32| {
        sorted.extend_from_slice(&bounds[place as usize * width..][..width])
    });
    let nodes = places.iter().map(|&place| nodes[place as usize]).collect();
    Ok(Numbering {
        ids,
        nodes,
        distances: sorted.chunks_exact(width).map(distance).collect(),
        bounds: sorted,
    })
}

fn copy(
    survey: &Survey,
    nodes: &[u32],
    max_costs: &[u64],
    monitor: &mut Monitor,
) -> Result<Region, Stop> {
    let Problem { graph, direction, origin, target, ref order, .. } = survey.problem;
    let (target, width) = (target.expect("a survey has a target"), order.len());
    let in_lanes =
        |by_objective: &[u64]| order.iter().map(|&i| by_objective[i]).collect::<Vec<_>>();
    let extent: Vec<u64> = (0..width).map(|i| survey.extent(i).min(max_costs[i]).max(1)).collect();
    let scale: Vec<f32> = extent.iter().map(|&extent| 1.0 / extent as f32).collect();
    let Numbering { ids, nodes, bounds, distances } = number(survey, nodes, &scale, monitor)?;
    let mut region = Region {
        origin: ids[origin],
        target: ids[target],
        first_out: vec![0; nodes.len() + 1],
        ideal: in_lanes(&survey.ideal),
        max_costs: in_lanes(max_costs),
        extent: in_lanes(&extent),
        varied: order.iter().rposition(|&i| survey.extent(i) > 0).map_or(1, |lane| lane + 1),
        distances,
        ..Region::default()
    };
    let (mut edges, mut ways) = (Edges::default(), Ways::default());
    for batch in nodes.chunks(BATCH) {
        edges.clear();
        graph.list(direction, batch, 0..width, &mut edges);
        monitor.poll(edges.links.len() / 2, || {
            region.bytes() + ways.bytes() + ids.bytes() + bytes(&bounds)
        })?;
        let mut arc = region.heads.len();
        resize(&mut region.costs, (arc + edges.links.len()) * width, 0);
        resize(&mut region.heads, arc + edges.links.len(), 0);
        resize(&mut ways.edges, arc + edges.links.len(), Link::default());
        for ((&from, &link), cost) in
            edges.from.iter().zip(&edges.links).zip(edges.costs.chunks_exact(width))
        {
            let (tail, head) = (ids[from], ids[link.head]);
            if (head == NONE) | (head == tail) | (head == region.origin) | (tail == region.target) {
                continue;
            }
            let (h, next) = (
                &bounds[tail as usize * width..][..width],
                &bounds[head as usize * width..][..width],
            );
            let (mut within, mut priced) = (true, 0);
            for (reduced, &i) in region.costs[arc * width..].iter_mut().zip(order) {
                *reduced = cost[i].saturating_add(next[i]).saturating_sub(h[i]);
                (within, priced) = (within & (*reduced <= max_costs[i]), priced | cost[i]);
            }
            if within && priced == 0 {
                region.free.push(arc as u32);
            }
            (region.heads[arc], ways.edges[arc]) = (head, link);
            region.first_out[tail as usize + 1] += u32::from(within);
            arc += usize::from(within);
        }
        region.costs.truncate(arc * width);
        region.heads.truncate(arc);
        ways.edges.truncate(arc);
    }
    (1..region.first_out.len()).for_each(|i| region.first_out[i] += region.first_out[i - 1]);
    let backward = direction == Direction::Backward;
    region.provenance =
        Provenance { root: origin, backward, order: order.clone(), ways, way_of: Vec::new() };
    Ok(region)
}

fn resize<T: Copy>(items: &mut Vec<T>, len: usize, value: T) {
    reserve(items, len - items.len());
    items.resize(len, value);
}
