use proptest::prelude::*;
use timeveil_automata::{Actions, Budget, Symbol};
use timeveil_synthesis::{Change, Fault, Outcome};
use timeveil_testkit::*;

use crate::examples::PIN;
use crate::reference::*;

/// The explanation of a problem with no supervisor, and its repairs.
fn explain(case: &Case) -> (String, Vec<String>) {
    let mut problem = case.problem();
    let Ok(Outcome::None(impossible)) = problem.synthesize(&Budget::new()) else {
        panic!("it has a supervisor")
    };
    let repairs = problem.repairs(&impossible, &Budget::new()).unwrap();
    (impossible.to_string(), repairs.iter().map(ToString::to_string).collect())
}

fn changed(mut case: Case, change: &Change) -> Case {
    match change {
        Change::Control(action) => case.control.extend(word([action])),
        Change::Delay(action) => case.delay.extend(word([action])),
        Change::MaxDelay(ticks) => case.max_delay = Some(*ticks),
        Change::See(action) => case.sight = case.sight.showing(word([action])[0]),
        _ => unreachable!(),
    }
    case
}

/// Each change that a user could paste into the model, other than a new `max_delay`.
fn all_changes(case: &Case) -> Vec<Change> {
    let mut changes = Vec::new();
    for (action, name) in ACTIONS.into_iter().zip(alphabet().spell(&ACTIONS)) {
        changes.push(Change::See(name.clone()));
        if action != T && !case.control.contains(&action) {
            changes.extend([Change::Control(name.clone()), Change::Delay(name)]);
        }
    }
    changes
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn a_defeat_is_a_real_play_and_each_repair_works(case in any_case()) {
        let mut problem = case.problem();
        let Outcome::None(impossible) = problem.synthesize(&Budget::new()).unwrap() else { return Ok(()) };
        let (traces, leak) = (case.graph.traces(), word(impossible.violation().trace()));
        let is_leak = matches!(impossible.violation().fault(), Fault::Leak { .. });
        prop_assert!(is_leak && traces.contains(&leak) && !case.is_safe(&[leak.clone()].into(), &Language::new()));
        let withholdable = leak.iter().filter(|action| case.control.contains(action) || case.delay.contains(action));
        prop_assert!(withholdable.eq(&word(impossible.releases().iter().map(|release| release.action()))));
        for release in impossible.releases() {
            prop_assert!(traces.contains(&[word(release.trace()), word([release.action()])].concat()));
            prop_assert!(case.sight.observe(&leak).starts_with(&case.sight.observe(&word(release.trace()))));
        }
        for repair in problem.repairs(&impossible, &Budget::new()).unwrap().iter() {
            let repaired = repair.changes().iter().fold(case.clone(), changed);
            prop_assert!(repaired.valid_loops().is_none_or(|valid| !valid.is_empty()), "{repair}");
        }
    }

    #[test]
    fn no_single_change_is_missed(case in any_case(), delays_all: bool, is_blind: bool) {
        let blind = Case { sight: Observer::hiding(&[B, H]), delay: vec![], ..case.clone() };
        let case = Case { max_delay: None, ..if is_blind { blind } else { case } };
        let pose = |case: &Case| if delays_all { case.problem().with_delay(Actions::All) } else { case.problem() };
        let Outcome::None(impossible) = pose(&case).synthesize(&Budget::new()).unwrap() else { return Ok(()) };
        let repairs = pose(&case).repairs(&impossible, &Budget::new()).unwrap();
        prop_assert!(repairs.is_exhaustive());
        let works = |change: &Change| {
            matches!(pose(&changed(case.clone(), change)).synthesize(&Budget::new()), Ok(Outcome::Supervisor(_)))
        };
        for change in all_changes(&case) {
            let is_too_harsh = matches!(&change, Change::Control(action) if works(&Change::Delay(action.clone())));
            let is_listed = repairs.iter().any(|repair| repair.changes() == [change.clone()]);
            prop_assert_eq!(is_listed, works(&change) && !is_too_harsh, "{}", change);
        }
    }

    #[test]
    fn the_price_and_the_aware_attacker(case in hidden_case(), pick: prop::sample::Index) {
        let Some(all) = case.closed_loops() else { return Ok(()) };
        let (closed_loop, decisions) = all.iter().nth(pick.index(all.len())).unwrap();
        let (traces, price) = (case.graph.traces(), case.problem().price(&supervisor(decisions), &Budget::new()).unwrap());
        let is_first_loss = |trace: &Word| traces.contains(trace) && !closed_loop.contains(trace) && closed_loop.contains(&trace[..trace.len() - 1]);
        for action in [A, B, H] {
            let is_dead = traces.iter().any(|trace| trace.contains(&action)) && !closed_loop.iter().any(|trace| trace.contains(&action));
            prop_assert_eq!(word(price.dead_actions()).contains(&action), is_dead);
            let loss = price.losses().iter().map(word).find(|trace| trace.last() == Some(&action));
            prop_assert_eq!(loss.is_some(), traces.iter().any(|trace| trace.last() == Some(&action) && is_first_loss(trace)));
            prop_assert!(loss.is_none_or(|trace| is_first_loss(&trace)));
        }
        let is_seen = |action: &Symbol| words(3).iter().any(|word| {
            (0..word.len()).any(|at| word[at] == *action && !case.attacker.transducer().align(word).unwrap()[at].is_silent())
        });
        if price.is_trivial() {
            let live: std::collections::BTreeSet<&Symbol> = closed_loop.iter().flatten().collect();
            prop_assert!(!price.dead_actions().is_empty() && live.into_iter().all(|action| *action == T || !is_seen(action)));
        }
        let aware = Case { variant: Variant { is_aware: true, ..Variant::default() }, ..case.clone() };
        let leak = case.problem().aware_leak(&supervisor(decisions), &Budget::new()).unwrap();
        prop_assert_eq!(leak.is_none(), aware.is_safe(closed_loop, closed_loop));
    }
}

