use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

/// "The nth letter from the end is `a`", with `padding` states that are never reached.
pub fn nth_from_the_end(n: usize, padding: usize) -> Graph {
    let mut edges = vec![(0, A, 0), (0, B, 0), (0, A, 1)];
    edges.extend((1..n).flat_map(|state| [(state, A, state + 1), (state, B, state + 1)]));
    Graph { size: n + 1 + padding, edges, initial: [0].into(), marked: [n].into() }
}

/// Walks the textbook construction and the real one together: they are the same up to numbering.
pub fn assert_is_the_subset_automaton(nfa: &Nfa) {
    let mut subsets = SubsetConfig::new().mark(nfa.accepting(), Marks::bit(3)).build(nfa);
    let root = subsets.add(nfa.initial()).unwrap();
    subsets.complete(&mut Budget::new().meter("testing")).unwrap();
    let mut stack = vec![(nfa.after(&[]), root)];
    let mut seen = BTreeSet::new();
    while let Some((set, subset)) = stack.pop() {
        assert!(set.iter().eq(subsets.members(subset)));
        if !seen.insert(subset) {
            continue;
        }
        assert!(
            nfa.states()
                .step_by(7)
                .all(|state| subsets.contains(subset, state) == set.contains(state))
        );
        assert_eq!(
            subsets.marks()[subset.index()] == Marks::bit(3),
            set.iter().any(|state| nfa.accepting().contains(state))
        );
        for symbol in (0..nfa.symbol_count()).map(Symbol::new) {
            let next = nfa.closure(set.iter().flat_map(|state| nfa.targets(state, symbol)));
            assert_eq!(next.is_empty(), subsets.next(subset, symbol).is_none());
            stack.extend(subsets.next(subset, symbol).map(|subset| (next, subset)));
        }
    }
    assert_eq!(
        seen.iter().map(|&subset| subsets.members(subset)).collect::<BTreeSet<_>>().len(),
        subsets.len()
    );
}

/// The automaton beside a long delay, which some of its states enter and some of its edges cut short.
fn with_delay(graph: &Graph, entries: &[(usize, Symbol, usize)], exit: Symbol) -> Graph {
    let (first, length) = (graph.size, 350);
    let mut edges = graph.edges.clone();
    edges.extend((first..first + length).map(|state| (state, T, state + 1)));
    edges.extend(
        (first + 200..first + length)
            .map(|state| (state, exit, if exit.is_silent() { state + 1 } else { 0 })),
    );
    edges.retain(|&(source, symbol, target)| source >= first || symbol != T || source == target);
    edges.extend(
        entries.iter().map(|&(source, symbol, place)| (source % first, symbol, first + place)),
    );
    edges.extend([(0, T, 0), (first + length, A, 0)]);
    Graph { size: first + length + 1, edges, ..graph.clone() }
}

/// A search for some words in a text over many letters.
fn patterns(letters: usize, words: &[Vec<usize>], copies: usize, padding: usize) -> Nfa {
    let mut builder = NfaBuilder::new();
    let start = builder.add_state();
    (0..letters).for_each(|letter| _ = builder.add_edge(start, Symbol::new(letter), start));
    for word in words.iter().flat_map(|word| std::iter::repeat_n(word, copies)) {
        let end = word.iter().fold(start, |state, &letter| {
            let next = builder.add_state();
            // Every third letter of a word stands for all the others.
            let matching =
                (0..letters).filter(|&other| (other == letter % letters) != (letter % 3 == 0));
            matching.for_each(|other| _ = builder.add_edge(state, Symbol::new(other), next));
            next
        });
        builder.add_accepting(end).add_edge(end, Symbol::SILENT, StateId::new(1));
    }
    (0..letters).for_each(|letter| {
        _ = builder.add_edge(StateId::new(padding + 130 + letter), Symbol::new(letter), start)
    });
    builder.build().with_initial([start])
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn ranges_stand_for_the_same_sets(
        graph in cyclic_graph(3),
        entries in prop::collection::vec((0..3usize, prop::sample::select(vec![Symbol::SILENT, Symbol::SILENT, T]), 0..250usize), 1..3),
        exit in prop::sample::select(vec![B, Symbol::SILENT]),
    ) {
        let mut graph = with_delay(&Graph { edges: graph.edges.iter().copied().filter(|edge| edge.1.is_silent()).collect(), ..graph.from(0) }, &entries, exit);
        graph.marked.insert(150);
        graph.edges.extend([(40, H, 0), (41, H, 260), (120, Symbol::SILENT, 20)]);
        assert_is_the_subset_automaton(&graph.nfa());
    }

    #[test]
    fn letters_that_a_set_treats_alike_are_merged_soundly(
        letters in prop::sample::select(vec![7, 70, 140]),
        words in prop::collection::vec(prop::collection::vec(0..140usize, 1..4), 1..3),
        copies in prop::sample::select(vec![1, 20]),
        padding in prop::sample::select(vec![0, 200]),
    ) {
        assert_is_the_subset_automaton(&patterns(letters, &words, copies, padding));
    }
}

