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
        let knowledge = problem.knowledge(trace, &budget).unwrap();
        prop_assert_eq!(knowledge.len(), trace.len() + 1);
        for (length, known) in knowledge.iter().enumerate() {
            let alike = traces.iter().filter(|other| attacker.observe(other) == attacker.observe(&trace[..length]));
            let belief = match [true, false].map(|value| alike.clone().any(|other| secret.holds(other) == value)) {
                [true, true] => Belief::Either,
                [true, false] => Belief::Holds,
                _ => Belief::Fails,
            };
            let states: std::collections::BTreeSet<usize> = alike.flat_map(|other| graph.after(other)).collect();
            prop_assert_eq!((known[0].belief(), known[0].state_count()), (belief, states.len()));
            prop_assert!(known[0].states().iter().map(|state| state.index()).eq(states));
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

#[test]
fn the_nearest_innocent_run_has_the_fewest_ticks_edited_however_many_steps_it_takes() {
    // The leak waits for three ticks. The innocent runs wait for none, or for two after a detour.
    let detour = "0 tau 5, 5 tau 6, 6 tau 7, 7 tau 8, 8 tau 9, 9 tau 10, 10 t 11, 11 t 12, 12 b 13";
    let edges =
        format!("0 h 1, 1 t 2, 2 t 3, 3 t 4, 4 b 13, 0 b 13, 0 t 14, 14 t 15, 15 t 16, {detour}");
    assert_eq!(nearest(&Graph::parse(&edges)), [T, T, B]);
}

#[test]
fn the_nearest_innocent_run_is_innocent_of_the_secret_that_leaked() {
    let graph = Graph::parse("0 h 1, 1 b 2, 0 t 3, 3 b 2");
    let mut problem = problem(&graph, &[A, H].map(Monitor::contains), &Observer::hiding(&[H]));
    let Verdict::Leak(leak) = problem.check(&Budget::new()) else { panic!() };
    let run = problem.nearest_innocent(&leak, &Budget::new()).unwrap().unwrap();
    assert_eq!(word(run.iter().map(Step::action)), [T, B]);
}
