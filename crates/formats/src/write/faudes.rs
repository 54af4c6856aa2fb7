//! The `.gen` files of libFAUDES, in the token form.

use std::io::Write;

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
    export.remove_silent_moves();
    export.fit_state_names(&SYMBOL);

    let Automaton { name, nfa, alphabet, state_names, flags, .. } = &*export.automaton;
    let kind = if flags.iter().any(Option::is_some) { " ftype=\"System\"" } else { "" };
    writeln!(out, "<Generator name={}{kind}>", quote(&name.replace(char::is_control, " ")))?;
    let events: Vec<_> = alphabet.symbols().map(|event| quote(alphabet.name(event))).collect();
    let states: Vec<_> = state_names.iter().map(|name| quote(name)).collect();
    let flagged =
        events.iter().zip(flags).map(|(event, flags)| format!("{event}{}", letters(*flags)));
    section(out, "Alphabet", flagged)?;
    section(out, "States", states.iter())?;
    let transitions = nfa.transitions().map(|(source, edge)| {
        let [source, target] = [source, edge.target].map(|state| &states[state.index()]);
        format!("{source} {} {target}", events[edge.symbol.index()])
    });
    section(out, "TransRel", transitions)?;
    section(out, "InitStates", nfa.initial().iter().map(|state| &states[state.index()]))?;
    section(out, "MarkedStates", nfa.accepting().iter().map(|state| &states[state.index()]))?;
    Ok(writeln!(out, "\n</Generator>")?)
}

fn section(
    out: &mut impl Write,
    tag: &str,
    mut lines: impl Iterator<Item: AsRef<str>>,
) -> Result<(), Error> {
    writeln!(out, "\n<{tag}>")?;
    lines.try_for_each(|line| writeln!(out, "{}", line.as_ref()))?;
    Ok(writeln!(out, "</{tag}>")?)
}

fn letters(flags: Option<Flags>) -> &'static str {
    match flags.map(|flags| (flags.controllable, flags.observable)) {
        Some((true, true)) => " +C+",
        Some((true, false)) => " +Co+",
        Some((false, false)) => " +o+",
        Some((false, true)) | None => "",
    }
}

fn quote(name: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    let escape = |name: String, (sign, entity)| name.replace::<char>(sign, entity);
    format!("\"{}\"", entities.into_iter().fold(name.to_owned(), escape))
}
