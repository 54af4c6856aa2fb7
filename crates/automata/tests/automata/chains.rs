//! The layout along chains of ticks, against the automaton's own transitions.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::*;
use timeveil_testkit::*;

const LENGTH: usize = 12;

/// A delay, on stretches of which other steps lead to a range that stays put, shifts or jumps.
fn delay() -> impl Strategy<Value = Graph> {
    let lane = (select(vec![A, B]), 0..LENGTH, 1..6usize, 0..LENGTH, 1..3usize, 0..5usize);
    vec(lane, 0..4).prop_map(|lanes| {
        let mut edges: Vec<_> = (1..LENGTH).map(|state| (state - 1, T, state)).collect();
        for (symbol, first, length, target, width, still) in lanes {
            for offset in 0..length.min(LENGTH - first) {
                let start = target + if offset < still { 0 } else { offset };
                edges.extend((start..LENGTH).take(width).map(|it| (first + offset, symbol, it)));
            }
        }
        Graph { size: LENGTH, edges, initial: [0].into(), marked: [].into() }
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_segment_has_the_transitions_and_the_colour_of_its_states(graph in delay(), cut in 0..LENGTH, start in 0..4u32) {
        let (nfa, colour) = (graph.nfa(), |state: StateId| u32::from(state.index() < cut));
        let chains = Chains::new(&nfa, Some(T), colour);
        let edges = |place| nfa.edges(chains.state(place)).iter().map(|edge| (edge.symbol, chains.place(edge.target)));
        for segment in chains.segments([start, LENGTH as u32]) {
            let mut places = segment.span[0]..segment.span[1];
            let mut found = BTreeSet::new();
            for lane in segment.lanes {
                let [first, end] = segment.image(lane);
                for target in first..end {
                    let source = segment.source(lane, target);
                    prop_assert!(places.contains(&source) && edges(source).any(|it| it == (lane.symbol, target)));
                    found.insert((lane.symbol, target));
                }
            }
            prop_assert_eq!(found, places.clone().flat_map(edges).collect());
            prop_assert!(places.all(|place| colour(chains.state(place)) == segment.colour));
        }
    }
}

#[test]
fn a_delay_is_one_stretch_however_its_states_are_numbered() {
    // It counts down from state 9, and `a` leads from each of its states to the last two.
    let edges = (1..10).flat_map(|it| [(it, T, it - 1), (it, A, 0), (it, A, 1)]).collect();
    let nfa = Graph { size: 10, edges, initial: [9].into(), marked: [].into() }.nfa();
    let chains = Chains::new(&nfa, Some(T), |_| 0);
    let stretches = chains.segments([0, 10]).map(|it| (it.span, it.lanes.len()));
    assert_eq!(Vec::from_iter(stretches), [([0, 9], 2), ([9, 10], 0)]);
}
