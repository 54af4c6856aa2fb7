use proptest::prelude::*;
use timeveil_automata::{Budget, Limit, Secret, Symbol, Transducer};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::*;

/// The unsafe traces of an acyclic plant.
pub fn leaks(graph: &Graph, secrets: &[Monitor], observe: impl Fn(&[Symbol]) -> Word) -> Vec<Word> {
    let traces = graph.traces();
    let is_unsafe =
        |trace: &&Word| !secrets.iter().all(|secret| is_safe(trace, &traces, secret, &observe));
    traces.iter().filter(is_unsafe).cloned().collect()
}

pub fn problem(graph: &Graph, secrets: &[Monitor], attacker: &Observer) -> Problem {
    let named = secrets.iter().enumerate().map(|(at, secret)| secret.secret(&at.to_string()));
    Problem::new(graph.plant(), named, attacker.transducer())
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn verdicts_follow_from_the_listed_traces(
        graph in acyclic_graph(7),
        secrets in prop::collection::vec(any_monitor(), 1..=2),
        attacker in any_observer(),
    ) {
        let unsafe_traces = leaks(&graph, &secrets, |trace| attacker.observe(trace));
        match problem(&graph, &secrets, &attacker).check(&Budget::new()) {
            Verdict::Opaque(proof) => {
                prop_assert!(unsafe_traces.is_empty());
                let never = |secret: &&Monitor| !graph.traces().iter().any(|trace| secret.holds(trace));
                prop_assert_eq!(proof.vacuous_secrets().len(), secrets.iter().filter(never).count());
            }
            Verdict::Leak(leak) => {
                let (trace, secret) = (word(leak.trace()), &secrets[leak.secret().parse::<usize>().unwrap()]);
                prop_assert!(unsafe_traces.contains(&trace) && leak.is_shortest());
                prop_assert!(!is_safe(&trace, &graph.traces(), secret, |trace| attacker.observe(trace)));
                prop_assert_eq!(word(leak.observation()), attacker.observe(&trace));
                let shortest = unsafe_traces.iter().map(|trace| attacker.observe(trace).len()).min();
                prop_assert_eq!(Some(leak.observation().len()), shortest);
                let untimed = |trace: &[Symbol]| attacker.observe(&trace.iter().copied().filter(|&x| x != T).collect::<Word>());
                prop_assert_eq!(leak.timing_attack(), Some(leaks(&graph, &secrets, untimed).is_empty()));
            }
            Verdict::Unknown(undecided) => prop_assert!(false, "{undecided:?}"),
        }
    }
}

#[test]
fn the_empty_observation_is_exempt_for_traces_only() {
    let (graph, attacker) = (Graph::parse("0 h 1"), Observer::hiding(&[H]));
    let everything = Secret::of_states("all", ["0", "1"]);
    let Verdict::Leak(leak) =
        Problem::new(graph.plant(), [everything], attacker.transducer()).check(&Budget::new())
    else {
        panic!("both states are secret")
    };
    assert!(leak.observation().is_empty());
    assert!(matches!(
        problem(&graph, &[Monitor::contains(H)], &attacker).check(&Budget::new()),
        Verdict::Opaque(_)
    ));
}

#[test]
fn an_observer_that_cannot_read_an_action_proves_nothing() {
    let blind_to_h = Transducer::identity(&["t", "a", "b"].into_iter().collect());
    let mut problem = Problem::new(
        Graph::parse("0 h 1, 1 a 2").plant(),
        [Monitor::contains(H).secret("S")],
        blind_to_h,
    );
    let Verdict::Unknown(undecided) = problem.check(&Budget::new()) else { panic!() };
    assert_eq!(
        (undecided.stop().limit(), undecided.stop().cause()),
        (Limit::PartialObserver, Some("`h`"))
    );
}
