//! Reads a model with its imports, and with those of the models that it imports.

use std::sync::Arc;
use std::time::Duration;

use timeveil_automata::Limit;
use timeveil_syntax::tree::{Declaration, Import, Word};
use timeveil_syntax::{Dialect, Parameters, Reporter, SourceFile, spell_duration};

use super::Model;
use crate::Error;
use crate::check::Declarations;
use crate::import::{Content, ImportRequest, Imported, ImportedAutomaton};
use crate::pace::Pace;
use crate::process::{ImportedProcess, Program};

/// Imports nest by recursion, and a cycle may hide behind ever new names of a file.
const MAX_DEPTH: usize = 32;
/// Files that each import the next one twice would take exponential time.
const MAX_IMPORTS: usize = 10_000;
/// The most states of a CCS process that is explored to be given a tick or a silent action.
const MAX_STATES: usize = 1_000_000;

type Resolver<'a> = &'a mut dyn FnMut(&ImportRequest<'_>) -> Result<Imported, String>;

pub(crate) struct ImportLoader<'a, 'b> {
    resolver: Resolver<'a>,
    pace: &'a Pace<'b>,
    /// The files that are being read, outermost first.
    open: Vec<String>,
    imports: usize,
    /// The length of a tick in the file that is being read: its own, or that of an import.
    tick_length: Option<Duration>,
}

impl<'a, 'b> ImportLoader<'a, 'b> {
    pub fn new(resolver: Resolver<'a>, pace: &'a Pace<'b>) -> Self {
        Self { resolver, pace, open: Vec::new(), imports: 0, tick_length: None }
    }

    pub fn read(
        &mut self,
        dialect: Dialect,
        source: &SourceFile,
        parameters: &Parameters,
    ) -> Result<Model, Error> {
        self.open.push(source.name().to_owned());
        let outside = self.tick_length.take();
        let model = self.check(dialect, source, parameters);
        self.tick_length = outside;
        self.open.pop();
        model
    }

    fn check(
        &mut self,
        dialect: Dialect,
        source: &SourceFile,
        parameters: &Parameters,
    ) -> Result<Model, Error> {
        let pace = self.pace;
        let file =
            timeveil_syntax::instantiate_while(dialect, source, parameters, &|| pace.allows(1));
        pace.check()?;
        let mut file = file?;
        let ambiguities = std::mem::take(&mut file.ambiguities);
        self.tick_length = file.tick_length;
        let constants = file.constants.iter().map(|it| (it.name.text.clone(), it.body)).collect();
        let mut reporter = Reporter::new(source);
        let imports = file.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Import(it) => Some((it.name.clone(), self.load(&it.body, &mut reporter)?)),
            _ => None,
        });
        let imports = imports.collect();
        pace.check()?;
        if reporter.has_errors() {
            return Err(reporter.finish().expect_err("an error was reported").into());
        }
        let known = Declarations::check(file, dialect, imports, &mut reporter, pace)?;
        known.program.stop_of_imports().map_or(Ok(()), Err)?;
        if !reporter.has_errors() {
            known.warn(&ambiguities, &mut reporter, pace);
        }
        pace.check()?;
        let warnings = reporter.finish()?;
        let (alphabet, tick_length) = (Arc::new(known.alphabet()), self.tick_length);
        Ok(Model { alphabet, known, constants, tick_length, warnings })
    }

    /// With `None`, an error has been reported, or a limit was hit.
    fn load(&mut self, import: &Import, reporter: &mut Reporter) -> Option<ImportedProcess> {
        self.pace.check().ok()?;
        let content = self.fetch(import, reporter.source().name());
        let mut automaton = match content.map_err(|it| reporter.error(import.span, it)).ok()? {
            Content::Automaton(automaton) => {
                if let Some(process) = &import.process {
                    reporter.error(process.span, "an automaton has no processes to choose from");
                }
                *automaton
            }
            Content::Model { dialect, file_name, text } => {
                let model =
                    self.model(dialect, &SourceFile::new(&file_name, &text), import, reporter)?;
                let (program, definition) = choose(&model, import, reporter)?;
                match import.tick.as_ref().or(import.silent.as_ref()) {
                    None => return Some(ImportedProcess::Process(program, definition)),
                    Some(label) => explore(&model, definition, label, reporter, self.pace)?,
                }
            }
        };
        automaton.warnings.drain(..).for_each(|it| reporter.warning(import.span, it));
        automaton.apply(import, reporter);
        Some(ImportedProcess::Automaton(Arc::new(automaton)))
    }

    fn fetch(&mut self, import: &Import, importer: &str) -> Result<Content, String> {
        self.imports += 1;
        if self.imports > MAX_IMPORTS {
            return Err(format!("a model may lead to {MAX_IMPORTS} imports at most"));
        }
        if self.open.len() > MAX_DEPTH {
            return Err(format!("imports nest over {MAX_DEPTH} deep; is there a cycle?"));
        }
        let Imported(content) = (self.resolver)(&ImportRequest { importer, import })?;
        if let Content::Model { file_name, .. } = &content {
            if import.paths.len() > 1 {
                return Err("only automata compose by their shared events".to_owned());
            }
            if let Some(first) = self.open.iter().position(|it| it == file_name) {
                let cycle = self.open[first..].join(" imports ");
                return Err(format!("imports form a cycle: {cycle} imports {file_name}"));
            }
        }
        Ok(content)
    }

    /// Reads an imported model, and repeats its messages at the import.
    fn model(
        &mut self,
        dialect: Dialect,
        source: &SourceFile,
        import: &Import,
        reporter: &mut Reporter,
    ) -> Option<Model> {
        let outcome = self.read(dialect, source, &Parameters::new());
        match &outcome {
            Ok(model) => model.warnings().iter().for_each(|it| reporter.warning(import.span, it)),
            Err(error) => {
                error.diagnostics()?.iter().for_each(|it| reporter.error(import.span, it))
            }
        }
        let model = outcome.ok()?;
        match (self.tick_length, model.tick_length()) {
            (Some(own), Some(other)) if own != other => {
                let (own, other) = (spell_duration(own), spell_duration(other));
                let message = format_args!(
                    "a tick is {other} long in this file, but {own} here; give both the same `tick`"
                );
                reporter.error(import.span, message);
            }
            (own, other) => self.tick_length = own.or(other),
        }
        Some(model)
    }
}

