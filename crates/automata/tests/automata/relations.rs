use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::*;
use timeveil_testkit::*;

pub fn steps(graph: &Graph, state: usize, symbol: Symbol, strength: Strength) -> BTreeSet<usize> {
    let silently = graph.closure([state].into());
    match strength {
        Strength::Strong => graph
            .edges
            .iter()
            .filter(|edge| (edge.0, edge.1) == (state, symbol))
            .map(|edge| edge.2)
            .collect(),
        Strength::Weak if symbol.is_silent() => silently,
        Strength::Weak => graph.step(&silently, symbol),
    }
}

/// The greatest simulation or bisimulation, by removing pairs until none fails.
fn related(
    left: &Graph,
    right: &Graph,
    strength: Strength,
    both_ways: bool,
) -> BTreeSet<(usize, usize)> {
    let mut pairs: BTreeSet<_> =
        (0..left.size).flat_map(|p| (0..right.size).map(move |q| (p, q))).collect();
    loop {
        let answers = |ours: &Graph, theirs: &Graph, p, q, holds: &dyn Fn(usize, usize) -> bool| {
            let mut moves = ours.edges.iter().filter(|edge| edge.0 == p);
            moves.all(|&(_, symbol, to)| {
                steps(theirs, q, symbol, strength).into_iter().any(|reply| holds(to, reply))
            })
        };
        let passes = |&(p, q): &(usize, usize)| {
            answers(left, right, p, q, &|p, q| pairs.contains(&(p, q)))
                && (!both_ways || answers(right, left, q, p, &|q, p| pairs.contains(&(p, q))))
        };
        let kept: BTreeSet<_> = pairs.iter().copied().filter(passes).collect();
        if kept == pairs {
            return pairs;
        }
        pairs = kept;
    }
}

/// A graph over `a`, `b` and many silent moves.
pub fn process() -> impl Strategy<Value = Graph> {
    cyclic_graph(5).prop_map(|graph| {
        let rename = |symbol: Symbol| if symbol == T { Symbol::SILENT } else { symbol.min(B) };
        let edges = graph.edges.iter().map(|&(source, symbol, target)| {
            (source, if symbol.is_silent() { symbol } else { rename(symbol) }, target)
        });
        Graph { edges: edges.collect(), marked: (0..graph.size).collect(), ..graph.from(0) }
    })
}

/// Two processes, the second of which is the first with one more state and a few more edges.
fn pair() -> impl Strategy<Value = (Graph, Graph)> {
    (
        process(),
        any::<prop::sample::Index>(),
        prop::collection::vec((0..6usize, 0..3usize, 0..6usize), 0..2),
        any::<bool>(),
    )
        .prop_map(|(left, split, extra, swap)| {
            let (mut right, fresh) = (left.clone(), left.size);
            let at = split.index(right.edges.len());
            let target = std::mem::replace(&mut right.edges[at].2, fresh);
            right.edges.push((fresh, Symbol::SILENT, target));
            right.edges.extend(
                extra
                    .into_iter()
                    .map(|(p, x, q)| (p % (fresh + 1), [A, B, Symbol::SILENT][x], q % (fresh + 1))),
            );
            (right.size, right.marked) = (fresh + 1, (0..=fresh).collect());
            if swap { (right, left) } else { (left, right) }
        })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn branching_relations_and_their_formulae((left, right) in prop_oneof![3 => pair(), 1 => (process(), process())], is_weak: bool) {
        let (strength, budget) = (if is_weak { Strength::Weak } else { Strength::Strong }, Budget::new());
        let simulates = |ours, theirs| related(ours, theirs, strength, false).contains(&(0, 0));
        for (relation, holds) in [
            (Relation::Simulation, simulates(&left, &right)),
            (Relation::SimulationEquivalence, simulates(&left, &right) && simulates(&right, &left)),
            (Relation::Bisimulation, related(&left, &right, strength, true).contains(&(0, 0))),
        ] {
            let difference = compare(&left.nfa(), &right.nfa(), relation, strength, &budget).unwrap();
            prop_assert_eq!(difference.is_none(), holds, "{:?}", relation);
            if let Some(difference) = difference {
                let Evidence::Formula(formula) = difference.evidence() else { panic!("{difference:?}") };
                prop_assert_eq!(formula.holds_in(&left.nfa(), &budget), Ok(difference.side() == Side::Left));
                prop_assert_eq!(formula.holds_in(&right.nfa(), &budget), Ok(difference.side() == Side::Right));
            }
        }
    }

    #[test]
    fn a_strong_trace_spells_out_its_silent_moves((left, right) in pair()) {
        let loud = |graph: &Graph| Graph { edges: graph.edges.iter().map(|&(p, x, q)| (p, x.min(H), q)).collect(), ..graph.clone() };
        match compare(&left.nfa(), &right.nfa(), Relation::Traces, Strength::Strong, &Budget::new()).unwrap() {
            None => prop_assert!(words(4).iter().all(|word| loud(&left).accepts(word) == loud(&right).accepts(word))),
            Some(difference) => {
                let Evidence::Trace(trace) = difference.evidence() else { panic!("{difference:?}") };
                let word: Word = trace.iter().map(|&symbol| symbol.min(H)).collect();
                prop_assert_eq!([loud(&left).accepts(&word), loud(&right).accepts(&word)], [Side::Left, Side::Right].map(|side| side == difference.side()));
            }
        }
    }

    #[test]
    fn weak_reduction_leaves_one_state_for_each_class(graph in process(), marked in cyclic_graph(5)) {
        let pairs = related(&graph, &graph, Strength::Weak, true);
        let classes = (0..graph.size).filter(|&p| (0..p).all(|q| !pairs.contains(&(p, q)))).count();
        let reduced = graph.nfa().reduce_weakly(&Budget::new()).unwrap();
        prop_assert_eq!(reduced.state_count(), classes);
        prop_assert_eq!(compare(&graph.nfa(), &reduced, Relation::Bisimulation, Strength::Weak, &Budget::new()), Ok(None));
        let reduced = marked.nfa().reduce_weakly(&Budget::new()).unwrap();
        prop_assert!(words(3).iter().all(|word| reduced.accepts(word) == marked.accepts(word)));
    }
}

fn chain(symbol: Symbol, length: usize) -> Nfa {
    let edges = (0..length)
        .map(|state| (state, symbol, state + 1))
        .chain([(length, Symbol::SILENT, length + 1)])
        .collect();
    Graph { size: length + 2, edges, initial: [0].into(), marked: [].into() }.nfa()
}

#[test]
fn long_chains_get_a_formula_that_prints_briefly() {
    let difference = compare(
        &chain(T, 3001),
        &chain(T, 3000),
        Relation::Bisimulation,
        Strength::Weak,
        &Budget::new(),
    );
    let Evidence::Formula(formula) = difference.unwrap().unwrap().evidence().clone() else {
        panic!()
    };
    assert_eq!(formula.display(&alphabet()).to_string(), "<<3001>>tt");
}

#[test]
fn a_limit_on_the_evidence_leaves_the_verdict() {
    let difference = compare(
        &chain(A, 30),
        &chain(A, 31),
        Relation::Bisimulation,
        Strength::Strong,
        &Budget::new().with_max_states(5),
    );
    assert!(matches!(difference.unwrap().unwrap().evidence(), Evidence::Unavailable(_)));
}
