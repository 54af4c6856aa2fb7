//! Automata whose subsets share their successors, and the colours of subsets.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

use crate::subsets::assert_is_the_subset_automaton;

const LETTERS: usize = 12;

/// A search for signatures of the form `word.*word`, in which letter 0 ends a line. Each signature
/// is there `copies` times, which makes the sets long, and `padding` calls for another kernel.
fn signatures(words: &[[usize; 4]], copies: usize, padding: usize) -> Nfa {
    let mut builder = NfaBuilder::new();
    let start = builder.add_state();
    (0..LETTERS).for_each(|letter| _ = builder.add_edge(start, Symbol::new(letter), start));
    for word in words.iter().flat_map(|word| std::iter::repeat_n(word, copies)) {
        let end = word.iter().enumerate().fold(start, |state, (position, &letter)| {
            let (next, twin) = (builder.add_state(), builder.add_state());
            for other in (1..LETTERS).filter(|_| position == 2) {
                builder.add_edge(state, Symbol::new(other), state);
            }
            builder.add_edge(state, Symbol::new(letter), twin).add_edge(twin, Symbol::SILENT, next);
            next
        });
        builder.add_accepting(end);
    }
    (0..padding).for_each(|_| _ = builder.add_state());
    builder.build().with_initial([start])
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn remembered_successors_are_the_true_ones(
        words in vec(prop::array::uniform4(1..LETTERS), 2..5),
        copies in prop::sample::select(vec![1, 12]),
        padding in prop::sample::select(vec![0, 3000]),
    ) {
        assert_is_the_subset_automaton(&signatures(&words, copies, padding));
    }
}

#[test]
fn what_a_thread_remembers_changes_no_number() {
    let words: Vec<_> = (1..9).map(|at| [at, at + 1, at + 3, 1 + at % 3]).collect();
    for copies in [1, 5] {
        let nfa = signatures(&words, copies, 0);
        let build = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| determinize(&nfa, &Budget::new()).unwrap().to_nfa())
        };
        let (alone, letters) = (build(1), (0..LETTERS).map(Symbol::new).cycle());
        assert_eq!(alone, build(3));
        let text: Vec<Symbol> =
            letters.enumerate().filter(|(at, _)| at % 5 != 0).map(|it| it.1).take(60).collect();
        assert!((0..60).all(|end| alone.accepts(&text[..end]) == nfa.accepts(&text[..end])));
    }
}

#[test]
fn the_colours_of_a_subset_are_those_of_its_members() {
    let mut delay = Graph::parse("0 t 0, 0 tau 1, 400 a 0");
    delay.edges.extend((1..400).map(|state| (state, T, state + 1)));
    let words = [[1, 2, 3, 4], [2, 2, 5, 1]];
    for nfa in [delay.nfa(), signatures(&words, 1, 0), signatures(&words, 20, 0)] {
        let colour_of: Vec<u32> =
            (0..nfa.state_count() as u32).map(|state| state / 9 % 20).collect();
        let (budget, mut subsets, mut visited) =
            (Budget::new(), SubsetConfig::new().build(&nfa), 0);
        subsets.add(nfa.initial());
        subsets.complete(&mut budget.meter("testing")).unwrap();
        let compare = |colours: &[u32]| {
            let members = subsets.members(StateId::new(visited));
            let expected: BTreeSet<u32> = members.iter().map(|it| colour_of[it.index()]).collect();
            assert_eq!(
                (colours.len(), colours.iter().copied().collect()),
                (expected.len(), expected)
            );
            visited += 1;
        };
        subsets.visit_colours(&colour_of, &mut budget.meter("testing"), compare).unwrap();
        assert_eq!(visited, subsets.len());
    }
}
