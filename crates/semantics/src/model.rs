//! A checked model, from which plants and problems are compiled.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use timeveil_automata::{Actions, Alphabet, Budget, Plant, Secret, Symbol, Transducer};
use timeveil_syntax::tree::{ActionSet, Declaration, Observer};
use timeveil_syntax::{Diagnostic, Diagnostics, Dialect, Parameters, Reporter, SourceFile};

use crate::declarations::Declarations;
use crate::import::{ImportRequest, Imported, Loader};
use crate::names::Names;
use crate::outline::Outline;
use crate::problem::Process;
use crate::reader::Readers;
use crate::regex::Compiler;
use crate::{Error, Problem, actions, emitter, observer, secret};

/// The processes, observers, secrets and problems of one file, free of errors.
#[derive(Debug)]
pub struct Model {
    pub(crate) known: Declarations,
    alphabet: Arc<Alphabet>,
    constants: Vec<(String, i64)>,
    tick_length: Option<Duration>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Reads and checks a model. `file_name` is only used in messages.
    ///
    /// The errors are all those of syntax, or if there are none, all the others.
    pub fn parse(file_name: &str, text: &str) -> Result<Model, Diagnostics> {
        Self::parse_as(Dialect::Tpa, file_name, text)
    }

    /// [`Model::parse`], for a text in any dialect.
    pub fn parse_as(dialect: Dialect, file_name: &str, text: &str) -> Result<Model, Diagnostics> {
        Self::parse_with(dialect, file_name, text, |_| {
            Err("this model is read without access to files, so it cannot import".to_owned())
        })
    }

    /// [`Model::parse_as`], for a model that may import. `resolver` reads the files of each
    /// `import`, or says why it cannot. If an import fails, only such errors are reported.
    ///
    /// ```
    /// use timeveil_semantics::{Dialect, Imported, Model};
    ///
    /// let text = r#"import Lamp = "lamp.tccs" : Off;  Room = Lamp | 'press.0;"#;
    /// let model = Model::parse_with(Dialect::Tpa, "room.tpa", text, |request| {
    ///     Ok(Imported::model(Dialect::Tccs, &request.paths()[0], "Off = press.2.tau.Off;"))
    /// })?;
    /// assert!(model.process_names().eq(["Lamp", "Room"]));
    /// # Ok::<(), timeveil_semantics::Diagnostics>(())
    /// ```
    pub fn parse_with(
        dialect: Dialect,
        file_name: &str,
        text: &str,
        resolver: impl FnMut(&ImportRequest<'_>) -> Result<Imported, String>,
    ) -> Result<Model, Diagnostics> {
        Self::instantiate(dialect, file_name, text, &Parameters::new(), resolver)
    }

    /// [`Model::parse_with`], with other values for constants. They do not reach into imports.
    pub fn instantiate(
        dialect: Dialect,
        file_name: &str,
        text: &str,
        parameters: &Parameters,
        mut resolver: impl FnMut(&ImportRequest<'_>) -> Result<Imported, String>,
    ) -> Result<Model, Diagnostics> {
        Loader::new(&mut resolver).read(dialect, &SourceFile::new(file_name, text), parameters)
    }

    pub(crate) fn check(
        dialect: Dialect,
        source: &SourceFile,
        parameters: &Parameters,
        loader: &mut Loader<'_>,
    ) -> Result<Model, Diagnostics> {
        let mut file = timeveil_syntax::instantiate(dialect, source, parameters)?;
        let ambiguities = std::mem::take(&mut file.ambiguities);
        loader.tick_length = file.tick_length;
        let constants = file.constants.iter().map(|it| (it.name.text.clone(), it.body)).collect();
        let mut reporter = Reporter::new(source);
        let imports = file.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Import(it) => {
                Some((it.name.clone(), loader.load(&it.body, &mut reporter)?))
            }
            _ => None,
        });
        let imports = imports.collect();
        if reporter.has_errors() {
            return Err(reporter.finish().expect_err("an error was reported"));
        }
        let known = Declarations::check(file, dialect, imports, &mut reporter);
        if !reporter.has_errors() {
            known.warn_of_ambiguities(&ambiguities, &mut reporter);
            known.warn_of_timing(&mut reporter);
            known.warn_of_absent_actions(&mut reporter);
        }
        let warnings = reporter.finish()?;
        let (alphabet, tick_length) = (Arc::new(known.alphabet()), loader.tick_length);
        Ok(Model { alphabet, known, constants, tick_length, warnings })
    }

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
    pub fn observer(&self, name: &str, budget: &Budget) -> Result<Transducer, Error> {
        let number = find(&self.known.observers, name)?;
        let uses = |it: &&Outline| [it.attacker, it.supervisor].contains(&Some(number));
        let plants = self.known.outlines.iter().filter(uses).map(|it| it.plant).collect();
        let mut actions = self.known.read_by(&self.known.views[number]);
        actions.append(&mut self.known.program.actions_of(&plants));
        self.compile_observer(number, &actions, budget)
    }

