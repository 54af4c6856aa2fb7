//! The definitions of one kind that have parameters, and the instances that are asked of them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Definition, Mention};
use crate::mistake::Mistake;
use crate::tree::Word;
use crate::{did_you_mean, spelling};

/// Recursion that never repeats its arguments ends here.
const MAX_INSTANCES: usize = 1 << 20;

pub(super) struct Instances<'a, T> {
    kind: &'static str,
    definitions: BTreeMap<&'a str, &'a Definition<T>>,
    /// The names of all that were asked for.
    names: BTreeSet<String>,
    waiting: VecDeque<(&'a Definition<T>, Vec<i64>)>,
}

impl<'a, T> Instances<'a, T> {
    pub fn new(kind: &'static str) -> Self {
        Self {
            kind,
            definitions: BTreeMap::new(),
            names: BTreeSet::new(),
            waiting: VecDeque::new(),
        }
    }

    /// Later passes see no definition with parameters, so they cannot tell that one repeats a name.
    pub fn declare(&mut self, definition: &'a Definition<T>) -> Result<(), Mistake> {
        let first = self.definitions.insert(&definition.name.text, definition);
        match first.filter(|it| !(it.parameters.is_empty() && definition.parameters.is_empty())) {
            Some(_) => Err(Mistake::repeated(self.kind, &definition.name)),
            None => Ok(()),
        }
    }

    pub fn has_parameters(&self, name: &str) -> bool {
        self.definitions.get(name).is_some_and(|it| !it.parameters.is_empty())
    }

    /// Refuses a wrong number of arguments. An unknown name with none is left to later passes.
    pub fn check(&self, mention: &Mention) -> Result<(), Mistake> {
        let (Word { text, span }, given) = (&mention.word, mention.arguments.len());
        let message = match self.definitions.get(text.as_str()).map(|it| it.parameters.len()) {
            wanted if wanted.unwrap_or(0) == given => return Ok(()),
            Some(1) => format!("`{text}` takes 1 argument, not {given}"),
            Some(wanted) => format!("`{text}` takes {wanted} arguments, not {given}"),
            None => {
                let hint = did_you_mean(text, self.definitions.keys().copied().take(1000));
                format!("no {} with parameters is named `{text}`{hint}", self.kind)
            }
        };
        Err(Mistake::new(*span, message))
    }

    /// Puts an instance on the work list, if `name` is that of a new one.
    pub fn request(&mut self, name: &str) {
        if let Some((family, arguments)) = spelling::indices(name)
            && let Some(&definition) = self.definitions.get(family)
            && definition.parameters.len() == arguments.len()
            && self.names.insert(name.to_owned())
        {
            self.waiting.push_back((definition, arguments));
        }
    }

    pub fn is_overfull(&self) -> bool {
        self.names.len() > MAX_INSTANCES
    }

    pub fn overflow(&self, at: &Word) -> Mistake {
        let Self { kind, .. } = self;
        let what = format!("`{}` is one {kind} too many: the limit is {MAX_INSTANCES}", at.text);
        Mistake::new(at.span, format!("{what} instances; does the recursion end?"))
    }

    pub fn next(&mut self) -> Option<(&'a Definition<T>, Vec<i64>)> {
        self.waiting.pop_front()
    }

    pub fn names(&self) -> &BTreeSet<String> {
        &self.names
    }
}
