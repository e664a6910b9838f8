//! Discards labels of NAMOA*dr that can only lead to dominated costs, long before the search
//! reaches the solutions that dominate them. `docs/algorithms.md` has the argument.

use std::array::from_fn;
use std::rc::Rc;

use super::cells::Cells;
use super::sums::{SUM_EXTENT, WeightedSums};
use super::ticks::{Excess, FAR, MAX_SIFTED, Scale, Sums, Ticks, WIDTH, Weights, weigh};
use crate::model::{bytes, push};
use crate::sets::{Cost, Lane};

/// What the sieve keeps for one group of sums.
struct Mesh {
    weights: Weights,
    /// By state, at most the sums of any path to the target.
    least: Vec<Sums>,
    /// By cell, the greatest sums of the undominated costs in it or above it.
    allowances: Vec<Sums>,
}

pub struct Sieve {
    sums: Rc<WeightedSums>,
    scale: Scale,
    cells: Cells,
    meshes: Vec<Mesh>,
    /// By cell, the least first lane of a known path that dominates all of it in the others.
    /// One more at the end takes the paths that dominate no cell.
    heights: Vec<u32>,
    /// Counts of expansions.
    next_completion: u64,
    next_update: u64,
}

impl Sieve {
    pub fn new(sums: Rc<WeightedSums>, max_cells: usize) -> Self {
        let extent = |lane: usize| {
            let rests = sums.groups.iter().map(|group| &group.rests[sums.origin as usize]);
            let completions = rests.flat_map(|rest| rest.completion[lane].map(|x| x as u32));
            let known = completions.chain(sums.extremes.iter().map(|cost| cost[lane]));
            known.fold(0, u32::max).min(sums.max_costs[lane]).min(FAR / 4)
        };
        let cells = Cells::new(from_fn(extent), max_cells);
        let allowances = || vec![[f32::INFINITY; WIDTH]; cells.count()];
        let mesh = |weights| Mesh { weights, least: Vec::new(), allowances: allowances() };
        let mut sieve = Self {
            sums: sums.clone(),
            scale: sums.scale,
            cells,
            meshes: sums.groups.iter().map(|group| mesh(group.weights)).collect(),
            heights: vec![sums.max_costs[0]; cells.count() + 1],
            next_completion: 0,
            next_update: 0,
        };
        sums.extremes.iter().for_each(|&cost| sieve.learn(cost));
        sieve.complete(sums.origin, Ticks::default());
        sieve
    }

    /// Whether a path that goes on from a label of `state` could be Pareto-optimal.
    #[inline(always)]
    pub fn passes<C: Cost>(&self, state: u32, f: &C) -> bool {
        let f = self.scale.down(widen(f));
        let (cell, mut passes) = (self.cells.holding(f), false);
        for mesh in &self.meshes {
            let sums =
                weigh(mesh.least[state as usize], &mesh.weights, &f[..C::LEN.min(MAX_SIFTED)]);
            for (sum, allowance) in sums.iter().zip(&mesh.allowances[cell]) {
                passes |= sum <= allowance;
            }
        }
        passes
    }

    /// Takes in the states, of `count` in all, that the search has added.
    #[inline(always)]
    pub fn follow(&mut self, count: usize, key: impl Fn(u32) -> u32) {
        while self.meshes[0].least.len() < count {
            self.add_state(key(self.meshes[0].least.len() as u32));
        }
    }

    /// Takes note of the label that is being expanded. Neighbouring labels teach much the same,
    /// so as the search grows it looks at fewer of them, and updates less often.
    #[inline(always)]
    pub fn observe<C: Cost>(&mut self, expanded: u64, key: u32, f: &C) {
        if expanded >= self.next_completion {
            self.complete(self.sums.ranks[key as usize], self.scale.up(widen(f)));
            self.next_completion = expanded + (expanded >> 13).clamp(2, 16);
        }
        if expanded >= self.next_update {
            self.update(self.scale.down(widen(f))[0]);
            self.next_update = expanded + (expanded / 16).max(self.cells.count() as u64 / 2);
        }
    }

    pub fn learn_solution<C: Cost>(&mut self, f: &C) {
        self.learn(self.scale.up(widen(f)));
    }

    pub fn bytes(&self) -> usize {
        let meshes = self.meshes.iter().map(|mesh| bytes(&mesh.least) + bytes(&mesh.allowances));
        self.sums.bytes() + meshes.sum::<usize>() + bytes(&self.heights)
    }

    #[inline(never)]
    fn add_state(&mut self, key: u32) {
        let rank = self.sums.ranks[key as usize];
        for (mesh, group) in self.meshes.iter_mut().zip(&self.sums.groups) {
            push(&mut mesh.least, group.rests[rank as usize].least);
        }
    }

    /// Learns the paths that go on from a label by the shortest way under each sum.
    #[inline(always)]
    fn complete(&mut self, rank: u32, f: Ticks) {
        for group in 0..self.meshes.len() {
            let rest = self.sums.groups[group].rests[rank as usize].completion;
            let ticks = |lane: usize, k: usize| f[lane] + rest[lane][k].min(FAR as f32) as u32;
            for k in 0..WIDTH {
                self.learn(from_fn(|lane| ticks(lane, k)));
            }
        }
    }

    /// `cost` is at least that of a real path from the origin to the target.
    #[inline(always)]
    fn learn(&mut self, cost: Ticks) {
        let height = &mut self.heights[self.cells.above(cost) as usize];
        *height = cost[0].min(*height);
    }

    /// Works out the allowances anew. No label has a first lane below `risen` any more.
    #[inline(never)]
    fn update(&mut self, risen: u32) {
        let cells = self.cells;
        cells.gather_below(&mut self.heights, u32::min);
        self.meshes.iter_mut().for_each(|mesh| mesh.allowances.fill([-1.0; WIDTH]));
        for cell in 0..cells.count() {
            let height = self.heights[cell];
            // A cell that is no higher than the next one up lies under that one's corner.
            if height >= risen && cells.next_up(cell).all(|up| self.heights[up] < height) {
                let corner = cells.corner(cell, height);
                let (group, k, sum) =
                    self.tightest(from_fn(|i| corner[i].min(self.sums.max_costs[i])));
                self.meshes[group].allowances[cell][k] = sum;
            }
        }
        let greater = |a: Sums, b: Sums| from_fn(|k| if a[k] > b[k] { a[k] } else { b[k] });
        self.meshes.iter_mut().for_each(|mesh| cells.gather_above(&mut mesh.allowances, greater));
    }

    /// The group, place and value of the sum in which `corner` is nearest to the best path.
    /// Any other would be as sound, but would let more labels through.
    fn tightest(&self, corner: Ticks) -> (usize, usize, f32) {
        let (mut best, mut least_slack) = ((0, 0, f32::INFINITY), f32::INFINITY);
        for (index, group) in self.sums.groups.iter().enumerate() {
            let sums = weigh([0.0; WIDTH], &group.weights, &corner);
            let least = group.rests[self.sums.origin as usize].least;
            // A sum whose best path is at the ideal point says little that f does not.
            let slack: Sums = from_fn(|k| (sums[k] - least[k]) / (least[k] + SUM_EXTENT / 20.0));
            for k in 0..WIDTH {
                if sums[k] < FAR as f32 && slack[k] < least_slack {
                    (best, least_slack) = ((index, k, sums[k]), slack[k]);
                }
            }
        }
        best
    }
}

#[inline(always)]
fn widen<C: Cost>(f: &C) -> Excess {
    from_fn(|i| f.lanes().get(i).map_or(0, |x| x.widen()))
}
