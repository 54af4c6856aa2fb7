//! Automata as TPA processes.
//!
//! A process may always idle, and an automaton ticks only where it says so. Under `| 0` a possible
//! `tau` stops the clock. So a state gets `tau.t.Next` for each tick, or else a `tau` back to
//! itself, and time passes only once such a branch has been chosen.

use std::io::{self, ErrorKind, Write};

use timeveil_automata::{Alphabet, Edge, Nfa, StateId, Symbol};

/// Writes definitions of a process `name` whose weak traces are the traces of `nfa`, whichever of
/// its states accept, with or without `option urgent_tau`. Wrap a file in a
/// [`BufWriter`](io::BufWriter).
///
/// The automaton may be nondeterministic and have silent transitions. Each reachable state `n`
/// becomes a definition `name_n`. The alphabet's tick is written `t`, and if it has none, the
/// process never lets time pass.
///
/// # Errors
/// If writing fails. Also, with [`ErrorKind::InvalidInput`] and before anything is written, if
/// there is no initial state, or TPA cannot spell `name` or a reachable action.
pub fn write_tpa(
    mut out: impl Write,
    nfa: &Nfa,
    alphabet: &Alphabet,
    name: &str,
) -> io::Result<()> {
    let writer = Writer { nfa, alphabet, name };
    let states: Vec<StateId> = nfa.reachable().iter().collect();
    writer.check(&states).map_err(|cause| io::Error::new(ErrorKind::InvalidInput, cause))?;

    let start = match nfa.initial() {
        &[only] => writer.state(only),
        several => {
            let choices = several.iter().map(|&state| format!("tau.{}", writer.state(state)));
            format!("({})", choices.collect::<Vec<_>>().join(" + "))
        }
    };
    writeln!(out, "{name} = {start} | 0;")?;
    for state in states {
        writeln!(out, "{} = {};", writer.state(state), writer.body(state))?;
    }
    Ok(())
}

struct Writer<'a> {
    nfa: &'a Nfa,
    alphabet: &'a Alphabet,
    name: &'a str,
}

impl Writer<'_> {
    fn check(&self, states: &[StateId]) -> Result<(), String> {
        if !is_word(self.name, char::is_ascii_uppercase) || self.name == "Nil" {
            return Err(format!(
                "`{}` cannot name a process: a name is a capital, then ASCII letters, digits \
                 and `_`, and is not `Nil`",
                self.name
            ));
        }
        if states.is_empty() {
            return Err(
                "an automaton with no initial state has no traces, unlike any process".into()
            );
        }
        let symbols = states.iter().flat_map(|&state| self.nfa.edges(state)).map(|it| it.symbol);
        let actions = symbols.filter(|&symbol| !symbol.is_silent() && !self.is_tick(symbol));
        match actions.map(|action| self.alphabet.name(action)).find(|name| !is_action(name)) {
            Some(action) => Err(format!(
                "TPA cannot spell the action `{action}`: an action is a small letter, then ASCII \
                 letters, digits and `_`, and is not `t`, `tau` or `mu`"
            )),
            None => Ok(()),
        }
    }

    fn body(&self, state: StateId) -> String {
        let edges = self.nfa.edges(state);
        let is_internal = |edge: &&Edge| edge.symbol.is_silent() || self.is_tick(edge.symbol);
        let internal: Vec<&Edge> = edges.iter().filter(is_internal).collect();
        // A state that only stays put on a tick does what any prefix does.
        let idles =
            matches!(internal[..], [only] if self.is_tick(only.symbol) && only.target == state);
        let branch = |edge: &Edge| {
            let prefix =
                if self.is_tick(edge.symbol) { "tau.t" } else { self.alphabet.name(edge.symbol) };
            format!("{prefix}.{}", self.state(edge.target))
        };
        let written = edges.iter().filter(|edge| !(idles && is_internal(edge)));
        let mut branches: Vec<String> = written.map(branch).collect();
        if internal.is_empty() {
            branches.push(format!("tau.{}", self.state(state)));
        }
        if branches.is_empty() { "0".into() } else { branches.join(" + ") }
    }

    fn state(&self, state: StateId) -> String {
        format!("{}_{}", self.name, state.index())
    }

    fn is_tick(&self, symbol: Symbol) -> bool {
        self.alphabet.tick() == Some(symbol)
    }
}

fn is_action(name: &str) -> bool {
    let plain = name.strip_prefix('\'').unwrap_or(name);
    is_word(plain, char::is_ascii_lowercase) && !matches!(plain, "t" | "tau" | "mu")
}

fn is_word(word: &str, may_start: fn(&char) -> bool) -> bool {
    word.starts_with(|first| may_start(&first))
        && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}
