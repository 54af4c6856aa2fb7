//! The `.mata` files of the Mata library: explicit ones, or `@NFA-bits` for letters of guards.

use std::borrow::Cow;
use std::io::Write;

use timeveil_automata::{StateId, StateSet};

use super::export::{Export, Spelling};
use crate::automaton::fresh_name;
use crate::error::shown;
use crate::{Automaton, Error, Language};

const SYMBOL: Spelling = Spelling {
    fits: |name| {
        !name.contains(['\n', '\r', '\0']) && !name.contains("\\\"") && !name.ends_with('\\')
    },
    rule: "a name has no line break, and no backslash before a double quote or at its end",
};
const STATE: Spelling = Spelling {
    fits: |name| {
        let is_formula =
            name.starts_with(['!', '&', '|']) || matches!(name, "(" | ")" | "\\true" | "\\false");
        (SYMBOL.fits)(name) && !is_formula
    },
    rule: "Mata would take it for a formula, or it has a line break or a stray backslash",
};
/// A letter is written as a disjunction of cubes, and can have very many.
const MOST_CUBES: usize = 4096;

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_events(export.automaton.alphabet.symbols(), &SYMBOL)?;
    export.fit_state_names(&STATE)?;
    export.lose_secrets();
    export.lose_flags();
    export.lose_tick();
    if export.automaton.language == Language::Traces && export.has_marks() {
        export
            .warn("stands for its accepted words, so all states are final and the marks are lost");
    }
    let epsilon = fit_silent_moves(export)?;
    let labels = labels(export)?;

    let Automaton { nfa, state_names, language, letters, .. } = &*export.automaton;
    let prefix = if export.has_state_names() { "" } else { "q" };
    let name = |state: StateId| match &state_names[state.index()] {
        name if prefix.is_empty() => quote(name),
        number => format!("{prefix}{number}").into(),
    };
    let is_final =
        |state: &StateId| *language == Language::Traces || nfa.accepting().contains(*state);

    if let Some(letters) = letters {
        writeln!(out, "@NFA-bits")?;
        if !letters.variables().iter().all(|name| name.starts_with('a')) {
            key(out, "Alphabet-enum", letters.variables().iter().map(Cow::from))?;
        }
    } else if export.used_and_unused_events().1.is_empty() {
        writeln!(out, "@NFA-explicit\n%Alphabet-auto")?;
    } else {
        writeln!(out, "@NFA-explicit")?;
        key(out, "Alphabet-enum", labels.iter().map(Cow::from))?;
    }
    // Mata tells a state by its `q`, unless the states are listed.
    let mut mentioned: StateSet = nfa.states().filter(is_final).collect();
    mentioned.extend(nfa.initial().iter().copied());
    mentioned.extend(nfa.transitions().flat_map(|(source, edge)| [source, edge.target]));
    if !nfa.states().all(|state| mentioned.contains(state) && name(state).starts_with('q')) {
        key(out, "States-enum", nfa.states().map(name))?;
    }
    if let Some(epsilon) = &epsilon {
        writeln!(out, "%Epsilon {epsilon}")?;
    }
    key(out, "Initial", nfa.initial().iter().copied().map(name))?;
    key(out, "Final", nfa.states().filter(is_final).map(name))?;
    for (source, edge) in nfa.transitions() {
        let label = labels.get(edge.symbol.index()).or(epsilon.as_ref());
        let label = label.expect("silent moves are gone or have a symbol");
        writeln!(out, "{} {label} {}", name(source), name(edge.target))?;
    }
    Ok(())
}

/// Mata knows no silent moves. Returns the symbol for them if they are too many to bypass.
fn fit_silent_moves(export: &mut Export) -> Result<Option<String>, Error> {
    if export.bypass_silent_moves()? {
        return Ok(None);
    }
    if export.automaton.has_guards() {
        return Err(
            export.refuse("with guards has no silent moves, and these are too many to bypass")
        );
    }
    let alphabet = &export.automaton.alphabet;
    let epsilon = fresh_name("eps".to_owned(), |name| alphabet.symbol(name).is_some());
    export.warn(&format!(
        "has too many silent moves to bypass, so they are `{epsilon}`, which Mata takes for a letter"
    ));
    Ok(Some(epsilon))
}

/// How each event is written.
fn labels(export: &mut Export) -> Result<Vec<String>, Error> {
    let (automaton, mut labels) = (&*export.automaton, Vec::new());
    for event in automaton.alphabet.symbols() {
        let name = automaton.alphabet.name(event);
        let label = match automaton.letters.as_ref().map(|it| it.formula(event, MOST_CUBES)) {
            None => quote(name).into_owned(),
            Some(Some(formula)) => format!("({formula})"),
            Some(None) => {
                let rule = format!("it is made of over {MOST_CUBES} conjunctions");
                return Err(
                    export.refuse(&format!("cannot hold the letter {}: {rule}", shown(name)))
                );
            }
        };
        export.meter.work(label.len())?;
        labels.push(label);
    }
    Ok(labels)
}

fn key<'a>(
    out: &mut impl Write,
    key: &str,
    mut values: impl Iterator<Item = Cow<'a, str>>,
) -> Result<(), Error> {
    write!(out, "%{key}")?;
    values.try_for_each(|value| write!(out, " {value}"))?;
    Ok(writeln!(out)?)
}

fn quote(name: &str) -> Cow<'_, str> {
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
    if is_plain && !matches!(name, "" | "true" | "false") {
        return name.into();
    }
    format!("\"{}\"", name.replace('"', "\\\"")).into()
}
