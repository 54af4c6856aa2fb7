use std::collections::{BTreeMap, BTreeSet};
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

/// Walks the textbook construction and `dfa` together: they must be the same up to numbering.
fn assert_is_the_subset_automaton(graph: &Graph, dfa: &Dfa) {
    let start = (graph.after(&[]), dfa.initial().unwrap());
    let (mut numbers, mut stack) = (BTreeMap::<BTreeSet<usize>, StateId>::new(), vec![start]);
    while let Some((set, state)) = stack.pop() {
        if let Some(known) = numbers.insert(set.clone(), state) {
            assert_eq!(known, state);
            continue;
        }
        assert_eq!(dfa.accepting().contains(state), !set.is_disjoint(&graph.marked));
        for action in ACTIONS {
            let next = graph.step(&set, action);
            assert_eq!(next.is_empty(), dfa.next(state, action).is_none());
            stack.extend(dfa.next(state, action).map(|state| (next, state)));
        }
    }
    assert_eq!(numbers.len(), dfa.state_count());
}

/// The same automaton with its states far apart, which calls for another kernel.
fn spread(graph: &Graph, gap: usize) -> Graph {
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
    fn determinization_is_the_subset_construction(graph in cyclic_graph(9), gap in prop::sample::select(vec![1, 4, 11, 19, 27, 70])) {
        let graph = spread(&graph, gap);
        assert_is_the_subset_automaton(&graph, &determinize(&graph.nfa(), &Budget::new()).unwrap());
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
        let one = build(1);
        assert_is_the_subset_automaton(&graph, &one);
        assert_eq!(one.to_nfa(), build(3).to_nfa());
    }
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
