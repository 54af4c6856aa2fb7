//! Plants that are explored on demand, and cut off.

use proptest::prelude::*;
use timeveil_automata::{
    Budget, Edge, Limit, Notion, Plant, Secret, Source, StateId, Stop, Symbol, determinize,
};
use timeveil_opacity::{Belief, Problem, Verdict};
use timeveil_testkit::*;

use crate::states::any_notion;

/// The states that a function leads to from 0.
struct Generated<F> {
    moves: F,
    found: Vec<usize>,
}

impl<F: Fn(usize) -> Vec<(Symbol, usize)> + Send> Source for Generated<F> {
    fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>, _: &Budget) -> Result<(), Stop> {
        for (symbol, target) in (self.moves)(self.found[state.index()]) {
            let number =
                self.found.iter().position(|&known| known == target).unwrap_or(self.found.len());
            self.found.extend((number == self.found.len()).then_some(target));
            edges.push(Edge::new(symbol, StateId::new(number)));
        }
        Ok(())
    }

    fn describe(&self, state: StateId) -> String {
        self.found[state.index()].to_string()
    }
}

fn generated(moves: impl Fn(usize) -> Vec<(Symbol, usize)> + Send + 'static) -> Plant {
    Plant::from_source(alphabet(), Generated { moves, found: vec![0] })
}

