//! A checked model, and the plants, secrets, observers and problems that it compiles to.

mod caal;
mod compile_problem;
mod imports;
mod parse;
mod problem;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use timeveil_automata::{Alphabet, Budget, Plant, Secret, Symbol, Transducer};
use timeveil_syntax::Diagnostic;
use timeveil_syntax::tree::Observer;

pub use self::caal::{CaalProject, CaalProperty, CaalQuestion, CaalRelation};
pub use self::problem::{PreemptedDelay, Problem};
use crate::Error;
use crate::check::{CheckedProblem, Declarations};
use crate::language::reader::TraceReaders;
use crate::language::regex::Compiler;
use crate::naming::{Names, actions};
use crate::observer::{self, emitter};
use crate::process::PlantRecipe;

/// The processes, observers, secrets and problems of one file, free of errors.
///
/// ```
/// use timeveil_automata::Budget;
/// use timeveil_semantics::Model;
///
/// let text = "Lamp = on.t^2.off.Lamp;  secret Lit = ends with on;  observer Dark { hide on; }";
/// let (model, budget) = (Model::parse("lamp.tpa", text)?, Budget::new());
/// let on = model.alphabet().symbol("on").unwrap();
/// assert_eq!(model.plant("Lamp")?.explore(&budget)?.state_count(), 4);
/// assert!(model.secret("Lit", &budget)?.traces().unwrap().accepts(&[on]));
/// assert_eq!(model.observer("Dark", &budget)?.observe(&[on]), Some(vec![]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Model {
    known: Declarations,
    alphabet: Arc<Alphabet>,
    constants: Vec<(String, i64)>,
    tick_length: Option<Duration>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// What is legal but probably a mistake, in file order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The constants with their values, in file order.
    pub fn constants(&self) -> impl ExactSizeIterator<Item = (&str, i64)> + Clone {
        self.constants.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// How long a tick is, if the model or one of its imports says so with `tick 1ms;`.
    ///
    /// ```
    /// let model = timeveil_semantics::Model::parse("m.tpa", "tick 0.5ms; P = t^3ms.done.0;")?;
    /// assert_eq!(model.tick_length(), Some(std::time::Duration::from_micros(500)));
    /// # Ok::<(), timeveil_semantics::Diagnostics>(())
    /// ```
    pub fn tick_length(&self) -> Option<Duration> {
        self.tick_length
    }

    /// The names of the problems, in file order.
    pub fn problem_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.problems.iter()
    }

    /// The names of the processes, in file order, and then the instances in use, as `Cell(3)`.
    pub fn process_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.processes.iter()
    }

    /// The names of the observers, in file order.
    pub fn observer_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.observers.iter()
    }

    /// The names of the secrets, in file order, and then the instances in use.
    pub fn secret_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.known.secrets.names.iter()
    }

    /// The alphabet that all plants, observers and secrets of the model share.
    ///
    /// The tick is called `t`, or `_t` if an ordinary action has that name. CCS has no tick.
    pub fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    /// What a trace can hold, in order: each action that a process can do or that an observer or
    /// a secret reads, and the tick. A name that is only ever shown is not among them.
    pub fn actions(&self) -> Vec<Symbol> {
        let names = self.known.trace_actions();
        let is_action = |&it: &Symbol| names.contains(&actions::spelling_of(&self.alphabet, it));
        self.alphabet.symbols().filter(is_action).collect()
    }

    /// Compiles an observer. One that is a process must be a total function over the actions that
    /// it reads, and those of the plants that problems use it with.
    ///
    /// # Errors
    /// If there is no such observer, its process is no total function, or the budget runs out.
    pub fn observer(&self, name: &str, budget: &Budget) -> Result<Transducer, Error> {
        let number = find(&self.known.observers, name)?;
        let uses = |it: &&CheckedProblem| [it.attacker, it.supervisor].contains(&Some(number));
        let plants = self.known.checked_problems.iter().filter(uses).map(|it| it.plant).collect();
        let mut actions = self.known.read_by(&self.known.observer_bodies[number]);
        actions.append(&mut self.known.program.actions_of(&plants));
        self.compile_observer(number, &actions, budget)
    }

    /// Compiles a secret.
    ///
    /// # Errors
    /// If there is no such secret, a test in it may be infinite, or the budget runs out.
    pub fn secret(&self, name: &str, budget: &Budget) -> Result<Secret, Error> {
        let secrets = &self.known.secrets;
        Ok(secrets.compile(&[find(&secrets.names, name)?], self.readers(budget))?.remove(0))
    }

    /// The plant of a process, not yet explored. All plants of a model share one alphabet.
    ///
    /// Its states tell whether they are in the processes that the model's secrets name after `in`.
    /// For other names, use [`Problem::plant_tracking`].
    ///
    /// # Errors
    /// If there is no such process.
    pub fn plant(&self, process: &str) -> Result<Plant, Error> {
        Ok(self.named_process(process)?.plant())
    }

    /// [`Model::plant`], but always explored by rewriting terms, never as a compiled network of
    /// automata. The two are strongly bisimilar: this one is for benchmarks and cross-checks.
    #[doc(hidden)]
    pub fn plant_by_rewriting(&self, process: &str) -> Result<Plant, Error> {
        Ok(self.named_process(process)?.plant_compiled_by(|_| None))
    }

    pub(crate) fn named_process(&self, name: &str) -> Result<PlantRecipe, Error> {
        let tracked = self.named_states(0..self.known.secrets.names.len());
        Ok(self.process(find(&self.known.processes, name)?, tracked))
    }

    /// An observer that is a process must be able to read `actions`, and ticks.
    fn compile_observer(
        &self,
        number: usize,
        actions: &BTreeSet<String>,
        budget: &Budget,
    ) -> Result<Transducer, Error> {
        let body = &self.known.observer_bodies[number];
        if let Observer::Process(process, emissions) = body {
            let symbols = actions.iter().map(|it| actions::symbol(&self.alphabet, it));
            let domain = symbols.chain(self.alphabet.tick()).collect();
            return emitter::compile(process, emissions, &domain, self.readers(budget));
        }
        let compiler =
            Compiler { alphabet: &self.alphabet, budget, stage: "compiling an observer" };
        Ok(observer::compile(observer::rules(body), compiler)?)
    }

    fn readers<'a>(&'a self, budget: &'a Budget) -> TraceReaders<'a> {
        let Declarations { source, processes, program, .. } = &self.known;
        TraceReaders { source, processes, program, alphabet: &self.alphabet, budget }
    }

    /// What `secrets` name after `in`.
    fn named_states(&self, secrets: impl Iterator<Item = usize>) -> Vec<String> {
        let words = secrets.flat_map(|secret| self.known.secrets.states(secret));
        words.map(|word| word.text.clone()).collect()
    }

    fn process(&self, definition: usize, tracked: Vec<String>) -> PlantRecipe {
        let (program, alphabet) = (self.known.program.clone(), self.alphabet.clone());
        PlantRecipe { program, definition, alphabet, tracked }
    }
}

fn find(names: &Names, name: &str) -> Result<usize, Error> {
    names.get(name).ok_or_else(|| Error::unknown_name(names.unknown(name)))
}
