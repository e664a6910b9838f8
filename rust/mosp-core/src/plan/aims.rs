//! What each question asks to have covered next.

use super::brief::{Brief, Want};
use crate::bounds::{Aim, BackwardSearches, GuidedSums, Known, Selection};
use crate::model::{Stop, reselect, select};
use crate::runtime::Monitor;

/// If k paths cover the known ones within s, they must be proven within (1 + a) s + b. The pairs are
/// for a direct proof, for one by way of a cover, and for a query that has proven long. The last
/// keeps `front.eps` under twice the true figure plus 0.05.
const MARGINS: [(f64, f64); 3] = [(0.25, 0.008), (0.5, 0.008), (0.9, 0.045)];
/// The share of the margin that is aimed for, or the paths that a proof finds would call for another.
/// The second is for a long query, where a little more slack saves many labels.
const AIMED: [f64; 2] = [0.8, 0.95];
/// Paths that are proven give way once they cover the known ones this much worse than the best do.
const OUTDONE: (f64, f64) = (0.1, 0.004);

/// What has been proven of the known paths, and what that has taken.
pub struct Proof {
    /// They cover the front within this.
    pub eps: f64,
    /// The aims that have been met.
    pub met: Vec<Aim>,
    /// Whether guided sums have once had no more to offer.
    stalled: bool,
    /// Those of all searches in regions, and how many make the query long.
    pub labels: u64,
    long: u64,
    /// The best few of the known paths, and how many were known then.
    best: (Selection, usize),
    /// The few that are proven to cover the front best.
    pub few: Option<Selection>,
}

impl Proof {
    pub fn new(searches: &BackwardSearches) -> Self {
        let tuning = searches.problem.tuning;
        let per_node = if searches.ideal.len() > 2 { 0.0 } else { tuning.long_per_node };
        let long = tuning.long_labels.max(per_node * searches.ball() as f64) as u64;
        let (met, stalled, labels, best, few) = Default::default();
        Self { eps: f64::INFINITY, met, stalled, labels, long, best, few }
    }

    /// Takes note that the aim of `known` is met but for a `factor`.
    pub fn take_note(&mut self, known: &Known, factor: f64, monitor: &mut Monitor) {
        let eps = match &known.aim {
            Aim::Cover { few: Some(few), .. } => self.offer(&few.paths, known, factor),
            Aim::Cover { .. } if factor == 1.0 => known.aim.eps(),
            Aim::Cover { .. } => (1.0 + known.aim.eps()) * factor - 1.0,
            _ => return,
        };
        if eps < self.eps {
            self.eps = eps;
            monitor.prove(eps);
        }
    }

    /// Takes `paths` as the few if that aim proves them best, and returns the eps of the few.
    fn offer(&mut self, paths: &[u32], known: &Known, factor: f64) -> f64 {
        let few = Selection { paths: paths.to_vec(), eps: known.factor_of(paths) * factor - 1.0 };
        self.few.take_if(|it| few.eps < it.eps);
        self.few.get_or_insert(few).eps
    }

    pub fn meet(&mut self, known: &Known, monitor: &mut Monitor) {
        self.met.push(known.aim.clone());
        self.take_note(known, 1.0, monitor);
    }

    /// Takes note that guided `sums` have no more to offer, and says whether that is news.
    pub fn stall(&mut self, sums: &GuidedSums) -> bool {
        sums.added() > 0 && !std::mem::replace(&mut self.stalled, true)
    }

    /// The `k` known paths that cover the others best, if there are more than that.
    fn select(
        &mut self,
        (k, thorough): (usize, bool),
        known: &Known,
        monitor: &mut Monitor,
    ) -> Result<Option<Selection>, Stop> {
        if thorough || self.best.1 != known.len() {
            let (best, width) = (known.best(), known.lanes());
            if best.len() <= k {
                return Ok(None);
            }
            let place = |path: &u32| Some(best.iter().position(|it| it == path)? as u32);
            let (rows, earlier) = (known.rows(&best), self.best.0.paths.iter().filter_map(place));
            let (chosen, stopped) = monitor.asked_by(|go_on| match thorough {
                true => Some(select(&rows, width, k, go_on)),
                false => reselect(&rows, (width, k), earlier.collect(), go_on),
            });
            let (places, eps) = stopped.map_or(Ok(chosen.unwrap_or_default()), Err)?;
            if !thorough || eps < self.best.0.eps {
                let paths = places.into_iter().map(|place| best[place as usize]).collect();
                self.best = (Selection { paths, eps }, known.len());
            }
        }
        Ok(Some(self.best.0.clone()))
    }

    /// The labels after which a choice of few paths settles for a looser proof, if it has yet to.
    pub fn patience(&self, brief: &Brief) -> Option<u64> {
        self.long.checked_sub(self.labels + 1).filter(|_| !brief.want.fits(usize::MAX))
    }