/// The graph from state 0, explored only as far as a question needs.
fn on_demand(graph: &Graph) -> Plant {
    let edges = graph.edges.clone();
    generated(move |state| {
        edges.iter().filter(|edge| edge.0 == state).map(|edge| (edge.1, edge.2)).collect()
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_limit_turns_one_verdict_into_the_other(
        graph in prop_oneof![cyclic_graph(7), acyclic_graph(8)],
        monitor in prop::option::weighted(0.6, any_monitor()),
        attacker in any_observer(),
        notion in prop_oneof![Just(Notion::CurrentState), any_notion()],
        is_persistent in prop::bool::weighted(0.2),
        horizon in prop::option::of(0..4usize),
        cover in prop::option::weighted(0.4, prop::collection::btree_set(0..8usize, 1..6)),
    ) {
        let problem = || {
            let plant = on_demand(&graph);
            let states = Secret::of_states("S", graph.marked.iter().map(usize::to_string));
            let secret = monitor.as_ref().map_or(states, |monitor| monitor.secret("S"));
            let cover = cover.iter().filter(|_| notion == Notion::CurrentState || is_persistent);
            let secret = cover.fold(secret, |secret, cover| secret.against(&Secret::of_states("C", cover.iter().map(usize::to_string))));
            Problem::new(plant, [secret], attacker.transducer()).with_notion(notion).with_persistence(is_persistent)
        };
        let truth = match problem().check(&Budget::new()) {
            Verdict::Opaque(_) => None,
            Verdict::Leak(leak) => Some(leak),
            Verdict::Unknown(undecided) => panic!("{undecided:?}"),
        };
        let shortest = truth.as_ref().map(|leak| leak.observation().len());
        for states in [0, 1, 2, 3, 4, 6, 9, 14, 22, 1000] {
            let mut limited = horizon.into_iter().fold(problem(), Problem::with_horizon);
            match limited.check(&Budget::new().with_max_states(states)) {
                Verdict::Opaque(_) => prop_assert_eq!(shortest, None),
                Verdict::Leak(leak) => {
                    prop_assert!(shortest.is_some_and(|least| least <= leak.observation().len()));
                    prop_assert!(is_persistent || horizon.is_none_or(|most| leak.observation().len() <= most));
                    prop_assert!(is_persistent || !leak.is_shortest() || shortest == Some(leak.observation().len()));
                    prop_assert!(leak.timing_attack().is_none_or(|attack| Some(attack) == truth.as_ref().unwrap().timing_attack()));
                }
                Verdict::Unknown(undecided) => {
                    prop_assert!(shortest.is_none() || undecided.horizon() < shortest);
                    prop_assert_ne!(undecided.stop().limit(), Limit::SelfCheck);
                    if let Limit::Horizon(most) = undecided.stop().limit() {
                        prop_assert_eq!(undecided.horizon(), Some(most));
                    }
                    prop_assert!(states < 1000 || horizon.is_some_and(|most| shortest.is_none_or(|least| least > most)));
                }
            }
        }
    }
}

/// After `h`, `b` is on offer at once. Without it, `b` comes after `cover` hidden ticks.
fn far_cover(cover: usize) -> Problem {
    let plant = generated(move |state| match state {
        0 => vec![(H, 1), (T, 3)],
        1 => vec![(B, 2)],
        2 => vec![],
        _ if state == cover + 2 => vec![(B, 2)],
        _ => vec![(T, state + 1)],
    });
    Problem::new(plant, [Monitor::contains(H).secret("S")], Observer::hiding(&[H, T]).transducer())
}

#[test]
fn a_cover_beyond_the_limit_gives_unknown() {
    assert!(matches!(far_cover(600).check(&Budget::new()), Verdict::Opaque(_)));
    let Verdict::Unknown(undecided) = far_cover(600).check(&Budget::new().with_max_states(500))
    else {
        panic!()
    };
    assert_eq!((undecided.stop().limit(), undecided.horizon()), (Limit::States(500), Some(0)));
}

#[test]
fn a_belief_that_rests_on_what_is_not_explored_is_unknown() {
    let last_belief = |mut problem: Problem, trace: &[Symbol], states| {
        let known = problem.knowledge(trace, &Budget::new().with_max_states(states)).unwrap();
        known[trace.len()][0].belief()
    };
    assert_eq!(last_belief(far_cover(600), &[H, B], 5000), Belief::Either);
    assert_eq!(last_belief(far_cover(600), &[H, B], 500), Belief::Unknown);
    assert_eq!(last_belief(far_cover(600), &[A], 5000), Belief::Unknown);
    let far_secret = || {
        let plant = generated(|state| match state {
            0..600 => vec![(T, state + 1)],
            _ => vec![(H, state)],
        });
        Problem::detection(plant, Observer::hiding(&[H, T]).transducer(), &[H])
    };
    assert_eq!(last_belief(far_secret(), &[], 5000), Belief::Either);
    assert_eq!(last_belief(far_secret(), &[], 500), Belief::Unknown);
}

#[test]
fn the_horizon_holds_for_every_state_of_a_persistent_check() {
    let check = |horizon| {
        let problem = Problem::snni(Graph::parse("0 h 1, 1 a 2, 2 b 3, 0 a 4").plant(), &[H]);
        problem.with_persistence(true).with_horizon(horizon).check(&Budget::new())
    };
    assert!(matches!(check(2), Verdict::Leak(_)));
    assert!(matches!(check(1), Verdict::Unknown(it) if it.horizon() == Some(1)));
}

#[test]
fn the_likely_inputs_need_no_check_before_them() {
    let mut problem = Problem::snni(on_demand(&Graph::parse("0 t 0, 0 b 1, 1 a 0")), &[H]);
    assert_eq!(problem.likely_inputs(&Budget::new()), Ok(vec![B]));
}

#[test]
fn a_persistent_leak_is_not_called_shortest_while_a_shorter_one_may_lie_beyond_the_limit() {
    // `h.b.b` leaks at once, and `h.a` only after 600 hidden ticks.
    let mut graph = Graph::parse("0 h 1, 1 b 2, 2 b 3, 0 b 3, 1 t 4, 604 a 3");
    graph.edges.extend((4..604).map(|state| (state, T, state + 1)));
    let attacker = Observer::hiding(&[H, T]).transducer();
    let mut problem = Problem::detection(on_demand(&graph), attacker, &[H]).with_persistence(true);
    let Verdict::Leak(leak) = problem.check(&Budget::new()) else { panic!("`h.b.b` leaks") };
    assert_eq!(leak.is_shortest(), leak.observation() == ["a"]);
}

#[test]
fn a_shallow_leak_needs_little_of_an_infinite_plant() {
    let plant = generated(|state| {
        if state % 2 == 0 { vec![(A, state + 2), (H, state + 1)] } else { vec![(B, state)] }
    });
    let mut problem = Problem::snni(plant, &[H]);
    assert!(
        matches!(problem.check(&Budget::new()), Verdict::Leak(leak) if leak.trace() == ["h", "b"] && leak.is_shortest())
    );
    assert!(problem.plant().nfa().state_count() < 1000);
}

#[test]
fn the_horizon_ends_the_search_of_an_infinite_plant() {
    let mut problem =
        Problem::snni(generated(|state| vec![(A, state + 1), (H, state)]), &[H]).with_horizon(300);
    let Verdict::Unknown(undecided) = problem.check(&Budget::new()) else { panic!() };
    assert_eq!((undecided.stop().limit(), undecided.horizon()), (Limit::Horizon(300), Some(300)));
}

/// After `h`, the plant can do `b` at once, or tick unseen for ever and do `a` and `b` far on.
fn secret_then_endless(secret: Secret) -> Verdict {
    let plant = generated(|state| match state {
        0 => vec![(H, 1)],
        1 => vec![(B, 2), (T, 3)],
        2 => vec![],
        900 => vec![(A, 1)],
        _ => vec![(T, state + 1)],
    });
    Problem::new(plant, [secret], Observer::hiding(&[H, T, A]).transducer())
        .check(&Budget::new().with_max_states(400))
}

#[test]
fn what_lies_beyond_the_limit_matters_only_if_it_could_be_innocent() {
    let secret = |edges: &str| {
        let nfa = Graph { marked: [1].into(), ..Graph::parse(edges) }.nfa();
        Secret::of_traces("S", determinize(&nfa, &Budget::new()).unwrap())
    };
    let for_good = secret("0 h 1, 1 t 1, 1 b 1, 1 h 1, 1 a 1");
    assert!(matches!(secret_then_endless(for_good.clone()), Verdict::Leak(_)));
    // No trace that starts with `h` can be of the one case that would cover it.
    assert!(matches!(secret_then_endless(for_good.against(&secret("0 b 1"))), Verdict::Leak(_)));
    for until_a in [
        "0 h 1, 1 t 1, 1 b 1, 1 h 1",
        "0 h 1, 1 t 1, 1 b 1, 1 h 1, 1 a 2, 2 t 2, 2 a 2, 2 b 2, 2 h 2",
    ] {
        assert!(matches!(secret_then_endless(secret(until_a)), Verdict::Unknown(_)));
    }
}

#[test]
fn a_leak_is_found_in_a_product_that_is_cut_off() {
    let mut graph = Graph::parse("0 h 1, 1 b 1, 0 a 2, 999 a 999");
    graph.edges.extend((2..999).map(|state| (state, A, state + 1)));
    let verdict = Problem::snni(graph.plant(), &[H]).check(&Budget::new().with_max_states(50));
    assert!(matches!(verdict, Verdict::Leak(leak) if leak.trace() == ["h", "b"]));
}

/// `b` comes at once after `h`, and after a tick otherwise. Then `a` counts up for ever.
struct EndlessRace {
    admits_growth: bool,
}

impl Source for EndlessRace {
    fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>, _: &Budget) -> Result<(), Stop> {
        let moves = match state.index() {
            0 => vec![(H, 1), (T, 2)],
            1 => vec![(B, 1)],
            2 => vec![(B, 2), (A, 3)],
            count => vec![(A, count + 1)],
        };
        edges.extend(
            moves.into_iter().map(|(action, target)| Edge::new(action, StateId::new(target))),
        );
        Ok(())
    }

    fn describe(&self, state: StateId) -> String {
        state.index().to_string()
    }

    fn growth(&self) -> Option<String> {
        self.admits_growth.then(|| "it counts".to_owned())
    }
}

#[test]
fn only_a_known_leak_in_a_growing_plant_ends_the_search_early() {
    let reaches_the_limit = |admits_growth, hidden: &[Symbol]| {
        let plant = Plant::from_source(alphabet(), EndlessRace { admits_growth });
        let mut problem = Problem::detection(plant, Observer::hiding(hidden).transducer(), &[H]);
        match problem.check(&Budget::new().with_max_states(140_000)) {
            Verdict::Leak(leak) => assert_eq!(leak.timing_attack(), None),
            verdict => assert!(hidden.contains(&T) && matches!(verdict, Verdict::Unknown(_))),
        }
        assert!(problem.plant().nfa().state_count() > 100_000);
        problem.plant().nfa().state_count() > 140_000
    };
    assert!(!reaches_the_limit(true, &[H]));
    assert!(reaches_the_limit(false, &[H]));
    assert!(reaches_the_limit(true, &[H, T]));
}

#[test]
fn a_product_that_is_cut_off_is_never_handed_on_as_whole() {
    let mut graph = Graph::parse("0 h 1, 999 a 999");
    graph.edges.extend((1..999).map(|state| (state, A, state + 1)));
    let views = Problem::snni(graph.plant(), &[H]).views(&Budget::new().with_max_states(50));
    assert_eq!(views.unwrap_err().limit(), Limit::States(50));
}

#[test]
fn a_leak_under_exact_time_does_not_wait_for_the_end_of_a_growing_plant() {
    let plant = Plant::from_source(alphabet(), EndlessRace { admits_growth: true });
    let problem = Problem::snni(plant, &[H]).with_exact_time(&[A, B]);
    let (mut problem, budget) = (problem, Budget::new().with_max_states(140_000));
    assert!(matches!(problem.check(&budget), Verdict::Leak(_)));
    assert!(problem.plant().nfa().state_count() < 140_000);
}

#[test]
fn time_that_stops_far_from_a_leak_is_still_noticed() {
    let mut graph = Graph::parse("0 h 1, 1 b 1, 1 t 2, 600 a 600");
    graph.edges.extend((2..600).map(|state| (state, T, state + 1)));
    let mut problem = Problem::snni(on_demand(&graph), &[H]).with_exact_time(&[B]);
    let Verdict::Unknown(undecided) = problem.check(&Budget::new()) else { panic!("time stops") };
    assert_eq!(undecided.stop().limit(), Limit::IllPosed);
}
