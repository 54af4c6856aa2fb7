//! Hidden control with a goal, or with an aware attacker.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use timeveil_automata::{Actions, Budget, Plant, Secret, Symbol, Transducer};
use timeveil_runtime::SupervisorBuilder;
use timeveil_synthesis::{Fault, Maximality, Outcome, Problem, Supervisor, Validity, opacity};
use timeveil_testkit::*;

use crate::examples::solve;
use crate::hidden::check_against_enumeration;
use crate::reference::*;

/// A problem with no secret to keep, whose supervisor controls `hidden` and does not see it or `h`.
fn reaching(edges: &str, goal: usize, hidden: &[Symbol], delay: &[Symbol]) -> Case {
    Case {
        attacker: Observer::hiding(&ACTIONS),
        sight: Observer::hiding(&[hidden, &[H]].concat()),
        variant: Variant { goal: Some(Goal::States([goal].into())), ..Variant::default() },
        ..Case::simple(edges, hidden, delay)
    }
}

/// After a hidden `h` the goal needs `b`, and otherwise `a`. Together they lead to a dead end.
const TWO_NEEDS: &str =
    "0 t 1, 0 h 2, 2 t 3, 1 t 1, 3 t 3, 1 a 4, 4 t 9, 3 b 5, 5 t 9, 9 t 9, 4 b 6";
/// The goal needs `a` again and again, and `b` is a dead end for one tick after it.
const TURNS: &str =
    "0 t 1, 0 h 2, 2 t 3, 1 t 1, 1 b 9, 3 t 3, 3 a 4, 4 t 5, 5 b 6, 5 t 8, 8 t 8, 8 b 9, 9 t 9";
/// What `a` starts has to be finished by `b`, which is a dead end after `h`.
const PAIRS: &str = "0 t 1, 1 t 1, 1 a 2, 2 t 3, 3 t 3, 3 b 4, 4 t 9, 1 h 5, 5 t 6, 6 b 7, 6 t 9, 1 tau 8, 8 t 9, 9 t 9";

/// A plant in which needs conflict, with a few random changes. Wholly random plants seldom have that.
/// Every step but a tick leads to a higher state, so that unrolling the ticks leaves no cycle.
fn maze(is_cyclic: bool) -> impl Strategy<Value = Graph> {
    let more = prop::collection::vec((0..9usize, select(vec![A, B, H, T, T]), 0..10usize), 0..5);
    let fewer = prop::option::weighted(0.3, any::<prop::sample::Index>());
    (select(vec![TWO_NEEDS, TURNS, PAIRS]), more, fewer, any::<[bool; 10]>()).prop_map(
        move |(edges, more, fewer, may_end)| {
            let mut graph = Graph::parse(edges);
            if let Some(edge) = fewer {
                graph.edges.remove(edge.index(graph.edges.len()));
            }
            for (source, action, roll) in more {
                let forward = source + 1 + roll % (9 - source);
                graph.edges.push((source, action, if action == T { roll } else { forward }));
            }
            if is_cyclic { graph } else { unrolled(graph, may_end) }
        },
    )
}

/// The runs with one tick, and then a last one to state 29: from where a tick leads to state 9, or a
/// run may end anyway. States 10 to 19 are copies.
fn unrolled(graph: Graph, may_end: [bool; 10]) -> Graph {
    let mut edges = Vec::new();
    for &(source, action, target) in &graph.edges {
        if action != T {
            edges.extend([(source, action, target), (10 + source, action, 10 + target)]);
            continue;
        }
        edges.push((source, T, 10 + target));
        if target == 9 || may_end[source] {
            edges.push((10 + source, T, 29));
        }
    }
    Graph { size: 30, edges, ..graph }
}

