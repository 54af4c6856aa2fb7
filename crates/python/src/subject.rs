//! What questions are asked about: a model, or automata that run together.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io, slice};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use timeveil::automata::Strength;
use timeveil::formats::{self, Automaton, Composition, Format};
use timeveil::frontend::{named_after, split_component};
use timeveil::host::export::{Content, Exports};
use timeveil::host::output::Outputs;
use timeveil::semantics::{Parameters, Setting};
use timeveil::{Document, Error, FileFormat, LoadError, Loader, Query};

use crate::failure::Failure;
use crate::options::{Keywords, Options};
use crate::vocabulary::KEYWORDS;
use crate::work::{Job, run};

/// Clones share the model or the automata.
#[pyclass(frozen, from_py_object, module = "timeveil._native")]
#[derive(Clone)]
pub struct Subject {
    /// What answers and messages call it.
    #[pyo3(get)]
    pub name: String,
    form: Form,
}

#[derive(Clone)]
enum Form {
    Model(Box<Query>),
    /// The parts of a composition stay apart, and the library decides whether to multiply them.
    Automata(Vec<Arc<Automaton>>),
}

#[pymethods]
impl Subject {
    #[staticmethod]
    fn load(path: PathBuf, keywords: Keywords<'_>) -> PyResult<Self> {
        let (loader, format) = (loader(&keywords)?, file_format(&keywords)?);
        run(&keywords, move |job| Self::from_file(&path, loader, format, job))
    }

    /// Reads `content` as if it were the file at `path`.
    #[staticmethod]
    fn parse(content: PyBackedBytes, path: PathBuf, keywords: Keywords<'_>) -> PyResult<Self> {
        let (loader, format, content) =
            (loader(&keywords)?, file_format(&keywords)?, content.to_vec());
        run(&keywords, move |job| {
            Self::read(&path, loader, job, |it| it.read(&*content, &path, format))
        })
    }

    #[staticmethod]
    fn compose(name: String, parts: Vec<Self>) -> PyResult<Self> {
        let mut automata = Vec::new();
        for part in parts {
            match part.parts().ok_or_else(|| part.no_automaton())? {
                [only] => {
                    automata.push(named_after(Automaton::clone(only), part.name.as_ref()).into())
                }
                several => automata.extend_from_slice(several),
            }
        }
        Ok(Self { name, form: Form::Automata(automata) })
    }

    /// How many automata it has: none if it is a model.
    #[getter]
    fn part_count(&self) -> usize {
        self.parts().map_or(0, <[_]>::len)
    }

    /// The states, transitions and events of each automaton.
    fn sizes(&self) -> Vec<(usize, usize, usize)> {
        let size = |it: &Arc<Automaton>| {
            (it.nfa().state_count(), it.nfa().edge_count(), it.alphabet().len())
        };
        self.parts().unwrap_or_default().iter().map(size).collect()
    }

    /// The names of a model's problems, and those of its processes.
    fn declarations(&self) -> (Vec<&str>, Vec<&str>) {
        let model = if let Form::Model(query) = &self.form { query.model() } else { None };
        model
            .map(|it| (it.problem_names().collect(), it.process_names().collect()))
            .unwrap_or_default()
    }

    fn process(&self, name: &str) -> PyResult<Self> {
        let Form::Model(query) = &self.form else {
            return Err(Failure::input("an automaton has no processes").into());
        };
        query
            .model()
            .map(|model| model.plant(name))
            .transpose()
            .map_err(|it| Failure::from(Error::from(it)))?;
        let form = Form::Model(Box::new(query.clone().with_process(name)));
        Ok(Self { name: format!("{}:{name}", self.name), form })
    }

    /// The system as one automaton, perhaps reduced.
    fn convert(&self, keywords: Keywords<'_>) -> PyResult<Self> {
        let reduction =
            keywords.choice("reduce", &[("strong", Strength::Strong), ("weak", Strength::Weak)])?;
        let (subject, options) = (self.clone(), Options::new(&keywords)?);
        run(&keywords, move |job| {
            Ok(Self::of_automaton(&subject.name, subject.automaton(&options, reduction, job)?))
        })
    }

    fn save(&self, path: PathBuf, keywords: Keywords<'_>) -> PyResult<()> {
        let (subject, options) = (self.clone(), Options::new(&keywords)?);
        run(&keywords, move |job| {
            let exports = claim(Content::Automaton, &path)?;
            let automaton = subject.automaton(&options, None, job)?;
            Ok(job.writing(|it| exports.write_automaton(it, |_| automaton.clone()))?)
        })
    }

    /// The content of the file that `save` would write.
    fn dump(&self, keywords: Keywords<'_>) -> PyResult<Vec<u8>> {
        let format = keywords.parsed("format", |name| {
            Format::from_extension(name.trim_start_matches('.'))
                .ok_or("expected fsm, gen, aut, mata, dot, tpa or snapshot")
        })?;
        let (subject, options) = (self.clone(), Options::new(&keywords)?);
        run(&keywords, move |job| {
            let (automaton, mut bytes) = (subject.automaton(&options, None, job)?, Vec::new());
            let format = format.unwrap_or(Format::Snapshot);
            let written = formats::write_within(&mut bytes, &automaton, format, &job.budget);
            job.warn(written.map_err(Error::from)?.warnings());
            Ok(bytes)
        })
    }
}

