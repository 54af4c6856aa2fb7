//! Supervisors: those that are found, and those that a user brings.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use timeveil::Query;
use timeveil::formats::Format;
use timeveil::frontend::Given;
use timeveil::host::export::Content;
use timeveil::host::input::{is_saved, read_whole, saved_supervisor};

use crate::failure::Failure;
use crate::options::Keywords;
use crate::subject::{Subject, claim};
use crate::work::{Job, run};

#[pyclass(frozen, from_py_object, module = "timeveil._native")]
#[derive(Clone)]
pub struct Supervisor {
    pub table: Arc<timeveil::Supervisor>,
    /// The problem that it was found for. An automaton of it needs the plant's events.
    origin: Option<Arc<Query>>,
}

impl Supervisor {
    pub fn new(table: timeveil::Supervisor, origin: Option<Query>) -> Self {
        Self { table: Arc::new(table), origin: origin.map(Arc::new) }
    }

    fn from_bytes(path: &Path, bytes: &[u8], job: &Job) -> Result<Self, Failure> {
        Ok(Self::new(saved_supervisor(path, bytes, &|it| job.warn([it]))?, None))
    }

    fn origin(&self) -> Result<Query, Failure> {
        let cause = "only a supervisor that `synth` returned knows its plant";
        self.origin.as_deref().cloned().ok_or_else(|| Failure::input(cause))
    }
}

#[pymethods]
impl Supervisor {
    #[staticmethod]
    fn load(path: PathBuf, keywords: Keywords<'_>) -> PyResult<Self> {
        run(&keywords, move |job| Self::from_bytes(&path, &read(&path)?, job))
    }

    #[staticmethod]
    fn parse(content: &[u8], keywords: Keywords<'_>) -> PyResult<Self> {
        let content = content.to_vec();
        run(&keywords, move |job| Self::from_bytes(Path::new("<supervisor>"), &content, job))
    }

    #[getter]
    fn states(&self) -> usize {
        self.table.state_count()
    }

    #[getter]
    fn initial(&self) -> usize {
        self.table.initial()
    }

    /// In seconds.
    #[getter]
    fn tick_length(&self) -> Option<f64> {
        self.table.tick_length().map(|it| it.times(1).as_secs_f64())
    }

    /// What a state withholds, and where it goes on each symbol. The caller has checked its number.
    fn state(&self, state: usize) -> (Vec<&str>, Vec<(&str, usize)>) {
        (self.table.withheld(state).collect(), self.table.transitions(state).collect())
    }

    fn json(&self) -> String {
        self.table.to_json()
    }

    fn save(&self, path: PathBuf, keywords: Keywords<'_>) -> PyResult<()> {
        let supervisor = self.clone();
        run(&keywords, move |job| {
            let exports = claim(Content::Supervisor, &path)?;
            let origin = supervisor.origin().ok().filter(|_| exports.has_automaton());
            let mut problem = origin.map(|it| it.supervision(&job.budget)).transpose()?;
            job.writing(|it| exports.write_supervisor(&supervisor.table, problem.as_mut(), it))?;
            Ok(())
        })
    }

    fn closed_loop(&self, keywords: Keywords<'_>) -> PyResult<Subject> {
        let supervisor = self.clone();
        run(&keywords, move |job| {
            let (origin, budget) = (supervisor.origin()?, &job.budget);
            let name = format!("{} under its supervisor", origin.name());
            let mut problem = origin.supervision(budget)?;
            let automaton =
                problem.closed_loop_automaton(&supervisor.table, Format::Snapshot, budget)?;
            Ok(Subject::of_automaton(&name, automaton))
        })
    }
}

/// A supervisor to ask about.
#[derive(FromPyObject)]
pub enum Candidate {
    Table(Supervisor),
    /// A process or an automaton whose traces are the permitted ones.
    System(Subject),
    File(PathBuf),
}

impl Candidate {
    pub fn given(self, plant: &Query, job: &Job) -> Result<Given, Failure> {
        match self {
            Self::Table(it) => Ok(Given::Saved(Box::new(Arc::unwrap_or_clone(it.table)))),
            Self::System(system) => Ok(Given::beside(plant, system.query(job)?, &job.budget)?),
            Self::File(path) => {
                let bytes = read(&path)?;
                let content = match is_saved(&path, &bytes) {
                    true => Self::Table(Supervisor::from_bytes(&path, &bytes, job)?),
                    false => Self::System(Subject::from_bytes(&path, &bytes, job)?),
                };
                content.given(plant, job)
            }
        }
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    File::open(path).and_then(read_whole).map_err(|error| Failure::unreadable(path, error))
}
