//! The `.aut` files of CADP and mCRL2, with `tau` for silent moves.

use std::io::Write;

use timeveil_automata::Symbol;

use super::export::{Export, Spelling};
use crate::error::shown;
use crate::read::sort_multi_action;
use crate::{Automaton, Error};

const LABEL: Spelling = Spelling {
    fits: |name| name != "tau" && !name.contains(['\n', '\r', '\0']),
    rule: "a label has no line break, and `tau` would be silent",
};

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_initial()?;
    let events = export.lose_unused_events();
    export.require_events(events.iter().copied(), &LABEL)?;
    warn_of_labels(export, &events);
    export.lose_state_names();
    export.lose_marks();
    export.lose_secrets();
    export.lose_flags();
    export.lose_tick();
    export.join_initial_states()?;

    let Automaton { nfa, alphabet, .. } = &*export.automaton;
    writeln!(
        out,
        "des ({}, {}, {})",
        nfa.initial()[0].index(),
        nfa.edge_count(),
        nfa.state_count()
    )?;
    for (source, edge) in nfa.transitions() {
        let label = alphabet.name(edge.symbol);
        writeln!(out, "({}, \"{label}\", {})", source.index(), edge.target.index())?;
    }
    Ok(())
}

/// The two tools do not read all labels alike.
fn warn_of_labels(export: &mut Export, events: &[Symbol]) {
    let names = || events.iter().map(|&event| export.automaton.alphabet.name(event));
    let mut facts = Vec::new();
    if let Some(name) = names().find(|name| name.contains('"')) {
        facts.push(format!("with quotes inside a label, as in {}, fails in mCRL2", shown(name)));
    }
    if names().any(|name| name == "i") {
        facts.push("with the label `i` has silent moves in CADP, though not here".to_owned());
    }
    if let Some((name, sorted)) = names().find_map(|name| Some((name, sort_multi_action(name)?))) {
        let [name, sorted] = [name, &sorted].map(shown);
        facts.push(format!("has multi-actions, so {name} reads back as {sorted}"));
    }
    facts.iter().for_each(|fact| export.warn(fact));
}
