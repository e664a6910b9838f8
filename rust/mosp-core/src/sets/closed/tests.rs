//! Every kind of set, on every instruction set, against a plain list.

use proptest::prelude::*;

use super::*;
use crate::model::Isa;
use crate::sets::{Call, Lane, Loop, Scan, specialise};
use crate::tests::seeded;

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

struct Check<'a, C> {
    points: &'a [C],
    objectives: usize,
    isa: Isa,
}

impl<C: Cost> Loop for Check<'_, C> {
    type Output = ();

    fn run<S: Scan>(self, scan: S) {
        let Self { points, objectives, isa } = self;
        let covers = |list: &[C], cost: &C| {
            list.iter().any(|member| (1..objectives).all(|i| member.lanes()[i] <= cost.lanes()[i]))
        };
        let mut families = (Family::truncated(isa, objectives), Family::full(isa, objectives));
        let (mut set, mut full) = (C::Truncated::default(), VectorSet::default());
        let mut goal = GoalSet::<C>::new(isa, objectives);
        let mut stamps = Vec::new();
        for (i, cost) in points.iter().enumerate() {
            let (expected, family) = (covers(&points[..i], cost), &families.0);
            stamps.push(set.stamp());
            assert_eq!(set.covers(scan, family, cost), expected);
            let in_halves =
                set.glance(scan, family, cost) || set.covers_beyond_glance(scan, family, cost);
            assert_eq!((in_halves, goal.covers(scan, cost)), (expected, expected));
            if expected && !covers(&points[..i / 2], cost) {
                assert!(set.covers_since(scan, family, cost, stamps[i / 2]));
            }
            let newest = (i / 3..i)
                .rfind(|&slot| (0..objectives).all(|j| points[slot].lanes()[j] <= cost.lanes()[j]));
            assert_eq!(full.find(scan, &families.1, cost, i / 3), newest);
            // ChooseH passes over only what is covered, also where a sum is too large for its lane.
            let mut vectors = points[i..].iter().take(9).copied().collect::<Vec<_>>();
            vectors.sort_by_key(|h| std::cmp::Reverse(h.lanes()[1]));
            let g = C::from_fn(|lane| Lane::narrow(points[i / 2].lanes()[lane].widen() >> (i % 5)));
            let passed = &vectors[..goal.count_covered(&g, &vectors)];
            assert!(passed.iter().all(|h| covers(&points[..i], &g.plus(h))));
            set.insert(&mut families.0, cost);
            full.push(&mut families.1, cost);
            goal.insert(cost);
        }
    }
}

fn agrees_with_a_list<C: Cost>(rows: &[Vec<u8>], objectives: usize, step: u64) {
    let points = &points::<C>(rows, objectives, step);
    for isa in Isa::available() {
        Check { points, objectives, isa }.run(Call);
        specialise::<C, _>(isa, objectives, Check { points, objectives, isa });
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn sets_agree_with_a_list(
        rows in prop::collection::vec(prop::collection::vec(any::<u8>(), 12), 0..1000),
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
            5..=8 => {
                agrees_with_a_list::<[u16; 8]>(&rows, objectives, 1);
                agrees_with_a_list::<[u32; 8]>(&rows, objectives, 1 << 24);
            }
            _ => {
                agrees_with_a_list::<[u32; 16]>(&rows, objectives, 1);
                agrees_with_a_list::<[u64; 16]>(&rows, objectives, 3);
            }
        }
    }
}
