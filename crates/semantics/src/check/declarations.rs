//! Sorts the declarations of a file by kind, and checks them against one another.

use std::collections::BTreeSet;
use std::sync::Arc;

use timeveil_automata::{Alphabet, Stop};
use timeveil_syntax::tree::{File, Observer, Sections, Word};
use timeveil_syntax::{Dialect, Reporter, SourceFile, spelling};

use super::problem::{CheckedProblem, Namespace};
use super::sets;
use crate::language::reader::{SUCCESS, complement};
use crate::naming::{Names, is_part};
use crate::observer::{self, emitter};
use crate::pace::Pace;
use crate::process::{self, Body, Conventions, ImportedProcess, Program};
use crate::secret::Secrets;

#[derive(Debug)]
pub(crate) struct Declarations {
    pub source: SourceFile,
    pub processes: Names,
    pub program: Arc<Program>,
    pub observers: Names,
    pub observer_bodies: Vec<Observer>,
    pub secrets: Secrets,
    pub problems: Names,
    pub checked_problems: Vec<CheckedProblem>,
}

impl Declarations {
    /// The result must not be used if this reports an error. `imports` are in file order.
    pub fn check(
        mut file: File,
        dialect: Dialect,
        imports: Vec<(Word, ImportedProcess)>,
        reporter: &mut Reporter,
        pace: &Pace<'_>,
    ) -> Result<Self, Stop> {
        sets::expand(&mut file, &imports, reporter, pace);
        pace.spend(file.declarations.len())?;
        let Sections { processes, urgent_tau, observers, secrets, problems } =
            Sections::new(file.declarations);
        let conventions =
            Conventions { dialect, urgent_tau: urgent_tau || dialect != Dialect::Tpa };
        let mut imports = imports.into_iter().map(|(_, loaded)| Body::Import(loaded));
        let with_body = |(name, term): (Word, Option<_>)| {
            Some((name, term.map(Body::Term).or_else(|| imports.next())?))
        };
        let (names, bodies): (Vec<_>, Vec<_>) = processes.into_iter().filter_map(with_body).unzip();
        let processes = Names::of_words("process", names, reporter);
        for body in observers.iter().map(|it| &it.body) {
            observer::check(observer::rules(body), reporter);
            if let Observer::Process(process, emissions) = body {
                processes.resolve(process, reporter);
                emitter::check(emissions, reporter);
            }
        }
        let program =
            process::lower(&bodies, &file.delay_spans, &processes, conventions, reporter, pace)?;
        pace.spend(bodies.len())?;
        drop(bodies);
        let mut known = Self {
            program: Arc::new(program),
            source: reporter.source().clone(),
            observers: Names::declare("observer", &observers, reporter),
            observer_bodies: observers.into_iter().map(|it| it.body).collect(),
            secrets: Secrets::check(secrets, &processes, reporter),
            processes,
            problems: Names::declare("problem", &problems, reporter),
            checked_problems: Vec::new(),
        };
        let states = (0..known.secrets.names.len()).flat_map(|it| known.secrets.states(it));
        for part in states.filter(|it| is_part(it)) {
            known.program.check_part(part, reporter);
        }
        let Self { processes, observers, observer_bodies, secrets, .. } = &known;
        let names = Namespace { processes, observers, observer_bodies, secrets };
        known.checked_problems =
            problems.into_iter().map(|it| CheckedProblem::check(it, &names, reporter)).collect();
        Ok(known)
    }

    /// The numbers of some processes.
    pub fn numbers<'a>(&self, processes: impl IntoIterator<Item = &'a Word>) -> BTreeSet<usize> {
        processes.into_iter().filter_map(|it| self.processes.get(&it.text)).collect()
    }

    /// The actions that an observer reads as a process. One with rules reads none in that way.
    pub fn read_by(&self, body: &Observer) -> BTreeSet<String> {
        let Observer::Process(process, emissions) = body else { return BTreeSet::new() };
        let mut done = self.program.actions_of(&self.numbers([process]));
        for (action, _) in emitter::emitted(emissions) {
            done.remove(&action.text);
        }
        done.iter().map(|action| complement(action)).collect()
    }

    /// The actions that a trace can hold, the tick included.
    pub fn trace_actions(&self) -> BTreeSet<String> {
        let read =
            self.observer_bodies.iter().flat_map(|body| observer::inputs(observer::rules(body)));
        let secret = (0..self.secrets.names.len()).flat_map(|it| self.secrets.actions(it));
        let withheld = self.checked_problems.iter().flat_map(CheckedProblem::actions);
        let tested = self.program.actions_of(&self.numbers(self.secrets.tests()));
        let mut actions = self.plant_actions();
        actions.extend(read.chain(secret).chain(withheld).map(|it| it.text.clone()));
        actions.extend(tested.iter().filter(|it| *it != SUCCESS).map(|it| complement(it)));
        actions.extend(self.observer_bodies.iter().flat_map(|body| self.read_by(body)));
        actions.insert("t".to_owned());
        actions
    }

    /// What the processes can do, but for those that only serve a test or an observer.
    fn plant_actions(&self) -> BTreeSet<String> {
        let observing = self.observer_bodies.iter().filter_map(|body| match body {
            Observer::Process(process, _) => Some(process),
            _ => None,
        });
        let readers = self.numbers(observing.chain(self.secrets.tests()));
        if readers.is_empty() {
            return self.program.actions();
        }
        let mut plants = self.program.unused_by(&readers);
        plants.extend(self.checked_problems.iter().map(|problem| problem.plant));
        self.program.actions_of(&plants)
    }

    /// Every action that the model does or names, by name, and then the tick.
    pub fn alphabet(&self) -> Alphabet {
        let mut actions = self.trace_actions();
        actions.append(&mut self.program.actions());
        for body in &self.observer_bodies {
            actions.extend(observer::outputs(observer::rules(body)).map(|it| it.text.clone()));
            if let Observer::Process(_, emissions) = body {
                actions.extend(emitter::emitted(emissions).map(|it| it.1.text.clone()));
            }
        }
        actions.remove("t");
        let mut alphabet: Alphabet = actions.iter().map(|it| spelling::unquote(it)).collect();
        if self.program.dialect != Dialect::Ccs {
            let mut tick = "t".to_owned();
            while alphabet.symbol(&tick).is_some() {
                tick.insert(0, '_');
            }
            alphabet.intern_tick(&tick);
        }
        alphabet
    }
}
