//! The single-cost search, where one step takes a whole plateau.

use super::oracle::edge_list;
use crate::bounds::Stepping;
use crate::{Direction, Graph, Monitor, Stop};

const SPOKES: u32 = 20_000;

/// Node 0 is at 1 from each spoke, and each spoke at 5 from a leaf of its own.
fn star() -> Graph {
    let spoke = |node: u32| [(0, node, vec![1]), (node, node + SPOKES, vec![5])];
    Graph::new(edge_list(2 * SPOKES + 1, 1, (1..=SPOKES).flat_map(spoke))).unwrap()
}

#[test]
fn a_limit_breaks_off_a_step_and_the_search_can_go_on() {
    let (graph, distance) = (star(), |node: u32| [0, 1, 6][node.div_ceil(SPOKES) as usize]);
    let mut search = Stepping::new(2 * SPOKES as usize + 1, Direction::Forward, 0, 0);
    let mut stops = 0;
    loop {
        let (before, no_room) = (search.scanned(), &mut Monitor::new(None, Some(0), None));
        let result = search.run(&graph, |_| false, |_, _| true, no_room);
        assert!(search.scanned() - before < SPOKES as usize / 2);
        assert!((0..=2 * SPOKES).all(|node| search.bound(node) <= distance(node)));
        match result {
            Ok(()) => break,
            Err(stop) => stops += usize::from(stop == Stop::Memory),
        }
    }
    assert!(stops > 2 && (0..=2 * SPOKES).all(|node| search.bound(node) == distance(node)));
}
