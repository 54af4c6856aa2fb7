//! A checked model, from which plants and problems are compiled.

use std::sync::Arc;

use timeveil_automata::{Actions, Alphabet, Budget, Plant, Secret, Symbol, Transducer};
use timeveil_syntax::tree::ActionSet;
use timeveil_syntax::{Diagnostic, Diagnostics, Reporter, SourceFile};

use crate::declarations::Declarations;
use crate::names::Names;
use crate::problem::Process;
use crate::regex::Compiler;
use crate::{Error, Problem, actions, observer};

/// The processes, observers, secrets and problems of one file, free of errors.
#[derive(Debug)]
pub struct Model {
    known: Declarations,
    alphabet: Arc<Alphabet>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Reads and checks a model. `file_name` is only used in messages.
    ///
    /// The errors are all those of syntax, or if there are none, all the others.
    pub fn parse(file_name: &str, text: &str) -> Result<Model, Diagnostics> {
        let source = SourceFile::new(file_name, text);
        let mut reporter = Reporter::new(&source);
        let known = Declarations::check(timeveil_syntax::parse(&source)?, &mut reporter);
        if !reporter.has_errors() {
            known.warn_of_absent_actions(&mut reporter);
        }
        let warnings = reporter.finish()?;
        Ok(Model { alphabet: Arc::new(known.alphabet()), known, warnings })
    }

    /// What is legal but probably a mistake, in file order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names of the problems, in file order.
    pub fn problem_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.problems.iter()
    }

    /// The names of the processes, in file order.
    pub fn process_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.processes.iter()
    }

    /// The names of the observers, in file order.
    pub fn observer_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.observers.iter()
    }

    /// The names of the secrets, in file order.
    pub fn secret_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.secrets.names.iter()
    }

    /// The alphabet that all plants, observers and secrets of the model share.
    pub fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    /// What a trace can hold, in order: each action that a process can do or that an observer or
    /// a secret reads, and the tick. A name that is only ever shown is not among them.
    pub fn actions(&self) -> Vec<Symbol> {
        let names = self.known.trace_actions();
        let is_action = |&it: &Symbol| names.contains(self.alphabet.name(it));
        self.alphabet.symbols().filter(is_action).collect()
    }

    /// Compiles an observer.
    pub fn observer(&self, name: &str, budget: &Budget) -> Result<Transducer, Error> {
        let compiler =
            Compiler { alphabet: &self.alphabet, budget, stage: "compiling an observer" };
        Ok(observer::compile(&self.known.rules[find(&self.known.observers, name)?], compiler)?)
    }

    /// Compiles a secret.
    pub fn secret(&self, name: &str, budget: &Budget) -> Result<Secret, Error> {
        let compiler = Compiler { alphabet: &self.alphabet, budget, stage: "compiling a secret" };
        let secrets = &self.known.secrets;
        Ok(secrets.compile(&[find(&secrets.names, name)?], compiler)?.remove(0))
    }

    /// The plant of a process, not yet explored. All plants of a model share one alphabet.
    pub fn plant(&self, process: &str) -> Result<Plant, Error> {
        Ok(self.process(find(&self.known.processes, process)?).plant())
    }

    /// Compiles the secrets and observers of a problem.
    pub fn problem(&self, name: &str, budget: &Budget) -> Result<Problem, Error> {
        let outline = &self.known.outlines[find(&self.known.problems, name)?];
        let compiler = |stage| Compiler { alphabet: &self.alphabet, budget, stage };
        let observer =
            |it: usize| observer::compile(&self.known.rules[it], compiler("compiling an observer"));
        let wanted: Vec<usize> = outline.secrets.iter().copied().chain(outline.goal).collect();
        let mut secrets = self.known.secrets.compile(&wanted, compiler("compiling a secret"))?;
        let goal = outline.goal.and_then(|_| secrets.pop());
        let supervisor = outline.supervisor.map(observer).transpose()?;
        Ok(Problem {
            name: name.to_owned(),
            process: self.process(outline.plant),
            secrets,
            attacker: observer(outline.attacker)?,
            supervisor: supervisor.unwrap_or_else(|| Transducer::identity(&self.alphabet)),
            control: self.withheld(outline.control.as_ref()),
            delay: self.withheld(outline.delay.as_ref()),
            max_delay: outline.max_delay,
            aware: outline.aware,
            persistent: outline.persistent,
            notion: outline.notion,
            goal,
            expectations: outline.expectations.clone(),
        })
    }

    fn process(&self, definition: usize) -> Process {
        Process { program: self.known.program.clone(), definition, alphabet: self.alphabet.clone() }
    }

    fn withheld(&self, set: Option<&ActionSet>) -> Actions {
        match set {
            None => Actions::default(),
            Some(ActionSet::AllBut(exceptions)) if exceptions.is_empty() => Actions::All,
            Some(set) => {
                let symbols = actions::symbols(&self.alphabet, set).into_iter();
                symbols.filter(|&action| Some(action) != self.alphabet.tick()).collect()
            }
        }
    }
}

fn find(names: &Names, name: &str) -> Result<usize, Error> {
    names.get(name).ok_or_else(|| Error::unknown_name(names.unknown(name)))
}
