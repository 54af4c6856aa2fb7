//! The syntax tree of a model. Every type may gain fields or variants as the language grows.

mod import;
mod lists;
mod observer;
mod open_enum;
mod problem;
mod process;
mod secret;

pub use import::Import;
pub use observer::{Condition, Effect, Emission, Observer, Rule, Scope};
pub use problem::{Expectation, Field, FieldValue, Notion, SecretItem};
pub use process::{DelayRange, Postfix, Prefix, Process, Renaming};
pub use secret::{Count, Predicate, Regex, Repeat};
#[doc(hidden)]
pub use {
    lists::ActionLists,
    observer::{EffectView, ObserverView, ScopeView},
    problem::{FieldValueView, NotionView},
    process::{PostfixView, PrefixView, ProcessView},
    secret::{PredicateView, RegexView, RepeatView},
};

use std::collections::BTreeSet;
use std::time::Duration;

pub(crate) use self::open_enum::open_enum;
use crate::Span;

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
    /// What `tick 1ms;` says. Each duration in the tree is a number of ticks already.
    pub tick_length: Option<Duration>,
    /// Where each [`Prefix::Delay`] stands, in the order of the declarations and of their text.
    #[doc(hidden)]
    pub delay_spans: Vec<Span>,
    #[doc(hidden)]
    pub ambiguities: Vec<Ambiguity>,
}

/// An `a(b)` in a regular expression that is read as one action, and could be read as a sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Ambiguity {
    pub span: Span,
    /// What stands before the parentheses.
    pub action: String,
    /// The words within them that the sequence would take for actions.
    pub others: Vec<String>,
}

/// The declarations of a file by kind, each kind in file order.
#[derive(Default)]
#[doc(hidden)]
pub struct Sections {
    /// An import has no body here.
    pub processes: Vec<(Word, Option<Process>)>,
    pub urgent_tau: bool,
    pub observers: Vec<Definition<Observer>>,
    pub secrets: Vec<Definition<Predicate>>,
    pub problems: Vec<Definition<Vec<Field>>>,
}

impl Sections {
    /// Leaves out the sets, which are spent once their names have been replaced.
    pub fn new(declarations: Vec<Declaration>) -> Self {
        let mut sections = Self::default();
        for declaration in declarations {
            match declaration {
                Declaration::Process(it) => sections.processes.push((it.name, Some(it.body))),
                Declaration::Import(it) => sections.processes.push((it.name, None)),
                Declaration::UrgentTau => sections.urgent_tau = true,
                Declaration::Set(_) => {}
                Declaration::Observer(it) => sections.observers.push(it),
                Declaration::Secret(it) => sections.secrets.push(it),
                Declaration::Problem(it) => sections.problems.push(it),
            }
        }
        sections
    }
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

open_enum! {
    /// A set of actions. Here and in any list of actions, a word with a capital names a `set`.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum ActionSet, viewed as ActionSetView<'a> {
        /// `a, b` or `[a, b]`.
        Only(list: Vec<Word>),
        /// `[^a, b]`, or `_` if the list is empty.
        AllBut(list: Vec<Word>),
    }
}

impl ActionSet {
    pub(crate) fn is_tick(&self) -> bool {
        matches!(self, Self::Only(words) if words.iter().all(|it| it.text == "t"))
    }
}
