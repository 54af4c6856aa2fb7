use std::collections::{BTreeSet, VecDeque};

use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

use crate::subsets::nth_from_the_end;

fn shortest_difference(left: &Graph, right: &Graph) -> Option<usize> {
    shortest_before(left, right, &BTreeSet::new())
}

/// The length of a shortest word of `left` alone, by the plain product of subsets. No prefix of it
/// leads to an `open` state of `right`.
pub fn shortest_before(left: &Graph, right: &Graph, open: &BTreeSet<usize>) -> Option<usize> {
    let (mut queue, mut seen) =
        (VecDeque::from([(left.after(&[]), right.after(&[]), 0)]), BTreeSet::new());
    while let Some((ours, theirs, length)) = queue.pop_front() {
        if !theirs.is_disjoint(open) {
            continue;
        }
        if !ours.is_disjoint(&left.marked) && theirs.is_disjoint(&right.marked) {
            return Some(length);
        }
        if seen.insert((ours.clone(), theirs.clone())) {
            queue.extend(
                ACTIONS.map(|action| {
                    (left.step(&ours, action), right.step(&theirs, action), length + 1)
                }),
            );
        }
    }
    None
}

/// Two automata, the second of which is often nearly the first.
pub fn pair() -> impl Strategy<Value = (Graph, Graph)> {
    (cyclic_graph(8), cyclic_graph(8), 0..30usize).prop_map(|(left, mut right, dropped)| {
        if dropped < 24 {
            right.size = right.size.max(left.size);
            right.edges.truncate(3);
            right.edges.extend(
                left.edges
                    .iter()
                    .enumerate()
                    .filter(|&(at, _)| at != dropped)
                    .map(|(_, edge)| edge),
            );
            (right.initial, right.marked) = (left.initial.clone(), left.marked.clone());
        }
        (left, right)
    })
}

fn assert_decided(left: &Graph, right: &Graph, answer: Included) {
    let word = answer.counterexample().unwrap();
    assert_eq!(word.as_ref().map(Vec::len), shortest_difference(left, right));
    assert!(word.is_none_or(|word| left.accepts(&word) && !right.accepts(&word)));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_counterexample_is_real_and_shortest((left, right) in pair()) {
        assert_decided(&left, &right, Inclusion::between(&left.nfa(), &right.nfa()).decide(&Budget::new()));
    }

    /// A part that explodes under the subset construction leaves the answer to the antichains.
    #[test]
    fn antichains_answer_where_estimates_explode((left, right) in pair()) {
        let ballast = nth_from_the_end(24, 0).nfa();
        let (mut ours, mut theirs) = (left.nfa(), right.nfa());
        ours.append(&ballast);
        theirs.append(&ballast);
        assert_decided(&left, &right, Inclusion::between(&ours, &theirs).decide(&Budget::new()));
    }

    #[test]
    fn an_open_state_covers_all_that_follows((left, right) in pair(), open in 0..8usize) {
        let open = open % right.size;
        let question = Inclusion::between(&left.nfa(), &right.nfa()).with_open([StateId::new(left.size + open)].into_iter().collect());
        let word = question.decide(&Budget::new()).counterexample().unwrap();
        prop_assert_eq!(word.map(|word| word.len()), shortest_before(&left, &right, &[open].into()));
    }

    #[test]
    fn a_limit_clears_only_lengths_with_no_counterexample((left, right) in pair(), states in 0..12usize, length in 0..4usize) {
        let question = Inclusion::between(&left.nfa(), &right.nfa()).with_max_length(Some(length));
        match question.decide(&Budget::new().with_max_states(states)) {
            Included::Unknown { cleared, .. } => prop_assert!(shortest_difference(&left, &right).is_none_or(|least| least >= cleared)),
            answer => assert_decided(&left, &right, answer),
        }
    }
}
