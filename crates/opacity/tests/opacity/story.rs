use proptest::prelude::*;
use timeveil_automata::Budget;
use timeveil_opacity::{Belief, Step, Verdict};
use timeveil_testkit::*;

use crate::traces::problem;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn knowledge_and_offers_follow_from_the_listed_traces(graph in acyclic_graph(6), secret in any_monitor(), attacker in any_observer()) {
        let (traces, budget) = (graph.traces(), Budget::new());
        let (trace, mut problem) = (traces.last().unwrap(), problem(&graph, std::slice::from_ref(&secret), &attacker));
        for (length, known) in problem.knowledge(trace, &budget).unwrap().iter().enumerate() {
            let alike = traces.iter().filter(|other| attacker.observe(other) == attacker.observe(&trace[..length]));
            let belief = match [true, false].map(|value| alike.clone().any(|other| secret.holds(other) == value)) {
                [true, true] => Belief::Either,
                [true, false] => Belief::Holds,
                _ => Belief::Fails,
            };
            let states: std::collections::BTreeSet<usize> = alike.flat_map(|other| graph.after(other)).collect();
            prop_assert_eq!((known[0].belief(), known[0].state_count()), (belief, states.len()));
            let offers = ACTIONS.into_iter().filter(|&action| traces.contains(&[&trace[..length], &[action]].concat()));
            prop_assert_eq!(problem.offers(&trace[..length], &budget), Ok(Some(offers.collect())));
        }
        prop_assert_eq!(problem.offers(&[&trace[..], &[A]].concat(), &budget), Ok(None));
    }
}

fn nearest(graph: &Graph) -> Word {
    let mut problem = problem(graph, &[Monitor::contains(H)], &Observer::hiding(&[H]));
    let Verdict::Leak(leak) = problem.check(&Budget::new()) else { panic!() };
    word(problem.nearest_innocent(&leak, &Budget::new()).unwrap().unwrap().iter().map(Step::action))
}

#[test]
fn the_nearest_innocent_run_differs_in_ticks_if_it_can() {
    assert_eq!(
        nearest(&Graph::parse("0 a 1, 1 h 2, 2 t 3, 3 b 0, 1 t 4, 4 t 5, 5 t 3")),
        [A, T, T, T, B]
    );
    assert_eq!(nearest(&Graph::parse("0 t 0, 0 h 1, 1 b 2, 0 a 2")), [A]);
}

#[test]
fn a_long_delay_has_a_nearest_innocent_run() {
    let mut graph = Graph::parse("0 t 0, 0 h 1, 0 tau 701, 700 b 1601, 1600 b 1601");
    graph.edges.extend((1..700).chain(701..1600).map(|state| (state, T, state + 1)));
    assert_eq!(nearest(&graph), [vec![T; 899], vec![B]].concat());
}
