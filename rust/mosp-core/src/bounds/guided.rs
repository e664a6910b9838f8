//! Weighted sums on the whole graph, one at a time. Each is searched by A* from both ends, guided
//! by the earlier ones, and only a little way past its optimum. It proves that no path has a lower
//! sum, and gives real paths near the front.

use super::backward_searches::BackwardSearches;
use super::known::Known;
use super::metric::Metric;
use super::overshoot::is_past;
use super::simplex::pack;
use super::stepping::Stepping;
use super::via::Branches;
use crate::model::{Link, NodeSet, Problem, Sparse, Stop, bytes};
use crate::runtime::Monitor;

/// Potentials are lowered by this factor. Keys then rise along a path by more than the rounding of
/// `rests`, or equally short paths would be scanned over and over.
const DEFLATION: f64 = 1.0 - 1e-3;
/// Stands for a node that a search has not scanned.
const UNSCANNED: f32 = -1.0;

/// No path has a weighted sum below `least`.
#[derive(Clone)]
pub struct Sum {
    /// By lane.
    pub weights: Vec<f64>,
    pub least: f64,
}

impl Sum {
    /// An infinite cost adds nothing where it has no weight.
    pub fn of(&self, cost: &[f64]) -> f64 {
        weigh(&self.weights, cost)
    }
}

pub fn weigh(weights: &[f64], cost: &[f64]) -> f64 {
    weights.iter().zip(cost).filter(|it| *it.0 > 0.0).map(|(weight, cost)| weight * cost).sum()
}

/// What the search of a sum leaves for later ones.
struct Potential {
    /// By node, at most the sum of its way to the target. Where there is none, `guide` gives one.
    rests: Sparse<f32>,
    /// The multiple of each earlier sum that has guided it.
    guide: Vec<f64>,
}

pub struct GuidedSums<'a> {
    searches: &'a BackwardSearches<'a>,
    /// The first are the lanes, each on its own.
    pub sums: Vec<Sum>,
    /// Of the others.
    potentials: Vec<Potential>,
    /// The nodes that their forward searches have scanned.
    pub scanned: usize,
    /// By objective, about what an edge costs.
    typical: Vec<f64>,
}

impl<'a> GuidedSums<'a> {
    pub fn new(searches: &'a BackwardSearches<'a>) -> Self {
        let order = &searches.problem.order;
        let alone = |&i: &usize| Sum {
            weights: order.iter().map(|&other| f64::from(other == i)).collect(),
            least: searches.ideal[i] as f64,
        };
        let hops = searches.paths.iter().map(Vec::len).max().unwrap_or(0) as f64 + 1.0;
        let typical =
            |i: usize| (searches.ideal[i] as f64 + searches.extent(i) as f64 + 1.0) / hops;
        let typical = (0..order.len()).map(typical).collect();
        let sums = order.iter().map(alone).collect();
        Self { searches, sums, potentials: Vec::new(), scanned: 0, typical }
    }

    /// The sums of more than one lane.
    pub fn added(&self) -> usize {
        self.potentials.len()
    }

    /// The most that the sums so far prove of the least sum with these `weights`.
    pub fn lower_bound(&self, weights: &[f64]) -> f64 {
        self.guide(weights).iter().zip(&self.sums).map(|(amount, sum)| amount * sum.least).sum()
    }

    /// The share by which `path` may exceed the least in the first lane, by Lagrangian bounds.
    pub fn gap(&self, known: &Known, path: u32) -> f64 {
        let (mut budgets, ideal) = (known.range.top(), known.range.ideal[0] as f64);
        budgets[0] = 0.0;
        let bound = |sum: &Sum| (sum.least - sum.of(&budgets) * (1.0 + 1e-12)) / sum.weights[0];
        let bounds = self.sums.iter().filter(|sum| sum.weights[0] > 0.0).map(bound);
        let least = bounds.fold(ideal + known.risen as f64, f64::max) * (1.0 - 1e-12);
        ((ideal + known.cost(path)[0] as f64).max(1.0) / least - 1.0)
            .max(known.aim.eps())
            .max(1e-12)
    }