/// A maze, with or without a delay, a secret and a visible controllable action.
fn maze_case(is_cyclic: bool) -> impl Strategy<Value = Case> {
    let delay = (subsequence(vec![B], 0..=1), prop::option::of(0..3u32));
    let secret = prop::option::weighted(0.25, any_monitor());
    (maze(is_cyclic), delay, secret, 0..8).prop_map(|(graph, (delay, max_delay), secret, twist)| {
        let control: Word = [A, B].into_iter().filter(|it| !delay.contains(it)).collect();
        let mut case = Case { graph, max_delay, ..reaching("0 t 0", 9, &control, &delay) };
        case.variant.goal = Some(Goal::States(
            [9, 19, 29].into_iter().filter(|&it| it < case.graph.size).collect(),
        ));
        match twist {
            0 => case.sight = case.sight.showing(B),
            1 => case.control.push(H),
            2 if delay.is_empty() => case.sight = Observer::fixed([T, A, A, Symbol::SILENT]),
            3 => case.sight = case.sight.showing(H),
            _ => {}
        }
        match secret {
            Some(secret) => Case { secret, attacker: Observer::hiding(&[H]), ..case },
            None => case,
        }
    })
}

fn aware_case(is_cyclic: bool) -> impl Strategy<Value = Case> {
    (maze_case(is_cyclic), any::<bool>(), subsequence(vec![A, H], 1..=2)).prop_map(
        |(case, has_goal, hidden)| {
            let goal = case.variant.goal.clone().filter(|_| has_goal);
            let variant = Variant { is_aware: true, goal, is_persistent: false };
            let secret = Monitor::contains(hidden[0]);
            Case { variant, secret, attacker: Observer::hiding(&hidden), ..case }
        },
    )
}

