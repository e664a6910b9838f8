//! Every kind of set, on every instruction set, against a plain list.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Points near a plane, so that most are mutually non-dominated and the sets grow an index.
fn points<C: Cost>(rows: &[Vec<u8>], objectives: usize, step: u64) -> Vec<C> {
    let point = |row: &Vec<u8>| {
        let value = |i: usize| u64::from(row[i]);
        let last = (1..objectives - 1).map(|i| 255 - value(i)).sum::<u64>() + value(0) % 8;
        let lane = |i: usize| if i + 1 == objectives { last } else { value(i) };
        let ceiling = C::Lane::MAX.widen() - 1;
        C::from_fn(|i| match i < objectives {
            true => Lane::narrow(lane(i).saturating_mul(step).min(ceiling)),
            false => Lane::ZERO,
        })
    };
    rows.iter().map(point).collect()
}

fn agrees_with_a_list<C: Cost>(rows: &[Vec<u8>], objectives: usize, step: u64) {
    let points = points::<C>(rows, objectives, step);
    let covers = |list: &[C], cost: &C| {
        list.iter().any(|member| (1..objectives).all(|i| member.lanes()[i] <= cost.lanes()[i]))
    };
    let expected: Vec<_> = (0..points.len()).map(|i| covers(&points[..i], &points[i])).collect();
    for isa in Isa::available() {
        let mut families = (Family::truncated(isa, objectives), Family::full(isa, objectives));
        let (mut truncated, mut full) = (C::Truncated::default(), VectorSet::default());
        let mut goal = GoalSet::<C>::new(isa, objectives);
        let mut stamps = Vec::new();
        for (i, cost) in points.iter().enumerate() {
            stamps.push(truncated.stamp());
            assert_eq!(truncated.covers(Call, &families.0, cost), expected[i]);
            assert_eq!(goal.covers(Call, cost), expected[i]);
            if expected[i] && !covers(&points[..i / 2], cost) {
                assert!(truncated.covers_since(Call, &families.0, cost, stamps[i / 2]));
            }
            let newest = (i / 3..i).rfind(|&slot| points[slot].dominates(cost));
            assert_eq!(full.find(Call, &families.1, cost, i / 3), newest);
            truncated.insert(&mut families.0, cost);
            full.push(&mut families.1, cost);
            goal.insert(cost);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn sets_agree_with_a_list(
        rows in prop::collection::vec(prop::collection::vec(any::<u8>(), 12), 0..1500),
        objectives in prop_oneof![2..=5usize, 6..=12usize],
    ) {
        // The larger steps reach the top bit of each lane.
        match objectives {
            2 => agrees_with_a_list::<[u32; 2]>(&rows, 2, 1 << 24),
            3 | 4 => {
                agrees_with_a_list::<[u16; 4]>(&rows, objectives, 1);
                agrees_with_a_list::<[u32; 4]>(&rows, objectives, 1 << 24);
                agrees_with_a_list::<[u64; 4]>(&rows, objectives, 1 << 56);
            }
            _ => {
                agrees_with_a_list::<[u16; 16]>(&rows, objectives, 1 << 8);
                agrees_with_a_list::<[u32; 16]>(&rows, objectives, 1);
                agrees_with_a_list::<[u64; 16]>(&rows, objectives, 3);
            }
        }
    }
}
