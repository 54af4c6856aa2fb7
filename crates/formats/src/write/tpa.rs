//! Automata as TPA processes.
//!
//! A process may always idle, and an automaton ticks only where it says so. Under `| 0` a possible
//! `tau` stops the clock. So a state gets `tau.t.Next` for each tick, or else a `tau` back to
//! itself, and time passes only once such a branch has been chosen.

use std::io::Write;

use timeveil_automata::{Alphabet, Edge, Meter, Nfa, StateId, StateSet, Stop, Symbol};

use super::export::{Export, Spelling};
use crate::error::shown;
use crate::text::MAX_BYTES;
use crate::{Automaton, Error};

/// The parser's limit on one model.
const MOST_TOKENS: usize = 4_000_000;

const ACTION: Spelling = Spelling {
    fits: |name| !name.is_empty() && !name.contains(['\n', '\r', '\0']),
    rule: "an action is not empty and has no line break",
};

/// Writes a process whose weak traces are the automaton's traces, with or without
/// `option urgent_tau`. Each reachable state `n` becomes a definition `Name_n`.
pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_initial()?;
    confirm_process_name(&export.automaton.name)?;
    let events = export.lose_unused_events();
    export.require_events(events, &ACTION)?;
    warn(export);
    let Automaton { nfa, alphabet, name, .. } = &*export.automaton;
    let mut writer = Writer { nfa, alphabet, name, has_one_brake: false };
    let mut size = writer.measure(&mut export.meter)?;
    if !size.can_be_read() && alphabet.tick().is_none() {
        writer.has_one_brake = true;
        size = writer.measure(&mut export.meter)?;
    }
    if !size.can_be_read() {
        return Err(export.refuse(&format!(
            "is read only up to {MOST_TOKENS} tokens and 256 MiB, and this one would have {} \
             tokens; write an automaton file, which a model can import",
            size.tokens
        )));
    }

    let start = match nfa.initial() {
        &[only] => writer.state(only),
        several => {
            let choices = several.iter().map(|&state| format!("tau.{}", writer.state(state)));
            format!("({})", choices.collect::<Vec<_>>().join(" + "))
        }
    };
    if writer.has_one_brake {
        writeln!(out, "{name} = {start} | {name}_brake;\n{name}_brake = tau.{name}_brake;")?;
    } else {
        writeln!(out, "{name} = {start} | 0;")?;
    }
    for state in nfa.reachable().iter() {
        writeln!(out, "{} = {};", writer.state(state), writer.body(state))?;
    }
    export.size = Some((size.states, size.transitions));
    Ok(())
}

/// Of the process, and of its text.
#[derive(Default)]
struct Size {
    states: usize,
    transitions: usize,
    tokens: usize,
    bytes: usize,
}

impl Size {
    fn can_be_read(&self) -> bool {
        self.tokens <= MOST_TOKENS && self.bytes <= MAX_BYTES
    }
}

fn warn(export: &mut Export) {
    let Automaton { nfa, alphabet, name, .. } = &*export.automaton;
    let writer = Writer { nfa, alphabet, name, has_one_brake: false };
    let has_several_starts = nfa.initial().len() > 1;
    let steers_time =
        alphabet.tick().is_some() && nfa.reachable().iter().any(|state| writer.adds_tau(state));
    match alphabet.tick().map(|tick| alphabet.name(tick)) {
        Some("t") => {}
        Some(tick) => export.warn(&format!("calls the tick `t`, not {}", shown(tick))),
        None => export
            .warn("has time, and the automaton has no tick, so `tau` loops keep time from passing"),
    }
    if steers_time {
        export.warn(
            "idles unless a `tau` is possible, so `tau` steps are added to say where time passes",
        );
    }
    if has_several_starts {
        export
            .warn("has one initial state, so a `tau` step to each of the initial states is added");
    }
    export.lose_state_names();
    export.lose_marks();
    export.lose_secrets();
    export.lose_flags();
}

struct Writer<'a> {
    nfa: &'a Nfa,
    alphabet: &'a Alphabet,
    name: &'a str,
    /// Whether one parallel `tau` loop stops the clock for all states, which saves tokens.
    has_one_brake: bool,
}

