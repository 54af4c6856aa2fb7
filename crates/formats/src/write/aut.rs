//! The `.aut` files of CADP and mCRL2, with `tau` for silent moves.

use std::io::Write;

use super::export::{Export, Spelling};
use crate::{Automaton, Error};

const LABEL: Spelling = Spelling {
    fits: |name| name != "tau" && !name.contains(['"', '\n', '\r', '\0']),
    rule: "a label has no double quote or line break, and `tau` would be silent",
};

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_initial()?;
    let events = export.lose_unused_events();
    export.require_events(events, &LABEL)?;
    export.lose_state_names();
    export.lose_marks();
    export.lose_secrets();
    export.lose_flags();
    export.lose_tick();
    export.join_initial_states();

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
