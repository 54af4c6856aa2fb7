//! Process terms.

use super::{Word, open_enum};
use crate::Span;

open_enum! {
    /// A process term.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Process, viewed as ProcessView<'a> {
        /// `0` or `Nil`.
        Nil,
        /// A defined process, or the variable of a `mu`.
        Name(word: Word),
        /// `a.b.P`, with the prefixes from left to right.
        Prefixed(list: Vec<Prefix>, inner: Box<Process>),
        /// `P \ {a} [c/b]`, with the operators from left to right.
        Postfixed(inner: Box<Process>, list: Vec<Postfix>),
        /// `P + Q + …`
        Sum(list: Vec<Process>),
        /// `P | Q | …`
        Parallel(list: Vec<Process>),
    }
}

open_enum! {
    /// What can stand before a `.`.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Prefix, viewed as PrefixView<'a> {
        /// An action, a co-action, `tau` or `t`.
        Action(word: Word),
        /// `t^n`, or CAAL's `n`.
        Delay(number: u32),
        /// `mu X`
        Mu(word: Word),
        /// `t^(lo..hi)`
        Range(range: DelayRange),
    }
}

/// `t^(lo..hi)`: a silent choice of one delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DelayRange {
    /// The fewest ticks.
    pub least: u32,
    /// The most ticks, which are no fewer.
    pub most: u32,
    /// Where it stands, without the `.`.
    pub span: Span,
}

open_enum! {
    /// An operator that follows a process.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Postfix, viewed as PostfixView<'a> {
        /// `\ {a, b}`
        Restrict(list: Vec<Word>),
        /// `[b/a, d/c]`
        Relabel(list: Vec<Renaming>),
    }
}

/// `new/old`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Renaming {
    /// The action that is done instead.
    pub new: Word,
    /// The action that is replaced.
    pub old: Word,
}
