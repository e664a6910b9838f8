//! What each question asks to have covered next.

use std::cell::Cell;

use super::brief::{Brief, Want};
use crate::bounds::{Aim, BackwardSearches, GuidedSums, Known};
use crate::finish::select;
use crate::model::{Stop, thin};
use crate::runtime::Monitor;

/// The eps of the first cover that `anytime` proves. Each next is half the last.
const COARSEST: f64 = 0.38;
/// Below this, a cover costs about what the exact front does.
const FINEST: f64 = 0.004;
/// On a large map a fine cover is begun only once one within this is proven, so that a limit finds
/// it ready. The search for it also gives better paths to begin with.
const FIRST_ON_A_MAP: f64 = 0.14;
/// How well k paths can cover is judged on so many, or on `SAMPLE_EACH` times k.
const SAMPLE: usize = 48;
const SAMPLE_EACH: usize = 6;
/// k paths that cover the known ones within s are chosen from a cover within (a s + b) / (1 + s).
/// The first pair is for a good choice. The second is for a query that has proven long, and keeps
/// `front.eps` under twice the true figure plus 0.05.
const MARGINS: [(f64, f64); 2] = [(0.5, 0.008), (0.9, 0.045)];
/// A query has proven long after so many labels, or so many nodes in its guided sums.
const LONG_LABELS: u64 = 500_000;
const LONG_SUMS: usize = 1_000_000;

/// What has been proven of the known paths, and what that has taken.
pub struct Proof {
    /// They cover the front within this.
    pub eps: f64,
    /// The aims that have been met.
    pub met: Vec<Aim>,
    /// The nodes that guided sums had scanned when they first had no more to offer.
    stalled: Option<usize>,
    /// Those of all searches in regions.
    pub labels: u64,
    /// How well k of the known paths cover the others, and how many were known then.
    spread: Cell<(f64, usize)>,
}

impl Default for Proof {
    fn default() -> Self {
        Self {
            eps: f64::INFINITY,
            met: Vec::new(),
            stalled: None,
            labels: 0,
            spread: Cell::default(),
        }
    }
}

impl Proof {
    /// Takes note that `aim` is met but for a `factor`.
    pub fn take_note(&mut self, aim: &Aim, factor: f64, monitor: &mut Monitor) {
        let eps = if factor == 1.0 { aim.eps() } else { (1.0 + aim.eps()) * factor - 1.0 };
        if matches!(aim, Aim::Cover { .. }) && eps < self.eps {
            self.eps = eps;
            monitor.prove(eps);
        }
    }

    pub fn meet(&mut self, aim: &Aim, monitor: &mut Monitor) {
        self.met.push(aim.clone());
        self.take_note(aim, 1.0, monitor);
    }

    /// Takes note that guided `sums` have no more to offer, and says whether that is news.
    pub fn stall(&mut self, sums: &GuidedSums) -> bool {
        let is_news = self.stalled.is_none() && sums.added() > 0;
        self.stalled = self.stalled.or(is_news.then(|| sums.scanned()));
        is_news
    }

    /// The labels after which a choice of few paths settles for a looser proof, if it has yet to.
    pub fn patience(&self) -> Option<u64> {
        LONG_LABELS.checked_sub(self.labels + 1).filter(|_| self.stalled < Some(LONG_SUMS))
    }
}

/// `None` once the question is answered.
pub fn next_aim(
    (brief, searches): (&Brief, &BackwardSearches),
    known: &mut Known,
    proof: &Proof,
    monitor: &mut Monitor,
) -> Result<Option<Aim>, Stop> {
    let (eps, most) = match &brief.want {
        &Want::Least { eps, .. } => return Ok(proof.met.is_empty().then_some(Aim::Least { eps })),
        Want::Front { eps, most } => (searches.in_lanes(eps), *most),
    };
    let lanes = eps.len();
    let within = |eps: f64| Aim::Cover { eps: vec![eps; lanes], small: false };
    let mut last =
        if brief.want.is_precise() { Aim::Exact } else { Aim::Cover { eps, small: true } };
    let fits = |known: &Known| brief.want.fits(known.chosen.len());
    if proof.met.last().is_some_and(|met| *met == Aim::Exact || *met == last && fits(known)) {
        return Ok(None);
    } else if let Some(k) = most {
        let may_fit = last != Aim::Exact && !proof.met.contains(&last) && {
            known.aim(last.clone(), 0, monitor)?;
            fits(known)
        };
        if !may_fit {
            last = match enough_for(k, known, proof, monitor)? {
                Some(enough) if proof.eps <= enough => return Ok(None),
                // A little finer, or the paths that the proof finds would call for another.
                Some(enough) => within(0.9 * enough),
                None => Aim::Exact,
            };
        }
    }
    // So few paths may well be all that there are, but a coarse cover soon shows if they are not.
    let step = match brief.anytime || most.is_some() && last == Aim::Exact {
        true => COARSEST.min(proof.eps / 2.0),
        false if most.is_none() && proof.stalled.is_some() && proof.eps > FIRST_ON_A_MAP => {
            FIRST_ON_A_MAP
        }
        false => 0.0,
    };
    Ok(Some(if step > FINEST.max(1.5 * last.eps()) { within(step) } else { last }))
}

/// How finely the known paths must cover the front for a choice of `k`, if there are more than that.
fn enough_for(
    k: usize,
    known: &Known,
    proof: &Proof,
    monitor: &mut Monitor,
) -> Result<Option<f64>, Stop> {
    let mut best = known.best();
    if best.len() <= k {
        return Ok(None);
    }
    if proof.spread.get().1 != known.len() {
        thin(&mut best, SAMPLE.max(k.saturating_mul(SAMPLE_EACH)));
        let costs = best.iter().flat_map(|&it| known.whole_cost(it));
        let rows: Vec<f64> = costs.map(|it| it as f64).collect();
        proof.spread.set((select(&rows, (known.lanes(), k), monitor)?.1, known.len()));
    }
    let spread = proof.spread.get().0;
    let (share, least) = MARGINS[usize::from(proof.patience().is_none())];
    // Where ratios say nothing, a moderate cover shows the shape of the front well enough.
    let spread = if spread.is_finite() { spread } else { 0.5 };
    Ok(Some((share * spread + least * (5.0 / k as f64).min(1.0)) / (1.0 + spread)))
}