    pub fn lose_patience(&mut self) {
        self.labels = self.labels.max(self.long);
    }
}

/// `None` once the question is answered.
pub fn next_aim(
    (brief, searches): (&Brief, &BackwardSearches),
    known: &mut Known,
    proof: &mut Proof,
    monitor: &mut Monitor,
) -> Result<Option<Aim>, Stop> {
    let (eps, most) = match &brief.want {
        &Want::Least { eps, .. } => return Ok(proof.met.is_empty().then_some(Aim::Least { eps })),
        Want::Candidates => {
            let share = searches.problem.tuning.candidate_eps;
            let spans = known.range.extent.iter().zip(&known.range.ideal);
            let eps = spans
                .map(|(&extent, &least)| share * extent as f64 / (extent as f64 + least as f64));
            return Ok(Some(Aim::Cover { eps: eps.collect(), small: false, few: None }));
        }
        Want::Front { eps, most } => (searches.in_lanes(eps), *most),
    };
    let (lanes, tuning) = (eps.len(), searches.problem.tuning);
    let within = |eps: f64| Aim::Cover { eps: vec![eps; lanes], small: false, few: None };
    let mut last = if brief.want.is_precise() {
        Aim::Exact
    } else {
        Aim::Cover { eps, small: true, few: None }
    };
    let fits = |known: &Known| brief.want.fits(known.chosen.len());
    if proof.met.last().is_some_and(|met| *met == Aim::Exact || *met == last && fits(known)) {
        return Ok(None);
    } else if let Some(k) = most {
        let may_fit = last != Aim::Exact && !proof.met.contains(&last) && {
            known.aim(last.clone(), 0, monitor)?;
            fits(known)
        };
        if !may_fit {
            match aim_for_few((k, brief), known, proof, monitor)? {
                Some(aim) => last = aim,
                None => return Ok(None),
            }
        }
    }
    let is_fine = last != Aim::Exact && last.eps() <= tuning.fine;
    let is_long = is_fine || proof.stalled || known.optima.len() > tuning.many_sums as usize;
    // So few paths may well be all that there are, but a coarse cover soon shows if they are not.
    let step = match brief.anytime || most.is_some() && last == Aim::Exact {
        true => tuning.coarsest.min(proof.eps / 2.0),
        false if most.is_none() && is_long && proof.eps > tuning.first_of_a_long_cover => {
            tuning.first_of_a_long_cover
        }
        false => 0.0,
    };
    Ok(Some(if step > tuning.finest.max(1.5 * last.eps()) { within(step) } else { last }))
}

/// What is still to be proven for a choice of `k` paths. Unless it is `precise` there is an eps too,
/// and only a cover of all the front shows whether k are too few for that.
fn aim_for_few(
    (k, brief): (usize, &Brief),
    known: &Known,
    proof: &mut Proof,
    monitor: &mut Monitor,
) -> Result<Option<Aim>, Stop> {
    // A quick selection will do to aim by, but the answer must stand up to a thorough one.
    for thorough in [false, true] {
        let Some(few) = proof.select((k, thorough), known, monitor)? else {
            return Ok(Some(Aim::Exact));
        };
        // A direct proof looks for no better paths than it has, so it waits until they are spread.
        let is_long = proof.patience(brief).is_none();
        let is_spread = is_long || known.optima.len() > known.lanes();
        let is_direct = brief.want.is_precise()
            && is_spread
            && k >= known.tuning.fewest_direct as usize
            && few.eps.is_finite();
        // Where ratios say nothing, a moderate cover shows the shape of the front.
        let spread = if few.eps.is_finite() { few.eps } else { 0.5 };
        let (share, least) = MARGINS[if is_long { 2 } else { usize::from(!is_direct) }];
        let margin = share * spread + least * (5.0 / k as f64).min(1.0);
        let outdone = spread * (1.0 + OUTDONE.0) + OUTDONE.1;
        proof.few.take_if(|it| known.spread(&it.paths) > outdone);
        // The proof that has just ended may do for the paths that it has found.
        if brief.want.is_precise() && proof.met.last() == Some(&known.aim) {
            proof.offer(&few.paths, known, 1.0);
        }
        proof.few.take_if(|it| it.eps > spread + margin);
        if proof.few.is_none() && proof.eps > margin / (1.0 + spread) {
            let eps = vec![AIMED[usize::from(is_long)] * margin / (1.0 + spread); known.lanes()];
            return Ok(Some(Aim::Cover { eps, small: false, few: is_direct.then_some(few) }));
        }
    }
    let Selection { paths, eps } = proof.best.0.clone();
    if proof.few.is_none() && brief.want.is_precise() && eps.is_finite() {
        let eps = ((1.0 + proof.eps) * (1.0 + eps)).next_up().next_up() - 1.0;
        proof.few = Some(Selection { paths, eps });
    }
    Ok(None)
}
