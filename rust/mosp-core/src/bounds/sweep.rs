//! Shortest paths to the target under a group of weighted sums at once.
//!
//! Nodes are swept in order of distance from the target until nothing improves. Shortest paths
//! mostly follow that order, so on roads and grids a group costs about one Dijkstra. Where they
//! wind, a queue takes over, in which a node waits with the least of its improved sums. That scans
//! no node more often than there are sums.

use std::ops::Range;

use super::quantised::GROUP_SIZE;
use crate::model::{Isa, MAX_COST, NONE, Region, Stop, bytes, ranks_by_descending};
use crate::runtime::Monitor;
use crate::sets::{Loop, Open, Rest, Scan, prefetch, specialise};

/// Scans of each node, on average, after which the queue takes over.
const MOST_SWEEPS: usize = if cfg!(test) { 1 } else { 6 };
/// A sweep looks through about this many words of ranks in the time of one scan.
const WORDS_PER_SCAN: usize = 64;

pub type Group<T> = [T; GROUP_SIZE];

/// The arcs of a region by their heads. Nodes go by rank, the nearest to the target first.
pub struct Incoming {
    pub ranks: Vec<u32>,
    target: usize,
    lanes: usize,
    first: Vec<u32>,
    /// For each arc, its tail's rank, its number, and the bits of an `f32` for each lane.
    words: Vec<u32>,
}

impl Incoming {
    pub fn new(region: &Region, lanes: usize, monitor: &mut Monitor) -> Result<Self, Stop> {
        let (nodes, width) = (region.nodes(), 2 + lanes);
        monitor.fits(region.heads.len() * width * size_of::<u32>())?;
        let mut ranks = ranks_by_descending(&region.distances);
        ranks.iter_mut().for_each(|rank| *rank = nodes as u32 - 1 - *rank);
        let mut first = vec![0u32; nodes + 2];
        region.heads.iter().for_each(|&head| first[ranks[head as usize] as usize + 2] += 1);
        (2..first.len()).for_each(|i| first[i] += first[i - 1]);
        let mut words = vec![0; region.heads.len() * width];
        for (tail, &rank) in (0..).zip(&ranks) {
            monitor.poll(region.arcs(tail).len() / 4, || bytes(&words))?;
            for arc in region.arcs(tail) {
                let slot = &mut first[ranks[region.heads[arc] as usize] as usize + 1];
                let words = &mut words[*slot as usize * width..][..width];
                (words[0], words[1]) = (rank, arc as u32);
                for (word, cost) in words[2..].iter_mut().zip(region.costs.get(arc)) {
                    *word = (cost.min(MAX_COST) as i64 as f32).to_bits();
                }
                *slot += 1;
            }
        }
        Ok(Self { target: ranks[region.target as usize] as usize, ranks, lanes, first, words })
    }

    /// Frees all but `ranks`, once no more sums are to be added.
    pub fn retire(&mut self) {
        (self.first, self.words) = Default::default();
    }

    pub fn bytes(&self) -> usize {
        bytes(&self.ranks) + bytes(&self.first) + bytes(&self.words)
    }

    /// The rests by rank, and the mean scans of a node. `weights` has a group for each lane, already
    /// rounded down for the products.
    pub fn rests(
        &self,
        weights: &[Group<f32>],
        isa: Isa,
        monitor: &mut Monitor,
    ) -> Result<(Vec<Rest>, f64), Stop> {
        monitor.fits(self.ranks.len() * size_of::<Rest>())?;
        let unreached = Rest { least: [f32::INFINITY; GROUP_SIZE], next: [NONE; GROUP_SIZE] };
        let mut rests = vec![unreached; self.ranks.len()];
        rests[self.target].least = [0.0; GROUP_SIZE];
        let mut improved = vec![0; rests.len().div_ceil(64)];
        improved[self.target / 64] = 1 << (self.target % 64);
        let sweeps = Sweeps { arcs: self, weights, rests: &mut rests, improved, monitor };
        let scans = specialise::<[u32; 2], _>(isa, 2, sweeps)?;
        Ok((rests, scans as f64 / self.ranks.len() as f64))
    }
}

struct Sweeps<'a, 'm> {
    arcs: &'a Incoming,
    weights: &'a [Group<f32>],
    rests: &'a mut [Rest],
    /// A bit for each rank whose arcs are due to be relaxed.
    improved: Vec<u64>,
    monitor: &'a mut Monitor<'m>,
}

