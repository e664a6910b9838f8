//! Splits bit sets into a few groups, such that those of each group have a bit in common. It
//! backtracks as Brélaz's DSatur colours a graph: the set that fits fewest groups is placed first.

/// Comparing two sets takes a step for each word, and this many more.
const OVERHEAD: usize = 8;

/// The places of the `sets`, of so many `words` each, in at most `k` groups, where `k` is at most 32.
/// It gives none if there is no way, or once it has used up the `steps`.
pub fn group(sets: &[u64], words: usize, k: usize, steps: &mut usize) -> Option<Vec<Vec<u32>>> {
    let count = sets.len() / words;
    let (common, owners) = (Vec::new(), vec![0; count]);
    let mut search = Search { sets, words, k, steps, common, owners };
    let open: Vec<_> = (0..count as u32).rev().map(|set| Open { set, fits: 0 }).collect();
    search.place(&open).then(|| {
        let mut groups = vec![Vec::new(); search.common.len() / words];
        (0..).zip(search.owners).for_each(|(set, owner)| groups[owner].push(set));
        groups
    })
}

/// A set that is still to be placed, and a bit for each group that could take it.
#[derive(Clone, Copy)]
struct Open {
    set: u32,
    fits: u32,
}

struct Search<'a> {
    sets: &'a [u64],
    words: usize,
    k: usize,
    steps: &'a mut usize,
    /// By group, the bits that all of its sets have.
    common: Vec<u64>,
    /// By set, its group.
    owners: Vec<usize>,
}

impl Search<'_> {
    fn place(&mut self, open: &[Open]) -> bool {
        let (sets, words, groups) = (self.sets, self.words, self.common.len() / self.words);
        let bits = |set: u32| &sets[set as usize * words..][..words];
        let Some(next) = open.iter().min_by_key(|it| it.fits.count_ones()) else { return true };
        let may_open = groups < self.k && bits(next.set).iter().any(|&it| it != 0);
        let fitting = (0..groups).filter(|group| next.fits >> group & 1 == 1);
        for group in fitting.chain(may_open.then_some(groups)) {
            *self.steps = self.steps.saturating_sub(open.len() * (words + OVERHEAD));
            if *self.steps == 0 {
                return false;
            }
            self.common.resize(groups.max(group + 1) * words, u64::MAX);
            let common = &mut self.common[group * words..][..words];
            let (before, mut rest) = (common.to_vec(), Vec::with_capacity(open.len()));
            common.iter_mut().zip(bits(next.set)).for_each(|(common, own)| *common &= own);
            for &Open { set, fits } in open {
                if group < groups && fits >> group & 1 == 0 {
                    rest.push(Open { set, fits });
                    continue;
                }
                let pairs = common.iter().zip(bits(set));
                let (kept, lost) = pairs.fold((0, 0), |it, (a, b)| (it.0 | a & b, it.1 | a & !b));
                // A set that takes nothing from the group can as well go there.
                if lost == 0 {
                    self.owners[set as usize] = group;
                } else {
                    rest.push(Open {
                        set,
                        fits: fits & !(1 << group) | u32::from(kept != 0) << group,
                    });
                }
            }
            if self.place(&rest) {
                return true;
            }
            self.common[group * words..][..words].copy_from_slice(&before);
            self.common.truncate(groups * words);
        }
        false
    }
}
