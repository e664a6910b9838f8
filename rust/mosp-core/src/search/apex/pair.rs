//! The apex-path pair of A*pex, and the rule for merging two.

use super::super::space::Place;
use crate::model::{MAX_OBJECTIVES, Shade, push};
use crate::sets::{Cost, Lane};

/// A group of paths to one state. All three vectors include the state's h.
#[derive(Clone, Copy)]
pub struct Pair<C> {
    /// Weakly dominates every path of the group.
    pub apex: C,
    /// The least apex that the representative is within (1 + eps) of.
    pub floor: C,
    /// The cost of the representative path.
    pub path: C,
    /// The end of the representative path.
    pub place: Place,
    /// From [`Pruning::passes`](crate::bounds::Pruning::passes).
    pub hint: u16,
}

impl<C: Cost> Pair<C> {
    #[inline(always)]
    pub fn can_merge(&self, other: &Self) -> bool {
        self.floor.dominates(&other.apex) | other.floor.dominates(&self.apex)
    }

    /// Takes in a pair that it [`can_merge`](Self::can_merge) with.
    #[inline(always)]
    pub fn merge(&mut self, other: &Self) {
        let apex = self.apex.apex(&other.apex);
        if !self.floor.dominates(&other.apex)
            || (other.floor.dominates(&self.apex) && other.slack(&apex) > self.slack(&apex))
        {
            *self = *other;
        }
        self.apex = apex;
    }

    /// The least share of its allowance that the representative leaves for later merges.
    #[inline(always)]
    fn slack(&self, apex: &C) -> f32 {
        let (left, whole) = (apex.minus(&self.floor), self.path.minus(&self.floor));
        let share = |i: usize| match whole.lanes()[i].widen() as i64 {
            0 => 1.0,
            whole => left.lanes()[i].widen() as i64 as f32 / whole as f32,
        };
        (0..C::LEN).map(share).fold(1.0, |least, share| if share < least { share } else { least })
    }
}

/// Returns the apex that `new` has merged with, if any, and the apex that now stands for it.
#[inline(always)]
pub fn merge_or_push<C: Cost>(pairs: &mut Vec<Pair<C>>, new: Pair<C>) -> (Option<C>, C) {
    let Some(old) = pairs.iter_mut().rfind(|old| old.can_merge(&new)) else {
        push(pairs, new);
        return (None, new.apex);
    };
    let before = old.apex;
    old.merge(&new);
    (Some(before), old.apex)
}

/// A [`Shade`] in the arithmetic of the lanes.
#[derive(Clone, Copy)]
pub struct Allowance<C> {
    factors: [u32; MAX_OBJECTIVES],
    /// For lanes of 16 bits, 1 less each factor, as a fraction of 2^16.
    cuts: C,
    /// Where an offset has been taken off every f, the part of the allowance that it earns.
    credit: C,
    /// The part of a cost that earns none.
    exempt: C,
}

impl<C: Cost> Allowance<C> {
    const BITS: u32 = 31;

    /// Both are by lane.
    pub fn new(eps: &[f64], offset: &[u64]) -> Self {
        let (shade, mut factors) = (Shade::new(eps.to_vec()), [1 << Self::BITS; MAX_OBJECTIVES]);
        (0..eps.len()).for_each(|lane| factors[lane] = shade.factor(lane, Self::BITS) as u32);
        let credit = |(lane, &offset): (usize, &u64)| offset - shade.least(lane, offset);
        Self {
            factors,
            exempt: C::ZERO,
            cuts: C::from_fn(|i| Lane::narrow((((1 << Self::BITS) - factors[i]) >> 15).into())),
            credit: C::narrowed(&offset.iter().enumerate().map(credit).collect::<Vec<_>>()),
        }
    }

    pub fn exempting(self, exempt: &[u64]) -> Self {
        Self { exempt: C::narrowed(exempt), ..self }
    }

    /// What a path has earned of it with this `share` of the offset behind it.
    #[inline(always)]
    pub fn earned(&self, share: f32) -> Self {
        let lane = |i: usize| {
            let whole = self.credit.lanes()[i].widen();
            Lane::narrow(whole.min((whole as f32 * share) as u64))
        };
        Self { credit: C::from_fn(lane), ..*self }
    }

    #[inline(always)]
    pub fn floor(&self, path: &C) -> C {
        let rest = path.minus(&self.exempt);
        if C::Lane::BITS == 16 {
            return path.minus(&rest.share(&self.cuts)).minus(&self.credit);
        }
        let lane = |i: usize| {
            let (cost, factor) = (rest.lanes()[i].widen(), self.factors[i]);
            // Each in the narrowest arithmetic that holds it, which vectorises best.
            match C::Lane::BITS {
                32 => (cost * u64::from(factor) + (1 << Self::BITS) - 1) >> Self::BITS,
                _ => (u128::from(cost) * u128::from(factor)).div_ceil(1 << Self::BITS) as u64,
            }
        };
        C::from_fn(|i| Lane::narrow(lane(i))).plus(&path.apex(&self.exempt)).minus(&self.credit)
    }
}
