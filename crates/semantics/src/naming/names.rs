//! The declarations of one kind, by name.

use std::fmt;

use rustc_hash::FxHashMap;
use timeveil_syntax::tree::{Definition, Word};
use timeveil_syntax::{Reporter, Span, did_you_mean};

use crate::naming::graph::Components;

/// Names numbered in file order.
#[derive(Debug)]
pub(crate) struct Names {
    kind: &'static str,
    words: Vec<Word>,
    numbers: FxHashMap<String, usize>,
}

impl Names {
    /// Numbers `definitions` by position, and reports those that repeat a name.
    pub fn declare<T>(
        kind: &'static str,
        definitions: &[Definition<T>],
        reporter: &mut Reporter,
    ) -> Self {
        Self::of_words(kind, definitions.iter().map(|it| it.name.clone()).collect(), reporter)
    }

    /// [`Names::declare`], from the declared names alone.
    pub fn of_words(kind: &'static str, words: Vec<Word>, reporter: &mut Reporter) -> Self {
        let mut numbers = FxHashMap::default();
        for (number, word) in words.iter().enumerate() {
            let first = *numbers.entry(word.text.clone()).or_insert(number);
            if first != number {
                let what = format_args!("the {kind} `{}` is already defined", word.text);
                report_repeat(reporter, what, words[first].span, word.span);
            }
        }
        Self { kind, words, numbers }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.words.iter().map(|word| word.text.as_str())
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn text(&self, number: usize) -> &str {
        &self.words[number].text
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// Looks a use up, and reports it if the name is not defined.
    pub fn resolve(&self, name: &Word, reporter: &mut Reporter) -> Option<usize> {
        let number = self.get(&name.text);
        if number.is_none() {
            reporter.error(name.span, self.unknown(&name.text));
        }
        number
    }

    /// The message for a name that is not defined.
    pub fn unknown<'a>(&'a self, name: &'a str) -> impl fmt::Display {
        let hint = did_you_mean(name, self.iter());
        fmt::from_fn(move |f| write!(f, "no {} is named `{name}`{hint}", self.kind))
    }
}

/// Whether a name is that of a part of an import, as `G.marked` is.
pub(crate) fn is_part(name: &Word) -> bool {
    name.text.contains('.')
}

/// Reports `again`, with the line of `first`.
pub(crate) fn report_repeat(
    reporter: &mut Reporter,
    what: impl fmt::Display,
    first: Span,
    again: Span,
) {
    let source = reporter.source().clone();
    reporter.error(again, fmt::from_fn(|f| write!(f, "{what} on line {}", source.line(first))));
}

/// A place where one definition names another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub target: usize,
    pub span: Span,
}

/// For each group of definitions that use one another: the first of them, and its use of the group.
pub(crate) fn cycles(uses: &[Vec<Use>]) -> Vec<(usize, Use)> {
    let components = Components::new(uses.len(), |user| uses[user].iter().map(|it| it.target));
    let cycle = |group: &[usize]| {
        let &first = group.iter().min()?;
        let inside = uses[first].iter().find(|it| components.of[it.target] == components.of[first]);
        Some((first, *inside?))
    };
    components.groups().filter_map(cycle).collect()
}
