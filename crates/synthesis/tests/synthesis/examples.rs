use timeveil_automata::{Actions, Budget, Limit, Plant, Secret, Symbol, Transducer};
use timeveil_runtime::SupervisorBuilder;
use timeveil_synthesis::{Error, Fault, Outcome, Problem, Solution, Supervisor, Validity};
use timeveil_testkit::*;

use crate::reference::*;

/// After `a`, the answer `b` is ready in one tick if `h` happened, and in three otherwise.
pub const PIN: &str = "0 t 0, 0 a 1, 1 h 2, 2 t 3, 3 t 3, 3 b 0, 1 tau 4, 4 t 5, 5 t 6, 6 t 3";

pub fn solve(case: &Case) -> Box<Solution> {
    match case.problem().synthesize(&Budget::new()).unwrap() {
        Outcome::Supervisor(solution) => solution,
        other => panic!("{other:?}"),
    }
}

#[test]
fn max_delay_is_an_inclusive_bound() {
    let bounded = |ticks| Case { max_delay: Some(ticks), ..Case::simple(PIN, &[], &[B]) };
    assert_eq!(solve(&bounded(2)).delays().iter().collect::<Vec<_>>(), [("b", 2)]);
    assert!(matches!(bounded(1).problem().synthesize(&Budget::new()), Ok(Outcome::None(_))));
}

#[test]
fn a_delay_needs_a_clock_and_a_name() {
    let error = |hidden| {
        Case { sight: Observer::hiding(&[hidden]), ..Case::simple(PIN, &[], &[B]) }
            .problem()
            .synthesize(&Budget::new())
            .unwrap_err()
    };
    assert_eq!(error(T), Error::NoClock { action: "b".into(), tick: "t".into() });
    assert_eq!(error(B), Error::HiddenDelay("b".into()));
    let ticks = Case::simple(PIN, &[T], &[]).problem().synthesize(&Budget::new());
    assert_eq!(ticks.unwrap_err(), Error::NotWithholdable("t".into()));
    let foreign = Case::simple(PIN, &[Symbol::new(4)], &[]).problem().synthesize(&Budget::new());
    assert!(matches!(foreign, Err(Error::NotWithholdable(_))));

    let plant = Plant::builder("0").with_transitions([("0", "go", "1")]).build();
    let (go, all) = (plant.alphabet().symbols().collect(), Transducer::identity(plant.alphabet()));
    let mut timeless = Problem::new(timeveil_opacity::Problem::new(plant, [], all)).with_delay(go);
    assert_eq!(timeless.synthesize(&Budget::new()).unwrap_err(), Error::NoTick("go".into()));
}

#[test]
fn delaying_everything_leaves_out_what_is_hidden() {
    let outcome =
        Case::simple(PIN, &[], &[]).problem().with_delay(Actions::All).synthesize(&Budget::new());
    assert!(matches!(outcome, Ok(Outcome::Supervisor(solution)) if solution.worst_delay() == 2));
}

#[test]
fn a_malformed_supervisor_is_invalid() {
    let fault = |decisions: Decisions| match Case::simple(PIN, &[], &[B])
        .problem()
        .verify(&supervisor(&decisions), &Budget::new())
    {
        Ok(Validity::Invalid(violation)) => {
            (violation.fault().clone(), violation.trace().join("."))
        }
        other => panic!("{other:?}"),
    };
    assert_eq!(
        fault([(vec![], vec![A])].into()),
        (Fault::Overreach { state: 0, action: "a".into() }, "".into())
    );
    assert_eq!(
        fault([(vec![], vec![])].into()),
        (Fault::Unexpected { state: 0, symbol: "t".into() }, "t".into())
    );
}

/// The supervisor that expects anything, and always withholds one action.
fn always_withholding(action: &str) -> Supervisor {
    let mut names = alphabet();
    let withheld = names.intern(action).index() as u32;
    let mut builder = SupervisorBuilder::new(names.spell(&Vec::from_iter(names.symbols())));
    builder.add_state([withheld], (0..4).map(|seen| (seen, 0)));
    builder.build(0).unwrap()
}

#[test]
fn an_action_that_the_model_lacks_may_be_withheld_only_where_all_may() {
    let is_valid = |control, delay| {
        let problem = Case::simple("0 a 0", &[], &[]).problem();
        let mut problem = problem.with_control(control).with_delay(delay);
        matches!(problem.verify(&always_withholding("z"), &Budget::new()), Ok(Validity::Valid(_)))
    };
    let only_a = || Actions::Only(vec![A]);
    assert!(is_valid(Actions::All, only_a()) && is_valid(only_a(), Actions::All));
    assert!(!is_valid(only_a(), only_a()));
}

#[test]
fn a_leak_is_reported_before_a_release_that_never_comes() {
    let mut problem = Case::simple("0 h 1, 1 a 2, 0 t 0, 0 b 3", &[], &[B]).problem();
    let validity = problem.verify(&always_withholding("b"), &Budget::new()).unwrap();
    assert!(matches!(validity, Validity::Invalid(it) if it.condition() == "safety"));
}

