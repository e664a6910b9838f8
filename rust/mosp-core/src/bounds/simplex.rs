//! The simplex method, for linear programs of a few rows. Its answers only guide a search, so their
//! rounding proves nothing wrong.

const MAX_PIVOTS: usize = 64;
const TINY: f64 = 1e-9;

pub struct Packing {
    /// By column.
    pub amounts: Vec<f64>,
    /// By row: the solution of the dual.
    pub prices: Vec<f64>,
}

/// The x ≥ 0 of the greatest sum such that Ax ≤ 1, where `entry` gives A by row and column.
pub fn pack((rows, columns): (usize, usize), entry: impl Fn(usize, usize) -> f64) -> Packing {
    let width = columns + rows;
    let row = |i: usize| -> Vec<f64> {
        let slacks = (0..rows).map(|slack| f64::from(slack == i));
        (0..columns).map(|j| entry(i, j)).chain(slacks).chain([1.0]).collect()
    };
    let mut table: Vec<Vec<f64>> = (0..rows).map(row).collect();
    let mut costs: Vec<f64> = (0..=width).map(|j| -f64::from(j < columns)).collect();
    let mut basis: Vec<usize> = (columns..width).collect();
    for _ in 0..MAX_PIVOTS {
        let entering = (0..width).min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        let Some(j) = entering.filter(|&j| costs[j] < -TINY) else { break };
        let ratio = |&i: &usize| table[i][width] / table[i][j];
        let limiting = (0..rows).filter(|&i| table[i][j] > TINY);
        let Some(i) = limiting.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else { break };
        let pivot: Vec<f64> = table[i].iter().map(|value| value / table[i][j]).collect();
        for row in table.iter_mut().chain([&mut costs]) {
            let factor = row[j];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        (table[i], basis[i]) = (pivot, j);
    }
    let mut amounts = vec![0.0; width];
    basis.iter().zip(&table).for_each(|(&j, row)| amounts[j] = row[width].max(0.0));
    amounts.truncate(columns);
    Packing { amounts, prices: costs[columns..width].iter().map(|it| it.max(0.0)).collect() }
}
