//! Names, counts and traces as parts of sentences.

use std::fmt::Display;

use timeveil_automata::Alphabet;
use timeveil_runtime::TickLength;

/// As in "1 state" and "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A worst delay: a bare number of ticks, or as in "190 ms".
pub fn delay(ticks: u32, unit: Option<TickLength>) -> String {
    unit.map_or_else(|| ticks.to_string(), |unit| unit.describe(ticks.into()))
}

/// As in "`a`, `b`".
pub fn listed(names: impl IntoIterator<Item = impl Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// As in `t` and `t^3`.
pub fn power(name: &str, count: usize) -> String {
    if count == 1 { name.to_owned() } else { format!("{name}^{count}") }
}

/// A word on one line, as in `a.t^3.b`. Runs of `tick` are folded.
pub fn word(actions: &[impl AsRef<str>], tick: Option<&str>) -> String {
    let runs = actions.chunk_by(|a, b| a.as_ref() == b.as_ref() && Some(a.as_ref()) == tick);
    let parts: Vec<_> = runs.map(|run| power(run[0].as_ref(), run.len())).collect();
    if parts.is_empty() { "the empty trace".to_owned() } else { format!("`{}`", parts.join(".")) }
}

/// The name of the tick, if there is time.
pub fn tick_of(alphabet: &Alphabet) -> Option<String> {
    alphabet.tick().map(|tick| alphabet.name(tick).to_owned())
}

/// Names come from files, and must not be able to steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
