//! Discards a label when the weighted sums show that none of its paths can end below an upper bound,
//! where all that is still wanted lies. `docs/algorithms.md` has the argument.

use super::boxes::Boxes;
use super::cells::{Allowances, Tiling};
use super::quantised::{FIRST_GROUPS, GROUP_SIZE, Profile, Quantised, TIERS};
use super::sums::Sums;
use crate::sets::{Call, Lane, Scan, Vector, within};

/// With neither a table nor a tree, it lets every label pass.
pub struct SumBounds<'a> {
    pub sums: Sums<'a>,
    /// Quick, and holds each upper bound to one sum.
    table: Option<Allowances>,
    /// Holds each upper bound to all.
    tree: Option<Boxes>,
}

impl<'a> SumBounds<'a> {
    pub fn new(sums: Sums<'a>) -> Self {
        Self { sums, table: None, tree: None }
    }

    pub fn open(&mut self) {
        (self.table, self.tree) = (None, None);
    }

    fn at_origin(&self) -> Profile {
        self.sums.lower(Call, (0, self.sums.region.origin), &[0u32; 2])
    }

    pub fn set_tree<'c>(&mut self, upper_bounds: impl Iterator<Item = &'c Quantised>) {
        if self.sums.groups() > 0 {
            let sums = &self.sums;
            let (origin, mut boxes) = (self.at_origin(), Vec::new());
            for upper_bound in upper_bounds {
                // What the first label cannot reach, no later one can.
                let first = sums.upper(0, upper_bound);
                if within(&origin, &first) {
                    boxes.push(first);
                    boxes.extend((1..sums.tiers()).map(|tier| sums.upper(tier, upper_bound)));
                }
            }
            self.tree = Some(Boxes::new(&boxes, (self.sums.scale.lanes, self.sums.tiers())));
        }
    }

    /// Each upper bound comes with its cell.
    pub fn set_table(&mut self, tiling: Tiling, upper_bounds: &[(usize, Quantised)]) {
        if self.sums.groups() > 0 {
            let origin = self.at_origin();
            let profiles = upper_bounds
                .iter()
                .map(|(cell, upper_bound)| (*cell, self.sums.upper(0, upper_bound)));
            let sums = self.sums.groups().min(FIRST_GROUPS) * GROUP_SIZE;
            self.table = Some(Allowances::new(tiling, profiles, &origin, sums));
        }
    }

    /// Whether a label may pass, if that can be told at one look. "Yes" decides nothing.
    #[inline(always)]
    pub fn may_pass<C: Vector>(&self, scan: impl Scan, node: u32, f: &C) -> bool {
        match &self.table {
            Some(table) if C::LEN <= 4 => {
                let third =
                    if C::LEN > 2 { self.sums.scale.down(2, f.lanes()[2].widen()) } else { 0 };
                let quantised = [self.sums.scale.down(1, f.lanes()[1].widen()), third];
                table.admit(scan, &self.sums.lower(scan, (0, node), f), quantised)
            }
            _ => true,
        }
    }

    /// Whether any label at or above `apex` may pass, by the quickest test that there is.
    #[inline(always)]
    pub fn is_worth_offering<C: Vector>(
        &self,
        scan: impl Scan,
        node: u32,
        apex: &C,
        hint: u16,
    ) -> bool {
        match self.table {
            Some(_) => self.may_pass(scan, node, apex),
            None => self.passes(scan, node, apex, hint).is_some(),
        }
    }

    /// For a label that may pass: a hint for its children if it does. Its parent's is the best `hint`.
    #[inline(always)]
    pub fn passes<C: Vector>(&self, scan: impl Scan, node: u32, f: &C, hint: u16) -> Option<u16> {
        let Some(tree) = &self.tree else { return Some(hint) };
        let (first, mut later) = (self.sums.lower(scan, (0, node), f), [[0; _]; TIERS - 1]);
        let later = &mut later[..tree.tiers - 1];
        for (tier, profile) in (1..).zip(later.iter_mut()) {
            *profile = self.sums.lower(scan, (tier, node), f);
        }
        tree.find(scan, (&first, later), hint)
    }

    pub fn bytes(&self) -> usize {
        let table = self.table.as_ref().map_or(0, Allowances::bytes);
        self.sums.bytes() + table + self.tree.as_ref().map_or(0, Boxes::bytes)
    }
}
