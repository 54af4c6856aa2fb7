//! From a model as it is written to a plain tree.
//!
//! The grammar makes each phrase a [`Template`], so there is no second tree to keep in step with
//! the public one. The modules here build the templates that take more than a line, and run them.
//!
//! Declarations without parameters are expanded first. Each instance that they name goes on a work
//! list, as do those that it names in turn, so no chain of instances takes stack.

mod binders;
mod constants;
mod expression;
mod formulae;
mod instances;
mod mentions;
mod numbers;
mod operator;
mod template;
mod terms;
mod time;

use std::collections::{BTreeMap, BTreeSet};

pub use self::binders::{Binder, Interval, Listing, MAX_VARIABLES};
pub use self::constants::Constant;
pub use self::expression::Expression;
pub use self::formulae::{bare_label, equation, labels};
use self::instances::Instances;
pub use self::mentions::{Argument, Mention};
pub use self::numbers::Bounds;
pub use self::operator::Operator;
pub use self::template::{Template, pushed};
pub use self::terms::{Join, Term};
use crate::duration::Nanoseconds;
use crate::mistake::Mistake;
use crate::pace::Pace;
use crate::tree::{self, Declaration, File, Predicate, Process, Word};
use crate::{Parameters, Reporter, Span, spelling};

/// The most parts that parameters may add to a model. This bounds both time and memory.
/// A fuzzer often writes an endless recursion, and would take the way to the real limit for a hang.
const MAX_PARTS: usize = if cfg!(fuzzing) { 1 << 14 } else { 1 << 23 };
/// So many characters of a name, or steps of an expression, count as one more part.
const PART_LENGTH: usize = 32;

/// The name of a constant or a variable. Equal names in a file have one id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameId(pub usize);

/// A declaration as it is written.
pub enum Written {
    Constant(Constant),
    Tick(Nanoseconds, Span),
    Process(Definition<Process>),
    Secret(Definition<Predicate>),
    /// One of a kind that has no parameters.
    Plain(Template<Declaration>),
}

/// A process or a secret.
pub struct Definition<T> {
    pub name: Word,
    pub parameters: Vec<NameId>,
    pub body: Template<T>,
}

impl Written {
    pub fn plain<T: 'static>(
        name: Word,
        body: Template<T>,
        kind: fn(tree::Definition<T>) -> Declaration,
    ) -> Self {
        Self::Plain(body.map(move |body| kind(tree::Definition { name: name.clone(), body })))
    }

    pub fn tick(length: Word) -> Result<Self, Mistake> {
        match Nanoseconds::read(&length)? {
            Nanoseconds(0) => Err(Mistake::new(length.span, "a tick is at least 1ns long")),
            nanoseconds => Ok(Self::Tick(nanoseconds, length.span)),
        }
    }
}

/// The tree must not be used if this reports an error. `names` are by their ids.
pub fn file<'a>(
    written: &'a [Written],
    names: Vec<String>,
    parameters: &Parameters,
    pace: Pace<'a>,
    reporter: &mut Reporter,
) -> File {
    let mut expander = Expander::new(names, pace);
    let constants = expander.declare(written, parameters);
    for name in &parameters.instances {
        expander.processes.request(name);
        expander.secrets.request(name);
    }
    let declarations = expander.declarations(written);
    for (span, message) in expander.mistakes {
        reporter.error(span, message);
    }
    File {
        declarations,
        constants,
        indexed_actions: expander.indexed_actions,
        tick_length: expander.tick.map(|it| std::time::Duration::from_nanos(it.0)),
        delay_spans: expander.delay_spans,
        ambiguities: Vec::new(),
    }
}

/// Expands a phrase that stands in no model.
pub fn alone<T: 'static>(phrase: &Template<T>, pace: Pace<'_>) -> Result<T, Mistake> {
    phrase.expand(&mut Expander::new(Vec::new(), pace))
}

/// What a template is expanded with: the values in scope, and all that has been found so far.
pub struct Expander<'a> {
    pace: Pace<'a>,
    /// Each place gets one error, however many instances fail there.
    mistakes: BTreeMap<Span, String>,
    /// Whether an error has made all further work pointless.
    is_stopped: bool,
    tick: Option<Nanoseconds>,
    /// Each name by its id, and its value if it is a constant.
    names: Vec<String>,
    constants: Vec<i64>,
    /// The variables in scope with their values, outermost first.
    variables: Vec<(NameId, i64)>,
    /// The processes with parameters whose names a `mu` in scope has taken.
    shadowed: Vec<String>,
    processes: Instances<'a, Process>,
    secrets: Instances<'a, Predicate>,
    indexed_actions: BTreeSet<String>,
    delay_spans: Vec<Span>,
    parts: usize,
}

impl<'a> Expander<'a> {
    fn new(names: Vec<String>, pace: Pace<'a>) -> Self {
        Self {
            pace,
            mistakes: BTreeMap::new(),
            is_stopped: false,
            tick: None,
            constants: vec![0; names.len()],
            names,
            variables: Vec::new(),
            shadowed: Vec::new(),
            processes: Instances::new("process"),
            secrets: Instances::new("secret"),
            indexed_actions: BTreeSet::new(),
            delay_spans: Vec::new(),
            parts: 0,
        }
    }

