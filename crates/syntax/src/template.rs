//! A model as it is written, before its parameters are expanded. It mirrors [`tree`](crate::tree),
//! with expressions for numbers and with arguments after names.

use std::rc::Rc;

use crate::Span;
use crate::expression::Expression;
use crate::formula::Property;
use crate::tree;
pub use crate::tree::{Import, Repeat, Scope, Word};

pub enum Declaration {
    Constant(Definition<Expression>),
    Process(Definition<Process>),
    Import(Definition<Import>),
    UrgentTau,
    Set(Definition<Vec<Mention>>),
    Observer(Definition<Observer>),
    Secret(Definition<Predicate>),
    Problem(Definition<Vec<Field>>),
}

pub struct Definition<T> {
    pub name: Word,
    pub parameters: Vec<String>,
    pub body: T,
}

impl<T> Definition<T> {
    pub fn plain(name: Word, body: T) -> Self {
        Self { name, parameters: Vec::new(), body }
    }
}

/// A name or an action with its arguments, which its span covers too.
pub struct Mention {
    pub word: Word,
    pub arguments: Vec<Argument>,
}

impl From<Word> for Mention {
    fn from(word: Word) -> Self {
        Self { word, arguments: Vec::new() }
    }
}

#[derive(Clone)]
pub enum Argument {
    One(Expression),
    Range(Range),
    Any,
}

/// Both ends are included.
#[derive(Clone)]
pub struct Range {
    pub first: Expression,
    pub last: Expression,
}

/// `i in 0..3`
#[derive(Clone)]
pub struct Binder {
    pub variable: String,
    pub range: Range,
}

pub enum Process {
    Nil,
    Name(Mention),
    Prefixed(Vec<Prefix>, Box<Process>),
    Postfixed(Box<Process>, Vec<Postfix>),
    Sum(Vec<Process>),
    Parallel(Vec<Process>),
    /// The branches of an `else if` chain, and what stands after the last `else`.
    If(Vec<(Expression, Process)>, Box<Process>),
    SumOver(Vec<Binder>, Box<Process>),
    ParallelOver(Vec<Binder>, Box<Process>),
}

pub enum Prefix {
    Action(Mention),
    Delay(Expression),
    Mu(Word),
}

pub enum Postfix {
    Restrict(Vec<Mention>),
    /// Each new action, with the one that it replaces.
    Relabel(Vec<(Mention, Mention)>),
}

pub enum ActionSet {
    Only(Vec<Mention>),
    AllBut(Vec<Mention>),
}

pub enum Observer {
    /// Each rule, with the binders of its `for`.
    Rules(Vec<(Rule, Vec<Binder>)>),
    /// Each action after `emits`, with what it shows.
    Process(Mention, Vec<(Mention, Option<Mention>)>),
}

pub struct Rule {
    pub actions: ActionSet,
    pub effect: Effect,
    pub conditions: Vec<Condition>,
}

pub enum Effect {
    Hide,
    Show,
    ShowAs(Mention),
    Clock(Expression),
}

pub struct Condition {
    pub scope: Scope,
    pub span: Span,
    pub regex: Regex,
}

pub enum Predicate {
    Name(Mention),
    Contains(ActionSet),
    Matches(Regex),
    StartsWith(ActionSet),
    EndsWith(ActionSet),
    Count(Count, ActionSet),
    Within(ActionSet, Expression, ActionSet),
    Passes(Mention),
    Satisfies(Rc<Claim>),
    In(Vec<Mention>),
    Not(Box<Predicate>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
}

impl Predicate {
    /// Cancels double negations, so that a chain of `not` does not nest.
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

/// What follows `satisfies`.
pub struct Claim {
    pub property: Property,
    /// The labels that have indices, in file order.
    pub indexed: Vec<Mention>,
}

pub enum Regex {
    One(ActionSet),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeated(Box<Regex>, Repeat),
    Counted(Box<Regex>, Count),
}

impl Regex {
    pub fn repeated(self, repeat: Repeat) -> Self {
        match self {
            Self::Repeated(inner, first) if first == repeat => Self::Repeated(inner, repeat),
            Self::Repeated(inner, _) => Self::Repeated(inner, Repeat::ZeroOrMore),
            other => Self::Repeated(Box::new(other), repeat),
        }
    }
}

pub struct Count {
    pub least: Option<Expression>,
    pub most: Option<Expression>,
}

pub struct Field {
    pub span: Span,
    pub value: FieldValue,
}

/// A secret of a problem. A `for` after it covers the list back to the last `for`.
pub type Listed = (Mention, Vec<Binder>);

pub enum FieldValue {
    /// One that has nothing to expand.
    Plain(tree::FieldValue),
    Plant(Mention),
    Secrets(Vec<Listed>),
    BothSides(Vec<Listed>),
    Snni(ActionSet),
    Control(ActionSet),
    Delay(ActionSet),
    MaxDelay(Expression),
    KStep {
        k: Expression,
        strong: bool,
    },
    Goal(Mention),
    Expect(Vec<Expectation>),
}

pub enum Expectation {
    Plain(tree::Expectation),
    WorstDelay(Expression),
}
