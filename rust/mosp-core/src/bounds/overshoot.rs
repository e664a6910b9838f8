//! How far A* goes on past its optimum, so that a search back over it gives bounds near the best path.

use std::cell::Cell;

use super::stepping::Stepping;
use crate::model::Tuning;

/// Whether a search has gone far enough, if its potential had `foreseen` so much of the way to `target`.
pub fn is_past(target: u32, foreseen: u64, tuning: &Tuning) -> impl Fn(&Stepping) -> bool {
    let settled = Cell::new(None);
    move |it| {
        let least = it.distance(target);
        settled.set(settled.get().or(it.is_final(target).then_some(it.scanned())));
        settled.get().is_some_and(|then| {
            let past = (tuning.guided_past * least.saturating_sub(foreseen) as f64) as u64;
            it.is_final(target)
                && (it.radius() - least >= past
                    || it.scanned() as f64 > tuning.guided_more * then as f64 + 256.0)
        })
    }
}
