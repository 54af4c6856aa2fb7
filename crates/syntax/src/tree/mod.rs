//! The syntax tree of a model. Every type may gain fields or variants as the language grows.

mod import;
mod problem;

pub use import::Import;
pub use problem::{Expectation, Field, FieldValue, Notion};

use std::collections::BTreeSet;

use crate::Span;
use crate::formula::Property;

/// A whole model, with its parameters expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its declarations, in file order, and then the instances in use of those with parameters.
    pub declarations: Vec<Declaration>,
    /// Its constants with their values, in file order.
    pub constants: Vec<Definition<i64>>,
    /// Each action with indices that it names, without the `'` of a co-action.
    pub indexed_actions: BTreeSet<String>,
}

/// One top-level item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declaration {
    /// `P = …;`
    Process(Definition<Process>),
    /// `import G = "plant.fsm";`
    Import(Definition<Import>),
    /// `option urgent_tau;`
    UrgentTau,
    /// `set High = {h, k};`
    Set(Definition<Vec<Word>>),
    /// `observer O { … }` or `observer O = process R;`
    Observer(Definition<Observer>),
    /// `secret S = …;`
    Secret(Definition<Predicate>),
    /// `problem p { … }`
    Problem(Definition<Vec<Field>>),
}

/// Something with a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition<T> {
    /// The name that is declared.
    pub name: Word,
    /// What it stands for.
    pub body: T,
}

/// A name or an action, as written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Its [standard spelling](crate::spelling), with the `'` of a co-action. A part of an import
    /// is one word, as `G.marked` or `G."q2"`. So is an instance, as `at(1,2)`, and in a list of
    /// actions a [family](crate::spelling::Family), as `at(_,2)`.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// A process term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    /// `0` or `Nil`.
    Nil,
    /// A defined process, or the variable of a `mu`.
    Name(Word),
    /// `a.b.P`, with the prefixes from left to right.
    Prefixed(Vec<Prefix>, Box<Process>),
    /// `P \ {a} [c/b]`, with the operators from left to right.
    Postfixed(Box<Process>, Vec<Postfix>),
    /// `P + Q + …`
    Sum(Vec<Process>),
    /// `P | Q | …`
    Parallel(Vec<Process>),
}

/// What can stand before a `.`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prefix {
    /// An action, a co-action, `tau` or `t`.
    Action(Word),
    /// `t^n`, or CAAL's `n`.
    Delay(u32),
    /// `mu X`
    Mu(Word),
}

/// An operator that follows a process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Postfix {
    /// `\ {a, b}`
    Restrict(Vec<Word>),
    /// `[b/a, d/c]`
    Relabel(Vec<Renaming>),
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

/// A set of actions. Here and in any list of actions, a word with a capital names a `set`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionSet {
    /// `a, b` or `[a, b]`.
    Only(Vec<Word>),
    /// `[^a, b]`, or `_` if the list is empty.
    AllBut(Vec<Word>),
}

/// The definition of an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observer {
    /// `{ hide h; … }`
    Rules(Vec<Rule>),
    /// `= process R emits l, tick as t`
    Process(Word, Vec<Emission>),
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

/// What a rule makes of an action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// Nothing is seen.
    Hide,
    /// The action is seen as itself.
    Show,
    /// The action is seen as this one.
    ShowAs(Word),
    /// `clock n`: the rule is about `t`, and hides each tick but the nth, the 2nth and so on.
    Clock(u32),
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

/// The part of a trace that a condition reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// All before the position.
    Past,
    /// All after the position.
    Future,
    /// The whole trace.
    Trace,
}

/// A set of traces.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Predicate {
    /// Another secret.
    Name(Word),
    /// `contains a, b`
    Contains(ActionSet),
    /// `matches (…)`
    Matches(Regex),
    /// `starts with a, b`
    StartsWith(ActionSet),
    /// `ends with a, b`
    EndsWith(ActionSet),
    /// `at least n of a, b`, `at most n of a, b` or `exactly n of a, b`.
    Count(Count, ActionSet),
    /// `b within n ticks of a`, in that order.
    Within(ActionSet, u32, ActionSet),
    /// `passes T`
    Passes(Word),
    /// `satisfies { … }`
    Satisfies(Box<Property>),
    /// `in P, Q`, which is a set of states.
    In(Vec<Word>),
    /// `not S`. Double negations are gone.
    Not(Box<Predicate>),
    /// `S and T and …`
    And(Vec<Predicate>),
    /// `S or T or …`
    Or(Vec<Predicate>),
}

/// A regular expression over actions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regex {
    /// One action of a set.
    One(ActionSet),
    /// Each in turn. With no parts, the empty word.
    Sequence(Vec<Regex>),
    /// `r | s | …`
    Choice(Vec<Regex>),
    /// `r*`, `r+` or `r?`. Stacked operators are merged into one.
    Repeated(Box<Regex>, Repeat),
    /// `r{n}`, `r{n,}` or `r{n,m}`.
    Counted(Box<Regex>, Count),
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

/// How often a regular expression repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeat {
    /// `*`
    ZeroOrMore,
    /// `+`
    OneOrMore,
    /// `?`
    ZeroOrOne,
}
