//! Observers.

use super::{ActionSet, Regex, Word, open_enum};
use crate::Span;

open_enum! {
    /// The definition of an observer.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Observer, viewed as ObserverView<'a> {
        /// `{ hide h; … }`
        Rules(list: Vec<Rule>),
        /// `= process R emits l, tick as t`
        Process(word: Word, list: Vec<Emission>),
    }
}

/// An item after `emits`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Emission {
    /// The actions of the process that emit.
    pub actions: Vec<Word>,
    /// What they show, if not themselves.
    pub shown: Option<Word>,
}

/// One rule of an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The actions that it is about.
    pub actions: ActionSet,
    /// What is seen of them.
    pub effect: Effect,
    /// All of these must hold for the rule to fit.
    pub conditions: Vec<Condition>,
}

open_enum! {
    /// What a rule makes of an action.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Effect, viewed as EffectView<'a> {
        /// Nothing is seen.
        Hide,
        /// The action is seen as itself.
        Show,
        /// The action is seen as this one.
        ShowAs(word: Word),
        /// `clock n`: the rule is about `t`, and hides each tick but the nth, the 2nth and so on.
        Clock(number: u32),
    }
}

/// `past (…)`, `future (…)` or `trace (…)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// The part of the trace that must match.
    pub scope: Scope,
    /// Where the keyword stands.
    pub span: Span,
    /// What it must match.
    pub regex: Regex,
}

open_enum! {
    /// The part of a trace that a condition reads.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Scope, viewed as ScopeView {
        /// All before the position.
        Past,
        /// All after the position.
        Future,
        /// The whole trace.
        Trace,
    }
}