/// Every supervisor that withholds one set at even ticks and one at odd ticks.
fn periodic_supervisors(withholdable: &[Symbol]) -> Vec<Supervisor> {
    let supervisor = |masks: [usize; 2]| {
        let mut builder = SupervisorBuilder::new(alphabet().spell(&ACTIONS));
        for (state, mask) in (0..).zip(masks) {
            let withheld = withholdable.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            let next = |shown: Symbol| (shown.index() as u32, state ^ u32::from(shown == T));
            builder.add_state(withheld.map(|(_, action)| action.index() as u32), ACTIONS.map(next));
        }
        builder.build(0).unwrap()
    };
    let sets = 1 << withholdable.len();
    (0..sets * sets).map(|both| supervisor([both / sets, both % sets])).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn with_a_goal_the_answer_is_that_of_the_enumeration(case in maze_case(false)) {
        check_against_enumeration(&case)?;
    }

    #[test]
    fn with_an_aware_attacker_no_claim_is_false(case in aware_case(false)) {
        check_against_enumeration(&case)?;
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    /// Plants with cycles have too many traces to list, so small supervisors are tried instead.
    #[test]
    fn on_plants_with_cycles_no_small_supervisor_does_better(case in maze_case(true)) {
        let (mut problem, budget) = (case.problem(), Budget::new());
        let outcome = problem.synthesize(&budget).unwrap();
        prop_assert!(!matches!(outcome, Outcome::Unknown(_)), "{outcome}");
        for rival in periodic_supervisors(&[&case.control[..], &case.delay].concat()) {
            if let Validity::Valid(_) = problem.verify(&rival, &budget).unwrap() {
                let Outcome::Supervisor(ours) = &outcome else { panic!("{outcome}") };
                let mut exceeds = |a, b| problem.extra_trace(a, b, &budget).unwrap().is_some();
                let is_better = exceeds(&rival, ours.supervisor()) && !exceeds(ours.supervisor(), &rival);
                prop_assert!(!(is_better && ours.is_maximal()));
            }
        }
    }
}

#[test]
fn a_hidden_action_is_permitted_only_where_the_goal_needs_it() {
    let case = reaching("0 a 1, 1 h 2, 2 t 9, 0 b 3, 3 h 4, 3 t 9", 9, &[H], &[]);
    let solution = solve(&case);
    let permitted = case.closed_loop(solution.supervisor());
    assert!(solution.is_maximal());
    assert!(permitted.contains(&vec![A, H, T]) && permitted.contains(&vec![B, T]));
}

#[test]
fn a_supervisor_may_need_more_memory_than_its_estimates() {
    let solution = solve(&reaching(TWO_NEEDS, 9, &[A, B], &[]));
    let supervisor = solution.supervisor();
    let ticks =
        std::iter::successors(Some(supervisor.initial()), |&state| supervisor.next(state, "t"));
    let late = ticks.skip(20).take(20).map(|state| supervisor.withheld(state).collect::<Vec<_>>());
    assert_eq!(late.collect::<std::collections::BTreeSet<_>>(), [vec!["a"], vec!["b"]].into());
    assert!(solution.is_maximal());
}

#[test]
fn where_every_hidden_choice_blocks_there_is_none() {
    // Now there is one chance only. A supervisor that saw `a` could withhold `b` after it.
    let case = reaching("0 t 1, 0 h 2, 2 t 3, 1 a 4, 4 t 9, 3 b 9, 4 b 6", 9, &[A, B], &[]);
    let mut problem = case.problem();
    let Ok(Outcome::None(impossible)) = problem.synthesize(&Budget::new()) else { panic!() };
    assert_eq!(impossible.violation().fault(), &Fault::Blocks);
    assert_eq!(
        impossible.to_string().lines().collect::<Vec<_>>(),
        [
            "The supervisor does not see `a` or `b` under a name of its own, and every way to withhold them fails.",
            "Say it withholds only what the secrets force it to.",
            "Then the goal can no longer be reached after `t.a.b`.",
        ]
    );
    let repairs = problem.repairs(&impossible, &Budget::new()).unwrap();
    assert_eq!(repairs.iter().next().unwrap().to_string(), "let the supervisor see `a`");
}

#[test]
fn a_release_takes_turns_with_the_goal() {
    let worst_delay = |max_delay| {
        let case = Case { max_delay, ..reaching(TURNS, 9, &[A], &[B]) };
        match case.problem().synthesize(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => Some(solution.worst_delay()),
            Outcome::None(_) => None,
            Outcome::Unknown(stop) => panic!("{stop}"),
        }
    };
    assert!(worst_delay(None).is_some());
    assert_eq!([Some(1), Some(0)].map(worst_delay), [Some(1), None]);
}

#[test]
fn a_supervisor_that_withholds_more_than_the_goal_asks_is_not_maximal() {
    let case = reaching("0 a 1, 1 h 2, 2 t 9, 0 b 3, 3 h 4, 3 t 9", 9, &[H], &[]);
    let case = Case { control: vec![A, H], ..case };
    let timid = [(vec![], vec![A]), (vec![B], vec![H]), (vec![B, T], vec![])];
    let maximality = case.problem().maximality(&supervisor(&timid.into()), &Budget::new()).unwrap();
    assert_eq!(maximality.to_string(), "not maximal: a valid supervisor also permits `a`");
    assert!(matches!(maximality, Maximality::Below { better, .. } if better.is_maximal()));
}

/// `count` hidden actions that are harmless, beside one that is a dead end before a tick and needed after it.
fn crowded(count: usize, target: &str) -> Problem {
    let mut plant = Plant::builder("start").with_transitions([
        ("start", "trap", "stuck"),
        ("start", "go", "later"),
        ("later", "trap", "goal"),
    ]);
    for action in 0..count {
        let (action, target) = (format!("c{action}"), target.replace('#', &action.to_string()));
        plant =
            plant.with_transitions([("start", &action[..], &target[..]), (&target, "go", "later")]);
    }
    let plant = plant.build();
    let go = plant.alphabet().symbol("go").unwrap();
    let sight =
        Transducer::from_fn(plant.alphabet(), |it| if it == go { it } else { Symbol::SILENT });
    let control = Actions::Only(plant.alphabet().symbols().filter(|&it| it != go).collect());
    Problem::new(opacity::Problem::new(plant, [], sight.clone()))
        .with_observer(sight)
        .with_control(control)
        .with_goal(Secret::of_states("G", ["goal"]))
}

#[test]
fn harmless_hidden_actions_are_not_tried_in_every_combination() {
    for target in ["start", "aside#"] {
        let outcome = crowded(40, target).synthesize(&Budget::new().with_max_states(5000)).unwrap();
        let Outcome::Supervisor(solution) = outcome else { panic!("{outcome}") };
        assert!(solution.is_maximal());
        assert_eq!(solution.supervisor().withheld(0).collect::<Vec<_>>(), ["trap"]);
    }
}
