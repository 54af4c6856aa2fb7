use proptest::prelude::*;
use timeveil_automata::{
    Actions, Alphabet, Budget, Limit, NfaBuilder, Plant, Secret, StateId, Symbol, Transducer,
    TransducerBuilder,
};
use timeveil_synthesis::{Maximality, Outcome, Problem};
use timeveil_testkit::*;

use crate::reference::*;

fn is_below(smaller: &Language, larger: &Language) -> bool {
    smaller.len() < larger.len() && smaller.is_subset(larger)
}

/// Where the search may fall short.
fn is_hard(case: &Case) -> bool {
    case.variant.is_aware
}

/// For a plant with no cycles.
pub fn check_against_enumeration(case: &Case) -> Result<(), TestCaseError> {
    let Some(valid) = case.valid_loops() else { return Ok(()) };
    match case.problem().synthesize(&Budget::new()).unwrap() {
        Outcome::Supervisor(solution) => {
            let ours = case.closed_loop(solution.supervisor());
            prop_assert!(valid.contains_key(&ours));
            prop_assert!(solution.is_maximal() || is_hard(case));
            prop_assert!(
                !solution.is_maximal() || !valid.keys().any(|other| is_below(&ours, other))
            );
            prop_assert!(
                !solution.is_greatest() || valid.keys().all(|other| other.is_subset(&ours))
            );
        }
        Outcome::None(_) => prop_assert!(valid.is_empty()),
        Outcome::Unknown(stop) => prop_assert!(
            is_hard(case) && matches!(stop.limit(), Limit::Rounds(_) | Limit::Incomplete)
        ),
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_maximal_supervisor_is_found_whenever_one_is_valid(case in prop_oneof![hidden_case(), with_variants(hidden_case()), any_case()]) {
        check_against_enumeration(&case)?;
    }

    #[test]
    fn maximality_is_decided(case in prop_oneof![hidden_case(), with_variants(any_case())], pick: prop::sample::Index) {
        let Some(valid) = case.valid_loops().filter(|valid| !valid.is_empty()) else { return Ok(()) };
        let (ours, decisions) = valid.iter().nth(pick.index(valid.len())).unwrap();
        match case.problem().maximality(&supervisor(decisions), &Budget::new()).unwrap() {
            Maximality::Maximal => prop_assert!(!valid.keys().any(|other| is_below(ours, other))),
            Maximality::Below { trace, better } => {
                let (trace, better) = (word(trace), case.closed_loop(better.supervisor()));
                prop_assert!(valid.contains_key(&better) && is_below(ours, &better));
                prop_assert!(better.contains(&trace) && !ours.contains(&trace));
            }
            Maximality::Unknown(stop) => prop_assert!(is_hard(&case) && matches!(stop.limit(), Limit::Rounds(_) | Limit::Incomplete)),
            Maximality::Invalid(violation) => prop_assert!(false, "{violation}"),
        }
    }

    /// Synthesis verifies its own result, so this also checks that no release is put off for ever.
    #[test]
    fn on_plants_with_cycles_the_result_is_maximal(case in hidden_case(), graph in cyclic_graph(5)) {
        let mut problem = Case { graph, ..case }.problem();
        match problem.synthesize(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => {
                prop_assert!(matches!(problem.maximality(solution.supervisor(), &Budget::new()), Ok(Maximality::Maximal)));
            }
            outcome => prop_assert!(matches!(outcome, Outcome::None(_)), "{outcome:?}"),
        }
    }
}

#[test]
fn a_hidden_action_gives_way_to_a_promised_release() {
    // `b` is safe after one tick, unless the hidden `a` happened just before that tick.
    let edges = "0 t 1, 1 t 1, 1 b 9, 0 h 2, 2 t 2, 2 b 9, 2 a 3, 3 t 4, 4 t 2, 4 b 5, 5 b 9";
    let case = Case { sight: Observer::hiding(&[A, H]), ..Case::simple(edges, &[A], &[B]) };
    let solution = crate::examples::solve(&case);
    assert!(solution.is_maximal() && !solution.is_greatest());
    assert_eq!(solution.worst_delay(), 1);
}

#[test]
fn many_hidden_actions_are_not_tried_in_every_combination() {
    // Actions 2i and 2i + 1 are harmless alone, and lead to the secret state together.
    let mut alphabet: Alphabet = (0..60).map(|action| format!("c{action}")).collect();
    let (alarm, mut builder) = (alphabet.intern("alarm"), NfaBuilder::new());
    let [start, armed, secret] = [0, 1, 2].map(StateId::new);
    builder.add_initial(start).add_edge(armed, alarm, secret);
    for pair in 0..30 {
        let between = builder.add_state();
        builder.add_edge(start, Symbol::new(2 * pair), between).add_edge(
            between,
            Symbol::new(2 * pair + 1),
            armed,
        );
    }
    let observer =
        Transducer::from_fn(
            &alphabet,
            |action| if action == alarm { action } else { Symbol::SILENT },
        );
    let opacity = timeveil_opacity::Problem::new(
        Plant::from_nfa(alphabet, builder.build()),
        [Secret::of_states("S", ["2"])],
        observer.clone(),
    );
    let mut problem = Problem::new(opacity)
        .with_observer(observer)
        .with_control(Actions::Only((0..60).map(Symbol::new).collect()));
    let Ok(Outcome::Supervisor(solution)) = problem.synthesize(&Budget::new().with_max_states(200))
    else {
        panic!()
    };
    assert_eq!(solution.supervisor().withheld(0).count(), 30);
}

#[test]
fn a_release_is_not_given_up_for_a_hidden_action() {
    // After the hidden `a`, an immediate `b` is secret for sure. With a tick before it, it is covered.
    let edges = "0 b 3, 0 t 1, 1 t 1, 1 b 4, 0 a 2, 2 t 2, 2 b 5, 4 h 6, 5 h 7";
    let mut case = Case::simple(edges, &[A], &[B]);
    (case.secret, case.attacker, case.sight) =
        (Monitor::contains(A), Observer::hiding(&[A]), Observer::hiding(&[A]));
    assert_eq!(crate::examples::solve(&case).worst_delay(), 0);
}

#[test]
fn a_hidden_action_is_withheld_if_it_would_make_a_later_release_too_late() {
    // `b` is safe after one tick, and after `a` only after two.
    let innocent = "0 t 1, 1 t 1, 1 b 9, 0 a 2, 2 t 3, 3 t 4, 4 t 4, 4 b 9";
    let secret = "0 h 5, 5 b 9, 5 t 6, 6 t 6, 6 b 9, 5 a 7, 7 t 8, 8 t 8, 8 b 9";
    let case = Case::simple(&format!("{innocent}, {secret}"), &[A], &[B]);
    let withheld_at_first = |ticks| {
        let sight = Observer::hiding(&[A, H]);
        let solution =
            crate::examples::solve(&Case { sight, max_delay: Some(ticks), ..case.clone() });
        word(solution.supervisor().withheld(0))
    };
    assert_eq!([1, 2].map(withheld_at_first), [vec![A, B], vec![B]]);
}

#[test]
fn a_release_can_wait_where_it_leads_back_to_the_estimate_that_another_choice_lost() {
    // State 2 is lost, since a tick takes it to the secret state. In state 4, `b` only has to wait.
    let edges = "0 a 1, 1 t 2, 2 t 3, 2 b 4, 4 b 2, 4 t 5, 5 t 5, 5 b 6, 0 h 7, 7 t 4";
    let (secret, attacker) = (Secret::of_states("S", ["3"]), Transducer::identity(&alphabet()));
    let opacity = timeveil_opacity::Problem::new(Graph::parse(edges).plant(), [secret], attacker);
    let mut problem = Problem::new(opacity)
        .with_observer(Observer::hiding(&[A, H]).transducer())
        .with_control(Actions::Only(vec![A, H]))
        .with_delay(Actions::Only(vec![B]));
    let Ok(Outcome::Supervisor(solution)) = problem.synthesize(&Budget::new()) else { panic!() };
    assert_eq!((word(solution.supervisor().withheld(0)), solution.worst_delay()), (vec![A], 1));
}

#[test]
fn a_supervisor_is_improved_within_its_own_choice_of_hidden_actions() {
    // `a` and `b` must not both be permitted at first. Synthesis picks `a`, and this supervisor `b`.
    let edges = "0 a 1, 1 b 3, 3 h 4, 4 t 4, 0 b 2, 2 t 5, 5 a 6";
    let case = Case { sight: Observer::hiding(&[A, B, H]), ..Case::simple(edges, &[A, B], &[]) };
    let timid = supervisor(&[(vec![], vec![A]), (vec![T], vec![A])].into());
    let maximality = case.problem().maximality(&timid, &Budget::new()).unwrap();
    assert_eq!(maximality.to_string(), "not maximal: a valid supervisor also permits `b.t.a`");
}

#[test]
fn how_a_hidden_action_is_shown_can_tell_the_supervisor_of_the_past() {
    // `a` is seen only after `h`, and only then is `b` a dead end.
    let ([before, after], mut sight) = ([0, 1].map(StateId::new), TransducerBuilder::new());
    sight.add_initial(before);
    for (state, a_is_shown_as) in [(before, Symbol::SILENT), (after, A)] {
        sight.add_accepting(state).add_move(state, H, Symbol::SILENT, after);
        sight.add_move(state, A, a_is_shown_as, state);
        sight.add_move(state, B, B, state).add_move(state, T, T, state);
    }
    let mut problem = Case::simple("0 h 1, 1 a 2, 2 b 3, 0 a 4, 4 b 5", &[A, B], &[])
        .problem()
        .with_observer(sight.build())
        .with_goal(Secret::of_states("G", ["2", "4", "5"]));
    let timid = supervisor(&[(vec![], vec![B]), (vec![A], vec![B])].into());
    let maximality = problem.maximality(&timid, &Budget::new()).unwrap();
    assert_eq!(maximality.to_string(), "not maximal: a valid supervisor also permits `a.b`");
}

#[test]
fn against_an_aware_attacker_the_hidden_action_that_gives_cover_is_the_one_kept() {
    // `a.b` leads to a leak, so one of the two must go. Only `b.t` covers `h.t`.
    let edges = "0 a 1, 1 b 3, 3 h 4, 4 t 8, 8 t 9, 0 b 2, 2 t 5, 0 h 6, 6 t 7";
    let blind = Observer::hiding(&[A, B, H]);
    let case = Case {
        attacker: blind.clone(),
        sight: blind,
        variant: Variant { is_aware: true, ..Variant::default() },
        ..Case::simple(edges, &[A, B], &[])
    };
    assert!(case.problem().is_aware());
    assert_eq!(word(crate::examples::solve(&case).supervisor().withheld(0)), [A]);
}
