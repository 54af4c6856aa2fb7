//! The `.aut` files of CADP and mCRL2.

use std::io::{self, ErrorKind, Write};

use timeveil_automata::{Alphabet, Nfa, Symbol};

/// Writes the transitions of `nfa` as a `.aut` file, with `tau` for silent ones. The format has no
/// accepting states. Wrap a file in a [`BufWriter`](io::BufWriter).
///
/// # Errors
/// If writing fails. Also, with [`ErrorKind::InvalidInput`] and before anything is written, if
/// there is not exactly one initial state, or a name would not be read back as it is.
pub fn write_aut(mut out: impl Write, nfa: &Nfa, alphabet: &Alphabet) -> io::Result<()> {
    let refuse = |cause: String| Err(io::Error::new(ErrorKind::InvalidInput, cause));
    let &[initial] = nfa.initial() else {
        return refuse(format!("a .aut file has one initial state, not {}", nfa.initial().len()));
    };
    let is_unwritable = |symbol: &Symbol| {
        let name = alphabet.name(*symbol);
        !symbol.is_silent() && (name == "tau" || name.contains(['"', '\n', '\r']))
    };
    if let Some(symbol) = nfa.transitions().map(|(_, edge)| edge.symbol).find(is_unwritable) {
        return refuse(format!(
            "a .aut file cannot hold an event named `{}`",
            alphabet.name(symbol)
        ));
    }

    writeln!(out, "des ({}, {}, {})", initial.index(), nfa.edge_count(), nfa.state_count())?;
    for (source, edge) in nfa.transitions() {
        let label = alphabet.name(edge.symbol);
        writeln!(out, "({}, \"{label}\", {})", source.index(), edge.target.index())?;
    }
    Ok(())
}
