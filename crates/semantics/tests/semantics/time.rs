//! Ranges of delays, units, and the fields of exact time.

use std::time::Duration;

use timeveil_automata::{Actions, Budget, Limit, Secret, StateId};
use timeveil_semantics::{Dialect, Expectation, Imported, Model, Problem};

use crate::{accepted, model, plant, state_count, symbols, transitions};

fn problem(text: &str) -> Problem {
    model(text).problem("p", &Budget::new()).unwrap()
}

fn names(secrets: &[Secret]) -> Vec<&str> {
    secrets.iter().map(Secret::name).collect()
}

#[test]
fn a_range_has_one_state_for_each_delay() {
    let mut wide = plant("P = t^(0..100000).a.0;");
    let nfa = wide.explore(&Budget::new()).unwrap();
    assert_eq!((nfa.state_count(), nfa.transitions().count()), (100_003, 200_005));
    assert_eq!(wide.describe(StateId::new(0)), "P");
    assert_eq!(state_count("P = t^(1..3).t^2.a.0;"), state_count("P = t^(3..5).a.0;"));
    assert_eq!(transitions(plant("P = t^(1..3).t^2.0;")), transitions(plant("P = t^(3..5).0;")));
    assert!(transitions(plant("P = a.t^(1..2).0;")).contains(&"P -a-> t^(1..2).0".to_owned()));
}

#[test]
fn a_wide_range_is_under_the_budget() {
    let stop = |text, budget| plant(text).explore(&budget).map(drop).unwrap_err().limit();
    let few = || Budget::new().with_max_states(1000);
    assert_eq!(stop("P = t^(0..4000000000).a.0;", few()), Limit::States(1000));
    assert_eq!(stop("P = t^(0..4000000000).a.0 | b.0;", few()), Limit::States(1000));
    assert!(plant("P = t^(600..602).a.0;").explore(&few()).is_ok());
    let hurried = Budget::new().with_timeout(Duration::ZERO);
    assert_eq!(stop("P = t^(0..900000).a.0;", hurried), Limit::Time(Duration::ZERO));
}

#[test]
fn durations_are_ticks() {
    for (tick, written, ticks) in [
        ("1ms", "t^300ms", "t^300"),
        ("0.5ms", "t^(1.5ms)", "t^3"),
        ("250 us", "t^1.0 ms", "t^4"),
        ("1ms", "t^(1.5ms..4ms)", "t^(1..4)"),
        ("2ms", "t^(0..4001µs)", "t^(0..3)"),
        ("1.5s", "t^0.05min", "t^2"),
        ("1ns", "t^(2 * Slow + 1)", "t^7"),
    ] {
        let timed = format!("P = a.{written}.b.0; tick {tick}; const Slow = 3 * {tick};");
        assert_eq!(transitions(plant(&timed)), transitions(plant(&format!("P = a.{ticks}.b.0;"))));
    }
    assert_eq!(transitions(plant("tick 1ms; P = t^1.0;")), transitions(plant("P = t.0;")));
}

#[test]
fn a_duration_stands_wherever_ticks_do() {
    for (timed, plain) in [
        ("b within 5ms of a", "b within 1 ticks of a"),
        ("at least 10ms of t", "at least 2 of t"),
        ("matches (a t{5ms, 10ms})", "matches (a t{1, 2})"),
        ("satisfies { <a><7ms,9ms>tt }", "satisfies { <a><1,2>tt }"),
    ] {
        let words = |secret| accepted(&format!("tick 5ms; secret S = {secret};"), 3);
        assert_eq!(words(timed), words(plain), "{timed}");
    }
    let text = "tick 5ms; P = a.P; observer O { clock 10ms; } secret S = contains a;
        problem p { plant P; secret S; attacker O; max_delay 0.2s; expect worst_delay 190ms; }";
    let (model, problem) = (model(text), problem(text));
    assert_eq!(model.tick_length(), Some(Duration::from_millis(5)));
    assert_eq!((problem.max_delay(), problem.tick_length()), (Some(40), model.tick_length()));
    assert_eq!(problem.expectations(), [Expectation::WorstDelay(38)]);
    assert_eq!(problem.attacker().observe(&symbols(&model, &["t"; 5])).unwrap().len(), 2);
}