    /// Compiles a secret.
    pub fn secret(&self, name: &str, budget: &Budget) -> Result<Secret, Error> {
        let secrets = &self.known.secrets;
        Ok(secrets.compile(&[find(&secrets.names, name)?], self.readers(budget))?.remove(0))
    }

    /// The plant of a process, not yet explored. All plants of a model share one alphabet.
    ///
    /// Its states tell whether they are in the processes that the model's secrets name after `in`.
    /// For other names, use [`Problem::plant_tracking`].
    pub fn plant(&self, process: &str) -> Result<Plant, Error> {
        Ok(self.named_process(process)?.plant())
    }

    /// [`Model::plant`], but always explored by rewriting terms, never as a compiled network of
    /// automata. The two are strongly bisimilar: this one is for benchmarks and cross-checks.
    #[doc(hidden)]
    pub fn plant_by_rewriting(&self, process: &str) -> Result<Plant, Error> {
        Ok(self.named_process(process)?.plant_compiled_by(|_, _, _| None))
    }

    pub(crate) fn named_process(&self, name: &str) -> Result<Process, Error> {
        let tracked = self.named_states(0..self.known.secrets.names.len());
        Ok(self.process(find(&self.known.processes, name)?, tracked))
    }

    /// Compiles the secrets and observers of a problem.
    pub fn problem(&self, name: &str, budget: &Budget) -> Result<Problem, Error> {
        let outline = &self.known.outlines[find(&self.known.problems, name)?];
        let actions = self.known.program.actions_of(&[outline.plant].into());
        let observer = |number: Option<usize>, hidden: &[Symbol]| match number {
            Some(number) => self.compile_observer(number, &actions, budget),
            None => Ok(Transducer::from_fn(&self.alphabet, |it| {
                if hidden.binary_search(&it).is_ok() { Symbol::SILENT } else { it }
            })),
        };
        let high = outline.snni.as_ref().map(|it| actions::symbols(&self.alphabet, it));
        let wanted: Vec<usize> = outline.named_secrets().collect();
        let compiled = self.known.secrets.compile(&wanted, self.readers(budget))?;
        let named: FxHashMap<usize, Secret> = wanted.iter().copied().zip(compiled).collect();
        let group = |members: &Vec<usize>| members.iter().map(|it| named[it].clone()).collect();
        let (secrets, against) = self.protected(outline, &named, budget)?.into_iter().unzip();
        let inputs = outline.inputs.as_ref().map_or_else(Vec::new, |it| self.ordinary(it));
        let mut delay = self.withheld(outline.delay.as_ref());
        if let Actions::Only(delayed) = &mut delay {
            delayed.retain(|action| inputs.binary_search(action).is_err());
        }
        Ok(Problem {
            name: name.to_owned(),
            process: self.process(outline.plant, self.named_states(outline.named_secrets())),
            plant_span: outline.plant_span.expect("a checked problem has a plant"),
            secrets,
            against,
            alike: outline.alike.iter().map(group).collect(),
            attacker: observer(outline.attacker, &high.unwrap_or_default())?,
            supervisor: observer(outline.supervisor, &[])?,
            control: self.withheld(outline.control.as_ref()),
            delay,
            max_delay: outline.max_delay,
            exact_time: outline.exact_time,
            inputs,
            buckets: outline.buckets,
            tick_length: self.tick_length,
            aware: outline.aware,
            persistent: outline.persistent,
            notion: outline.notion,
            goal: outline.goal.map(|it| named[&it].clone()),
            expectations: outline.expectations.clone(),
        })
    }

