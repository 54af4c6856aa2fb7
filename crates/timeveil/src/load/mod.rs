//! From files to models and automata, whatever their format.

mod error;
mod format;
mod imports;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use self::error::LoadError;
pub use self::format::{FileFormat, split_component};
use crate::formats::{self, Automaton, Composition, Format, ReadOptions, Text};
use crate::semantics::CaalProject;
use crate::syntax::{Diagnostic, Dialect, Parameters};
use crate::{Budget, Model};

/// How much of a file is looked at to tell whether it is an automaton.
const TELLING_START: u64 = 1 << 16;

/// What a file holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Document {
    /// Processes, and perhaps problems about them.
    Model(Box<Model>),
    /// Processes, and CAAL's properties of them.
    Project(Box<CaalProject>),
    /// One automaton.
    Automaton(Box<Automaton>),
    /// Several automata that make one plant.
    Composition(Box<Composition>),
}

/// Reads files of any format, and keeps note of their paths and of what was doubtful in them.
///
/// The format is told by the extension, and failing that by the content.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    options: ReadOptions,
    budget: Budget,
    parameters: Parameters,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Loader {
    /// A loader for which automaton files have no time.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the event of automaton files that is a tick. An import names its own.
    #[must_use]
    pub fn with_tick(self, event: &str) -> Self {
        Self { options: self.options.with_tick(event), ..self }
    }

    /// Names the silent label of automaton files. An import names its own.
    #[must_use]
    pub fn with_silent_label(self, label: &str) -> Self {
        Self { options: self.options.with_silent_label(label), ..self }
    }

    /// Names several silent labels of automaton files, in place of any named before.
    #[must_use]
    pub fn with_silent_labels(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { options: self.options.with_silent_labels(labels), ..self }
    }

    /// Whether to leave out the clocks and the like of automaton files, which are otherwise refused.
    /// See [`ReadOptions::with_bare_graph`]. It does not apply to imports.
    #[must_use]
    pub fn with_bare_graphs(self, are_wanted: bool) -> Self {
        Self { options: self.options.with_bare_graph(are_wanted), ..self }
    }

    /// Sets constants of the models that are loaded from now on, which must declare them.
    pub fn set_parameters(&mut self, parameters: Parameters) {
        self.parameters = parameters;
    }

    /// Holds the reading of models, and the reading and composing of automata, to a budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Reads a file. The imports of a model are found relative to it. A path such as
    /// `cell.xml:Press` stands for one automaton in a file of Supremica's.
    ///
    /// # Errors
    /// If it or an import cannot be read or is malformed, or the budget runs out.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<Document, LoadError> {
        self.load_as(path, None)
    }

    /// [`Loader::load`], in `format` if that is given.
    ///
    /// # Errors
    /// As for [`Loader::load`].
    pub fn load_as(
        &mut self,
        path: impl AsRef<Path>,
        format: Option<FileFormat>,
    ) -> Result<Document, LoadError> {
        let input = self.open(path.as_ref())?;
        self.read(input, path.as_ref(), format)
    }

    /// Reads `input` as if it were the file at `path`, in `format` if that is given.
    ///
    /// # Errors
    /// As for [`Loader::load`].
    pub fn read(
        &mut self,
        mut input: impl Read,
        path: &Path,
        format: Option<FileFormat>,
    ) -> Result<Document, LoadError> {
        let (options, name) = (self.options.clone(), path.display().to_string());
        let document = match self.scan(&mut input, path, format, options)? {
            Scanned::Automata(automata) => {
                return self.join(automata, path);
            }
            Scanned::Project(text) => {
                let project = CaalProject::parse_within(&name, text.as_str(), &self.budget);
                Document::Project(Box::new(project.map_err(|it| LoadError::of_model(path, &it))?))
            }
            Scanned::Model(dialect, text) => {
                Document::Model(Box::new(self.model(dialect, path, text.as_str())?))
            }
        };
        let warnings = document.model().map_or(&[][..], Model::warnings);
        self.warnings.extend(warnings.iter().map(|it: &Diagnostic| format!("{it:#}")));
        Ok(document)
    }

    /// One plant of the automata in some files that have been loaded. A component goes by the name
    /// that its file gives it, or else by the file's, without the folder and the extension.
    ///
    /// # Errors
    /// If a file holds no automata, or as for [`Composition::new`].
    pub fn compose<'a>(
        &mut self,
        files: impl IntoIterator<Item = (&'a Path, Document)>,
    ) -> Result<Composition, LoadError> {
        let (mut components, mut first) = (Vec::new(), None);
        for (path, document) in files {
            first = first.or(Some(path));
            match document {
                Document::Automaton(automaton) => components.push(named_after(*automaton, path)),
                Document::Composition(several) => {
                    components.extend_from_slice(several.components())
                }
                _ => {
                    return Err(LoadError::new(
                        path,
                        "only automaton files compose by shared events",
                    ));
                }
            }
        }
        let composition = Composition::new(components, &self.budget)
            .map_err(|error| LoadError::of_format(first.unwrap_or(Path::new("")), &error))?;
        self.warnings.extend(composition.events().warnings().iter().map(ToString::to_string));
        Ok(composition)
    }

    /// The path of each file that was opened, imported ones included.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The warnings since the last call, each with the name of its file.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// The automata of one file.
    fn join(&mut self, mut automata: Vec<Automaton>, path: &Path) -> Result<Document, LoadError> {
        if automata.len() == 1 {
            return Ok(Document::Automaton(Box::new(automata.swap_remove(0))));
        }
        let composition = Composition::new(automata, &self.budget)
            .map_err(|it| LoadError::of_format(path, &it))?;
        self.warn(path, composition.events().warnings());
        Ok(Document::Composition(Box::new(composition)))
    }

    fn open(&mut self, path: &Path) -> Result<File, LoadError> {
        let path = split_component(path).map_or(path, |(file, _)| file);
        self.files.push(path.to_owned());
        File::open(path).map_err(|error| LoadError::new(path, error))
    }

    /// Reads an automaton as a stream, and anything else as far as its text.
    fn scan(
        &mut self,
        input: &mut dyn Read,
        path: &Path,
        format: Option<FileFormat>,
        options: ReadOptions,
    ) -> Result<Scanned, LoadError> {
        let (path, format, options) = match split_component(path) {
            Some((file, name)) => {
                (file, Some(FileFormat::Automaton(Format::Supremica)), options.with_component(name))
            }
            None => (path, format, options),
        };
        let unreadable = |error| LoadError::new(path, error);
        let malformed = |error| LoadError::of_format(path, &error);
        let (mut format, mut bytes) = (format.or(FileFormat::of_path(path)), Vec::new());
        if format.is_none() {
            input.take(TELLING_START).read_to_end(&mut bytes).map_err(unreadable)?;
            format = Format::sniff(&bytes).map(FileFormat::Automaton);
        }
        if let Some(FileFormat::Automaton(format)) = format {
            let options = options.with_format(format).with_budget(self.budget.clone());
            let automata = formats::read_apart(bytes.chain(input), &options).map_err(malformed)?;
            self.warn(path, automata.iter().flat_map(Automaton::warnings));
            return Ok(Scanned::Automata(automata));
        }
        let text = Text::read(bytes.chain(input)).map_err(malformed)?;
        self.warn(path, text.warning());
        Ok(match format.unwrap_or_else(|| FileFormat::of_text(text.as_str())) {
            FileFormat::Model(dialect) => Scanned::Model(dialect, text),
            _ => Scanned::Project(text),
        })
    }

    fn warn(&mut self, path: &Path, warnings: impl IntoIterator<Item = impl Display>) {
        self.warnings.extend(warnings.into_iter().map(|it| format!("{}: {it}", path.display())));
    }
}

impl Document {
    /// The processes, unless this is made of automata.
    pub fn model(&self) -> Option<&Model> {
        match self {
            Self::Model(model) => Some(model),
            Self::Project(project) => Some(project.model()),
            Self::Automaton(_) | Self::Composition(_) => None,
        }
    }
}

enum Scanned {
    Model(Dialect, Text),
    Project(Text),
    Automata(Vec<Automaton>),
}

/// A component that has no name of its own goes by that of its file.
pub fn named_after(automaton: Automaton, path: &Path) -> Automaton {
    match path.file_stem().filter(|_| automaton.name() == Automaton::UNNAMED) {
        Some(stem) => automaton.with_name(stem.to_string_lossy()),
        None => automaton,
    }
}
