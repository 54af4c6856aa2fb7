//! The laws of opacity, on plants with cycles.

use proptest::prelude::*;
use timeveil_automata::{Budget, Plant};
use timeveil_opacity::{ObserverAnalysis, Problem, Verdict};
use timeveil_testkit::*;

use crate::traces::problem;

fn is_opaque(mut problem: Problem) -> bool {
    match problem.check(&Budget::new()) {
        Verdict::Unknown(undecided) => panic!("{undecided:?}"),
        verdict => matches!(verdict, Verdict::Opaque(_)),
    }
}

/// A bisimilar plant: two copies of each state, and each edge leads to either copy of its target.
fn doubled(graph: &Graph, mut bits: u64) -> Graph {
    let mut copy = |state: usize| {
        bits = bits.rotate_left(1);
        state + graph.size * (bits % 2) as usize
    };
    let both = graph.edges.iter().flat_map(|&(source, step, target)| {
        [(source, step, target), (source + graph.size, step, target)]
    });
    Graph {
        size: 2 * graph.size,
        edges: both.map(|(source, step, target)| (source, step, copy(target))).collect(),
        ..graph.clone()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn persistent_implies_opaque(graph in cyclic_graph(5), secret in any_monitor(), attacker in any_observer()) {
        // Persistence is about single states, as a process is.
        let fresh = || problem(&graph.from(0), std::slice::from_ref(&secret), &attacker);
        prop_assert!(!is_opaque(fresh().with_persistence(true)) || is_opaque(fresh()));
    }

    #[test]
    fn a_narrower_secret_stays_opaque(graph in cyclic_graph(5), secret in any_monitor(), attacker in any_observer(), keep in any::<[bool; 3]>()) {
        let narrow = secret.narrowed(keep);
        prop_assert!(!is_opaque(problem(&graph, &[secret], &attacker)) || is_opaque(problem(&graph, &[narrow], &attacker)));
    }

    #[test]
    fn a_weaker_observer_learns_no_more(
        graph in cyclic_graph(5),
        secret in any_monitor(),
        strong in prop_oneof![Just(Observer::hiding(&[H])), any_observer()],
        weak in prop_oneof![static_observer(), any_observer()],
    ) {
        let order = ObserverAnalysis::new(&weak.transducer(), &ACTIONS).not_below(&strong.transducer(), &Budget::new());
        if order.unwrap().is_none() {
            let secrets = [secret];
            prop_assert!(!is_opaque(problem(&graph, &secrets, &strong)) || is_opaque(problem(&graph, &secrets, &weak)));
        }
    }

    #[test]
    fn bisimilar_plants_get_the_same_verdict(graph in cyclic_graph(5), secret in any_monitor(), attacker in any_observer(), bits: u64, is_persistent: bool) {
        let verdict = |plant| is_opaque(Problem::new(plant, [secret.secret("S")], attacker.transducer()).with_persistence(is_persistent));
        let reduced = graph.nfa().with_all_accepting().reduce(&Budget::new()).unwrap();
        prop_assert_eq!(verdict(graph.plant()), verdict(doubled(&graph, bits).plant()));
        prop_assert_eq!(verdict(graph.plant()), verdict(Plant::from_nfa(alphabet(), reduced)));
    }

    #[test]
    fn snni_is_the_opacity_of_a_hidden_action(graph in acyclic_graph(6)) {
        let traces = graph.traces();
        let low = |trace: &Word| trace.iter().copied().filter(|&action| action != H).collect::<Word>();
        prop_assert_eq!(is_opaque(Problem::snni(graph.plant(), &[H])), traces.iter().all(|trace| traces.contains(&low(trace))));
    }

    #[test]
    fn an_action_is_detected_when_some_observation_proves_it(graph in acyclic_graph(6), observer in sequential_observer()) {
        let unsafe_traces = crate::traces::leaks(&graph, &[Monitor::contains(A)], |trace| observer.observe(trace));
        prop_assert_eq!(is_opaque(Problem::detection(graph.plant(), observer.transducer(), &[A])), unsafe_traces.is_empty());
    }
}
