//! The `.fsm` files of UMDES and DESops, or of VEiP if there are secret states.

use std::borrow::Cow;
use std::io::Write;

use timeveil_automata::{StateId, StateSet};

use super::export::{Export, Spelling};
use crate::{Automaton, Error};

const NAME: Spelling = Spelling {
    fits: |name| {
        !name.is_empty() && name.trim() == name && !name.contains(['\t', '\n', '\r', '\0'])
    },
    rule: "a name is not empty, and has no tab, no line break and no blank at either end",
};

pub(super) fn write(out: &mut impl Write, export: &mut Export) -> Result<(), Error> {
    export.require_initial()?;
    let events = export.lose_unused_events();
    export.require_events(events.iter().copied(), &NAME)?;
    export.lose_tick();
    export.lose_acceptance("is read as a plant");
    export.remove_silent_moves()?;
    export.fit_state_names(&NAME)?;
    export.invent_flags(events.into_iter());
    if export.automaton.secret_states.is_empty() {
        export.join_initial_states()?;
        let nfa = &export.automaton.nfa;
        writeln!(out, "{}", nfa.state_count())?;
        return write_states(out, &export.automaton, nfa.accepting(), true);
    }

    let Automaton { nfa, secret_states, .. } = &*export.automaton;
    let public: StateSet = nfa.states().filter(|&state| !secret_states.contains(state)).collect();
    writeln!(out, "{}\t{}", nfa.state_count(), nfa.initial().len())?;
    if *nfa.accepting() != public {
        export.warn("with secret states is in VEiP's dialect, which marks the others and no more");
    }
    let has_control = export.automaton.flags.iter().flatten().any(|flags| flags.controllable);
    // With three columns, a name with a blank could pass for a fourth.
    let Automaton { alphabet, state_names, .. } = &*export.automaton;
    let events = alphabet.symbols().map(|event| alphabet.name(event));
    let mut names = events.chain(state_names.iter().map(String::as_str));
    let has_blanks = names.any(|name| name.contains(char::is_whitespace));
    write_states(out, &export.automaton, &public, has_control || has_blanks)
}

fn write_states(
    out: &mut impl Write,
    automaton: &Automaton,
    marked: &StateSet,
    has_control: bool,
) -> Result<(), Error> {
    let Automaton { nfa, alphabet, state_names, .. } = automaton;
    // DESops evaluates a name that starts with a bracket as Python. It keeps a blank before one as
    // part of the name, where we drop it, so `(idle,busy)` is safe there and the same here.
    let is_for_desops = automaton.secret_states.is_empty();
    let name = |state: StateId| match &state_names[state.index()] {
        name if is_for_desops && name.starts_with('(') => format!(" {name}").into(),
        name => cell(name),
    };
    let others = nfa.states().filter(|state| nfa.initial().binary_search(state).is_err());
    for state in nfa.initial().iter().copied().chain(others) {
        let edges = nfa.edges(state);
        writeln!(out, "\n{}\t{}\t{}", name(state), u8::from(marked.contains(state)), edges.len())?;
        for edge in edges {
            let flags = automaton.flags_of(edge.symbol);
            write!(out, "{}\t{}", cell(alphabet.name(edge.symbol)), name(edge.target))?;
            if has_control {
                write!(out, "\t{}", if flags.controllable { "c" } else { "uc" })?;
            }
            writeln!(out, "\t{}", if flags.observable { "o" } else { "uo" })?;
        }
    }
    Ok(())
}

/// Quotes around a cell are a spreadsheet's, so a name that has its own gets those too.
fn cell(name: &str) -> Cow<'_, str> {
    if name.starts_with('"') && name.ends_with('"') {
        return format!("\"{}\"", name.replace('"', "\"\"")).into();
    }
    name.into()
}
