//! The `.mata` files of the Mata library.

use std::io::{self, ErrorKind, Write};

use timeveil_automata::{Alphabet, Nfa, StateId};

/// Writes `nfa` as an explicit `.mata` automaton, with its initial and accepting states. Wrap a
/// file in a [`BufWriter`](io::BufWriter).
///
/// # Errors
/// If writing fails. Also, with [`ErrorKind::InvalidInput`] and before anything is written, if a
/// transition is silent, or a name would not be read back as it is.
pub fn write_mata(mut out: impl Write, nfa: &Nfa, alphabet: &Alphabet) -> io::Result<()> {
    let symbols = nfa.transitions().map(|(_, edge)| edge.symbol);
    for symbol in symbols {
        let name = alphabet.name(symbol);
        if symbol.is_silent() || name.is_empty() || name.contains(['"', '\\', '\n', '\r']) {
            let cause = format!("a .mata file cannot hold an event named `{name}`");
            return Err(io::Error::new(ErrorKind::InvalidInput, cause));
        }
    }

    writeln!(out, "@NFA-explicit\n%Alphabet-auto")?;
    writeln!(out, "%Initial{}", states(nfa.initial().iter().copied()))?;
    writeln!(out, "%Final{}", states(nfa.accepting().iter()))?;
    for (source, edge) in nfa.transitions() {
        let name = alphabet.name(edge.symbol);
        let is_plain = name.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
        let quote = if is_plain { "" } else { "\"" };
        writeln!(out, "q{} {quote}{name}{quote} q{}", source.index(), edge.target.index())?;
    }
    Ok(())
}

fn states(states: impl Iterator<Item = StateId>) -> String {
    states.map(|state| format!(" q{}", state.index())).collect()
}
