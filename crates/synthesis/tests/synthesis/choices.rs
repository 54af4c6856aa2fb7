//! The game over sets of hidden actions, against the simpler games on the same plant.
//!
//! That game is played only if permitting one action at a time ends in a dead end, which random
//! plants seldom do. So each plant gets a bait: two more hidden actions that no valid supervisor
//! permits, and that the greedy one falls for.

use proptest::prelude::*;
use timeveil_automata::{
    Budget, Inclusion, Nfa, Plant, Secret, Symbol, Transducer, TransducerBuilder,
};
use timeveil_synthesis::{Outcome, Problem, opacity};
use timeveil_testkit::*;

use crate::reference::*;

const BAIT: Symbol = Symbol::new(4);
const HOOK: Symbol = Symbol::new(5);

/// The same observer, which also reads the two new actions.
fn extended(observer: &Observer, show: impl Fn(Symbol) -> Symbol) -> Transducer {
    let (observer, mut builder) = (observer.transducer(), TransducerBuilder::new());
    observer.initial().iter().for_each(|&state| _ = builder.add_initial(state));
    observer.accepting().iter().for_each(|state| _ = builder.add_accepting(state));
    for state in observer.states() {
        for action in ACTIONS {
            for step in observer.moves(state, action) {
                builder.add_move(state, action, step.output, step.target);
            }
        }
        for action in [BAIT, HOOK] {
            builder.add_move(state, action, show(action), state);
        }
    }
    builder.build()
}

/// After the bait only the hook leads to the goal, and before it the hook is a dead end.
fn baited(case: &Case, goal: &[usize]) -> Problem {
    let (mut graph, mut names) = (case.graph.clone(), alphabet());
    assert_eq!(["bait", "hook"].map(|name| names.intern(name)), [BAIT, HOOK]);
    let [lured, freed, stuck] = [0, 1, 2].map(|it| graph.size + it);
    graph.edges.extend([(0, BAIT, lured), (lured, HOOK, freed), (0, HOOK, stuck)]);
    graph.size += 3;
    let (plant, attacker) =
        (Plant::from_nfa(names, graph.nfa()), extended(&case.attacker, |it| it));
    Problem::new(opacity::Problem::new(plant, [case.secret.secret("S")], attacker))
        .with_observer(extended(&case.sight, |_| Symbol::SILENT))
        .with_control(case.control.iter().copied().chain([BAIT, HOOK]).collect())
        .with_delay(case.delay.iter().copied().collect())
        .with_max_delay(case.max_delay)
        .with_goal(Secret::of_states("G", goal.iter().chain([&freed]).map(usize::to_string)))
}

/// The closed loop of the supervisor that is found, and whether that is known to be maximal.
fn solved(mut problem: Problem) -> Option<(Nfa, bool)> {
    match problem.synthesize(&Budget::new()).unwrap() {
        Outcome::Supervisor(solution) => {
            let closed_loop = problem.closed_loop(solution.supervisor(), &Budget::new()).unwrap();
            Some((closed_loop.to_nfa(), solution.is_maximal()))
        }
        Outcome::None(_) => None,
        Outcome::Unknown(stop) => panic!("{stop}"),
    }
}

fn is_within(smaller: &Nfa, larger: &Nfa) -> bool {
    Inclusion::between(smaller, larger).decide(&Budget::new()).counterexample() == Ok(None)
}

/// The goal is every state but `dead_end`.
fn assert_bait_changes_nothing(case: &Case, dead_end: Option<usize>) {
    let goal: Vec<usize> = (0..case.graph.size).filter(|&state| Some(state) != dead_end).collect();
    let variant =
        Variant { goal: Some(Goal::States(goal.iter().copied().collect())), ..Variant::default() };
    let (plain, ours) =
        (solved(Case { variant, ..case.clone() }.problem()), solved(baited(case, &goal)));
    assert_eq!(ours.is_some(), plain.is_some());
    if let Some(((ours, ours_is_maximal), (plain, plain_is_maximal))) = ours.zip(plain) {
        let (is_below, is_above) = (is_within(&ours, &plain), is_within(&plain, &ours));
        assert!(!(ours_is_maximal && is_below && !is_above));
        assert!(!(plain_is_maximal && is_above && !is_below));
    }
}

