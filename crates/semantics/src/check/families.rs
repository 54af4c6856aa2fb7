//! The members of families of actions, such as `at(_,0)`.

use std::collections::BTreeSet;

use timeveil_syntax::spelling::{self, Family};
use timeveil_syntax::tree::Word;
use timeveil_syntax::{Reporter, did_you_mean};

use crate::naming::actions;
use crate::process::ImportedProcess;

/// Each instance of a process may name a family, so the members can be far more than the text.
const MAX_WORK: usize = 1 << 22;

pub(crate) struct Families {
    /// The actions with indices of the model and of its imports.
    channels: BTreeSet<String>,
    work: usize,
}

impl Families {
    pub fn new(mut channels: BTreeSet<String>, imports: &[(Word, ImportedProcess)]) -> Self {
        for (_, import) in imports {
            let events: Vec<String> = match import {
                ImportedProcess::Process(program, _) => program.actions().into_iter().collect(),
                ImportedProcess::Automaton(it) => {
                    it.events().map(|event| actions::spelling_of(&it.alphabet, event)).collect()
                }
            };
            let names = events.iter().map(|it| it.trim_start_matches('\''));
            channels.extend(names.filter(|it| spelling::indices(it).is_some()).map(str::to_owned));
        }
        Self { channels, work: 0 }
    }

    /// The actions that `word` stands for: itself, unless it is a family.
    pub fn members(&mut self, word: &Word, reporter: &mut Reporter) -> Vec<Word> {
        let (mark, channel) = word.text.split_at(usize::from(word.text.starts_with('\'')));
        let Some(family) = Family::new(channel) else { return vec![word.clone()] };
        let mut members = Vec::new();
        for (name, fits) in family.search(&self.channels) {
            if self.work >= MAX_WORK {
                let message =
                    format_args!("the families of the model have over {MAX_WORK} members");
                if self.work == MAX_WORK {
                    reporter.error(word.span, message);
                }
                self.work = usize::MAX;
                return Vec::new();
            }
            self.work += 1 + name.len() / 32;
            self.work = self.work.min(MAX_WORK);
            if fits {
                let mut member = word.clone();
                member.text = format!("{mark}{name}");
                members.push(member);
            }
        }
        if members.is_empty() {
            let hint = did_you_mean(stem(channel), self.channels.iter().map(|it| stem(it)));
            reporter.warning(word.span, format_args!("no action fits `{}`{hint}", word.text));
        }
        members
    }
}

pub(crate) fn is_family(word: &Word) -> bool {
    Family::new(&word.text).is_some()
}

/// An action without its indices.
pub(crate) fn stem(action: &str) -> &str {
    spelling::indices(action).map(|it| it.0).unwrap_or_else(|| match Family::new(action) {
        Some(_) => action.split('(').next().unwrap_or(action),
        None => action,
    })
}
