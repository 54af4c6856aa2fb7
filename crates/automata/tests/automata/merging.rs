use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

/// The greatest relation that passes the transfer condition both ways.
fn bisimilar(nfa: &Nfa) -> BTreeSet<(StateId, StateId)> {
    let pairs = nfa.states().flat_map(|p| nfa.states().map(move |q| (p, q)));
    let mut related: BTreeSet<_> = pairs
        .filter(|&(p, q)| nfa.accepting().contains(p) == nfa.accepting().contains(q))
        .collect();
    loop {
        let follows = |p, q| {
            nfa.edges(p).iter().all(|edge| {
                nfa.targets(q, edge.symbol).any(|to| related.contains(&(edge.target, to)))
            })
        };
        let kept: BTreeSet<_> =
            related.iter().copied().filter(|&(p, q)| follows(p, q) && follows(q, p)).collect();
        if kept == related {
            return related;
        }
        related = kept;
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn classes_are_bisimilarity(graph in cyclic_graph(6)) {
        let mut nfa = graph.nfa();
        nfa.append(&graph.nfa().reverse());
        nfa.append(&graph.nfa());
        let class_of = equivalent_states(&nfa, |state| nfa.accepting().contains(state).into(), &Budget::new()).unwrap();
        let pairs = nfa.states().flat_map(|p| nfa.states().map(move |q| (p, q)));
        let together: BTreeSet<_> = pairs.filter(|(p, q)| class_of[p.index()] == class_of[q.index()]).collect();
        prop_assert_eq!(together, bisimilar(&nfa));
    }

    #[test]
    fn a_minimal_automaton_keeps_the_language_and_has_nothing_to_merge_or_trim(graph in cyclic_graph(6)) {
        let minimal = minimize(&determinize(&graph.nfa(), &Budget::new()).unwrap(), &Budget::new()).unwrap();
        for word in words(4) {
            prop_assert_eq!(minimal.accepts(&word), graph.accepts(&word));
        }
        let nfa = minimal.to_nfa();
        prop_assert_eq!(bisimilar(&nfa).len(), nfa.state_count());
        prop_assert_eq!(nfa.trim().state_count(), nfa.state_count());
    }
}

#[test]
fn a_long_chain_has_no_equivalent_states() {
    let edges = (0..50_000).map(|state| (state, T, state + 1)).collect();
    let chain = Graph { size: 50_001, edges, initial: [0].into(), marked: [].into() };
    assert_eq!(chain.nfa().reduce(&Budget::new()).unwrap().state_count(), 50_001);
}
