//! From a model as it is written to a plain tree.
//!
//! Declarations without parameters are expanded first. Each instance that they name goes on a work
//! list, as do those that it names in turn, so no chain of instances takes stack.

mod constants;
mod instances;
mod phrases;
mod scope;
mod terms;

use std::collections::BTreeSet;

use self::instances::Instances;
use crate::parser::Mistake;
use crate::template::{Declaration, Definition, Predicate, Process, Word};
use crate::{Parameters, Reporter, Span, spelling, tree};

/// The tree must not be used if this reports an error.
pub(crate) fn expand(
    declarations: &[Declaration],
    parameters: &Parameters,
    reporter: &mut Reporter,
) -> tree::File {
    let mut expander = Expander {
        reporter,
        reported: BTreeSet::new(),
        is_stopped: false,
        constants: Vec::new(),
        variables: Vec::new(),
        values: Vec::new(),
        shadowed: Vec::new(),
        processes: Instances::new("process"),
        secrets: Instances::new("secret"),
        indexed_actions: BTreeSet::new(),
        parts: 0,
    };
    let constants = expander.declare(declarations, parameters);
    for name in &parameters.instances {
        expander.processes.request(name);
        expander.secrets.request(name);
    }
    let declarations = expander.declarations(declarations);
    tree::File { declarations, constants, indexed_actions: expander.indexed_actions }
}

struct Expander<'a> {
    reporter: &'a mut Reporter,
    /// Each place gets one error, however many instances fail there.
    reported: BTreeSet<Span>,
    /// Whether an error has made all further work pointless.
    is_stopped: bool,
    constants: Vec<i64>,
    /// The names of the variables in scope, outermost first, and their values.
    variables: Vec<&'a str>,
    values: Vec<i64>,
    /// The processes with parameters whose names a `mu` in scope has taken.
    shadowed: Vec<&'a str>,
    processes: Instances<'a, Process>,
    secrets: Instances<'a, Predicate>,
    indexed_actions: BTreeSet<String>,
    parts: usize,
}

impl<'a> Expander<'a> {
    fn report<T>(&mut self, outcome: Result<T, Mistake>) -> Option<T> {
        let report = |Mistake(span, message)| {
            if self.reported.insert(span) {
                self.reporter.error(span, message);
            }
        };
        outcome.map_err(report).ok()
    }

    /// Notes what can have instances, and evaluates the constants.
    fn declare(
        &mut self,
        declarations: &'a [Declaration],
        parameters: &Parameters,
    ) -> Vec<tree::Definition<i64>> {
        let (mut constants, mut names) = (Vec::new(), BTreeSet::new());
        for declaration in declarations {
            let outcome = match declaration {
                Declaration::Process(it) => self.processes.declare(it),
                Declaration::Secret(it) => self.secrets.declare(it),
                Declaration::Constant(it) => {
                    constants.push(it);
                    let is_new = names.insert(&it.name.text);
                    if is_new { Ok(()) } else { Err(Mistake::repeated("constant", &it.name)) }
                }
                _ => Ok(()),
            };
            self.report(outcome);
        }
        self.constants =
            self.report(constants::evaluate(&constants, parameters)).unwrap_or_default();
        self.is_stopped = self.reporter.has_errors();
        let pairs = constants.iter().zip(&self.constants);
        pairs.map(|(it, &body)| tree::Definition { name: it.name.clone(), body }).collect()
    }

    fn declarations(&mut self, written: &'a [Declaration]) -> Vec<tree::Declaration> {
        let mut plain: Vec<_> = written.iter().filter_map(|it| self.declaration(it)).collect();
        while let Some((secret, arguments)) = self.secrets.next() {
            let instance = self.definition(secret, arguments, Self::predicate);
            plain.extend(instance.map(tree::Declaration::Secret));
        }
        while let Some((process, arguments)) = self.processes.next() {
            let instance = self.definition(process, arguments, Self::process);
            plain.extend(instance.map(tree::Declaration::Process));
        }
        self.values.clear();
        for declaration in &mut plain {
            if let tree::Declaration::Secret(secret) = declaration
                && let tree::Predicate::In(names) = &mut secret.body
                && !self.is_stopped
            {
                let members = self.members(names);
                *names = self.report(members).unwrap_or_default();
            }
        }
        plain
    }

    fn declaration(&mut self, declaration: &'a Declaration) -> Option<tree::Declaration> {
        use tree::Declaration as Plain;
        match declaration {
            Declaration::Constant(_) => None,
            Declaration::UrgentTau => Some(Plain::UrgentTau),
            Declaration::Process(it) => self.plain(it, Self::process).map(Plain::Process),
            Declaration::Import(it) => self.plain(it, |_, it| Ok(it.clone())).map(Plain::Import),
            Declaration::Set(it) => self.plain(it, |it, list| it.actions(list)).map(Plain::Set),
            Declaration::Observer(it) => self.plain(it, Self::observer).map(Plain::Observer),
            Declaration::Secret(it) => self.plain(it, Self::predicate).map(Plain::Secret),
            Declaration::Problem(it) => {
                self.plain(it, |it, fields| it.each(fields, Self::field)).map(Plain::Problem)
            }
        }
    }

    /// Expands a definition if it has no parameters.
    fn plain<T, U>(
        &mut self,
        definition: &'a Definition<T>,
        expand: fn(&mut Self, &'a T) -> Result<U, Mistake>,
    ) -> Option<tree::Definition<U>> {
        definition.parameters.is_empty().then(|| self.definition(definition, Vec::new(), expand))?
    }

    fn definition<T, U>(
        &mut self,
        Definition { name, parameters, body }: &'a Definition<T>,
        arguments: Vec<i64>,
        expand: fn(&mut Self, &'a T) -> Result<U, Mistake>,
    ) -> Option<tree::Definition<U>> {
        if self.is_stopped {
            return None;
        }
        let mut name = name.clone();
        if !arguments.is_empty() {
            let indices: Vec<_> = arguments.iter().copied().map(Some).collect();
            name.text = spelling::indexed(&name.text, &indices);
        }
        self.variables = parameters.iter().map(String::as_str).collect();
        self.values = arguments;
        self.shadowed.clear();
        self.charge(1 + name.text.len() / 32);
        let body = self.check_size(name.span).and_then(|()| expand(self, body));
        Some(tree::Definition { name, body: self.report(body)? })
    }

    /// Replaces each name with a `_` by the instances that fit it.
    fn members(&mut self, names: &[Word]) -> Result<Vec<Word>, Mistake> {
        let mut members = Vec::new();
        for name in names {
            let Some(family) = spelling::Family::new(&name.text) else {
                members.push(name.clone());
                continue;
            };
            let before = members.len();
            for (text, fits) in family.search(self.processes.names()) {
                self.parts += 1;
                members.extend(fits.then(|| Word { text: text.to_owned(), span: name.span }));
            }
            self.check_size(name.span)?;
            if members.len() == before {
                let message = format!("no process that the model uses fits `{}`", name.text);
                return Err(Mistake(name.span, message));
            }
        }
        Ok(members)
    }
}