#[test]
fn imports_agree_on_the_tick() {
    let read = |text| {
        let model = Model::parse_with(Dialect::Tpa, "main", text, |request| {
            let path = &request.paths()[0];
            Ok(Imported::model(Dialect::Tpa, path, format!("{path} Q = t.0;")))
        });
        model
            .map(|it| it.tick_length())
            .map_err(|it| it.iter().next().unwrap().message().to_owned())
    };
    let millisecond = Ok(Some(Duration::from_millis(1)));
    assert_eq!(read(r#"tick 1ms; import A = "tick 1000us;"; import B = "";"#), millisecond);
    assert_eq!(read(r#"import A = "tick 1ms;"; import B = "";"#), millisecond);
    let clash =
        Err("a tick is 2ms long in this file, but 1ms here; give both the same `tick`".into());
    assert_eq!(read(r#"tick 1ms; import A = "tick 2ms;";"#), clash);
    assert_eq!(read(r#"import A = "tick 1ms;"; import B = "tick 2ms;";"#), clash);
}

const CASES: &str = "P = input.sum i in 0..2 : case(i).t^i.buckets.P; observer O { hide case(_); }
    set In = {input}; secret C(i) = contains case(i); secret Busy = in P;";

#[test]
fn the_fields_of_exact_time_are_kept() {
    let text = format!(
        "{CASES} const unbounded = 3; problem p {{ plant P; attacker O; exact_time; input In;
           buckets 1 + 1; delay [^case(_)]; expect buckets unbounded, buckets (unbounded); }}"
    );
    let (model, problem) = (model(&text), problem(&text));
    assert!(problem.is_exact_time() && problem.secrets().is_empty() && model.warnings().is_empty());
    assert_eq!((problem.inputs(), problem.buckets()), (&symbols(&model, &["input"])[..], Some(2)));
    assert_eq!(problem.delay(), &Actions::Only(symbols(&model, &["buckets"])));
    assert_eq!(problem.expectations(), [Expectation::UnboundedBuckets, Expectation::Buckets(3)]);
}

#[test]
fn secrets_stand_against_others() {
    let problem = problem(&format!(
        "{CASES} problem p {{ plant P; attacker O; persistent; alike C(0..1); alike Busy, C(i) for i in 1..2;
           secret C(i) against C(i + 1) for i in 0..1, Busy, C(2) against C(0..1); }}"
    ));
    assert_eq!(names(problem.secrets()), ["C(0)", "C(1)", "Busy", "C(2)", "C(2)"]);
    let against: Vec<_> =
        problem.against().iter().map(|it| it.as_ref().map(Secret::name)).collect();
    assert_eq!(against, [Some("C(1)"), Some("C(2)"), None, Some("C(0)"), Some("C(1)")]);
    let groups: Vec<_> = problem.alike().iter().map(|it| names(it)).collect();
    assert_eq!(groups, [&["C(0)", "C(1)"][..], &["Busy", "C(1)", "C(2)"]]);
    assert!(!problem.is_exact_time() && problem.inputs().is_empty() && problem.buckets().is_none());
}

/// Each delay of `P` that cannot fire where `i` is the input, as its offset, its text and the rival.
fn preempted(processes: &str) -> Vec<String> {
    let text = format!("{processes} Every = i.0; problem p {{ plant P; snni i; }}");
    let found = problem(&text).preempted_delays(&symbols(&model(&text), &["i"]));
    let show = |it: timeveil_semantics::PreemptedDelay| {
        format!("{} {} {}", it.span.start(), &text[it.span.start()..it.span.end()], it.action)
    };
    found.into_iter().map(show).collect()
}

#[test]
fn an_urgent_action_preempts_the_delay_beside_it() {
    for (processes, expected) in [
        ("P = h.l.0 + t.l.0;", &["12 t h"][..]),
        ("P = t^2.l.0 + tau.t^2.l.0;", &["4 t^2 tau"]),
        ("P = A + t.B; A = h.0; B = 0;", &["8 t h"]),
        ("P = h.0 + B \\ {x}; B = i.0 + mu X.t^0.t^3.X;", &["38 t^3 h"]),
        ("P = (i.0 + t.0)[h/i];", &["11 t h"]),
        ("P = (h.0 | i.0) + t.0;", &["18 t h"]),
        ("P = t^(1..2).0 + t^5.0;", &["17 t^5 tau"]),
        ("Q = h.0 + t.0; P = h.0 + t.0;", &["25 t h"]),
        ("P = i.0 + t.0;", &[]),
        ("P = (h.0 + t.0)[i/h];", &[]),
        ("P = (h.0 + t.0) \\ {h};", &[]),
        ("P = h.0 | t.0;", &[]),
        ("P = h.0 + (t.0 | l.0);", &[]),
        ("P = t.h.0 + t^2.l.0;", &["12 t^2 h"]),
        ("P = t^2.h.0 + t.A; A = t.t.l.0;", &["14 t h"]),
        ("P = t^2.h.0 + t.t.l.0;", &[]),
        ("P = t.i.0 + t^2.l.0;", &[]),
        ("P = tau.t.h.0 + tau.t^2.h.0;", &[]),
    ] {
        assert_eq!(preempted(processes), expected, "{processes}");
    }
}

#[test]
fn what_a_supervisor_can_hold_back_preempts_nothing() {
    let warnings = |fields| {
        let text = format!("P = h.0 + t.0; problem p {{ plant P; snni h; {fields} }}");
        model(&text).warnings().len()
    };
    let fields = ["exact_time;", "", "exact_time; control h;", "exact_time; delay _;"];
    assert_eq!(fields.map(warnings), [1, 0, 0, 0]);
}

#[test]
fn the_slower_of_two_delays_is_warned_of_though_the_reply_can_be_held() {
    let text = "P = t.no.0 + t^3.no.0; problem p { plant P; snni no; exact_time; delay no; }";
    let warnings: Vec<String> = model(text).warnings().iter().map(ToString::to_string).collect();
    assert!(
        matches!(&warnings[..], [only] if only.contains("1:14") && only.contains("`tau.t^2.a.P")),
        "{warnings:?}"
    );
}

#[test]
fn a_name_that_no_process_has_is_unknown_to_the_plant() {
    for processes in ["P = a.Q; Q = 0;", "P = A | A; A = a.Q; Q = 0;"] {
        let plant = problem(&format!("{processes} problem p {{ plant P; snni a; }}")).plant();
        assert_eq!(plant.unknown_name(&["Q", "P", "Typo"].map(String::from)), Some("Typo"));
    }
}

#[test]
fn a_plant_tells_whether_it_has_a_delay() {
    let has = |it| problem(&format!("{it} problem p {{ plant P; snni a; }}")).has_delay_prefix();
    let plants = ["P = a.Q; Q = t.P;", "P = a.t^(0..2).P;", "P = a.t^0.P; Q = t.Q;"];
    assert_eq!(plants.map(has), [true, true, false]);
}