    /// Of the paths that are shortest in `lane`, one that is cheap in the others, and its cost.
    fn straight_path(
        &self,
        lane: usize,
        monitor: &mut Monitor,
    ) -> Result<(Vec<Link>, Vec<u64>), Stop> {
        let (Sum { weights, least, .. }, target) = (&self.sums[lane], self.searches.target());
        let metric = self.metric(weights, least.max(1.0));
        let (Problem { graph, direction, origin, .. }, inside) =
            (&self.searches.problem, self.searches.inside.as_ref());
        // Ties are guided too, or it would cross all the ground that is free.
        let potential = |node: u32| metric.estimate(|it| self.searches.bound(node, it));
        let mut forward =
            Stepping::new(graph.num_nodes(), *direction, 0, *origin).skipping(&metric);
        forward.run_guided(
            &metric,
            (inside, potential),
            |it| it.is_final(target),
            |_, _| true,
            monitor,
        )?;
        let mut branches = Branches::new(self.searches, &metric, &forward);
        branches.grow(target);
        Ok((branches.away_from_root(target), branches.cost(target).to_vec()))
    }

    /// Searches the sum with these `weights`, which some path has at most `size` of.
    pub fn add(
        &mut self,
        (weights, size): (Vec<f64>, f64),
        known: &mut Known,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (&Problem { graph, origin, tuning, .. }, target) =
            (&self.searches.problem, self.searches.target());
        let (metric, guide) = (self.metric(&weights, size), self.guide(&weights));
        let foreseen = (self.potential(&guide)(origin) * metric.scale) as u64;
        let (mut scanned, mut ellipse) = (Vec::new(), Vec::new());
        let forward = self.forward(
            &metric,
            (&guide, None),
            is_past(target, foreseen, tuning),
            |node, _| scanned.push(node),
            monitor,
        )?;
        let reach = forward.radius().min(forward.distance(target).saturating_mul(2));
        let held = self.bytes() + known.bytes() + forward.bytes() + bytes(&scanned);
        let backward = monitor.holding(held, |m| {
            self.backward(&metric, (&forward, None), reach, |it| ellipse.push(it), m)
        })?;
        let mut rests = Sparse::new(graph.num_nodes(), UNSCANNED);
        for node in scanned.into_iter().flat_map(|it| forward.standing_for(it)) {
            let rest = backward.distance(node).min(reach.saturating_sub(forward.distance(node)));
            *rests.slot(node) = (metric.at_least(rest) as f32).next_down().max(0.0);
            monitor.poll(0, || held + backward.bytes() + rests.bytes())?;
        }
        let work = forward.scanned() + backward.scanned();
        let trees =
            [&forward, &backward].map(|search| Branches::new(self.searches, &metric, search));
        monitor.holding(held + backward.bytes() + rests.bytes(), |monitor| {
            self.offer_via_paths(trees, (&ellipse, work), known, monitor)
        })?;
        let least = metric.at_least(forward.distance(target));
        self.sums.push(Sum { weights, least });
        self.potentials.push(Potential { rests, guide });
        self.scanned += forward.scanned();
        Ok(())
    }

    /// Offers the shortest path, and the paths by way of some of `ellipse`.
    fn offer_via_paths(
        &self,
        [mut from, mut to]: [Branches; 2],
        (ellipse, work): (&[u32], usize),
        known: &mut Known,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (mut vias, mut costs) = (Vec::new(), Vec::new());
        let (Problem { graph, origin, .. }, target) =
            (self.searches.problem.clone(), self.searches.target());
        // Multiples of the golden ratio spread evenly, however soon they are broken off.
        let scattered = (0..ellipse.len() as u64 / 4).map(|i| {
            ellipse[((i * 0x9e37_79b9 % (1 << 32) * ellipse.len() as u64) >> 32) as usize]
        });
        let most = (work as f64 * self.searches.problem.tuning.via_share) as usize;
        for mut via in [target].into_iter().chain(scattered.filter(|&it| !graph.is_zone(it))) {
            let before = from.len() + to.len();
            from.grow(via);
            to.grow(via);
            // Up a spur and back down it is no way to go.
            while from.link(via).head == to.link(via).head && via != origin && via != target {
                via = from.link(via).head;
            }
            let halves = from.cost(via).iter().zip(to.cost(via));
            let cost: Vec<u64> = halves.map(|(a, b)| a.saturating_add(*b)).collect();
            let cost = self.searches.in_lanes(&cost);
            let excess: Vec<u64> =
                cost.iter().zip(&known.range.ideal).map(|(a, b)| a - b).collect();
            if before == 2 {
                known.optima.push(excess.clone());
            }
            if known.is_new(&excess) {
                vias.push(via);
                costs.extend(excess);
            }
            monitor.poll(2 * (from.len() + to.len() - before), || from.bytes() + to.bytes())?;
            if from.len() + to.len() > most {
                break;
            }
        }
        let mut leaf = |offer: usize, known: &mut Known| {
            let mut links = from.away_from_root(vias[offer]);
            links.extend(to.to_root(vias[offer]));
            known.paths.add(origin, &links)
        };
        known.take(&costs, &mut leaf, monitor)
    }

