//! `against` and `alike`, where any run may dawdle.

use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_automata::{Budget, Limit, Notion, Secret, Transducer};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::*;

/// Whether a trace has a cover in each case that it must, or shows nothing.
fn is_safe(trace: &Word, traces: &[Word], pairs: &[[&Monitor; 2]], observer: &Observer) -> bool {
    let seen = observer.observe(trace);
    let covers =
        |cover: &Monitor| traces.iter().any(|it| cover.holds(it) && observer.observe(it) == seen);
    seen.is_empty() || pairs.iter().all(|[secret, cover]| !secret.holds(trace) || covers(cover))
}

fn agrees(mut problem: Problem, graph: &Graph, pairs: &[[&Monitor; 2]], observer: &Observer) {
    let traces = graph.traces();
    let unsafe_traces = traces.iter().filter(|it| !is_safe(it, &traces, pairs, observer));
    let shortest = unsafe_traces.map(|trace| observer.observe(trace).len()).min();
    match problem.check(&Budget::new()) {
        Verdict::Leak(leak) => {
            assert_eq!(Some(leak.observation().len()), shortest);
            assert!(leak.against().is_some());
            assert!(!is_safe(&word(leak.trace()), &traces, pairs, observer));
        }
        other => assert!(matches!(other, Verdict::Opaque(_)) && shortest.is_none(), "{other}"),
    }
    let safe = problem.safe_traces(&Budget::new()).unwrap();
    for trace in &traces {
        assert_eq!(safe.accepts(trace), is_safe(trace, &traces, pairs, observer), "{trace:?}");
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn only_the_other_secret_covers(
        graph in acyclic_graph(7), observer in any_observer(), first in any_monitor(), second in any_monitor(),
    ) {
        let secret = first.secret("A").against(&second.secret("B"));
        let problem = Problem::new(graph.plant(), [secret], observer.transducer());
        agrees(problem, &graph, &[[&first, &second]], &observer);
    }

    #[test]
    fn alike_is_every_ordered_pair(
        graph in acyclic_graph(7), observer in any_observer(), monitors in vec(any_monitor(), 2..=4),
    ) {
        let cases: Vec<_> = monitors.iter().zip(["A", "B", "C", "D"]).map(|(it, name)| it.secret(name)).collect();
        let pairs: Vec<_> = monitors.iter().flat_map(|a| monitors.iter().map(move |b| [a, b])).collect();
        let problem = Problem::new(graph.plant(), [], observer.transducer()).with_alike(&cases);
        prop_assert_eq!(problem.cases().len(), cases.len());
        agrees(problem, &graph, &pairs, &observer);
    }
}

fn reason(mut problem: Problem) -> String {
    let Verdict::Unknown(undecided) = problem.check(&Budget::new()) else { panic!("a verdict") };
    assert_eq!(undecided.stop().limit(), Limit::IllPosed);
    undecided.stop().cause().unwrap().to_owned()
}

#[test]
fn a_case_of_states_is_not_excused_at_the_start() {
    // Round the ring alone, the case of traces would excuse the empty observation for all three.
    let graph = Graph::parse("0 h 1, 2 a 2");
    let at = |state| Secret::of_states(state, [state]);
    let cases = [at("0"), Monitor::contains(H).secret("Traces"), at("2")];
    let observer = Observer::hiding(&[H]).transducer();
    let verdict =
        Problem::new(graph.plant(), [], observer).with_alike(&cases).check(&Budget::new());
    assert_eq!(verdict.to_string(), "leak: `0` is told from `2` by silence");
}

#[test]
fn a_misspelt_state_gives_no_verdict() {
    let graph = Graph::parse("0 a 1");
    let pose = |secret| Problem::new(graph.plant(), [secret], Transducer::identity(&alphabet()));
    let (known, typo) = (Secret::of_states("S", ["1"]), Secret::of_states("T", ["0", "2"]));
    assert_eq!(reason(pose(typo.clone())), "`T` names `2`, which is no state of the plant");
    assert!(reason(pose(known.clone().against(&typo))).starts_with("`T` names `2`"));
    let past = pose(known.clone().against(&known)).with_notion(Notion::InitialState);
    assert!(reason(past).contains("a notion about the past"));
}

#[test]
fn a_secret_that_never_holds_at_the_start_is_vacuous_there() {
    let (graph, secret) = (Graph::parse("0 a 1"), Secret::of_states("Later", ["1"]));
    let problem = Problem::new(graph.plant(), [secret], Transducer::identity(&alphabet()));
    let Verdict::Opaque(proof) = problem.with_notion(Notion::InitialState).check(&Budget::new())
    else {
        panic!("no run starts in it")
    };
    assert_eq!(proof.vacuous_secrets(), ["Later"]);
}