#[test]
fn a_bound_that_is_too_tight_is_shown_and_raised() {
    let (why, repairs) = explain(&Case { max_delay: Some(1), ..Case::simple(PIN, &[], &[B]) });
    assert_eq!(
        why.lines().collect::<Vec<_>>(),
        [
            "`b` is on offer after `a.h.t`, and must be released within 1 tick, but no moment for that is good.",
            "Say it is held for 1 tick.",
            "Then `S` is given away after `a.h.t.t.b`.",
        ]
    );
    assert_eq!(
        repairs,
        [
            "raise `max_delay` to 2",
            "make `b` controllable",
            "make `h` controllable",
            "make `a` controllable"
        ]
    );
}

#[test]
fn a_repair_may_take_two_changes() {
    // The goal needs `h` and then `b`, and `b` can wait only for a supervisor that sees ticks.
    let variant = Variant { goal: Some(Goal::States([5].into())), ..Variant::default() };
    let edges = "0 t 1, 1 t 1, 1 b 0, 0 h 2, 1 h 2, 2 t 2, 2 b 5, 5 tau 0";
    let (why, repairs) = explain(&Case {
        sight: Observer::hiding(&[T, H]),
        variant,
        ..Case::simple(edges, &[], &[])
    });
    assert_eq!(why, "Whatever is withheld, `S` is given away after `h.b`.");
    assert_eq!(repairs[0], "make `b` delayable, and let the supervisor see `t`");
}

#[test]
fn a_supervisor_that_stops_everything_is_called_trivial() {
    let is_trivial = |case: Case| {
        case.problem()
            .price(crate::examples::solve(&case).supervisor(), &Budget::new())
            .unwrap()
            .is_trivial()
    };
    assert!(is_trivial(Case::simple("0 h 1, 1 b 2", &[B], &[])));
    assert!(!is_trivial(Case::simple("0 a 0, 0 h 1, 1 b 2", &[B], &[])));
}

#[test]
fn where_all_is_delayable_seeing_an_action_is_a_repair() {
    let first_repair = |edges: &str, sight| {
        let mut problem =
            Case { sight, ..Case::simple(edges, &[], &[]) }.problem().with_delay(Actions::All);
        let Ok(Outcome::None(impossible)) = problem.synthesize(&Budget::new()) else { panic!() };
        let repairs = problem.repairs(&impossible, &Budget::new()).unwrap();
        repairs.iter().next().unwrap().to_string()
    };
    let edges = "0 h 1, 1 t 1, 1 b 3, 0 t 2, 2 t 2, 2 b 3";
    assert_eq!(first_repair(edges, Observer::hiding(&[B, H])), "let the supervisor see `b`");
    // Here delaying `h` would do too, but `b` is nearer to the leak.
    assert_eq!(
        first_repair(&format!("{edges}, 2 h 1"), Observer::hiding(&[B, H])),
        "let the supervisor see `b`"
    );
    assert_eq!(first_repair(edges, Observer::hiding(&[T, H])), "let the supervisor see `t`");
}
