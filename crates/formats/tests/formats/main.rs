//! Reading, composing and writing automaton files.

mod aut;
mod bits;
mod budget;
mod compose;
mod faudes;
mod fsm;
mod mata;
mod saved;
mod snapshot;
mod supremica;
mod text;
mod writers;

use std::collections::BTreeSet;

use proptest::test_runner::{Config, RngSeed};
use timeveil_automata::StateId;
use timeveil_formats::{Automaton, Error, Format, ReadOptions, read, write};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

fn load(file: impl AsRef<[u8]>, format: Format) -> Result<Automaton, Error> {
    read(file.as_ref(), &ReadOptions::new().with_format(format))
}

/// The file, and the warnings.
fn store(automaton: &Automaton, format: Format) -> Result<(Vec<u8>, Vec<String>), Error> {
    let mut file = Vec::new();
    let result = write(&mut file, automaton, format);
    assert_eq!(result.is_err(), file.is_empty());
    Ok((file, result?.iter().map(ToString::to_string).collect()))
}

fn warnings(automaton: &Automaton) -> Vec<String> {
    automaton.warnings().iter().map(ToString::to_string).collect()
}

fn assert_faults(format: Format, faults: &[(&str, &str)]) {
    for (file, message) in faults {
        let error = load(file, format).unwrap_err().to_string();
        assert!(error.starts_with(message), "{file:?} gave {error}");
    }
}

fn names(automaton: &Automaton, states: impl IntoIterator<Item = StateId>) -> BTreeSet<&str> {
    states.into_iter().map(|state| automaton.state_names()[state.index()].as_str()).collect()
}

/// `transitions; initial; marked`, by name and sorted. A silent move is `-`.
fn outline(automaton: &Automaton) -> String {
    let (nfa, states) = (automaton.nfa(), automaton.state_names());
    let transitions = nfa.transitions().map(|(source, edge)| {
        let event =
            if edge.symbol.is_silent() { "-" } else { automaton.alphabet().name(edge.symbol) };
        format!("{} {event} {}", states[source.index()], states[edge.target.index()])
    });
    let transitions = Vec::from_iter(transitions.collect::<BTreeSet<_>>()).join(", ");
    let initial = Vec::from_iter(names(automaton, nfa.initial().iter().copied())).join(" ");
    let marked = Vec::from_iter(names(automaton, nfa.accepting().iter())).join(" ");
    format!("{transitions}; {initial}; {marked}")
}

/// Each event, with `+c` if it is controllable and `+h` if it is hidden.
fn events(automaton: &Automaton) -> BTreeSet<String> {
    let describe = |event| {
        let control = if automaton.is_controllable(event) { "+c" } else { "" };
        let hidden = if automaton.is_observable(event) { "" } else { "+h" };
        format!("{}{control}{hidden}", automaton.alphabet().name(event))
    };
    automaton.alphabet().symbols().map(describe).collect()
}