    /// The secrets that a problem protects, each with the one that it stands against.
    fn protected(
        &self,
        outline: &Outline,
        named: &FxHashMap<usize, Secret>,
        budget: &Budget,
    ) -> Result<Vec<(Secret, Option<Secret>)>, Error> {
        let compiler = secret::compiler(self.readers(budget));
        let mut secrets = Vec::new();
        for (secret, against) in &outline.secrets {
            let secret = &named[secret];
            secrets.push((secret.clone(), against.map(|it| named[&it].clone())));
            if let Some(dfa) = secret.traces().filter(|_| outline.both_sides) {
                let name = format!("not {}", secret.name());
                secrets.push((Secret::of_traces(name, compiler.negate(dfa)?), None));
            }
        }
        if let Some(high) = &outline.snni {
            let name = format!("contains {}", actions::spell(high));
            secrets.push((Secret::of_traces(name, compiler.containing(high)?), None));
        }
        Ok(secrets)
    }

    /// An observer that is a process must be able to read `actions`, and ticks.
    fn compile_observer(
        &self,
        number: usize,
        actions: &BTreeSet<String>,
        budget: &Budget,
    ) -> Result<Transducer, Error> {
        let view = &self.known.views[number];
        if let Observer::Process(process, emissions) = view {
            let symbols = actions.iter().map(|it| actions::symbol(&self.alphabet, it));
            let domain = symbols.chain(self.alphabet.tick()).collect();
            return emitter::compile(process, emissions, &domain, self.readers(budget));
        }
        let compiler =
            Compiler { alphabet: &self.alphabet, budget, stage: "compiling an observer" };
        Ok(observer::compile(observer::rules(view), compiler)?)
    }

    fn readers<'a>(&'a self, budget: &'a Budget) -> Readers<'a> {
        Readers { known: &self.known, alphabet: &self.alphabet, budget }
    }

    /// What `secrets` name after `in`.
    fn named_states(&self, secrets: impl Iterator<Item = usize>) -> Vec<String> {
        let words = secrets.flat_map(|secret| self.known.secrets.states(secret));
        words.map(|word| word.text.clone()).collect()
    }

    pub(crate) fn process(&self, definition: usize, tracked: Vec<String>) -> Process {
        let (program, alphabet) = (self.known.program.clone(), self.alphabet.clone());
        Process { program, definition, alphabet, tracked }
    }

    fn withheld(&self, set: Option<&ActionSet>) -> Actions {
        match set {
            None => Actions::default(),
            Some(ActionSet::AllBut(exceptions)) if exceptions.is_empty() => Actions::All,
            Some(set) => Actions::Only(self.ordinary(set)),
        }
    }

    /// The members of `set` but the tick, in order.
    fn ordinary(&self, set: &ActionSet) -> Vec<Symbol> {
        let mut symbols = actions::symbols(&self.alphabet, set);
        symbols.retain(|&action| Some(action) != self.alphabet.tick());
        symbols
    }
}

fn find(names: &Names, name: &str) -> Result<usize, Error> {
    names.get(name).ok_or_else(|| Error::unknown_name(names.unknown(name)))
}
