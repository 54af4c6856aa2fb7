//! A supervisor as a picture.

use std::collections::BTreeMap;

use crate::Supervisor;
use crate::text::Name;

/// Graphviz limits the length of a quoted string, but joins strings with `+`.
const PIECE: usize = 1000;

impl Supervisor {
    /// A graph in Graphviz's DOT language. A state that withholds something is shaded and says
    /// what. Transitions between the same two states share an arrow.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph supervisor {\n  rankdir=LR;\n");
        dot += "  node [shape=box, style=rounded];\n  start [shape=point];\n";
        dot += &format!("  start -> {};\n", self.initial());
        for state in 0..self.state_count() {
            let withheld: Vec<&str> = self.withheld(state).collect();
            if withheld.is_empty() {
                dot += &format!("  {state};\n");
            } else {
                let label = quote(&format!("{state}\nwithholds {}", list(&withheld)));
                dot += &format!("  {state} [label={label}, style=\"rounded,filled\"];\n");
            }
            let mut arrows: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
            for (seen, target) in self.transitions(state) {
                arrows.entry(target).or_default().push(seen);
            }
            for (target, seen) in arrows {
                dot += &format!("  {state} -> {target} [label={}];\n", quote(&list(&seen)));
            }
        }
        dot + "}\n"
    }
}

/// The names, a few to a line.
fn list(names: &[&str]) -> String {
    let line = |names: &[&str]| names.iter().map(|it| Name(it).to_string()).collect::<Vec<_>>();
    names.chunks(6).map(|names| line(names).join(", ")).collect::<Vec<_>>().join(",\n")
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for (position, character) in (1..).zip(text.chars()) {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted += "\\n",
            '&' => quoted += "&amp;",
            _ => quoted.push(character),
        }
        if position % PIECE == 0 {
            quoted += "\" + \"";
        }
    }
    quoted + "\""
}
