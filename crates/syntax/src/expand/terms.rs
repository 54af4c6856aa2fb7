//! Expands process terms and lists of actions.

use super::Expander;
use crate::parser::{Mistake, list_or_single};
use crate::template::{ActionSet, Mention, Postfix, Prefix, Process, Word};
use crate::{spelling, tree};

impl<'a> Expander<'a> {
    pub(super) fn process(&mut self, process: &'a Process) -> Result<tree::Process, Mistake> {
        match process {
            Process::Nil => Ok(tree::Process::Nil),
            Process::Name(name) => self.process_or_variable(name).map(tree::Process::Name),
            Process::Prefixed(prefixes, body) => self.prefixed(prefixes, body),
            Process::Postfixed(body, postfixes) => self.postfixed(body, postfixes),
            Process::Sum(parts) => self.parts(parts).map(tree::Process::Sum),
            Process::Parallel(parts) => self.parts(parts).map(tree::Process::Parallel),
            Process::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    if self.value(condition)? != 0 {
                        return self.process(branch);
                    }
                    self.charge(usize::from(branches.len() > 8));
                }
                self.process(otherwise)
            }
            Process::SumOver(binders, body) => self
                .for_each(binders, |it| it.process(body))
                .map(|parts| list_or_single(parts, tree::Process::Sum)),
            Process::ParallelOver(binders, body) => self
                .for_each(binders, |it| it.process(body))
                .map(|parts| list_or_single(parts, tree::Process::Parallel)),
        }
    }

    fn parts(&mut self, parts: &'a [Process]) -> Result<Vec<tree::Process>, Mistake> {
        self.charge(1 + parts.len() / 4);
        self.each(parts, Self::process)
    }

    fn prefixed(
        &mut self,
        prefixes: &'a [Prefix],
        body: &'a Process,
    ) -> Result<tree::Process, Mistake> {
        let outside = self.shadowed.len();
        let prefixes = self.each(prefixes, Self::prefix)?;
        let body = self.process(body)?;
        self.shadowed.truncate(outside);
        Ok(tree::Process::Prefixed(prefixes, Box::new(body)))
    }

    fn prefix(&mut self, prefix: &'a Prefix) -> Result<tree::Prefix, Mistake> {
        Ok(match prefix {
            Prefix::Action(action) => tree::Prefix::Action(self.action(action)?),
            Prefix::Delay(ticks) => {
                self.charge(1);
                tree::Prefix::Delay(self.number(ticks, "a delay")?)
            }
            Prefix::Mu(variable) => {
                self.charge(3 + variable.text.len() / 8);
                if self.processes.has_parameters(&variable.text) {
                    self.shadowed.push(&variable.text);
                }
                tree::Prefix::Mu(variable.clone())
            }
        })
    }

    fn postfixed(
        &mut self,
        body: &'a Process,
        postfixes: &'a [Postfix],
    ) -> Result<tree::Process, Mistake> {
        let body = Box::new(self.process(body)?);
        self.charge(2 * postfixes.len());
        Ok(tree::Process::Postfixed(body, self.each(postfixes, Self::postfix)?))
    }

    fn postfix(&mut self, postfix: &'a Postfix) -> Result<tree::Postfix, Mistake> {
        Ok(match postfix {
            Postfix::Restrict(actions) => tree::Postfix::Restrict(self.actions(actions)?),
            Postfix::Relabel(pairs) => {
                tree::Postfix::Relabel(self.each(pairs, |it, (new, old)| {
                    Ok(tree::Renaming { new: it.action(new)?, old: it.action(old)? })
                })?)
            }
        })
    }

    fn process_or_variable(&mut self, name: &Mention) -> Result<Word, Mistake> {
        let is_variable = name.arguments.is_empty() && self.shadowed.contains(&&*name.word.text);
        if is_variable { Ok(name.word.clone()) } else { self.process_name(name) }
    }

    pub(super) fn process_name(&mut self, name: &Mention) -> Result<Word, Mistake> {
        Self::require_definite(name, false)?;
        Ok(self.process_names(name)?.remove(0))
    }

    pub(super) fn process_names(&mut self, name: &Mention) -> Result<Vec<Word>, Mistake> {
        self.processes.check(name)?;
        let words = self.words(name)?;
        for word in &words {
            self.processes.request(&word.text);
            if self.processes.is_overfull() {
                self.is_stopped = true;
                return Err(self.processes.overflow(word));
            }
        }
        Ok(words)
    }

    pub(super) fn action(&mut self, action: &Mention) -> Result<Word, Mistake> {
        Self::require_definite(action, false)?;
        Ok(self.family(action)?.remove(0))
    }

    pub(super) fn family(&mut self, action: &Mention) -> Result<Vec<Word>, Mistake> {
        let Word { text, span } = &action.word;
        if !action.arguments.is_empty() && !spelling::takes_indices(text) {
            return Err(Mistake(*span, format!("`{text}` cannot have indices")));
        }
        let words = self.words(action)?;
        for channel in words.iter().map(|it| it.text.trim_start_matches('\'')) {
            if spelling::indices(channel).is_some() && !self.indexed_actions.contains(channel) {
                self.charge(2);
                self.indexed_actions.insert(channel.to_owned());
            }
        }
        Ok(words)
    }

    pub(super) fn actions(&mut self, list: &'a [Mention]) -> Result<Vec<Word>, Mistake> {
        Ok(self.each(list, Self::family)?.into_iter().flatten().collect())
    }

    pub(super) fn set(&mut self, set: &'a ActionSet) -> Result<tree::ActionSet, Mistake> {
        match set {
            ActionSet::Only(list) => self.actions(list).map(tree::ActionSet::Only),
            ActionSet::AllBut(list) => self.actions(list).map(tree::ActionSet::AllBut),
        }
    }
}
