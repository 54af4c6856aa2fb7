//! Lowers restrictions and relabellings, and gives each action its label.

use rustc_hash::FxHashMap;
use timeveil_syntax::Dialect;
use timeveil_syntax::tree::{Postfix, PostfixView, Renaming, Word};

use super::Lowering;
use crate::naming::actions;
use crate::process::context::Mapping;
use crate::process::label::Label;
use crate::process::program::{Code, CodeId};

impl<'a> Lowering<'a, '_> {
    pub(super) fn postfixed(&mut self, body: CodeId, postfixes: &'a [Postfix]) -> CodeId {
        let mapping = |postfix: &'a Postfix| match postfix.view() {
            PostfixView::Restrict(actions) => Mapping::new(
                actions.iter().map(|it| (self.operand(it, "restricted").plain(), None)).collect(),
            ),
            PostfixView::Relabel(renamings) => self.relabelling(renamings),
        };
        let stack: Vec<Mapping> = postfixes.iter().map(mapping).collect();
        let context = self.program.contexts.intern(Mapping::stacked(&stack));
        self.intern(Code::Within(context, body))
    }

    fn relabelling(&mut self, renamings: &'a [Renaming]) -> Mapping {
        let mut changes = FxHashMap::default();
        for renaming in renamings {
            let hides = renaming.new.text == "tau" && self.program.dialect != Dialect::Tpa;
            let new = if hides {
                Label::URGENT_TAU
            } else {
                self.label(&renaming.new, "the result of a relabelling")
            };
            let old = self.operand(&renaming.old, "relabelled");
            self.performed.insert(new.plain());
            if changes.insert(old.plain(), Some(new.complement_if(old.is_co_action()))).is_some() {
                let Word { text, span, .. } = &renaming.old;
                self.reporter.error(*span, format_args!("`{text}` is relabelled twice"));
            }
        }
        Mapping::new(changes.into_iter().collect())
    }

    fn operand(&mut self, action: &'a Word, role: &str) -> Label {
        let label = self.label(action, role);
        self.operated_on.push((label.plain(), action));
        label
    }

    /// The label of an action or co-action, in a `role` that `t` and `tau` cannot have.
    pub(super) fn label(&mut self, action: &'a Word, role: &str) -> Label {
        let name = action.text.trim_start_matches('\'');
        if actions::check_co_action(action, self.reporter) && matches!(name, "t" | "tau") {
            self.reporter.error(action.span, format_args!("`{name}` cannot be {role}"));
        }
        self.intern_label(&action.text)
    }

    pub(super) fn intern_label(&mut self, action: &str) -> Label {
        let name = action.trim_start_matches('\'');
        let channel = *self.channels.entry(name.to_owned()).or_insert_with(|| {
            self.program.channels.push(name.to_owned());
            self.program.channels.len() - 1
        });
        Label::action(channel).complement_if(name != action)
    }
}
