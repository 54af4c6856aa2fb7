//! Tests and observers that are processes, and the blame for one that never ends.

use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::Budget;

use crate::{ACTIONS, accepted, model, symbols, words};

/// What a state of an observer does for one action: the emissions, and the next state.
type Branch = (&'static [&'static str], usize);
/// For each state and each of [`ACTIONS`] but the tick, the branches.
type Table = Vec<Vec<Vec<Branch>>>;

const STATES: usize = 3;

fn table() -> impl Strategy<Value = Table> {
    let emissions = prop_oneof![
        20 => prop::sample::select(vec![&[][..], &["x"], &["tick"]]),
        1 => Just(&["x", "tick"][..]),
    ];
    let branch = (emissions, 0..STATES);
    let cell = prop_oneof![
        20 => branch.clone().prop_map(|it| vec![it]),
        3 => (branch.clone(), 0..STATES).prop_map(|(it, other)| vec![it, (it.0, other)]),
        1 => prop::collection::vec(branch, 0..3),
    ];
    prop::collection::vec(prop::collection::vec(cell, ACTIONS.len() - 1), STATES)
}

fn text(table: &Table) -> String {
    let state = |(number, row): (usize, &Vec<Vec<Branch>>)| {
        let then = |(emissions, next): &Branch| {
            format!(
                "tau.{}R{next}",
                emissions.iter().map(|it| format!("{it}.")).collect::<String>()
            )
        };
        let choice = |cell: &Vec<Branch>| cell.iter().map(then).collect::<Vec<_>>().join(" + ");
        let reads = ["'a", "a", "'b"].iter().zip(row).filter(|it| !it.1.is_empty());
        let reads: String =
            reads.map(|(read, cell)| format!("{read}.({}) + ", choice(cell))).collect();
        // Time makes no choice, so a tick has to emit if it is to leave the other branches behind.
        format!("R{number} = {reads} t.tick.R{};", (number + 1) % STATES)
    };
    table.iter().enumerate().map(state).collect()
}

/// What the runs on `word` emit for each of its actions.
fn runs(table: &Table, state: usize, word: &[&str]) -> BTreeSet<Vec<&'static [&'static str]>> {
    let Some((first, rest)) = word.split_first() else { return [Vec::new()].into() };
    let branches = match ACTIONS.iter().position(|it| it == first).unwrap() {
        3 => vec![(&["tick"][..], (state + 1) % STATES)],
        action => table[state][action].clone(),
    };
    let from = |(emissions, next): Branch| {
        runs(table, next, rest).into_iter().map(move |run| [vec![emissions], run].concat())
    };
    branches.into_iter().flat_map(from).collect()
}

proptest! {
    #![proptest_config(crate::seeded(120))]

    #[test]
    fn an_observer_is_the_function_of_its_runs_or_is_refused(table in table()) {
        let model = model(&format!(
            "{} observer O = process R0 emits x, tick as t; P = a.'a.b.0;
             secret S = contains a; problem p {{ plant P; secret S; attacker O; }}", text(&table)
        ));
        let is_sound = |word: &Vec<&str>| {
            let runs = runs(&table, 0, word);
            runs.len() == 1 && runs.iter().flatten().all(|it| it.len() < 2)
        };
        let shortest = words(4).iter().find(|word| !is_sound(word)).map(Vec::len);
        match model.observer("O", &Budget::new()) {
            Err(error) => {
                let message = error.to_string();
                let word: Vec<&str> = message.split('`').nth(3).unwrap().split(' ').collect();
                prop_assert!(!is_sound(&word) && shortest.is_none_or(|it| it == word.len()), "{message}");
            }
            Ok(observer) => for word in words(3) {
                prop_assert!(shortest.is_none() && observer.is_sequential());
                let run = runs(&table, 0, &word).pop_first().unwrap();
                let seen = run.iter().map(|it| it.first().unwrap_or(&"tau").replace("tick", "t"));
                let found = observer.align(&symbols(&model, &word)).unwrap();
                prop_assert_eq!(model.alphabet().spell(&found), seen.collect::<Vec<_>>());
            },
        }
    }
}

#[test]
fn an_observer_passes_actions_through_and_hides_ticks() {
    let model = model("R = 'l.l.R + 'h.R; observer O = process R emits l;");
    let seen = model.observer("O", &Budget::new()).unwrap().observe(&model.actions()).unwrap();
    assert_eq!(model.alphabet().spell(&model.actions()), ["h", "l", "t"]);
    assert_eq!(model.alphabet().spell(&seen), ["l"]);
}

#[test]
fn an_observer_emits_before_it_reads_on() {
    let model = model("R = 'l.(l.R + 'h.R) + 'h.R; observer O = process R emits l;");
    let observer = model.observer("O", &Budget::new()).unwrap();
    assert_eq!(observer.observe(&symbols(&model, &["l", "h"])), Some(symbols(&model, &["l"])));
}

#[test]
fn a_test_passes_only_once_it_has_read_the_whole_trace() {
    let found = accepted("T = 'a.t.tau.(ok.0 + a.0); secret S = passes T;", 3);
    assert_eq!(found, [&["a", "t"][..], &["a", "t", "t"], &["t", "a", "t"]]);
}

#[test]
fn a_runaway_names_the_definition_that_still_grows() {
    for bounded in ["0", "'x.0", "'x.'x.'x.'x.0"] {
        let model = model(&format!(
            "A = x.(A | down.0); B = up.(B | down.0); P = (A | {bounded} | B) \\ {{x}};"
        ));
        let budget = Budget::new().with_max_states(2000);
        let stop = model.plant("P").unwrap().explore(&budget).unwrap_err();
        assert_eq!(stop.cause(), Some("`B` keeps growing"), "{bounded}");
    }
}
