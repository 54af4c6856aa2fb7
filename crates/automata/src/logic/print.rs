//! Formulae in CAAL's syntax.

use std::fmt::{self, Write};

use super::{Fixpoint, Formula, FormulaId, Modality, Node};
use crate::{Actions, Alphabet, IndexSet, Symbol};

/// A part nested deeper than this gets a name, so that any parser can read the text back.
const MOST_DEPTH: usize = 40;

impl Formula {
    /// The formula as text. A part that is used twice, or nested deeply, gets a definition.
    pub fn display<'a>(&'a self, alphabet: &'a Alphabet) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let mut uses = vec![0usize; self.nodes.len()];
            let mut stack = vec![self.top];
            while let Some(part) = stack.pop() {
                uses[part.index()] += 1;
                if uses[part.index()] == 1 {
                    stack.extend(self.parts(part.index()));
                }
            }
            let mut printer = Printer { formula: self, alphabet, uses, named: IndexSet::default() };
            let (blocks, mut top) = (self.blocks(), String::new());
            printer.part(&mut top, self.top, 0)?;
            for number in 0.. {
                let Some(&part) = printer.named.get_index(number) else { break };
                let kind = match self.nodes[part.index()] {
                    Node::Variable(at) => Some(self.variables[at].0),
                    _ => blocks[part.index()].1,
                };
                write!(
                    f,
                    "X{} {}= ",
                    number + 1,
                    if kind == Some(Fixpoint::Least) { "min" } else { "max" }
                )?;
                printer.spell(f, part, 0)?;
                f.write_str("; ")?;
            }
            f.write_str(&top)
        })
    }
}

struct Printer<'a> {
    formula: &'a Formula,
    alphabet: &'a Alphabet,
    uses: Vec<usize>,
    named: IndexSet<FormulaId>,
}

impl Printer<'_> {
    fn needs_name(&self, part: FormulaId, depth: usize) -> bool {
        let is_constant = |part: &FormulaId| *part <= FormulaId::FALSE;
        match self.formula.nodes[part.index()] {
            Node::Variable(_) => true,
            _ if self.formula.parts(part.index()).iter().all(is_constant) => false,
            _ => depth > MOST_DEPTH || self.uses[part.index()] > 1,
        }
    }

    fn part(&mut self, out: &mut dyn Write, part: FormulaId, depth: usize) -> fmt::Result {
        if self.needs_name(part, depth) {
            return write!(out, "X{}", self.named.insert_full(part).0 + 1);
        }
        self.spell(out, part, depth)
    }

    fn spell(&mut self, out: &mut dyn Write, part: FormulaId, depth: usize) -> fmt::Result {
        let formula = self.formula;
        match &formula.nodes[part.index()] {
            Node::Variable(at) => self.part(out, formula.variables[*at].1, depth),
            Node::Junction(value, parts) if parts.is_empty() => {
                out.write_str(if *value { "tt" } else { "ff" })
            }
            Node::Junction(is_conjunction, parts) => {
                let (open, close) = if depth > 0 { ("(", ")") } else { ("", "") };
                let between = if *is_conjunction { " and " } else { " or " };
                for (at, &part) in parts.iter().enumerate() {
                    out.write_str(if at == 0 { open } else { between })?;
                    self.part(out, part, depth + 1)?;
                }
                out.write_str(close)
            }
            Node::Modal(modality, body) => {
                let body = self.modality(out, modality, *body)?;
                self.part(out, body, depth + 1)
            }
        }
    }

    /// Writes a modality, and the ticks that follow a tick. Returns what is left of the body.
    fn modality(
        &self,
        out: &mut dyn Write,
        modality: &Modality,
        mut body: FormulaId,
    ) -> Result<FormulaId, fmt::Error> {
        let (open, close) = if modality.is_universal { ("[", "]") } else { ("<", ">") };
        let brackets = if modality.is_weak { 2 } else { 1 };
        let labels = match &modality.actions {
            Actions::All => "-".to_owned(),
            Actions::Only(actions)
                if self.alphabet.tick().is_some_and(|tick| *actions == [tick]) =>
            {
                let mut ticks = 1;
                while let Node::Modal(next, rest) = &self.formula.nodes[body.index()]
                    && next == modality
                    && !self.needs_name(body, 0)
                {
                    (ticks, body) = (ticks + 1, *rest);
                }
                ticks.to_string()
            }
            Actions::Only(actions) => {
                actions.iter().map(|&action| self.label(action)).collect::<Vec<_>>().join(",")
            }
        };
        write!(out, "{}{labels}{}", open.repeat(brackets), close.repeat(brackets))?;
        Ok(body)
    }

    fn label(&self, action: Symbol) -> String {
        let name = self.alphabet.name(action);
        let plain = name.strip_prefix('\'').unwrap_or(name);
        let is_word = plain.starts_with(|c: char| c.is_ascii_lowercase())
            && plain.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if Some(action) == self.alphabet.tick() {
            return "t".to_owned();
        }
        let is_reserved = ["t", "tau", "tt", "ff", "and", "or", "min", "max"].contains(&plain);
        if action.is_silent() || is_word && !is_reserved {
            return name.to_owned();
        }
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
    }
}
