//! The syntax tree of a model. Every type may gain fields or variants as the language grows.

use std::fmt;

use crate::Span;

/// A whole model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its declarations, in file order.
    pub declarations: Vec<Declaration>,
}

/// One top-level item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declaration {
    /// `P = …;`
    Process(Definition<Process>),
    /// `option urgent_tau;`
    UrgentTau,
    /// `observer O { … }`
    Observer(Definition<Vec<Rule>>),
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
    /// Its spelling, with the `'` of a co-action.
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
    /// `t^n`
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

/// A set of actions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionSet {
    /// `a, b` or `[a, b]`.
    Only(Vec<Word>),
    /// `[^a, b]`, or `_` if the list is empty.
    AllBut(Vec<Word>),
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
    /// `not S`. Double negations are gone.
    Not(Box<Predicate>),
    /// `S and T and …`
    And(Vec<Predicate>),
    /// `S or T or …`
    Or(Vec<Predicate>),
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
}

impl Regex {
    pub(crate) fn repeated(self, repeat: Repeat) -> Self {
        match self {
            Self::Repeated(inner, first) if first == repeat => Self::Repeated(inner, repeat),
            Self::Repeated(inner, _) => Self::Repeated(inner, Repeat::ZeroOrMore),
            other => Self::Repeated(Box::new(other), repeat),
        }
    }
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

/// One line of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Where it stands, without the `;`.
    pub span: Span,
    /// What it says.
    pub value: FieldValue,
}

/// What a line of a problem says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldValue {
    /// `plant P`
    Plant(Word),
    /// `secret S, T`
    Secrets(Vec<Word>),
    /// `attacker O`
    Attacker(Word),
    /// `supervisor O`
    Supervisor(Word),
    /// `control a, b`
    Control(ActionSet),
    /// `delay a, b`
    Delay(ActionSet),
    /// `max_delay n`
    MaxDelay(u32),
    /// `aware`
    Aware,
    /// `persistent`
    Persistent,
    /// `notion k_step 2`
    Notion(Notion),
    /// `goal S`
    Goal(Word),
    /// `expect leak, supervisor`
    Expect(Vec<Expectation>),
}

impl FieldValue {
    /// The word that the line starts with.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Plant(_) => "plant",
            Self::Secrets(_) => "secret",
            Self::Attacker(_) => "attacker",
            Self::Supervisor(_) => "supervisor",
            Self::Control(_) => "control",
            Self::Delay(_) => "delay",
            Self::MaxDelay(_) => "max_delay",
            Self::Aware => "aware",
            Self::Persistent => "persistent",
            Self::Notion(_) => "notion",
            Self::Goal(_) => "goal",
            Self::Expect(_) => "expect",
        }
    }
}

/// At which points of a run a secret is protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// `current_state`
    CurrentState,
    /// `initial_state`
    InitialState,
    /// `k_step 2` or `k_step 2 strong`.
    KStep {
        /// The number of observed steps.
        k: u32,
        /// Whether `strong` is written.
        strong: bool,
    },
    /// `infinite_step` or `infinite_step strong`.
    InfiniteStep {
        /// Whether `strong` is written.
        strong: bool,
    },
}

/// A verdict that a model states for a problem. It displays as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// `opaque`: the check finds no leak.
    Opaque,
    /// `leak`: the check finds a leak.
    Leak,
    /// `unknown`: a limit stops the check.
    Unknown,
    /// `timing_attack`: there is a leak, and none without the ticks.
    TimingAttack,
    /// `no_timing_attack`: there is no leak that needs the ticks.
    NoTimingAttack,
    /// `supervisor`: a valid supervisor exists.
    Supervisor,
    /// `none`: no valid supervisor exists.
    NoSupervisor,
    /// `worst_delay n`: the worst delay of the synthesized supervisor.
    WorstDelay(u32),
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Opaque => "opaque",
            Self::Leak => "leak",
            Self::Unknown => "unknown",
            Self::TimingAttack => "timing_attack",
            Self::NoTimingAttack => "no_timing_attack",
            Self::Supervisor => "supervisor",
            Self::NoSupervisor => "none",
            Self::WorstDelay(ticks) => return write!(f, "worst_delay {ticks}"),
        })
    }
}
