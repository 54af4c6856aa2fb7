//! What the fuzz targets do with an input. Any error is fine; a panic, a hang or a lost write is not.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use timeveil::frontend::{Item, TraceReader};
use timeveil_automata::{Alphabet, Budget};
use timeveil_formats::{Automaton, Format, ReadOptions, read, write_within};
use timeveil_runtime::{Gate, Supervisor};
use timeveil_semantics::{CaalProject, Dialect, Model, compile_formula, formula_warnings};

fn small_budget() -> Budget {
    Budget::new().with_max_states(200).with_timeout(Duration::from_millis(200))
}

/// `bytes`, with the last four replaced by the checksum of the rest, so that the decoder is reached.
pub fn with_checksum(bytes: &[u8]) -> Vec<u8> {
    let body = &bytes[..bytes.len().saturating_sub(4)];
    [body, &crc32fast::hash(body).to_le_bytes()].concat()
}

/// Parses a model, and compiles and explores its first few problems and processes.
pub fn model(text: &str, dialect: Dialect) {
    match Model::parse_as(dialect, "fuzz", text) {
        Ok(model) => exercise(&model),
        Err(errors) => assert!(!format!("{errors:#}").is_empty()),
    }
}

/// As [`model`], for a CAAL project.
pub fn project(text: &str) {
    match CaalProject::parse("fuzz", text) {
        Ok(project) => exercise(project.model()),
        Err(errors) => assert!(!format!("{errors:#}").is_empty()),
    }
}

fn exercise(model: &Model) {
    let budget = small_budget();
    for name in model.problem_names().take(3) {
        if let Ok(problem) = model.problem(name, &budget) {
            _ = problem.plant().explore(&budget);
        }
    }
    for name in model.process_names().take(3) {
        _ = model.plant(name).expect("the model lists it").explore(&budget);
    }
}

/// Compiles a formula over a few actions and a tick.
pub fn formula(text: &str) {
    let mut alphabet = Alphabet::new();
    ["a", "'a", "h", "l"].into_iter().for_each(|name| _ = alphabet.intern(name));
    alphabet.intern_tick("t");
    formula_warnings("fuzz", text, &alphabet);
    if let Err(errors) = compile_formula("fuzz", text, &alphabet) {
        assert!(!format!("{errors:#}").is_empty());
    }
}

/// Reads a trace whole and in two pieces, and confirms that the cut changes nothing.
pub fn trace(bytes: &[u8]) {
    let names = ["a", "é", "a b", "send(1, 2)", "x.y", "x^2", "\"q\"", "\\"];
    let mut alphabet: Alphabet = names.into_iter().collect();
    alphabet.intern_tick("t");
    let alphabet = Arc::new(alphabet);
    let items = |source: &mut dyn Read| {
        let (mut reader, mut items) = (TraceReader::new(source, alphabet.clone()), Vec::new());
        loop {
            match reader.next_item() {
                Ok(Item::Pause) => {}
                ending @ (Ok(Item::End) | Err(_)) => return (items, ending, reader.position()),
                Ok(item) => items.push((item, reader.position())),
            }
        }
    };
    let cut = bytes.last().map_or(0, |&last| usize::from(last) % bytes.len());
    let (head, tail) = bytes.split_at(cut);
    assert_eq!(items(&mut &*bytes), items(&mut head.chain(tail)));
}

/// Reads an automaton, and confirms that whatever is written of it can be read.
pub fn automaton(bytes: &[u8], format: Format) {
    let options = ReadOptions::new().with_format(format).with_bare_graph(true);
    let Ok(automaton) = read(bytes, &options.with_budget(small_budget())) else { return };
    for format in [Format::Fsm, Format::Gen, Format::Aut, Format::Mata, Format::Snapshot] {
        let Some((file, size)) = written(&automaton, format) else { continue };
        let options = ReadOptions::new().with_format(format);
        let timeout = Budget::new().with_timeout(Duration::from_secs(1));
        let again = match read(&file[..], &options.with_budget(timeout)) {
            Ok(again) => again,
            Err(error) if error.stop().is_some() => continue,
            Err(error) => panic!("{format}: {error}\n{}", file.escape_ascii()),
        };
        assert_eq!(again.nfa().state_count(), size, "{}", file.escape_ascii());
        if format == Format::Snapshot {
            assert_eq!(written(&again, format), Some((file, size)));
        }
    }
    written(&automaton, Format::Dot);
    if let Some((file, _)) = written(&automaton, Format::Tpa) {
        let text = String::from_utf8(file).expect("a model is UTF-8");
        Model::parse("written", &text).unwrap_or_else(|errors| panic!("{errors:#}\n{text}"));
    }
}

/// The file, and how many states it has.
fn written(automaton: &Automaton, format: Format) -> Option<(Vec<u8>, usize)> {
    let mut file = Vec::new();
    let states = write_within(&mut file, automaton, format, &small_budget()).ok()?.states();
    Some((file, states))
}

/// Reads a supervisor, confirms that both of its forms keep it, and runs it a little.
pub fn supervisor(bytes: &[u8]) {
    let Ok(supervisor) = Supervisor::from_bytes(bytes) else { return };
    for file in [supervisor.to_json().into_bytes(), supervisor.to_bincode()] {
        assert_eq!(Supervisor::from_bytes(&file).as_ref(), Ok(&supervisor));
    }
    _ = (supervisor.to_string(), supervisor.to_dot());
    let mut gate = Gate::new(&supervisor);
    for state in 0..supervisor.state_count() {
        let seen = supervisor.transitions(state).map(|(name, _)| name);
        for name in supervisor.withheld(state).chain(seen) {
            _ = gate.action(name).map(|action| gate.admit(action));
        }
        _ = gate.clone().ticks(u64::MAX);
        _ = gate.tick();
    }
}
