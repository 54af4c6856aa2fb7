//! Plants that are explored on demand, and cut off.

use proptest::prelude::*;
use timeveil_automata::{
    Budget, Edge, Limit, Notion, Plant, Secret, Source, StateId, Stop, Symbol,
};
use timeveil_opacity::{Problem, Verdict};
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
    ) {
        let problem = || {
            let edges = graph.edges.clone();
            let plant = generated(move |state| edges.iter().filter(|edge| edge.0 == state).map(|edge| (edge.1, edge.2)).collect());
            let states = Secret::of_states("S", graph.marked.iter().map(usize::to_string));
            let secret = monitor.as_ref().map_or(states, |monitor| monitor.secret("S"));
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
                    prop_assert!(is_persistent || !leak.is_shortest() || shortest == Some(leak.observation().len()));
                    prop_assert!(leak.timing_attack().is_none_or(|attack| Some(attack) == truth.as_ref().unwrap().timing_attack()));
                }
                Verdict::Unknown(undecided) => {
                    prop_assert!(shortest.is_none() || undecided.horizon() < shortest);
                    prop_assert_ne!(undecided.stop().limit(), Limit::SelfCheck);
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
