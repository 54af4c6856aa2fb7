//! An automaton as a picture, in Graphviz's DOT language.

use std::collections::BTreeMap;
use std::io::Write;

use timeveil_automata::{StateId, Symbol};

use crate::{Automaton, Error, Language};

/// Marked states have a double border, and secret ones are shaded. An arrow is dashed if it is
/// unobservable and bold if it is controllable. Transitions that look alike share an arrow.
pub(super) fn write(out: &mut impl Write, automaton: &Automaton) -> Result<(), Error> {
    let Automaton { name, nfa, state_names, secret_states, language, .. } = automaton;
    let shows_marks = *language == Language::Accepted || nfa.accepting().len() < nfa.state_count();
    writeln!(out, "digraph {} {{\n  rankdir=LR;\n  node [shape=box, style=rounded];", quote(name))?;
    for state in nfa.initial().iter().map(|state| state.index()) {
        writeln!(out, "  start{state} [shape=point];\n  start{state} -> {state};")?;
    }
    for (state, name) in nfa.states().zip(state_names) {
        let is_marked = shows_marks && nfa.accepting().contains(state);
        let border = if is_marked { ", peripheries=2" } else { "" };
        let fill = if secret_states.contains(state) { ", style=\"rounded,filled\"" } else { "" };
        writeln!(out, "  {} [label={}{border}{fill}];", state.index(), quote(name))?;
        write_arrows(out, automaton, state)?;
    }
    Ok(writeln!(out, "}}")?)
}

fn write_arrows(out: &mut impl Write, automaton: &Automaton, source: StateId) -> Result<(), Error> {
    let mut arrows: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for edge in automaton.nfa.edges(source) {
        let name =
            if edge.symbol.is_silent() { "τ" } else { automaton.alphabet.name(edge.symbol) };
        arrows.entry((edge.target.index(), style(automaton, edge.symbol))).or_default().push(name);
    }
    for ((target, style), names) in arrows {
        writeln!(
            out,
            "  {} -> {target} [label={}{style}];",
            source.index(),
            quote(&names.join("\n"))
        )?;
    }
    Ok(())
}

fn style(automaton: &Automaton, event: Symbol) -> &'static str {
    match (automaton.is_controllable(event), automaton.is_observable(event)) {
        (false, true) => "",
        (false, false) => ", style=dashed",
        (true, true) => ", style=bold",
        (true, false) => ", style=\"bold,dashed\"",
    }
}

/// Graphviz limits the length of a quoted string, but joins strings with `+`.
fn quote(text: &str) -> String {
    let escape = |character: &char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".to_owned(),
        '&' => "&amp;".to_owned(),
        _ if character.is_control() => character.escape_default().to_string().replace('\\', "\\\\"),
        _ => character.to_string(),
    };
    let characters: Vec<char> = text.chars().collect();
    let pieces = characters.chunks(1000).map(|piece| piece.iter().map(escape).collect());
    format!("\"{}\"", pieces.collect::<Vec<String>>().join("\" + \""))
}