/// The branch of `h` in the even states, and the innocent one in the odd. Each offers `a` and `b` at
/// some ticks and then for ever, and `a` moves to any state of its branch.
fn two_branches() -> impl Strategy<Value = Graph> {
    let state = (prop::option::weighted(0.4, 0..4usize), prop::bool::weighted(0.6));
    (prop::collection::vec(state, 8), 0..4usize).prop_map(|(states, again)| {
        let mut edges = vec![(0, H, 2), (0, Symbol::SILENT, 1), (9, T, 9)];
        for (at, (jump, replies)) in states.into_iter().enumerate() {
            let state = |tick: usize| 1 + at % 2 + 2 * tick;
            let (tick, source) = (at / 2, at + 1);
            edges.push((source, T, state(if tick < 3 { tick + 1 } else { again })));
            edges.extend(jump.map(|tick| (source, A, state(tick))));
            edges.extend((replies || tick == 3).then_some((source, B, 9)));
        }
        Graph { size: 10, edges, initial: [0].into(), marked: [].into() }
    })
}

/// A problem in which `b` often has to wait, and in which `a` may be controlled or hidden.
fn waiting_case() -> impl Strategy<Value = Case> {
    (two_branches(), prop::option::of(1..4u32), 0..3).prop_map(|(graph, max_delay, twist)| {
        let case = Case { graph, max_delay, ..Case::simple("0 h 1", &[A], &[B]) };
        match twist {
            0 => case,
            1 => Case { control: vec![], delay: vec![A, B], ..case },
            _ => Case { sight: Observer::hiding(&[A, H]), ..case },
        }
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_bait_changes_neither_whether_there_is_a_supervisor_nor_the_greatest(
        case in prop_oneof![1 => own_name_case(), 3 => waiting_case()],
        dead_end in prop::option::weighted(0.3, 1..9usize),
    ) {
        assert_bait_changes_nothing(&case, dead_end);
    }
}

/// The supervisor controls `a` without seeing it, and may delay `b`.
fn blind_to_a(edges: &str) -> Case {
    Case { sight: Observer::hiding(&[A, H]), ..Case::simple(edges, &[A], &[B]) }
}

#[test]
fn a_deadline_counts_down_from_one_choice_to_the_next() {
    // `b` is safe after two ticks, unless `a` came after the first.
    let innocent = "0 t 1, 1 t 2, 2 t 2, 2 b 9, 1 a 3, 3 t 4, 4 t 5, 5 t 5, 5 b 9";
    let secret = "0 h 10, 10 t 11, 11 t 12, 12 t 12, 11 a 13, 13 t 12, 10 b 9, 11 b 9, 12 b 9";
    let case = Case { max_delay: Some(2), ..blind_to_a(&format!("{innocent}, {secret}")) };
    let (closed_loop, is_maximal) = solved(baited(&case, &Vec::from_iter(0..14))).unwrap();
    assert!(is_maximal && closed_loop.accepts(&[H, T, T, B]) && !closed_loop.accepts(&[T, A]));
}

#[test]
fn a_hidden_action_does_not_put_a_release_off_for_ever() {
    // `b` is safe only a whole tick after the last `a`.
    let edges = "0 t 1, 0 a 2, 2 t 0, 1 b 9, 1 t 1, 1 a 2, 0 h 5, 5 t 5, 5 b 9, 5 a 6, 6 t 5";
    let case = blind_to_a(edges);
    let goal = Vec::from_iter(0..case.graph.size);
    let (closed_loop, _) = solved(baited(&case, &goal).with_max_rounds(1)).unwrap();
    assert!(closed_loop.transitions().any(|(_, edge)| edge.symbol == A));
}

#[test]
fn a_lost_position_behind_an_action_that_is_seen_only_costs_that_action() {
    let edges =
        "0 h 1, 0 t 2, 1 t 3, 2 t 4, 3 t 5, 4 t 6, 5 t 7, 6 a 8, 7 a 8, 6 b 8, 7 b 8, 1 a 3";
    let case = Case { attacker: Observer::hiding(&[T, H]), ..Case::simple(edges, &[A, B], &[]) };
    assert_bait_changes_nothing(&case, Some(7));
}
