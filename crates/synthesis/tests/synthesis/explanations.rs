use proptest::prelude::*;
use timeveil_automata::Budget;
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
