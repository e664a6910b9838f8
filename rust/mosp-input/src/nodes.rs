//! Numbers integer node ids 0, 1, 2, ... in ascending order.

use foldhash::{HashMap, HashMapExt};

use crate::fault::{Fault, room};

/// The distinct ids of `lists` in ascending order, and each list as indices into them.
pub fn index_nodes<const N: usize>(lists: [&[i64]; N]) -> Result<(Vec<i64>, [Vec<u32>; N]), Fault> {
    let count: usize = lists.iter().map(|list| list.len()).sum();
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for list in lists {
        (low, high) = list.iter().fold((low, high), |(l, h), &id| (l.min(id), h.max(id)));
    }
    let (candidates, mut slots) = if high.abs_diff(low) < (2 * count as u64).min(u32::MAX.into()) {
        room(4 * count + high.abs_diff(low) as usize)?;
        let slots = lists.map(|list| list.iter().map(|&id| (id - low) as u32).collect::<Vec<_>>());
        let mut used = vec![false; high.abs_diff(low) as usize + 1];
        for &slot in slots.iter().flatten() {
            used[slot as usize] = true;
        }
        let ids = (low..=high).zip(0..).filter(|&(_, slot)| used[slot as usize]);
        let mut found: Vec<(i64, u32)> = Vec::new();
        found.try_reserve_exact(used.iter().filter(|&&used| used).count())?;
        found.extend(ids);
        (found, slots)
    } else {
        let mut seen = HashMap::new();
        seen.try_reserve(count / 8)?;
        let mut slots = lists.map(|_| Vec::new());
        for (list, slots) in lists.iter().zip(&mut slots) {
            slots.try_reserve_exact(list.len())?;
            for &id in *list {
                seen.try_reserve(1)?;
                let next = seen.len() as u32;
                slots.push(*seen.entry(id).or_insert(next));
            }
        }
        room(16 * seen.len())?;
        let mut ids: Vec<(i64, u32)> = seen.into_iter().collect();
        ids.sort_unstable_by_key(|&(id, _)| id);
        (ids, slots)
    };
    if !candidates.iter().zip(0..).all(|(&(_, slot), index)| slot == index) {
        let size = candidates.iter().map(|&(_, slot)| slot as usize + 1).max().unwrap_or(0);
        room(4 * size)?;
        let mut index_of = vec![0; size];
        for (&(_, slot), index) in candidates.iter().zip(0..) {
            index_of[slot as usize] = index;
        }
        for slot in slots.iter_mut().flatten() {
            *slot = index_of[*slot as usize];
        }
    }
    Ok((candidates.into_iter().map(|(id, _)| id).collect(), slots))
}