impl Writer<'_> {
    fn body(&self, state: StateId) -> String {
        let branch = |edge: Edge| {
            let prefix = match edge.symbol {
                silent if silent.is_silent() => "tau".to_owned(),
                tick if self.is_tick(tick) => "tau.t".to_owned(),
                action => spell(self.alphabet.name(action)),
            };
            format!("{prefix}.{}", self.state(edge.target))
        };
        let branches: Vec<String> = self.branches(state).map(branch).collect();
        if branches.is_empty() { "0".into() } else { branches.join(" + ") }
    }

    fn branches(&self, state: StateId) -> impl Iterator<Item = Edge> {
        let idles = self.idles(state);
        let needs_brake = !self.has_one_brake && self.internal(state).is_empty();
        let edges = self.nfa.edges(state).iter().copied();
        let written = edges.filter(move |edge| !(idles && self.is_tick(edge.symbol)));
        written.chain(needs_brake.then(|| Edge::new(Symbol::SILENT, state)))
    }

    /// The tokens and bytes are upper bounds, and close ones.
    fn measure(&self, meter: &mut Meter) -> Result<Size, Stop> {
        let starts = self.nfa.initial().len();
        let name_length = self.state(StateId::new(self.nfa.state_count())).len();
        let mut size = Size {
            tokens: 16 + 4 * starts,
            bytes: (6 + starts) * (name_length + 16),
            ..Size::default()
        };
        if starts > 1 {
            (size.states, size.transitions) = (1, starts + usize::from(self.has_one_brake));
        }
        let mut after_tick = StateSet::new();
        for state in self.nfa.reachable().iter() {
            let mut count = 0;
            for edge in self.branches(state) {
                let label = self.alphabet.name(edge.symbol);
                count += 1;
                size.bytes += 2 * label.len() + name_length + 10;
                size.tokens += usize::from(label.starts_with('\''));
                if self.is_tick(edge.symbol) {
                    size.tokens += 2;
                    after_tick.insert(edge.target);
                }
            }
            let has_silent_loop = self.nfa.targets(state, Symbol::SILENT).any(|it| it == state);
            let gains_loop = self.idles(state) || (self.has_one_brake && !has_silent_loop);
            size.states += 1;
            size.transitions += count + usize::from(gains_loop);
            size.tokens += (2 + 4 * count).max(4);
            size.bytes += name_length + 6;
            meter.work(1 + count)?;
        }
        // `t.Next` is a state, with its tick.
        size.states += after_tick.len();
        size.transitions += after_tick.len();
        Ok(size)
    }

    /// The ticks and the silent moves.
    fn internal(&self, state: StateId) -> Vec<&Edge> {
        let is_internal = |edge: &&Edge| edge.symbol.is_silent() || self.is_tick(edge.symbol);
        self.nfa.edges(state).iter().filter(is_internal).collect()
    }

    /// A state that only stays put on a tick does what any prefix does.
    fn idles(&self, state: StateId) -> bool {
        matches!(self.internal(state)[..], [only] if self.is_tick(only.symbol) && only.target == state)
    }

    /// Whether the body has a `tau` that is not a silent move of the automaton.
    fn adds_tau(&self, state: StateId) -> bool {
        let internal = self.internal(state);
        let ticks = internal.iter().any(|edge| self.is_tick(edge.symbol));
        internal.is_empty() || ticks && !self.idles(state)
    }

    fn state(&self, state: StateId) -> String {
        format!("{}_{}", self.name, state.index())
    }

    fn is_tick(&self, symbol: Symbol) -> bool {
        self.alphabet.tick() == Some(symbol)
    }
}

fn confirm_process_name(name: &str) -> Result<(), Error> {
    if is_word(name, char::is_ascii_uppercase) && name != "Nil" {
        return Ok(());
    }
    let rule = "a name is a capital, then ASCII letters, digits and `_`, and is not `Nil`";
    Err(Error::general(format!("{} cannot name a process: {rule}", shown(name))))
}

/// An ordinary action, in quotes if it needs them. This crate does not depend on the parser.
fn spell(action: &str) -> String {
    let is_co_action = action.len() > 1 && action.starts_with('\'') && !action.starts_with("''");
    let (mark, channel) = action.split_at(usize::from(is_co_action));
    if is_word(channel, char::is_ascii_lowercase) && !matches!(channel, "t" | "tau" | "mu") {
        return action.to_owned();
    }
    format!("{mark}\"{}\"", channel.replace('\\', "\\\\").replace('"', "\\\""))
}

fn is_word(word: &str, may_start: fn(&char) -> bool) -> bool {
    word.starts_with(|first| may_start(&first))
        && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}