    fn report<T>(&mut self, outcome: Result<T, Mistake>) -> Option<T> {
        self.is_stopped |= self.pace.is_stopped();
        outcome.map_err(|it| _ = self.mistakes.entry(it.span).or_insert(it.message)).ok()
    }

    /// Notes the tick's length and what can have instances, and evaluates the constants.
    fn declare(
        &mut self,
        written: &'a [Written],
        parameters: &Parameters,
    ) -> Vec<tree::Definition<i64>> {
        let (mut constants, mut seen) = (Vec::new(), BTreeSet::new());
        for declaration in written {
            let outcome = match declaration {
                Written::Process(it) => self.processes.declare(it),
                Written::Secret(it) => self.secrets.declare(it),
                Written::Constant(it) if seen.insert(it.id) => {
                    constants.push(it);
                    Ok(())
                }
                Written::Constant(it) => Err(Mistake::repeated("constant", &it.name)),
                Written::Tick(length, span) => match self.tick.replace(*length) {
                    Some(_) => Err(Mistake::new(*span, "the length of a tick is already given")),
                    None => Ok(()),
                },
                Written::Plain(_) => Ok(()),
            };
            self.report(outcome);
        }
        let evaluated = self.evaluate_constants(&constants, parameters);
        self.report(evaluated);
        self.is_stopped = !self.mistakes.is_empty();
        let define = |it: &&Constant| tree::Definition {
            name: it.name.clone(),
            body: self.constants[it.id.0],
        };
        constants.iter().map(define).collect()
    }

    fn declarations(&mut self, written: &'a [Written]) -> Vec<Declaration> {
        let mut plain: Vec<_> = written.iter().filter_map(|it| self.declaration(it)).collect();
        while let Some((secret, arguments)) = self.secrets.next() {
            plain.extend(self.instance(secret, &arguments).map(Declaration::Secret));
        }
        while let Some((process, arguments)) = self.processes.next() {
            plain.extend(self.instance(process, &arguments).map(Declaration::Process));
        }
        self.variables.clear();
        for declaration in &mut plain {
            if let Declaration::Secret(secret) = declaration
                && let Predicate::In(names) = &mut secret.body
                && !self.is_stopped
            {
                let members = self.members(names);
                *names = self.report(members).unwrap_or_default();
            }
        }
        plain
    }

    /// Expands a declaration, unless it has parameters or leaves nothing in the tree.
    fn declaration(&mut self, written: &Written) -> Option<Declaration> {
        match written {
            Written::Process(it) if it.parameters.is_empty() => {
                self.instance(it, &[]).map(Declaration::Process)
            }
            Written::Secret(it) if it.parameters.is_empty() => {
                self.instance(it, &[]).map(Declaration::Secret)
            }
            Written::Plain(template) if !self.is_stopped => {
                self.variables.clear();
                let outcome = template.expand(self);
                self.report(outcome)
            }
            Written::Constant(_) | Written::Tick(..) => None,
            Written::Process(_) | Written::Secret(_) | Written::Plain(_) => None,
        }
    }

    fn instance<T: 'static>(
        &mut self,
        Definition { name, parameters, body }: &Definition<T>,
        arguments: &[i64],
    ) -> Option<tree::Definition<T>> {
        if self.is_stopped {
            return None;
        }
        let mut name = name.clone();
        if !arguments.is_empty() {
            let indices: Vec<_> = arguments.iter().copied().map(Some).collect();
            name.text = spelling::indexed(&name.text, &indices);
        }
        self.variables = parameters.iter().copied().zip(arguments.iter().copied()).collect();
        self.shadowed.clear();
        self.charge(1 + name.text.len() / PART_LENGTH);
        let body = self.check_size(name.span).and_then(|()| body.expand(self));
        Some(tree::Definition { name, body: self.report(body)? })
    }

    fn each<T: 'static>(&mut self, items: &[Template<T>]) -> Result<Vec<T>, Mistake> {
        self.charge(items.len() / 4);
        Template::expand_all(items, self)
    }

    /// Counts work that parameters cause. What is written out costs nothing.
    fn charge(&mut self, parts: usize) {
        if !self.variables.is_empty() {
            self.parts += parts;
        }
    }

    fn check_size(&mut self, span: Span) -> Result<(), Mistake> {
        if self.parts <= MAX_PARTS {
            return self.pace.step(span);
        }
        self.is_stopped = true;
        let message = format!("the model expands to over {MAX_PARTS} parts");
        Err(self.in_scope(Mistake::new(span, message)))
    }

    /// Adds the values of the variables to an error.
    fn in_scope(&self, mut mistake: Mistake) -> Mistake {
        let show = |(name, value): &(NameId, i64)| format!("{} = {value}", self.names[name.0]);
        if !self.variables.is_empty() {
            let values: Vec<_> = self.variables.iter().map(show).collect();
            mistake.message += &format!(" (with {})", values.join(", "));
        }
        mistake
    }
}
