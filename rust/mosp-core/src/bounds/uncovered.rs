//! The costs that no floor covers, kept as a list of upper bounds or as a table of heights.

use super::boxes::MAX_BOXES;
use super::cells::{Heights, TABLED, Tiling};
use super::quantised::{FAR, Quantised, SEEN, Scale};
use super::sum_bounds::SumBounds;
use super::upper_bounds::UpperBounds;
use crate::model::CostRange;
use crate::sets::within;

/// With more objectives that vary, there are too many upper bounds for them to pay.
pub const MAX_BOUNDED: usize = 5;
/// The cells of a table that cost as much to keep up as one upper bound of a list.
const CELLS_PER_UPPER_BOUND: usize = 4;

pub enum Uncovered {
    /// Not kept track of.
    All,
    /// It stops taking floors at twice the `allowed` upper bounds.
    List {
        upper_bounds: UpperBounds,
        allowed: usize,
    },
    Table(Heights),
}

impl Uncovered {
    /// With about `size` upper bounds, or if floors are `dense` a table over costs up to that.
    pub fn new(range: &CostRange, size: usize, dense: Option<&[u64]>) -> Self {
        let (lanes, scale) = (range.ideal.len(), Scale::new(&range.extent));
        let top = top(range);
        match dense {
            _ if size == 0 || lanes > SEEN || range.varied > MAX_BOUNDED => Self::All,
            Some(reach) if lanes <= TABLED => {
                let cells = size * CELLS_PER_UPPER_BOUND;
                Self::Table(Heights::new(
                    Tiling::new(&scale.up(reach), [1, 2].map(|i| scale.unit_shift(i)), cells),
                    top,
                ))
            }
            _ => Self::List {
                upper_bounds: UpperBounds::new(top, scale.lanes),
                allowed: size.min(MAX_BOXES / 16),
            },
        }
    }

    /// For dominated regions that are bounded in the first lane alone.
    pub fn one_upper_bound(range: &CostRange) -> Self {
        Self::List {
            upper_bounds: UpperBounds::new(top(range), range.ideal.len().min(SEEN)),
            allowed: 1,
        }
    }

    /// Returns about how many upper bounds it has compared.
    #[inline]
    pub fn cover(&mut self, floor: &Quantised) -> usize {
        match self {
            Self::List { upper_bounds, allowed } if upper_bounds.all.len() < 2 * *allowed => {
                return upper_bounds.insert(floor);
            }
            Self::Table(heights) => heights.insert(floor),
            _ => {}
        }
        0
    }

    /// Whether `floor` may cover anything that is left.
    pub fn may_shrink_by(&self, floor: &Quantised) -> bool {
        let Self::List { upper_bounds, .. } = self else { return true };
        upper_bounds.all.iter().any(|upper_bound| within(floor, upper_bound))
    }

    pub fn upper_bounds(&mut self) -> Vec<Quantised> {
        match self {
            Self::All => Vec::new(),
            Self::List { upper_bounds, .. } => upper_bounds.all.clone(),
            Self::Table(heights) => {
                heights.upper_bounds(0).into_iter().map(|(_, upper_bound)| upper_bound).collect()
            }
        }
    }

    /// What `publish` takes time in proportion to.
    pub fn size(&self) -> usize {
        match self {
            Self::All => 0,
            Self::List { upper_bounds, .. } => upper_bounds.all.len(),
            Self::Table(heights) => heights.grid.count() / 8,
        }
    }

    /// Sets `sum_bounds` to the upper bounds above `floor` in the first lane, and forgets the others.
    pub fn publish(&mut self, floor: u16, sum_bounds: &mut SumBounds) {
        sum_bounds.open();
        match self {
            Self::List { upper_bounds, .. } if upper_bounds.all.len() <= MAX_BOXES => {
                upper_bounds
                    .all
                    .retain(|upper_bound| upper_bound[0] > floor || upper_bound[0] == FAR);
                sum_bounds.set_tree(upper_bounds.all.iter());
            }
            Self::Table(heights) => {
                let upper_bounds = heights.upper_bounds(floor);
                sum_bounds.set_table(heights.grid, &upper_bounds);
                // With two lanes the tree is shallow, and the best sum varies most from node to node.
                if sum_bounds.sums.scale.lanes <= 2 && upper_bounds.len() <= MAX_BOXES {
                    sum_bounds.set_tree(upper_bounds.iter().map(|(_, upper_bound)| upper_bound));
                }
            }
            _ => {}
        }
    }
}

/// What every cost within `max_costs` is strictly below.
fn top(range: &CostRange) -> Quantised {
    let scale = Scale::new(&range.extent);
    let mut top = scale.up(&range.max_costs.iter().map(|bound| bound + 1).collect::<Vec<_>>());
    top[scale.lanes..].fill(FAR);
    top
}
