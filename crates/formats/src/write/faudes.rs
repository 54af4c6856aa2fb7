//! The `.gen` files of libFAUDES, in the token form.

use std::fmt::{self, Display};
use std::io::Write;

use timeveil_automata::{StateId, Symbol};

use super::export::{Export, Spelling};
use crate::automaton::Flags;
use crate::{Automaton, Error};

const SYMBOL: Spelling = Spelling {
    fits: |name| {
        !name.is_empty() && name.bytes().all(|it| it.is_ascii_graphic() && !b"\"#".contains(&it))
    },
    rule: "libFAUDES takes only printable ASCII, without blanks, `\"` and `#`",
};

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_events(export.automaton.alphabet.symbols(), &SYMBOL)?;
    export.lose_secrets();
    export.lose_tick();
    export.lose_acceptance("is read as a plant");
    export.remove_silent_moves()?;
    export.fit_state_names(&SYMBOL)?;
    if export.automaton.flags.iter().any(Option::is_some) {
        export.invent_flags(export.automaton.alphabet.symbols());
    }

    let Automaton { name, nfa, alphabet, state_names, flags, .. } = &*export.automaton;
    // No `ftype`: before version 2.33, libFAUDES takes that for a sign of the XML form.
    writeln!(out, "<Generator name={}>", Quoted(&name.replace(char::is_control, " ")))?;
    let event = |event: Symbol| Quoted(alphabet.name(event));
    let state = |state: StateId| Quoted(&state_names[state.index()]);
    let flagged =
        alphabet.symbols().map(|it| format!("{}{}", event(it), letters(flags[it.index()])));
    section(out, "Alphabet", flagged)?;
    section(out, "States", nfa.states().map(state))?;
    let transitions = nfa.transitions().map(|(source, edge)| {
        fmt::from_fn(move |f| {
            write!(f, "{} {} {}", state(source), event(edge.symbol), state(edge.target))
        })
    });
    section(out, "TransRel", transitions)?;
    section(out, "InitStates", nfa.initial().iter().copied().map(state))?;
    section(out, "MarkedStates", nfa.accepting().iter().map(state))?;
    Ok(writeln!(out, "\n</Generator>")?)
}

fn section(
    out: &mut impl Write,
    tag: &str,
    mut lines: impl Iterator<Item: Display>,
) -> Result<(), Error> {
    writeln!(out, "\n<{tag}>")?;
    lines.try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(writeln!(out, "</{tag}>")?)
}

fn letters(flags: Option<Flags>) -> &'static str {
    match flags.map(|flags| (flags.controllable, flags.observable)) {
        Some((true, true)) => " +C+",
        Some((true, false)) => " +Co+",
        Some((false, false)) => " +o+",
        // This is the default, but a file with no flag at all has no say in a product.
        Some((false, true)) => " +c+",
        None => "",
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ENTITIES: [(char, &str); 4] =
            [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
        if !self.0.contains(ENTITIES.map(|(sign, _)| sign)) {
            return write!(f, "\"{}\"", self.0);
        }
        let escape = |name: String, (sign, entity)| name.replace::<char>(sign, entity);
        write!(f, "\"{}\"", ENTITIES.into_iter().fold(self.0.to_owned(), escape))
    }
}