impl Sweeps<'_, '_> {
    /// Relaxes the arcs into the first improved node of a word. `LANES` is theirs, or 0 for any.
    #[inline(always)]
    fn scan<const LANES: usize>(&mut self, scan: impl Scan, word: usize) -> Result<(), Stop> {
        let head = word * 64 + self.improved[word].trailing_zeros() as usize;
        self.improved[word] &= self.improved[word] - 1;
        let lanes = if LANES == 0 { self.arcs.lanes } else { LANES };
        let (first, last) = (self.arcs.first[head] as usize, self.arcs.first[head + 1] as usize);
        let (beyond, weights) = (self.rests[head].least, &self.weights[..lanes]);
        if self.improved[word] != 0 {
            let next = word * 64 + self.improved[word].trailing_zeros() as usize;
            for arc in self.arcs.first[next] as usize..self.arcs.first[next + 1] as usize {
                prefetch(&self.rests[self.arcs.words[arc * (2 + lanes)] as usize]);
            }
        }
        for words in
            self.arcs.words[first * (2 + lanes)..last * (2 + lanes)].chunks_exact(2 + lanes)
        {
            let better = scan.relax(
                &mut self.rests[words[0] as usize],
                &beyond,
                weights,
                (words[1], &words[2..]),
            );
            self.improved[words[0] as usize / 64] |= u64::from(better != 0) << (words[0] % 64);
        }
        self.monitor.poll((last - first) / 2, || 0)
    }

    fn first_due(&self, mut words: Range<usize>) -> Option<usize> {
        words.find(|&word| self.improved[word] != 0)
    }

    #[inline(always)]
    fn sweep<const LANES: usize>(mut self, scan: impl Scan) -> Result<usize, Stop> {
        let (words, mut scans) = (self.improved.len(), 0);
        let most = MOST_SWEEPS * self.rests.len();
        // So many words are settled together. In the plane, they hold a few rings around the target.
        let window = words.isqrt() / 2 + 1;
        while let Some(mut begin) = self.first_due(0..words) {
            scans += words / WORDS_PER_SCAN;
            while begin < words {
                let end = words.min(begin + window);
                for word in begin..end {
                    while self.improved[word] != 0 {
                        self.scan::<LANES>(scan, word)?;
                        scans += 1;
                        if scans > most {
                            return Ok(scans + self.by_queue::<LANES>(scan)?);
                        }
                    }
                }
                // A correction further back waits for the next sweep, which makes many at once.
                begin = self.first_due(begin..end).unwrap_or(end);
                self.monitor.poll(1, || 0)?;
            }
        }
        Ok(scans)
    }

    /// Goes on from the nodes that are `improved`, and returns its scans.
    #[inline(always)]
    fn by_queue<const LANES: usize>(&mut self, scan: impl Scan) -> Result<usize, Stop> {
        let lanes = if LANES == 0 { self.arcs.lanes } else { LANES };
        // With each sum as a share of its greatest, their frontiers keep near each other.
        let mut scale = [1e-3f32; GROUP_SIZE];
        for rest in self.rests.iter().step_by(16).filter(|it| it.least[0].is_finite()) {
            scale = std::array::from_fn(|k| scale[k].max(rest.least[k]));
        }
        let scale = scale.map(f32::recip);
        // Floats that are not negative order as their bits do.
        let key = |least: &Group<f32>, sums: u32| {
            let key = |k: usize| (least[k] * scale[k]).to_bits() | (sums >> k & 1).wrapping_sub(1);
            (0..GROUP_SIZE).fold(NONE, |least, k| least.min(key(k)))
        };
        let (mut open, mut keys, mut scans) = (Open::new(), vec![NONE; self.rests.len()], 0);
        for rank in (0..keys.len()).filter(|rank| self.improved[rank / 64] >> (rank % 64) & 1 == 1)
        {
            keys[rank] = key(&self.rests[rank].least, u32::MAX);
            open.insert([keys[rank], 0], rank as u32);
        }
        while let Some(([popped, _], head)) = open.pop() {
            if keys[head as usize] != popped {
                continue;
            }
            (keys[head as usize], scans) = (NONE, scans + 1);
            let (beyond, ends) =
                (self.rests[head as usize].least, &self.arcs.first[head as usize..]);
            let arcs =
                &self.arcs.words[ends[0] as usize * (2 + lanes)..ends[1] as usize * (2 + lanes)];
            for words in arcs.chunks_exact(2 + lanes) {
                let (tail, weights) = (words[0] as usize, &self.weights[..lanes]);
                let better =
                    scan.relax(&mut self.rests[tail], &beyond, weights, (words[1], &words[2..]));
                let key = key(&self.rests[tail].least, better);
                if key < keys[tail] {
                    keys[tail] = key;
                    open.insert([key, 0], tail as u32);
                }
            }
            self.monitor.poll(arcs.len() / 4, || open.bytes() + bytes(&keys))?;
        }
        Ok(scans)
    }
}

impl Loop for Sweeps<'_, '_> {
    /// The scans.
    type Output = Result<usize, Stop>;

    #[inline(always)]
    fn run<S: Scan>(self, scan: S) -> Self::Output {
        match self.arcs.lanes {
            2 => self.sweep::<2>(scan),
            3 => self.sweep::<3>(scan),
            4 => self.sweep::<4>(scan),
            _ => self.sweep::<0>(scan),
        }
    }
}
