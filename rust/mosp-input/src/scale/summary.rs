//! What the rule for floats must know of a column, in as few passes as will do.

use std::array::from_fn;

/// The median is looked for between two values of a sample of about this size, so many places apart.
const SAMPLE: usize = 1024;
const MARGIN: usize = 48;

/// Of finite, non-negative values, of which some are above zero.
#[derive(Clone, Copy)]
pub struct Summary {
    /// Above zero.
    pub least: f64,
    pub largest: f64,
    /// Their sum, over the largest.
    total: f64,
}

impl Summary {
    pub fn of(values: &[f64]) -> Option<Self> {
        let lower = |a: f64, b: f64| if b < a { b } else { a };
        let higher = |a: f64, b: f64| if b > a { b } else { a };
        // Four chains of steps take a quarter of the time of one.
        let (mut least, mut largest, mut total) = ([f64::INFINITY; 4], [0.0; 4], [0.0; 4]);
        let (whole, rest) = values.as_chunks::<4>();
        for chunk in whole.iter().chain([&from_fn(|i| rest.get(i).copied().unwrap_or(0.0))]) {
            least =
                from_fn(|i| lower(least[i], if chunk[i] > 0.0 { chunk[i] } else { f64::INFINITY }));
            largest = from_fn(|i| higher(largest[i], chunk[i]));
            total = from_fn(|i| total[i] + chunk[i]);
        }
        let (least, largest) =
            (least.into_iter().reduce(lower)?, largest.into_iter().reduce(higher)?);
        let total = match total.into_iter().sum::<f64>() {
            f64::INFINITY => values.iter().map(|value| value / largest).sum(),
            total => total / largest,
        };
        (largest > 0.0).then_some(Self { least, largest, total })
    }

    /// The most that one simple path can cost, as a power of ten.
    pub fn log_longest(&self, num_nodes: usize) -> f64 {
        self.total.min((num_nodes.max(2) - 1) as f64).log10() + self.largest.log10()
    }
}

/// The lower median of those above zero, by Floyd and Rivest's selection.
pub fn median(values: &[f64]) -> Option<f64> {
    let sample = values.iter().step_by((values.len() / SAMPLE) | 1).filter(|&&it| it > 0.0);
    // Such floats are in the order of their bits.
    let mut sample: Vec<u64> = sample.map(|it| it.to_bits()).collect();
    let (middle, all) = (sample.len() / 2, [1, f64::MAX.to_bits()]);
    let likely = (middle > MARGIN)
        .then(|| [middle - MARGIN, middle + MARGIN].map(|it| *sample.select_nth_unstable(it).1));
    likely.into_iter().chain([all]).find_map(|range| median_within(values, range))
}

fn median_within(values: &[f64], [low, high]: [u64; 2]) -> Option<f64> {
    let (mut within, mut batch, mut count, mut above) = (Vec::new(), [0; 256], 0, 0);
    for values in values.chunks(batch.len()) {
        let mut kept = 0;
        // Which are within is a matter of chance, so there is no branch to guess.
        for bits in values.iter().map(|it| it.to_bits()) {
            batch[kept % 256] = bits;
            kept += usize::from(bits.wrapping_sub(low) <= high - low);
            above += usize::from(bits as i64 > high as i64);
            count += usize::from(bits as i64 > 0);
        }
        within.extend_from_slice(&batch[..kept]);
    }
    let below = count - above - within.len();
    let place = (count.checked_sub(1)? / 2).checked_sub(below).filter(|&it| it < within.len())?;
    Some(f64::from_bits(*within.select_nth_unstable(place).1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_that_of_a_sorted_list() {
        for (len, period) in [(0, 1), (1, 1), (2, 9), (300, 7), (3072, 3), (3073, 2), (50_001, 49)]
        {
            // With a period that is the stride of the sample, that misleads.
            let value = |i: u64| match i * 0x9e37_79b9 % 1009 {
                0..100 => 0.0,
                100..110 => -0.0,
                drawn => (drawn + 2000 * (i % period)) as f64,
            };
            let values: Vec<f64> = (0..len).map(value).collect();
            let mut sorted: Vec<f64> = values.iter().copied().filter(|&it| it > 0.0).collect();
            sorted.sort_by(f64::total_cmp);
            assert_eq!(median(&values), sorted.get(sorted.len().saturating_sub(1) / 2).copied());
            let ends = Summary::of(&values).map(|it| (it.least, it.largest));
            assert_eq!(ends, sorted.first().copied().zip(sorted.last().copied()));
        }
    }
}
