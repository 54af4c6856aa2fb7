//! Secrets, and regular expressions.

use super::{ActionSet, Word, open_enum};
use crate::formula::Property;

open_enum! {
    /// A set of traces.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Predicate, viewed as PredicateView<'a> {
        /// Another secret.
        Name(word: Word),
        /// `contains a, b`
        Contains(set: ActionSet),
        /// `matches (…)`
        Matches(regex: Regex),
        /// `starts with a, b`
        StartsWith(set: ActionSet),
        /// `ends with a, b`
        EndsWith(set: ActionSet),
        /// `at least n of a, b`, `at most n of a, b` or `exactly n of a, b`.
        Count(count: Count, set: ActionSet),
        /// `b within n ticks of a`, in that order.
        Within(later: ActionSet, ticks: u32, earlier: ActionSet),
        /// `passes T`
        Passes(word: Word),
        /// `satisfies { … }`
        Satisfies(inner: Box<Property>),
        /// `in P, Q`, which is a set of states.
        In(list: Vec<Word>),
        /// `not S`. Double negations are gone.
        Not(inner: Box<Predicate>),
        /// `S and T and …`
        And(list: Vec<Predicate>),
        /// `S or T or …`
        Or(list: Vec<Predicate>),
    }
}

open_enum! {
    /// A regular expression over actions.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Regex, viewed as RegexView<'a> {
        /// One action of a set.
        One(set: ActionSet),
        /// Each in turn. With no parts, the empty word.
        Sequence(list: Vec<Regex>),
        /// `r | s | …`
        Choice(list: Vec<Regex>),
        /// `r*`, `r+` or `r?`. Stacked operators are merged into one.
        Repeated(inner: Box<Regex>, repeat: Repeat),
        /// `r{n}`, `r{n,}` or `r{n,m}`.
        Counted(inner: Box<Regex>, count: Count),
    }
}

/// A range of numbers that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The least of them.
    pub least: u32,
    /// The greatest, if there is one.
    pub most: Option<u32>,
}

open_enum! {
    /// How often a regular expression repeats.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Repeat, viewed as RepeatView {
        /// `*`
        ZeroOrMore,
        /// `+`
        OneOrMore,
        /// `?`
        ZeroOrOne,
    }
}

impl Predicate {
    /// Cancels double negations, so that a chain of `not` does not nest.
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Regex {
    pub(crate) fn repeated(self, repeat: Repeat) -> Self {
        match self {
            Self::Repeated(inner, first) => Self::Repeated(inner, first.then(repeat)),
            other => Self::Repeated(Box::new(other), repeat),
        }
    }

    pub(crate) fn is_tick(&self) -> bool {
        matches!(self, Self::One(set) if set.is_tick())
    }
}

impl Repeat {
    /// The one operator that does what two in a row do.
    pub(crate) fn then(self, second: Self) -> Self {
        if self == second { self } else { Self::ZeroOrMore }
    }
}
