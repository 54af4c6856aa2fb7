//! The one way in which commands read their files.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::formats::Text;
use crate::host::input::read_whole;
use crate::host::paths::is_standard_stream;
use crate::program::commands::Context;
use crate::program::failure::Failure;
use crate::program::input::Reference;
use crate::program::interrupt::{fatal_during, while_reading};
use crate::program::vocabulary::FLAGS;
use crate::semantics::{Parameters, Setting};
use crate::{Budget, Document, FileFormat, LoadError, Loader, Query};

#[derive(clap::Args)]
pub struct Reading {
    /// The format of the systems: tpa, ccs, tccs, caal, fsm, gen, aut, mata, wmod or snapshot
    /// [default: by extension, or else by content]
    #[arg(long, global = true, value_parser = parse_format)]
    format: Option<FileFormat>,
    /// The event of an automaton file that is a tick [default: none]
    #[arg(long, global = true, value_name = "LABEL")]
    tick: Option<String>,
    /// An event of an automaton file that is silent; repeat for each
    /// [default: tau or i in .aut, else none]
    #[arg(long, global = true, value_name = "LABEL")]
    silent: Vec<String>,
    /// Give a constant of the model another value, as in N=8; may be repeated
    #[arg(long = "set", global = true, value_name = "NAME=VALUE")]
    settings: Vec<Setting>,
}

fn parse_format(name: &str) -> Result<FileFormat, &'static str> {
    FileFormat::from_extension(name.trim_start_matches('.'))
        .ok_or("expected tpa, ccs, tccs, caal, fsm, gen, aut, mata, wmod or snapshot")
}

/// How files are read, and which have been.
pub struct Inputs {
    reading: Reading,
    loader: Loader,
    /// The inputs that the loader did not open.
    others: Vec<PathBuf>,
    has_automaton: bool,
    has_model: bool,
    parameters: Parameters,
}

impl Inputs {
    pub fn new(reading: Reading, budget: &Budget) -> Self {
        let loader = Loader::new().with_budget(budget.clone());
        let loader = reading.tick.as_deref().into_iter().fold(loader, Loader::with_tick);
        let loader = loader.with_silent_labels(&reading.silent);
        let settings = reading.settings.iter().cloned();
        let parameters = settings.fold(Parameters::new(), Parameters::with_setting);
        Self {
            reading,
            loader,
            others: Vec::new(),
            has_automaton: false,
            has_model: false,
            parameters,
        }
    }

    /// Has the models that are read from now on expand the process of `FILE:Cell(3)`.
    pub fn request(&mut self, reference: &Reference) {
        if let Some(process) = &reference.process {
            self.parameters = std::mem::take(&mut self.parameters).with_instance(process);
        }
    }

    /// For a command that gives no verdict: clocks and the like are left out, and not refused.
    pub fn accept_bare_graphs(&mut self) {
        self.loader = std::mem::take(&mut self.loader).with_bare_graphs(true);
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let paths = self.loader.files().iter().chain(&self.others);
        // Standard input may be redirected from a file.
        paths.map(|path| if is_standard_stream(path) { Path::new("/dev/stdin") } else { path })
    }

    /// A warning, if a flag found no file to apply to.
    pub fn idle_flag(&self) -> Option<String> {
        let Reading { tick, silent, settings, .. } = &self.reading;
        if !settings.is_empty() && !self.has_model {
            return Some("--set had no effect: it is for .tpa models".to_owned());
        }
        let flag = tick.as_ref().map(|_| "--tick").or(silent.first().map(|_| "--silent"))?;
        (!self.has_automaton).then(|| format!("{flag} had no effect: it is for automaton files"))
    }
}

impl Context {
    /// Reads a system. An automaton is composed with its further `components`.
    pub fn load(&mut self, path: &Path, components: &[PathBuf]) -> Result<Query, Failure> {
        if components.is_empty() {
            return Ok(query(path, self.document(path)?));
        }
        let mut files = Vec::new();
        for file in [path].into_iter().chain(components.iter().map(PathBuf::as_path)) {
            files.push((file, self.document(file)?));
        }
        let outcome = self.inputs.loader.compose(files);
        Ok(query(path, self.loaded(path, outcome.map(|it| Document::Composition(Box::new(it))))?))
    }

    /// Reads `FILE` or `FILE:Process`.
    pub fn load_system(
        &mut self,
        system: &Reference,
        components: &[PathBuf],
    ) -> Result<Query, Failure> {
        self.inputs.request(system);
        Ok(system.choose(self.load(&system.path, components)?))
    }

    /// Loads what [`Context::read_bytes`] gave. `--format` and `--set` do not apply.
    pub fn load_bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<Query, Failure> {
        self.inputs.loader.set_parameters(Parameters::new());
        let outcome = self.inputs.loader.read(bytes, path, None);
        Ok(query(path, self.loaded(path, outcome)?))
    }

    pub fn read_bytes(&mut self, path: &Path) -> Result<Vec<u8>, Failure> {
        self.note_input(path)?;
        let read = match is_standard_stream(path) {
            true => fatal_during(|| read_whole(io::stdin())),
            false => while_reading(path, || File::open(path).and_then(read_whole)),
        };
        read.map_err(|error| Failure::in_file(path, error))
    }

    pub fn read_text(&mut self, path: &Path) -> Result<String, Failure> {
        let bytes = self.read_bytes(path)?;
        Ok(self.decode(path, &bytes)?.as_str().to_owned())
    }

    /// The text in the `bytes` of a file.
    pub fn decode(&self, path: &Path, bytes: &[u8]) -> Result<Text, Failure> {
        let text = Text::read(bytes).map_err(|error| Failure::in_file(path, error))?;
        if let Some(warning) = text.warning() {
            self.console.warn(format!("{}: {warning}", path.display()));
        }
        Ok(text)
    }

    /// Keeps an input from being overwritten, and standard input from being read twice.
    pub fn note_input(&mut self, path: &Path) -> Result<(), Failure> {
        if is_standard_stream(path) && self.inputs.others.iter().any(|it| it == path) {
            return Err(Failure::new("standard input can stand for one file only"));
        }
        self.inputs.others.push(path.to_owned());
        Ok(())
    }

    fn document(&mut self, path: &Path) -> Result<Document, Failure> {
        let format = self.inputs.reading.format;
        self.inputs.loader.set_parameters(self.inputs.parameters.clone());
        let outcome = if is_standard_stream(path) {
            self.note_input(path)?;
            fatal_during(|| {
                self.inputs.loader.read(io::stdin(), Path::new("standard input"), format)
            })
        } else {
            while_reading(path, || self.inputs.loader.load_as(path, format))
        };
        self.loaded(path, outcome)
    }

    fn loaded(
        &mut self,
        path: &Path,
        outcome: Result<Document, LoadError>,
    ) -> Result<Document, Failure> {
        self.inputs.loader.take_warnings().iter().for_each(|warning| self.console.warn(warning));
        self.inputs.has_model |= matches!(outcome, Ok(Document::Model(_)));
        self.inputs.has_automaton |=
            matches!(outcome, Ok(Document::Automaton(_) | Document::Composition(_)));
        outcome.map_err(|error| match (error.stop(), error.diagnostics()) {
            (Some(stop), _) => Failure::stopped(path, stop),
            (_, Some(errors)) => errors.clone().into(),
            _ => Failure::new(error),
        })
    }
}

fn query(path: &Path, document: Document) -> Query {
    Query::new(&path.display().to_string(), document).with_vocabulary(&FLAGS)
}
