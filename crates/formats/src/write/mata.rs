//! The explicit `.mata` files of the Mata library.

use std::io::Write;

use timeveil_automata::StateId;

use super::export::{Export, Spelling};
use crate::automaton::fresh_name;
use crate::{Automaton, Error, Language};

const NAME: Spelling = Spelling {
    fits: |name| {
        !name.contains(['\n', '\r', '\0']) && !name.contains("\\\"") && !name.ends_with('\\')
    },
    rule: "a name has no line break, and no backslash before a double quote or at its end",
};

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_events(export.automaton.alphabet.symbols(), &NAME)?;
    export.fit_state_names(&NAME);
    export.lose_secrets();
    export.lose_flags();
    export.lose_tick();
    if export.automaton.language == Language::Traces && export.has_marks() {
        export
            .warn("stands for its accepted words, so all states are final and the marks are lost");
    }

    let Automaton { nfa, alphabet, state_names, language, .. } = &*export.automaton;
    let prefix = if export.has_state_names() { "" } else { "q" };
    let states: Vec<_> = state_names.iter().map(|it| quote(&format!("{prefix}{it}"))).collect();
    let events: Vec<_> = alphabet.symbols().map(|event| quote(alphabet.name(event))).collect();
    let epsilon = fresh_name("eps".to_owned(), |name| alphabet.symbol(name).is_some());
    let listed = |state: StateId| format!(" {}", states[state.index()]);
    let is_final =
        |state: &StateId| *language == Language::Traces || nfa.accepting().contains(*state);

    writeln!(out, "@NFA-explicit")?;
    if export.used_and_unused_events().1.is_empty() {
        writeln!(out, "%Alphabet-auto")?;
    } else {
        writeln!(out, "%Alphabet-enum {}", events.join(" "))?;
    }
    // Mata tells a state by its `q`, unless the states are listed.
    if !states.iter().all(|name| name.starts_with('q')) {
        writeln!(out, "%States-enum {}", states.join(" "))?;
    }
    if export.has_silent_moves() {
        writeln!(out, "%Epsilon {epsilon}")?;
    }
    writeln!(out, "%Initial{}", nfa.initial().iter().copied().map(listed).collect::<String>())?;
    writeln!(out, "%Final{}", nfa.states().filter(is_final).map(listed).collect::<String>())?;
    for (source, edge) in nfa.transitions() {
        let event = events.get(edge.symbol.index()).unwrap_or(&epsilon);
        writeln!(out, "{} {event} {}", states[source.index()], states[edge.target.index()])?;
    }
    Ok(())
}

fn quote(name: &str) -> String {
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
    if is_plain && !matches!(name, "" | "true" | "false") {
        return name.to_owned();
    }
    format!("\"{}\"", name.replace('"', "\\\""))
}
