//! Brings what a model imports into its program.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use timeveil_syntax::{Dialect, spelling};

use super::Lowering;
use crate::import::ImportedAutomaton;
use crate::naming::actions;
use crate::naming::graph::reachable;
use crate::process::component::Component;
use crate::process::context::Mapping;
use crate::process::label::Label;
use crate::process::program::{Code, CodeId, Program};

/// What an import stands for.
pub(crate) enum ImportedProcess {
    Automaton(Arc<ImportedAutomaton>),
    /// The definition with this number.
    Process(Arc<Program>, usize),
}

impl Lowering<'_, '_> {
    /// The code of the import called `name`.
    pub fn import(&mut self, name: &str, loaded: &ImportedProcess) -> CodeId {
        match loaded {
            ImportedProcess::Automaton(automaton) => self.component(name.to_owned(), automaton),
            ImportedProcess::Process(program, definition) => self.link(name, program, *definition),
        }
    }

    fn component(&mut self, name: String, automaton: &Arc<ImportedAutomaton>) -> CodeId {
        let mut labels = vec![Label::TAU; automaton.alphabet.len()];
        for event in automaton.events() {
            labels[event.index()] =
                self.intern_label(&actions::spelling_of(&automaton.alphabet, event));
        }
        self.performed.extend(labels.iter().map(|label| label.plain()));
        self.program.automata.push(Component::new(name, automaton.clone(), labels));
        self.intern(Code::Automaton(self.program.automata.len() - 1))
    }

    /// Copies what `root` leads to in `other`. A definition `Q` becomes `name.Q`.
    fn link(&mut self, name: &str, other: &Program, root: usize) -> CodeId {
        let root = other.definitions[root].reference;
        let mut used = Vec::from_iter(reachable([root], |code| other.children(code)));
        self.pace.allows(used.len());
        // Code is numbered after its operands, but for the body of a name.
        used.sort_unstable();
        let (mut copies, mut definitions) = (FxHashMap::default(), Vec::new());
        for code in used {
            if let Code::Name(definition) = other.codes[code] {
                definitions.push((definition, self.program.definitions.len()));
            }
            let copy = self.copy(name, other, code, &copies);
            copies.insert(code, copy);
        }
        for (old, new) in definitions {
            let (old, new) = (&other.definitions[old], &mut self.program.definitions[new]);
            new.body = copies[&old.body];
            new.parallels = old.parallels.iter().map(|code| copies[code]).collect();
            new.is_timed = old.is_timed;
        }
        copies[&root]
    }

    fn copy(
        &mut self,
        name: &str,
        other: &Program,
        code: CodeId,
        copies: &FxHashMap<CodeId, CodeId>,
    ) -> CodeId {
        let parts = || {
            let mut parts: Box<[CodeId]> = other.children(code).map(|it| copies[&it]).collect();
            parts.sort_unstable();
            parts
        };
        let copy = match other.codes[code] {
            Code::Nil => Code::Nil,
            Code::Prefix(guard, next) => {
                Code::Prefix(guard.relabelled(|it| self.adopt(other, it)), copies[&next])
            }
            Code::Sum(_) => Code::Sum(parts()),
            Code::Parallel(_) => Code::Parallel(parts()),
            Code::Name(definition) => Code::Name(self.redeclare(name, other, definition)),
            Code::Within(context, body) => {
                let changes =
                    other.contexts.mapping(context).changes().iter().map(|&(old, new)| {
                        (self.adopt(other, old), new.map(|new| self.adopt(other, new)))
                    });
                let mapping = Mapping::new(changes.collect());
                Code::Within(self.program.contexts.intern(mapping), copies[&body])
            }
            Code::Automaton(number) => {
                let inner = &other.automata[number];
                return self.component(format!("{name}.{}", inner.name), &inner.automaton);
            }
        };
        self.intern(copy)
    }

    fn redeclare(&mut self, name: &str, other: &Program, definition: usize) -> usize {
        let inner = &other.definitions[definition];
        let name = match other.dialect {
            _ if inner.is_variable => inner.name.clone(),
            Dialect::Tpa => format!("{name}.{}", inner.name),
            _ => format!("{name}.{}", spelling::state(&inner.name)),
        };
        self.declare(name, inner.is_variable)
    }

    /// This program's label for one of `other`.
    fn adopt(&mut self, other: &Program, label: Label) -> Label {
        if label.is_silent() {
            return label;
        }
        let label = self.intern_label(&other.spell(label));
        self.performed.insert(label.plain());
        label
    }
}