/// The process after `:`, or the only one that there is.
fn choose(
    model: &Model,
    import: &Import,
    reporter: &mut Reporter,
) -> Option<(Arc<Program>, usize)> {
    let (names, program) = (&model.known.processes, model.known.program.clone());
    match (&import.process, names.iter().last()) {
        (Some(name), _) => return Some((program, names.resolve(name, reporter)?)),
        (None, Some(_)) if names.len() == 1 => return Some((program, 0)),
        (None, Some(last)) => reporter.error(
            import.span,
            format_args!("this file has several processes; choose one, as in `: {last}`"),
        ),
        (None, None) => reporter.error(import.span, "this file has no process"),
    }
    None
}

/// A CCS process as an automaton, since no term can make an action the tick.
fn explore(
    model: &Model,
    definition: usize,
    label: &Word,
    reporter: &mut Reporter,
    pace: &Pace<'_>,
) -> Option<ImportedAutomaton> {
    if model.known.program.dialect != Dialect::Ccs {
        reporter
            .error(label.span, "`tick` and `silent` are for automata and CCS, which have no time");
        return None;
    }
    let mut plant = model.process(definition, Vec::new()).plant();
    if let Err(stop) = plant.explore(&pace.budget.clone().with_max_states(MAX_STATES)) {
        if matches!(stop.limit(), Limit::Time(_) | Limit::Memory(_) | Limit::Cancelled) {
            pace.halt(stop);
        } else {
            let message =
                format_args!("`tick` and `silent` need all states of the process: {stop}");
            reporter.error(label.span, message);
        }
        return None;
    }
    let name = |state| pace.spend(1).ok().map(|()| plant.describe(state));
    let names = plant.nfa().states().map(name).collect::<Option<_>>()?;
    let alphabet = (**plant.alphabet()).clone();
    Some(ImportedAutomaton::new(alphabet, plant.nfa().clone()).with_state_names(names))
}
