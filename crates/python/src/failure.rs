//! What ends a call without a result, and the exception that Python sees of it.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use timeveil::automata::Stop;
use timeveil::frontend::Fault;
use timeveil::{Error, ErrorKind, LoadError};

/// The Python module that has the exceptions, and gives the warnings.
pub const ERRORS: &str = "timeveil._errors";

pub enum Failure {
    Input(String, Vec<Fault>),
    Output(String, Vec<Fault>),
    Unreadable(PathBuf, io::Error),
    Stopped(Stop),
    Bug(String),
}

impl Failure {
    pub fn input(cause: impl Display) -> Self {
        let fault = Fault { file: None, line: None, column: None, cause: cause.to_string() };
        Self::Input(cause.to_string(), vec![fault])
    }

    pub fn unreadable(path: &Path, error: io::Error) -> Self {
        Self::Unreadable(path.to_owned(), error)
    }

    fn exception<'py>(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let errors = py.import(ERRORS)?;
        let placed = |class: &str, message: String, faults: Vec<Fault>| {
            let fault = errors.getattr("Fault")?;
            let faults =
                faults.into_iter().map(|it| fault.call1((it.file, it.line, it.column, it.cause)));
            errors.call_method1(class, (message, faults.collect::<PyResult<Vec<_>>>()?))
        };
        match self {
            Self::Input(message, faults) => placed("InputError", message, faults),
            Self::Output(message, faults) => placed("OutputError", message, faults),
            Self::Unreadable(path, error) => {
                let arguments = (path.into_os_string(), error.raw_os_error(), error.to_string());
                errors.call_method1("unreadable", arguments)
            }
            Self::Stopped(stop) if stop.kind() == ErrorKind::Limit => {
                errors.call_method1("LimitError", (stop.to_string(),))
            }
            Self::Stopped(stop) => errors.call_method1("InternalError", (stop.to_string(),)),
            Self::Bug(message) => errors.call_method1("InternalError", (message,)),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.stop() {
            Some(stop) if stop.kind() != ErrorKind::Input => Self::Stopped(stop.clone()),
            _ if error.is_about_output() => Self::Output(error.to_string(), error.faults()),
            _ => Self::Input(format!("{error:#}"), error.faults()),
        }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        match error.stop() {
            Some(stop) if stop.kind() != ErrorKind::Input => Self::Stopped(stop.clone()),
            _ => Self::Input(error.to_string(), error.faults()),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| failure.exception(py).map_or_else(|error| error, PyErr::from_value))
    }
}