#[test]
fn a_limit_gives_unknown() {
    let outcome =
        Case::simple(PIN, &[], &[B]).problem().synthesize(&Budget::new().with_max_states(3));
    assert!(matches!(outcome, Ok(Outcome::Unknown(stop)) if stop.limit() == Limit::States(3)));
}

#[test]
fn traces_that_only_the_goal_tells_apart_are_decided_apart() {
    // All three actions lead to one state, and only `b` satisfies the goal.
    let variant = Variant { goal: Some(Goal::Traces(Monitor::contains(B))), ..Variant::default() };
    let case = Case {
        variant,
        sight: Observer::hiding(&[]),
        ..Case::simple("0 a 1, 0 b 1, 0 h 1", &[A, B, H], &[])
    };
    assert_eq!(case.closed_loop(solve(&case).supervisor()), [vec![], vec![B]].into());
}

#[test]
fn a_wrong_recorded_name_is_invalid() {
    let fault = |case: &Case, supervisor: Supervisor| match case
        .problem()
        .verify(&supervisor, &Budget::new())
        .unwrap()
    {
        Validity::Invalid(violation) => Some(violation.fault().clone()),
        Validity::Valid(_) => None,
        Validity::Unknown(stop) => panic!("{stop}"),
    };
    let misnames = |action: &str, symbol: &str| {
        Some(Fault::Misnames { action: action.into(), symbol: symbol.into() })
    };
    let case = Case::simple(PIN, &[], &[B]);
    let sound = solve(&case).supervisor().clone();
    assert_eq!(fault(&case, sound.clone().with_tick("b")), misnames("t", "b"));
    // `h` is hidden, and the plant has no `z`.
    for (action, symbol) in [("a", "b"), ("a", "z"), ("h", "t"), ("h", "h"), ("h", "z"), ("z", "t")]
    {
        assert_eq!(
            fault(&case, sound.clone().with_own_names([(action, symbol)])),
            misnames(action, symbol)
        );
    }
    assert_eq!(fault(&case, sound.with_own_names([("z", "z")])), None);

    // `a` and `b` look alike, and ticks are hidden.
    let sight = Observer::fixed([Symbol::SILENT, A, A, H]);
    let case = Case { sight, ..Case::simple("0 a 0, 0 b 0, 0 t 0", &[], &[]) };
    let sound = solve(&case).supervisor().clone();
    assert_eq!(fault(&case, sound.clone().with_own_names([("a", "a")])), misnames("a", "a"));
    assert_eq!(fault(&case, sound.with_tick("t")), misnames("t", "t"));
}

#[test]
fn a_second_question_builds_no_view_unless_the_problem_may_have_changed() {
    let mut problem = Case::simple(PIN, &[B], &[]).problem();
    let stage = |problem: &mut Problem| {
        problem.synthesize(&Budget::new().with_max_states(1)).unwrap().to_string()
    };
    problem.synthesize(&Budget::new()).unwrap();
    assert!(!stage(&mut problem).contains("combining the plant"));
    problem.opacity_mut();
    assert!(stage(&mut problem).contains("combining the plant"));

    // A goal that is set later is not answered from what was built without it.
    let mut problem = Case::simple(PIN, &[], &[B]).problem();
    let Ok(Outcome::Supervisor(solution)) = problem.synthesize(&Budget::new()) else { panic!() };
    let mut problem = problem.with_goal(Monitor::contains(T).secret("G"));
    assert!(matches!(
        problem.verify(solution.supervisor(), &Budget::new()),
        Ok(Validity::Valid(_))
    ));
    let mut problem = problem.with_goal(Secret::of_states("G", [""; 0]));
    assert_eq!(
        problem.verify(solution.supervisor(), &Budget::new()).unwrap().to_string(),
        "invalid: the goal can no longer be reached at the start"
    );
}

#[test]
fn a_problem_that_changes_between_questions_is_answered_as_it_now_stands() {
    let has_supervisor = |problem: &mut Problem| {
        matches!(problem.synthesize(&Budget::new()), Ok(Outcome::Supervisor(_)))
    };
    let mut problem = Case::simple("0 h 1, 1 b 2, 0 a 3, 3 b 2", &[], &[]).problem();
    assert!(!has_supervisor(&mut problem));
    problem = problem.with_control(Actions::Only(vec![B]));
    assert!(has_supervisor(&mut problem));
    problem = problem.with_observer(Observer::hiding(&[A, H]).transducer());
    let Ok(Outcome::Supervisor(blind)) = problem.synthesize(&Budget::new()) else { panic!() };
    assert_eq!(blind.rules()[0].to_string(), "never lets `b` happen");

    let mut problem = Case::simple(PIN, &[], &[]).problem();
    assert!(!has_supervisor(&mut problem));
    assert!(has_supervisor(&mut problem.with_delay(Actions::Only(vec![B]))));
}
