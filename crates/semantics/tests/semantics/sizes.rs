//! Very long and very deep models, on the small stack of a test thread.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use timeveil_automata::{Alphabet, Budget, Limit, StateId};
use timeveil_semantics::{CaalProject, Dialect, Imported, Model, Parameters, compile_formula};
use timeveil_syntax::MAX_NESTING;

use crate::{model, plant, state_count};

const LONG: usize = 100_000;

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|n| line(n, n + 1)).collect()
}

#[test]
fn a_long_chain() {
    let mut plant = plant(&format!("P = {}0;", "a.".repeat(LONG)));
    assert_eq!(plant.explore(&Budget::new()).unwrap().state_count(), LONG + 1);
    assert!(plant.describe(StateId::new(1)).ends_with('…'));
}

#[test]
fn long_sums_and_parallels() {
    assert_eq!(
        state_count(&format!("P = ({}0) \\ {{a0}};", lines(LONG, |n, _| format!("a{n}.P + ")))),
        Ok(1)
    );
    assert_eq!(state_count(&format!("P = {}0;", "a.0 | ".repeat(LONG))), Ok(LONG + 1));
}

#[test]
fn long_chains_of_unguarded_definitions() {
    let sums = lines(LONG, |n, next| format!("P{n} = a{n}.0 + P{next};"));
    assert_eq!(state_count(&format!("P = P0; {sums} P{LONG} = 0;")), Ok(2));
}

#[test]
fn doubling_definitions_are_counted_not_copied() {
    let doubling = |count| lines(count, |n, next| format!("P{n} = P{next} | P{next};"));
    assert_eq!(state_count(&format!("P = P0; {} P30 = a.P30;", doubling(30))), Ok(1));
    assert!(state_count(&format!("P = P0; {} P70 = a.P70;", doubling(70))).is_err());
}

#[test]
fn deep_nesting_through_definitions_is_stopped() {
    let nest = lines(5000, |n, next| format!("P{n} = (a.0 | P{next}) \\ {{a}};"));
    let stop = state_count(&format!("P = P0; {nest} P5000 = 0;")).unwrap_err();
    assert_eq!(stop.limit(), Limit::Nesting(1000));
}

#[test]
fn a_long_delay_costs_nothing_until_it_is_explored() {
    let mut plant = plant("P = t^4294967295.t^4000000000.a.0;");
    plant.explore_up_to(1, &Budget::new()).unwrap();
    assert_eq!(plant.describe(StateId::new(1)), "t^4294967294.t^4000000000.a.0");
}

#[test]
fn parentheses_nest_up_to_the_limit() {
    let text = |depth| {
        let nest = |open: &str, core, close: &str| open.repeat(depth) + core + &close.repeat(depth);
        format!(
            "P = {}; secret S = {}; secret R = matches {}; observer O {{}}
             problem p {{ plant P; secret S, R; attacker O; }}",
            nest("a.0 + 0 | b.(", "0", ") \\ {c}"),
            nest("contains a or contains b and not (", "R", ")"),
            nest("(a | b ", "a", "?)"),
        )
    };
    let problem = model(&text(MAX_NESTING)).problem("p", &Budget::new()).unwrap();
    assert!(problem.plant().explore(&Budget::new()).is_ok());
    let errors = Model::parse("deep.tpa", &text(MAX_NESTING + 1)).unwrap_err();
    assert_eq!(errors.iter().filter(|error| error.message().contains("nest")).count(), 3);
}

#[test]
fn stacked_operators_do_not_nest() {
    let (not, stars) = ("not ".repeat(LONG), "*".repeat(LONG));
    let text =
        format!("P = (a.0){}; secret S = {not} matches (a{stars});", "[b/a]".repeat(LONG / 4));
    assert_eq!(state_count(&text), Ok(2));
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let text = lines(1000, |n, _| format!("P{n} = Q{n};"));
    assert_eq!(Model::parse("many.tpa", &text).unwrap_err().iter().len(), 50);
}

#[test]
fn an_oversized_text_is_refused_by_its_limit() {
    let padded = |text: &str| text.to_owned() + &" ".repeat(8 << 20);
    let formula = compile_formula("f", &padded("tt"), &Alphabet::new()).unwrap_err();
    let project = CaalProject::parse("p", &padded(r#"{"ccs": "P = 0;"}"#)).unwrap_err();
    for errors in [formula, project] {
        assert!(errors.to_string().contains("over the limit of 8 MiB"));
    }
    let errors = Model::parse("long.tpa", &";".repeat(4_000_001)).unwrap_err();
    assert!(errors.to_string().contains("over the limit of 4000000 tokens"));
}

#[test]
fn a_test_may_grow_and_still_be_finite() {
    let model = model(
        "Spawn = 'go.('a.0 | Spawn) + 'end.t^30000.ok.0; Test = (Spawn | go.end.0) \\ {go, end};
         secret S = passes Test;",
    );
    assert!(model.secret("S", &Budget::new()).is_ok());
}

#[test]
fn the_guesses_of_an_observer_are_under_the_budget() {
    let rules = "hide h when future (_{12} a _*); hide l when trace (_* a _{9});";
    let verdicts = lines(9, |n, _| format!("hide a when trace (_* a _{{{n}}});"));
    let model = model(&format!("observer O {{ {rules} {verdicts} }}"));
    let error = model.observer("O", &Budget::new().with_max_states(50_000)).unwrap_err();
    assert_eq!(error.stop().map(|it| it.limit()), Some(Limit::States(50_000)));
}

#[test]
fn each_way_to_a_large_model_is_under_the_budget() {
    let cancelled = Budget::new().with_cancel(Arc::new(AtomicBool::new(true)));
    let read = |text: &str| {
        let plain = Parameters::new();
        Model::instantiate_within(Dialect::Tpa, "large", text, &plain, &cancelled, |request| {
            let path = &request.paths()[0];
            let dialect = if path.contains('(') { Dialect::Tpa } else { Dialect::Ccs };
            Ok(Imported::model(dialect, path, path))
        })
    };
    let endless = "P = Q(0); Q(i) = a.Q(i + 1);";
    for text in [
        endless,
        &format!("P = {}0;", "a.".repeat(LONG)),
        "P = sum i in 0..999, j in 0..999 : 0;",
        "set A = {a(0..999999)};",
        "set A = {a(0..999)}; P = sum i in 0..999 : 0 \\ A;",
        &format!("import P = \"{endless}\" : P;"),
        r#"import P = "P = a.P + b.P;" tick "a";"#,
    ] {
        let limit = read(text).unwrap_err().stop().map(|it| it.limit());
        assert_eq!(limit, Some(Limit::Cancelled), "{text:.60}");
    }
    assert!(read("P = a.P;").is_ok() && read("P = a.Q;").unwrap_err().diagnostics().is_some());
    let project = format!(r#"{{"ccs": "P = {}0;"}}"#, "a.".repeat(LONG));
    assert!(CaalProject::parse_within("large", &project, &cancelled).unwrap_err().stop().is_some());
}