    /// The nodes `within` that a path can pass if its sum is at most `level`, unless there are far
    /// over `most`.
    pub fn ellipse(
        &self,
        (weights, level): (&[f64], f64),
        (within, most): (Option<&NodeSet>, usize),
        monitor: &mut Monitor,
    ) -> Result<Option<NodeSet>, Stop> {
        // No step is cheaper than the least weight.
        let least = weights.iter().copied().filter(|&it| it > 0.0).fold(f64::INFINITY, f64::min);
        let (metric, guide) = (self.metric(weights, level.max(least)), self.guide(weights));
        let beyond = metric.beyond(level);
        let done = |it: &Stepping| {
            it.radius() >= beyond || it.scanned() > most * if self.added() > 0 { 4 } else { 1 }
        };
        let forward = self.forward(&metric, (&guide, within), done, |_, _| {}, monitor)?;
        if forward.radius() < beyond {
            return Ok(None);
        }
        let mut nodes = NodeSet::new(self.searches.problem.graph.num_nodes());
        monitor.holding(forward.bytes(), |m| {
            self.backward(&metric, (&forward, within), beyond, |it| nodes.add(it), m)
        })?;
        Ok(Some(nodes))
    }

    /// The distances to the target inside `searches`, under the mean of `some` sums, if any has
    /// been added.
    pub fn mean_distances(
        &self,
        some: &[usize],
        searches: &BackwardSearches,
        monitor: &mut Monitor,
    ) -> Result<Option<Stepping>, Stop> {
        if self.added() == 0 {
            return Ok(None);
        }
        let Problem { graph, direction, .. } = self.searches.problem;
        let some = || some.iter().map(|&it| &self.sums[it]).filter(|sum| sum.least > 0.0);
        let mean = |lane: usize| some().map(|sum| sum.weights[lane] / sum.least).sum();
        let weights: Vec<f64> = (0..self.typical.len()).map(mean).collect();
        let metric = self.metric(&weights, 4.0 * (some().count() + 1) as f64);
        let mut search =
            Stepping::new(graph.num_nodes(), direction.reversed(), 0, self.searches.target());
        search.run(&metric, |_| false, |node, _| searches.is_inside(node), monitor)?;
        Ok(Some(search))
    }

    /// Tells `note` of each node that a path of fewer steps than `reach` can pass.
    fn backward(
        &self,
        metric: &Metric,
        (forward, within): (&Stepping, Option<&NodeSet>),
        reach: u64,
        mut note: impl FnMut(u32),
        monitor: &mut Monitor,
    ) -> Result<Stepping, Stop> {
        let Problem { graph, direction, .. } = self.searches.problem;
        let mut search =
            Stepping::new(graph.num_nodes(), direction.reversed(), 0, self.searches.target());
        let within = within.or(self.searches.inside.as_ref());
        let guide = (within, |node: u32| forward.distance(node));
        let admit = |node: u32, key: u64| {
            if key < reach {
                note(node);
            }
            key < reach
        };
        search.run_guided(metric, guide, |it| it.radius() >= reach, admit, monitor)?;
        Ok(search)
    }

    fn forward(
        &self,
        metric: &Metric,
        (guide, within): (&[f64], Option<&NodeSet>),
        done: impl Fn(&Stepping) -> bool,
        mut note: impl FnMut(u32, u64),
        monitor: &mut Monitor,
    ) -> Result<Stepping, Stop> {
        let Problem { graph, direction, origin, .. } = self.searches.problem;
        let (mut rest, scale) = (self.potential(guide), metric.scale * DEFLATION);
        let within = within.or(self.searches.inside.as_ref());
        let guide = (within, |node: u32| (rest(node) * scale) as u64);
        let admit = |node: u32, key: u64| {
            note(node, key);
            true
        };
        let mut search = Stepping::new(graph.num_nodes(), direction, 0, origin).skipping(metric);
        monitor.holding(self.bytes(), |m| search.run_guided(metric, guide, done, admit, m))?;
        Ok(search)
    }

