//! Which actions a process might do, judged from its text. No answer here misses one.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::label::Label;
use super::program::{Code, Program};

/// Recursion through relabellings can merge into very many contexts.
const MAX_WORK: usize = 1 << 20;

impl Program {
    /// Every action of a prefix, and all that any relabellings could make of it.
    pub(super) fn labels(&self) -> BTreeSet<Label> {
        let mut renamings: FxHashMap<Label, Vec<Label>> = FxHashMap::default();
        for &(old, new) in self.contexts.mappings().iter().flat_map(|it| it.changes()) {
            renamings.entry(old).or_default().extend(new.filter(|it| !it.is_silent()));
        }
        let prefixes = self.codes.iter().filter_map(|code| code.guard()?.label());
        let mut todo: Vec<Label> = prefixes.filter(|it| !it.is_silent()).collect();
        todo.extend(self.automata.iter().flat_map(|it| it.labels()));
        let mut labels = BTreeSet::new();
        while let Some(label) = todo.pop() {
            if labels.insert(label) {
                let renamed = renamings.get(&label.plain()).into_iter().flatten();
                todo.extend(renamed.map(|new| new.complement_if(label.is_co_action())));
            }
        }
        labels
    }

    /// The actions of all the processes.
    pub fn actions(&self) -> BTreeSet<String> {
        self.labels().into_iter().map(|label| self.spell(label)).collect()
    }

    /// The actions that are written in these definitions, as they come out of their contexts.
    pub fn actions_of(&self, definitions: &BTreeSet<usize>) -> BTreeSet<String> {
        let mut contexts = self.contexts.clone();
        let limit = self.codes.len() + contexts.size() + MAX_WORK;
        let mut todo: Vec<_> =
            definitions.iter().map(|&it| (Context::EMPTY, self.definitions[it].body)).collect();
        let (mut seen, mut labels) = (FxHashSet::default(), BTreeSet::new());
        while let Some((mut context, code)) = todo.pop() {
            if seen.len() + contexts.size() > limit {
                return self.actions();
            }
            if !seen.insert((context, code)) {
                continue;
            }
            match self.codes[code] {
                Code::Prefix(guard, _) => {
                    labels.extend(guard.label().and_then(|it| contexts.mapping(context).apply(it)))
                }
                Code::Automaton(number) => {
                    let events = self.automata[number].labels();
                    labels.extend(events.filter_map(|it| contexts.mapping(context).apply(it)))
                }
                Code::Within(inner, _) => context = contexts.merge(context, inner),
                _ => {}
            }
            todo.extend(self.children(code).map(|child| (context, child)));
        }
        labels.into_iter().filter(|it| !it.is_silent()).map(|label| self.spell(label)).collect()
    }
}
