//! Starts a search by windows in the cost type that its region needs.

use super::super::lanes::{Start, bits_for, in_lanes};
use super::super::running::Halt;
use super::interface::{Manner, Windows};
use super::search::Search;
use crate::model::{Isa, Region, Tuning};
use crate::sets::Cost;

/// The lanes that are likely to hold the costs of a region.
pub fn bits_for_region(Region { range, .. }: &Region) -> u32 {
    let reach = |(&extent, &bound): (&u64, &u64)| extent.saturating_mul(2).min(bound + 1);
    bits_for(range.extent.iter().zip(&range.max_costs).map(reach).max().unwrap_or(0))
}

/// Starts in lanes of at least `bits`, and returns their width too.
pub fn start_windows<'a>(
    region: &'a Region,
    (isa, tuning): (Isa, &'a Tuning),
    manner: Manner,
    bits: u32,
) -> (Box<dyn Windows + 'a>, u32) {
    struct Maker<'a, 'e>(&'a Region, Isa, &'a Tuning, Manner<'e>);

    impl<'a> Start for Maker<'a, '_> {
        type Output = Box<dyn Windows + 'a>;

        fn start<C: Cost>(&self) -> Result<Self::Output, Halt> {
            let &Self(region, isa, tuning, manner) = self;
            Ok(Box::new(Search::<C>::new(region, (isa, tuning), manner)))
        }
    }
    in_lanes(&Maker(region, isa, tuning, manner), region.lanes(), bits)
}
