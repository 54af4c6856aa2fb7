//! The places where a natural shortcut gives the wrong traces, or endless states.

use timeveil_automata::{Budget, Limit, StateId};

use crate::{plant, state_count};

fn has_trace(text: &str, trace: &str) -> bool {
    let mut plant = plant(text);
    let word: Option<Vec<_>> = trace.split(' ').map(|it| plant.alphabet().symbol(it)).collect();
    word.is_some_and(|word| plant.explore(&Budget::new()).unwrap().accepts(&word))
}

#[test]
fn tau_idles_unless_it_is_in_parallel_or_urgent() {
    assert!(has_trace("P = a.(tau.0 + t.b.0);", "a t b"));
    assert!(!has_trace("P = a.(tau.0 + t.b.0) | 0;", "a t b"));
    assert!(!has_trace("P = a.(tau.0 + t.b.0) | c.0;", "c a t b"));
    assert!(!has_trace("P = a.(tau.0 + t.b.0); option urgent_tau;", "a t b"));
}

#[test]
fn equal_traces_do_not_make_equal_parts() {
    assert!(has_trace(r"P = ((a.b.0 + a.c.0) | 'b.0) \ {b};", "a t c"));
    assert!(!has_trace(r"P = (a.(b.0 + c.0) | 'b.0) \ {b};", "a t c"));
}

#[test]
fn a_part_shakes_hands_with_its_twin_but_not_with_itself() {
    assert!(has_trace(r"Q = a.b.0 + 'a.0; P = (Q | Q) \ {a};", "b"));
    assert!(!has_trace(r"Q = a.b.0 + 'a.0; P = (Q | c.0) \ {a};", "b"));
}

#[test]
fn relabellings_compose_inside_out() {
    assert!(has_trace("P = (a.'b.0)[b/a][c/b];", "c 'c"));
    assert!(has_trace("P = (a.b.0)[c/b][b/a];", "b c"));
    assert!(has_trace("P = (a.b.0)[b/a, a/b];", "b a"));
    assert!(has_trace("P = (a.'a.0)['b/a];", "'b b"));
}

#[test]
fn mu_shadows_a_definition_only_within_its_prefix() {
    assert!(has_trace("X = b.0; P = mu X.a.X + c.X;", "c b"));
    assert!(!has_trace("X = b.0; P = mu X.a.X + c.X;", "a b"));
}

#[test]
fn recursion_through_static_operators_stays_finite() {
    for (text, states) in [
        ("P = t.P + a.0;", 2),
        (r"P = (a.P) \ {b};", 1),
        ("P = (a.P)[b/a, a/b];", 2),
        (r"P = ((a.P)[c/b] \ {d})[e/c];", 1),
        (r"P = (t.P + a.0) \ {b};", 2),
        ("P = (t.P + tau.0 + a.0) | 0;", 2),
        (r"P = (a.P | 0) \ {b};", 1),
        ("P = a.(P | 0); Unused = tau.0;", 1),
        ("P = a.Q + b.t.c.0; Q = t^1.c.0;", 4),
    ] {
        assert_eq!(state_count(text), Ok(states), "{text}");
    }
}

#[test]
fn growth_is_stopped_and_named() {
    let counter = state_count("P = C | l.0; Down = down.0; C = up.(C | Down);").unwrap_err();
    assert_eq!(counter.cause(), Some("`C` keeps growing"));
    let nesting = state_count(r"P = a.(P | b.0) \ {b};").unwrap_err();
    assert_eq!(
        (nesting.limit(), nesting.cause()),
        (Limit::Nesting(1000), Some("`P` keeps growing"))
    );
}

#[test]
fn states_are_described_by_name_or_as_terms() {
    let mut plant = plant(r"P = go.(Q | t^3.'a.0) \ {a}; Q = a.Q;");
    let states = plant.explore(&Budget::new()).unwrap().states();
    let terms: Vec<String> = states.take(3).map(|state| plant.describe(state)).collect();
    assert_eq!(terms, ["P", r"(t^3.'a.0 | Q) \ {a}", r"(Q | t^2.'a.0) \ {a}"]);
}

#[test]
fn a_state_answers_to_each_of_its_names() {
    let mut plant = plant("P = a.Q; Q = b.P; Alias = Q;");
    plant.explore(&Budget::new()).unwrap();
    let named: Vec<StateId> = plant.states_named(&["Alias".into()]).iter().collect();
    assert_eq!(named, [StateId::new(1)]);
}
