//! The few rows that cover a front best, which is the k-centre problem. In logarithms a factor is a
//! difference.
//!
//! It is solved by relaxation, as Chen and Chen do: k rows are sought that cover only some *witnesses*
//! better than the best choice so far. If there are none, that is the best of all. If there are, the
//! rows that they cover badly become witnesses too.

use super::cover::thin;
use super::error::GoOn;
use super::grouping::group;
use super::logs::Logs;

/// The rows that are tried first for the witnesses: an even sample of so many, and those that have mattered.
const SAMPLE: usize = if cfg!(test) { 12 } else { 256 };
/// The search for k rows has this many steps over k, which is enough to find the best handful. A step
/// is to read a word of a bit set, and making one takes several.
const STEPS: usize = 40_000_000;
const STEPS_PER_WORD: usize = 8;

/// By objective, the row of a group that is least in it. A row covers the group as well as it covers that.
type Apex = Vec<u32>;

pub struct Centres {
    logs: Logs,
    witnesses: Vec<u32>,
    /// In ascending order. The witnesses are among them.
    candidates: Vec<u32>,
}

impl Centres {
    pub fn new(logs: Logs) -> Self {
        let mut candidates = (0..logs.len() as u32).collect();
        thin(&mut candidates, SAMPLE);
        Self { logs, witnesses: Vec::new(), candidates }
    }

    /// At most `k` rows that cover no worse than `chosen`. Each next choice is to have a gap below this
    /// `share` of the best so far.
    pub fn improve(
        &mut self,
        mut chosen: Vec<u32>,
        (k, share): (usize, f32),
        go_on: GoOn,
    ) -> Option<Vec<u32>> {
        let (mut best, mut least, mut steps) = (Vec::new(), f32::INFINITY, STEPS / k);
        loop {
            let (mut apexes, gap) = self.logs.groups(&chosen, go_on)?;
            let is_better = gap < least;
            if is_better {
                (best, least) = (chosen.clone(), gap);
            }
            let (bar, before) = (least * share, steps);
            self.take_note(&chosen, &apexes, bar);
            // While that gains, each row only moves to the centre of those that it serves.
            if !is_better {
                let Some(others) = self.regroup(k, bar, &mut steps) else { return Some(best) };
                go_on((before - steps) / 16).then_some(())?;
                apexes = others;
            }
            let centres = apexes.iter().map(|apex| self.logs.nearest(apex, go_on));
            chosen = centres.collect::<Option<_>>()?;
        }
    }

    /// Makes a witness of each row of the `apexes` that its centre does not cover below `bar`.
    fn take_note(&mut self, centres: &[u32], apexes: &[Apex], bar: f32) {
        let known = self.witnesses.len();
        for (&centre, apex) in centres.iter().zip(apexes) {
            for &row in apex {
                if self.logs.gap(centre, row) >= bar && !self.witnesses.contains(&row) {
                    self.witnesses.push(row);
                }
            }
        }
        for &row in centres.iter().chain(&self.witnesses[known..]) {
            if let Err(place) = self.candidates.binary_search(&row) {
                self.candidates.insert(place, row);
            }
        }
    }

    /// At most `k` groups of the witnesses, each of which some row covers below `bar`.
    fn regroup(&self, k: usize, bar: f32, steps: &mut usize) -> Option<Vec<Apex>> {
        let place = |row: &u32| self.candidates.partition_point(|it| it < row) as u32;
        let places: Vec<u32> = self.witnesses.iter().map(place).collect();
        let mut among = |logs: &Logs, rows: &[u32]| {
            let words = logs.len().div_ceil(64);
            *steps = steps.checked_sub(rows.len() * words * STEPS_PER_WORD)?;
            group(&logs.able(rows, bar), words, k, steps)
        };
        let is_sample = self.candidates.len() < self.logs.len();
        let groups = among(&self.logs.part(&self.candidates), &places)
            .or_else(|| is_sample.then(|| among(&self.logs, &self.witnesses))?)?;
        let apex =
            |of: &Vec<u32>| self.logs.least(of.iter().map(|&it| self.witnesses[it as usize]));
        Some(groups.iter().map(apex).collect())
    }
}