    /// A multiple of each earlier sum, such that together they are within `weights` and bound the
    /// origin as tightly as they can.
    fn guide(&self, weights: &[f64]) -> Vec<f64> {
        let lanes: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > 0.0).collect();
        let fits = |it: &Sum| it.weights.iter().zip(weights).all(|(a, b)| *a == 0.0 || *b > 0.0);
        let usable = |&j: &usize| self.sums[j].least > 0.0 && fits(&self.sums[j]);
        let usable: Vec<usize> = (0..self.sums.len()).filter(usable).collect();
        let share = |lane: usize, sum: &Sum| sum.weights[lane] / weights[lane];
        let widest = |sum: &Sum| lanes.iter().map(|&lane| share(lane, sum)).fold(0.0, f64::max);
        let unit =
            usable.iter().map(|&j| self.sums[j].least / widest(&self.sums[j])).fold(0.0, f64::max);
        let entry = |row: usize, j: usize| {
            share(lanes[row], &self.sums[usable[j]]) * unit / self.sums[usable[j]].least
        };
        let mut guide = vec![0.0; self.sums.len()];
        for (&j, amount) in usable.iter().zip(pack((lanes.len(), usable.len()), entry).amounts) {
            guide[j] = amount * unit / self.sums[j].least;
        }
        let used = |guide: &[f64], lane: usize| -> f64 {
            guide.iter().zip(&self.sums).map(|(amount, sum)| amount * share(lane, sum)).sum()
        };
        let over = lanes.iter().map(|&lane| used(&guide, lane)).fold(1.0, f64::max);
        guide.iter_mut().for_each(|amount| *amount /= over);
        for &lane in &lanes {
            let left = 1.0 - used(&guide, lane);
            guide[lane] += if left > 1e-6 { left * weights[lane] } else { 0.0 };
        }
        guide
    }

    /// By node, at most the multiples in `guide` of its sums to the target.
    fn potential(&self, guide: &[f64]) -> impl FnMut(u32) -> f64 {
        let terms = |guide: &[f64]| -> Vec<(usize, f64)> {
            guide.iter().copied().enumerate().filter(|term| term.1 > 0.0).collect()
        };
        let (own, order) = (terms(guide), &self.searches.problem.order);
        let earlier: Vec<_> = self.potentials.iter().map(|it| terms(&it.guide)).collect();
        let mut amounts = vec![0.0; self.sums.len()];
        move |node| {
            let rest = |j: usize| match order.get(j) {
                Some(&objective) => self.searches.bound(node, objective) as f64,
                None => f64::from(self.potentials[j - order.len()].rests[node]),
            };
            let (mut total, mut missing) = (0.0, 0);
            for &(j, amount) in &own {
                match rest(j) {
                    rest if rest >= 0.0 => total += amount * rest,
                    _ => (amounts[j], missing) = (amount, j + 1),
                }
            }
            // A sum that has not scanned the node passes its multiple on to those that guided it.
            for j in (0..missing).rev() {
                let amount = std::mem::take(&mut amounts[j]);
                match if amount > 0.0 { rest(j) } else { 0.0 } {
                    rest if rest >= 0.0 => total += amount * rest,
                    _ => earlier[j - order.len()]
                        .iter()
                        .for_each(|&(i, part)| amounts[i] += amount * part),
                }
            }
            total
        }
    }

    /// `weights` are by lane.
    fn metric(&self, weights: &[f64], size: f64) -> Metric<'a> {
        let (Problem { graph, order, .. }, mut each) = (&self.searches.problem, weights.to_vec());
        order.iter().zip(weights).for_each(|(&i, &weight)| each[i] = weight);
        Metric::new(*graph, &each, size, &self.typical)
    }

    pub fn bytes(&self) -> usize {
        self.potentials.iter().map(|it| it.rests.bytes()).sum()
    }
}

/// Replaces each extreme path of `searches` by one that is as short, and cheap in the other objectives.
/// Where edges cost nothing, the first that was found wanders.
pub fn straighten(searches: &mut BackwardSearches, monitor: &mut Monitor) -> Result<(), Stop> {
    let priced = searches.priced_shares();
    for (lane, objective) in searches.problem.order.clone().into_iter().enumerate() {
        let excess = &searches.extremes[objective];
        if priced.iter().zip(excess).any(|(&priced, &excess)| priced >= 1.0 && excess == 0) {
            continue;
        }
        let (path, cost) = monitor
            .holding(searches.bytes(), |m| GuidedSums::new(searches).straight_path(lane, m))?;
        if cost[objective] == searches.ideal[objective] {
            searches.extremes[objective] =
                cost.iter().zip(&searches.ideal).map(|(a, b)| a - b).collect();
            searches.paths[objective] = path;
        }
    }
    Ok(())
}
