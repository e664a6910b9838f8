//! Discards a label when the weighted sums show that none of its paths can end below an upper bound,
//! where all that is still wanted lies. `docs/algorithms.md` has the argument.

use super::boxes::Boxes;
use super::cells::{Allowances, Tiling};
use super::quantised::Quantised;
use super::sums::Sums;
use crate::sets::{Call, Lane, Scan, Vector};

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

    pub fn set_tree<'c>(&mut self, upper_bounds: impl Iterator<Item = &'c Quantised>) {
        if self.sums.groups() > 0 {
            let boxes = upper_bounds.map(|upper_bound| self.sums.upper(upper_bound)).collect();
            self.tree = Some(Boxes::new(boxes, self.sums.scale.lanes));
        }
    }

    /// Each upper bound comes with its cell.
    pub fn set_table(&mut self, tiling: Tiling, upper_bounds: &[(usize, Quantised)]) {
        if self.sums.groups() > 0 {
            let origin = self.sums.lower(Call, self.sums.region.origin, &[0u32; 2]);
            let profiles = upper_bounds
                .iter()
                .map(|(cell, upper_bound)| (*cell, self.sums.upper(upper_bound)));
            self.table = Some(Allowances::new(tiling, profiles, &origin, self.sums.len() as usize));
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
                table.admit(scan, &self.sums.lower(scan, node, f), quantised)
            }
            _ => true,
        }
    }

    /// For a label that may pass: a hint for its children if it does. Its parent's is the best `hint`.
    #[inline(always)]
    pub fn passes<C: Vector>(&self, scan: impl Scan, node: u32, f: &C, hint: u16) -> Option<u16> {
        match &self.tree {
            Some(tree) => tree.find(scan, &self.sums.lower(scan, node, f), hint),
            _ => Some(hint),
        }
    }

    pub fn bytes(&self) -> usize {
        let table = self.table.as_ref().map_or(0, Allowances::bytes);
        self.sums.bytes() + table + self.tree.as_ref().map_or(0, Boxes::bytes)
    }
}
