//! The costs that no shadow covers, kept as a list of corners or as a table of heights.

use super::boxes::MAX_BOXES;
use super::cells::{Heights, TABLED, Tiling};
use super::corners::Corners;
use super::sieve::Sieve;
use super::sums::Sums;
use super::ticks::{FAR, SEEN, Ticks};

/// With more objectives that vary, there are too many corners for them to pay.
pub const MAX_SIFTED: usize = 5;
/// The cells of a table that cost as much to keep up as one corner of a list.
const CELLS_PER_CORNER: usize = 4;

pub enum Uncovered {
    /// Not kept track of.
    All,
    /// It stops taking shadows at twice the `allowed` corners.
    List {
        corners: Corners,
        allowed: usize,
    },
    Table(Heights),
}

impl Uncovered {
    /// With about `size` corners, or if shadows are `dense` a table over costs up to that.
    pub fn new(sums: &Sums, size: usize, dense: Option<&[u64]>) -> Self {
        let (region, scale) = (sums.region, sums.scale);
        let mut top = scale.up(&region.max_costs.iter().map(|bound| bound + 1).collect::<Vec<_>>());
        top[scale.lanes..].fill(FAR);
        match dense {
            _ if size == 0 || region.lanes() > SEEN || region.varied > MAX_SIFTED => Self::All,
            Some(reach) if region.lanes() <= TABLED => {
                let cells = size * CELLS_PER_CORNER;
                Self::Table(Heights::new(
                    Tiling::new(&scale.up(reach), [1, 2].map(|i| scale.unit_shift(i)), cells),
                    top,
                ))
            }
            _ => Self::List {
                corners: Corners::new(top, scale.lanes),
                allowed: size.min(MAX_BOXES / 16),
            },
        }
    }

    /// Returns about how many corners it has compared.
    #[inline]
    pub fn cover(&mut self, shadow: &Ticks) -> usize {
        match self {
            Self::List { corners, allowed } if corners.all.len() < 2 * *allowed => {
                return corners.insert(shadow);
            }
            Self::Table(heights) => heights.insert(shadow),
            _ => {}
        }
        0
    }

    pub fn corners(&mut self) -> Vec<Ticks> {
        match self {
            Self::All => Vec::new(),
            Self::List { corners, .. } => corners.all.clone(),
            Self::Table(heights) => {
                heights.corners(0).into_iter().map(|(_, corner)| corner).collect()
            }
        }
    }

    /// What `publish` takes time in proportion to.
    pub fn size(&self) -> usize {
        match self {
            Self::All => 0,
            Self::List { corners, .. } => corners.all.len(),
            Self::Table(heights) => heights.grid.count() / 8,
        }
    }

    /// Sets `sieve` to the corners above `floor` in the first lane, and forgets the others.
    pub fn publish(&mut self, floor: u16, sieve: &mut Sieve) {
        match self {
            Self::List { corners, .. } if corners.all.len() <= MAX_BOXES => {
                corners.all.retain(|corner| corner[0] > floor || corner[0] == FAR);
                sieve.set_tree(corners.all.iter());
            }
            Self::Table(heights) => {
                let corners = heights.corners(floor);
                sieve.set_table(heights.grid, &corners);
                // With two lanes the tree is shallow, and the best sum varies most from node to node.
                if sieve.sums.scale.lanes <= 2 && corners.len() <= MAX_BOXES {
                    sieve.set_tree(corners.iter().map(|(_, corner)| corner));
                }
            }
            _ => sieve.open(),
        }
    }
}
