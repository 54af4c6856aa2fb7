//! The antichain search on its own. The plain estimates run beside it, and find any short
//! counterexample first. So each question here starts after a delay, beside a part that explodes.

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::*;
use timeveil_testkit::*;

use crate::inclusion::{pair, shortest_before};
use crate::subsets::{nth_from_the_end, spread};

const DELAY: usize = 24;
/// The symbols below this one are only there to make many classes.
const FIRST: usize = 66;

/// Every word over `a` and `b`, and an automaton that has most of them, in many different sets.
fn universality() -> impl Strategy<Value = (Graph, Graph)> {
    let edges = vec((0..7usize, select(vec![A, B]), 0..7usize), 18..30);
    (edges, btree_set(1..7usize, 2..6)).prop_map(|(edges, mut marked)| {
        marked.insert(0);
        let all = Graph { marked: [0].into(), ..Graph::parse("0 a 0, 0 b 0") };
        (all, Graph { size: 7, edges, initial: [0, 1].into(), marked })
    })
}

/// The automaton after the delay, beside the part that explodes. Its own states keep their numbers.
fn delayed(graph: &Graph) -> Nfa {
    let mut graph = graph.clone();
    let (first, last) = (graph.size, graph.size + DELAY);
    graph.edges.extend((first..last).map(|state| (state, T, state + 1)));
    graph.edges.extend(graph.initial.iter().map(|&state| (last, Symbol::SILENT, state)));
    let mut nfa = Graph { size: last + 1, initial: [first].into(), ..graph }.nfa();
    nfa.append(&nth_from_the_end(DELAY, 0).nfa());
    nfa
}

/// Puts the states 64 apart, so that a summary of 128 bits confuses them. Those in between are all
/// different, and read many symbols.
fn crowded(graph: &Graph) -> Nfa {
    let graph = spread(graph, 64);
    let mut builder = NfaBuilder::from(&shifted(&delayed(&graph)));
    let between: Vec<_> = (0..graph.size).filter(|it| it % 64 > 0).map(StateId::new).collect();
    for (at, pair) in between.windows(2).enumerate() {
        builder.add_edge(pair[1], Symbol::new(at % FIRST), pair[0]);
    }
    builder.add_accepting(between[0]);
    builder.build()
}

fn shifted(nfa: &Nfa) -> Nfa {
    nfa.relabel(|symbol| Symbol::new(FIRST + symbol.index()))
}

/// `word` is over the symbols of the graphs.
fn assert_is_shortest(left: &Graph, right: &Graph, word: Option<Word>) {
    let word = word.as_ref().map(|word| &word[DELAY..]);
    assert_eq!(word.map(<[_]>::len), shortest_before(left, right, &BTreeSet::new()));
    assert!(word.is_none_or(|word| left.accepts(word) && !right.accepts(word)));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_counterexample_is_real_and_shortest((left, right) in prop_oneof![pair(), universality()]) {
        let answer = Inclusion::between(&delayed(&left), &delayed(&right)).decide(&Budget::new());
        assert_is_shortest(&left, &right, answer.counterexample().unwrap());
    }

    #[test]
    fn sets_with_one_summary_are_told_apart((left, right) in universality()) {
        let answer = Inclusion::between(&shifted(&delayed(&left)), &crowded(&right)).decide(&Budget::new());
        let unshifted = |word: Word| word.iter().map(|it| Symbol::new(it.index() - FIRST)).collect();
        assert_is_shortest(&left, &right, answer.counterexample().unwrap().map(unshifted));
    }

    #[test]
    fn an_open_state_covers_all_that_follows((left, right) in pair(), open in 0..8usize) {
        let (ours, open) = (delayed(&left), open % right.size);
        let question = Inclusion::between(&ours, &delayed(&right))
            .with_open([StateId::new(ours.state_count() + open)].into_iter().collect());
        let word = question.decide(&Budget::new()).counterexample().unwrap();
        prop_assert_eq!(word.map(|word| word.len() - DELAY), shortest_before(&left, &right, &[open].into()));
    }
}

/// Only `b.b` is missing on the right.
fn late_difference<'a>() -> Inclusion<'a> {
    let accepting = |edges, last| Graph { marked: [last].into(), ..Graph::parse(edges) };
    let (left, right) = (accepting("0 b 1, 1 b 2", 2), accepting("0 b 1", 1));
    Inclusion::between(&delayed(&left), &delayed(&right))
}

#[test]
fn the_greatest_length_is_searched_and_no_more() {
    let decide = |most| late_difference().with_max_length(Some(most)).decide(&Budget::new());
    assert!(matches!(decide(DELAY + 2), Included::No(_)));
    let Included::Unknown { stop, cleared } = decide(DELAY + 1) else { panic!("it is longer") };
    assert_eq!((stop.limit(), cleared), (Limit::Horizon(DELAY + 1), DELAY + 2));
}

#[test]
fn antichains_go_on_when_the_estimates_run_out_of_states() {
    let decide = |states| late_difference().decide(&Budget::new().with_max_states(states));
    assert!(matches!(decide(200), Included::No(_)));
    assert!(
        matches!(decide(10), Included::Unknown { stop, .. } if stop.limit() == Limit::States(10))
    );
}

#[test]
fn a_limit_stops_antichains_that_explode_too() {
    // A word of 30 letters starts with `a` or `b`, and no two sets of one length are comparable.
    // The loop keeps the states of the right from being merged with those of the left.
    let mut right = nth_from_the_end(30, 0);
    right.edges.push((30, A, 30));
    let mut right = right.nfa();
    right.append(&right.relabel(|letter| if letter == A { B } else { A }));
    let mut left = nth_from_the_end(30, 0);
    left.edges.splice(..2, [(0, B, 1)]);
    let answer =
        Inclusion::between(&left.nfa(), &right).decide(&Budget::new().with_max_states(2000));
    assert!(
        matches!(answer, Included::Unknown { stop, .. } if stop.limit() == Limit::States(2000))
    );
}