/// The same automaton with its states far apart, which calls for another kernel.
pub fn spread(graph: &Graph, gap: usize) -> Graph {
    let states = |set: &BTreeSet<usize>| set.iter().map(|state| state * gap).collect();
    let edges =
        graph.edges.iter().map(|&(source, symbol, target)| (source * gap, symbol, target * gap));
    Graph {
        size: graph.size * gap,
        edges: edges.collect(),
        initial: states(&graph.initial),
        marked: states(&graph.marked),
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn determinization_is_the_subset_construction(graph in cyclic_graph(9), gap in prop::sample::select(vec![1, 4, 11, 19, 27, 32, 70])) {
        let graph = spread(&graph, gap);
        assert_is_the_subset_automaton(&graph.nfa());
        let dfa = determinize(&graph.nfa(), &Budget::new()).unwrap();
        prop_assert!(words(3).iter().all(|word| dfa.accepts(word) == graph.accepts(word)));
    }

    #[test]
    fn a_path_shows_its_word(graph in cyclic_graph(6), word in prop::sample::select(words(3))) {
        let show = |symbol| if symbol == H { Symbol::SILENT } else { symbol };
        let nfa = graph.nfa();
        let found = nfa.path_showing(show, &word, nfa.accepting(), &Budget::new()).unwrap();
        let edges = graph.edges.iter().map(|&(source, symbol, target)| (source, show(symbol), target)).collect();
        prop_assert_eq!(found.is_some(), Graph { edges, ..graph.clone() }.accepts(&word));
        if let Some((start, path)) = found {
            prop_assert!(graph.initial.contains(&start.index()));
            let end = path.iter().try_fold(start, |state, edge| nfa.edges(state).contains(edge).then_some(edge.target));
            prop_assert!(graph.marked.contains(&end.unwrap().index()));
            let shown = path.iter().map(|edge| show(edge.symbol)).filter(|symbol| !symbol.is_silent());
            prop_assert_eq!(shown.collect::<Word>(), word);
        }
    }
}

#[test]
fn parallel_batches_build_the_same_automaton_on_any_number_of_threads() {
    for padding in [0, 60, 400] {
        let graph = nth_from_the_end(14, padding);
        let build = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| determinize(&graph.nfa(), &Budget::new()).unwrap())
        };
        assert_is_the_subset_automaton(&graph.nfa());
        assert_eq!(build(1).to_nfa(), build(3).to_nfa());
    }
}

#[test]
fn silent_moves_are_followed_where_every_word_of_a_bitmap_has_one() {
    let edges = (0..320).flat_map(|it| [(it, A, (it + 7) % 320), (it, Symbol::SILENT, it | 1)]);
    let graph = Graph { size: 320, edges: edges.collect(), initial: [0].into(), marked: [].into() };
    assert_is_the_subset_automaton(&graph.nfa());
}

#[test]
fn letters_that_no_state_of_a_set_reads_lead_nowhere() {
    // Only the first state reads most letters alike, and it does not read letter 0.
    let mut builder = NfaBuilder::new();
    for letter in 0..8 {
        builder.add_edge(StateId::new(300 + letter), Symbol::new(letter), StateId::new(0));
    }
    (1..8).for_each(|it| _ = builder.add_edge(StateId::new(0), Symbol::new(it), StateId::new(300)));
    assert_is_the_subset_automaton(&builder.build().with_initial([StateId::new(0)]));
}

#[test]
fn numbers_just_past_the_last_state_or_subset_stand_for_nothing() {
    let (nfa, budget) = (Graph::parse("0 a 0").nfa(), Budget::new());
    let ([known, past], mut meter) = ([0, 1].map(StateId::new), budget.meter("testing"));
    let mut subsets = SubsetConfig::new().build(&nfa);
    assert!(subsets.add(&[past]).is_none() && subsets.is_empty());
    assert!(subsets.add(&[known]) == Some(known) && !subsets.is_empty());
    assert_eq!(subsets.peek(known, &mut meter), Ok(vec![Edge::new(A, known)]));
    assert_eq!(subsets.peek(past, &mut meter), Ok(vec![]));
    assert_eq!(subsets.follow(past, &[A], &mut meter), Ok(vec![past]));
    assert!(subsets.members(past).is_empty() && !subsets.contains(past, known));
}

#[test]
fn an_automaton_with_no_initial_state_has_no_subsets() {
    let dfa = determinize(&Nfa::default(), &Budget::new()).unwrap();
    assert_eq!((dfa.state_count(), dfa.initial()), (0, None));
    assert_eq!(minimize(&dfa, &Budget::new()).unwrap().state_count(), 0);
}

#[test]
fn each_limit_stops_a_large_construction() {
    let nfa = nth_from_the_end(30, 0).nfa();
    let limit = |budget: Budget| determinize(&nfa, &budget).unwrap_err().limit();
    assert_eq!(limit(Budget::new().with_max_states(100)), Limit::States(100));
    assert_eq!(limit(Budget::new().with_max_memory(1)), Limit::Memory(1));
    assert_eq!(limit(Budget::new().with_timeout(Duration::ZERO)), Limit::Time(Duration::ZERO));
    assert_eq!(limit(Budget::new().with_cancel(Arc::new(AtomicBool::new(true)))), Limit::Cancelled);
}