impl Subject {
    pub fn of_automaton(name: &str, automaton: Automaton) -> Self {
        Self { name: name.to_owned(), form: Form::Automata(vec![Arc::new(automaton)]) }
    }

    pub fn parts(&self) -> Option<&[Arc<Automaton>]> {
        if let Form::Automata(parts) = &self.form { Some(parts) } else { None }
    }

    pub fn no_automaton(&self) -> Failure {
        Failure::input(format!(
            "{} is a model: `to_automaton()` makes an automaton of it",
            self.name
        ))
    }

    pub fn query(&self, job: &Job) -> Result<Query, Failure> {
        let query = match &self.form {
            Form::Model(query) => Query::clone(query),
            Form::Automata(parts) if parts.len() == 1 => {
                Query::of_automaton(&self.name, parts[0].clone())
            }
            Form::Automata(parts) => {
                let parts: Vec<Automaton> = parts.iter().map(|it| Automaton::clone(it)).collect();
                let composition = Composition::new(parts, &job.budget).map_err(Error::from)?;
                job.warn(composition.events().warnings());
                Query::of_composition(&self.name, composition)
            }
        };
        Ok(query.with_vocabulary(&KEYWORDS))
    }

    fn from_file(
        path: &Path,
        loader: Loader,
        format: Option<FileFormat>,
        job: &Job,
    ) -> Result<Self, Failure> {
        // Python's callers expect a `FileNotFoundError` or the like. Opening a pipe would use it up.
        let file = split_component(path).map_or(path, |(file, _)| file);
        let probe = fs::metadata(file).and_then(|found| match found.is_file() || found.is_dir() {
            true => io::Read::read(&mut fs::File::open(file)?, &mut [0]).map(drop),
            false => Ok(()),
        });
        probe.map_err(|error| Failure::unreadable(file, error))?;
        Self::read(path, loader, job, |it| it.load_as(path, format))
    }

    /// Reads `content` in the way that its start or the extension of `path` calls for.
    pub fn from_bytes(path: &Path, content: &[u8], job: &Job) -> Result<Self, Failure> {
        Self::read(path, Loader::new(), job, |it| it.read(content, path, None))
    }

    fn read(
        path: &Path,
        loader: Loader,
        job: &Job,
        read: impl FnOnce(&mut Loader) -> Result<Document, LoadError>,
    ) -> Result<Self, Failure> {
        let (mut loader, name) =
            (loader.with_budget(job.budget.clone()), path.display().to_string());
        let document = read(&mut loader);
        job.warn(loader.take_warnings());
        Ok(match document? {
            Document::Automaton(automaton) => Self::of_automaton(&name, *automaton),
            Document::Composition(composition) => {
                let parts = composition.components().iter().cloned().map(Arc::new);
                Self { name, form: Form::Automata(parts.collect()) }
            }
            document => Self { form: Form::Model(Box::new(Query::new(&name, document))), name },
        })
    }

    fn automaton(
        &self,
        options: &Options,
        reduction: Option<Strength>,
        job: &Job,
    ) -> Result<Automaton, Failure> {
        let (automaton, warnings) =
            options.apply(self.query(job)?).converted(reduction, &job.budget)?;
        job.warn(warnings);
        Ok(automaton)
    }
}

/// The one output of a call. A script may well replace a file that it has read.
pub fn claim(content: Content, path: &PathBuf) -> Result<Exports, Error> {
    Exports::claim(&mut Outputs::apart_from([].into_iter()), &[(content, slice::from_ref(path))])
}

fn loader(keywords: &Keywords<'_>) -> PyResult<Loader> {
    let loader = Loader::new().with_silent_labels(keywords.or_default::<Vec<String>>("silent")?);
    let tick: Option<String> = keywords.get("tick")?;
    let mut loader = tick.as_deref().into_iter().fold(loader, Loader::with_tick);
    let constants: Vec<(String, i64)> = keywords.or_default("constants")?;
    let settings = constants.iter().map(|(name, value)| Setting::new(name, *value));
    let parameters = settings.fold(Parameters::new(), Parameters::with_setting);
    let instances: Vec<String> = keywords.or_default("instances")?;
    loader.set_parameters(instances.iter().fold(parameters, |it, name| it.with_instance(name)));
    Ok(loader)
}

fn file_format(keywords: &Keywords<'_>) -> PyResult<Option<FileFormat>> {
    keywords.parsed("format", |name| {
        FileFormat::from_extension(name.trim_start_matches('.'))
            .ok_or("expected tpa, ccs, tccs, caal, fsm, gen, aut, mata, wmod or snapshot")
    })
}
