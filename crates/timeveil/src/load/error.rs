use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use crate::automata::{ErrorKind, Stop};
use crate::error::Fault;
use crate::syntax::Diagnostics;
use crate::{formats, semantics};

/// Why a file could not be loaded. The message names the file.
#[derive(Clone, Debug)]
pub struct LoadError(Kind);

#[derive(Clone, Debug)]
enum Kind {
    File(PathBuf, String, Option<Stop>),
    Model(Diagnostics),
}

impl LoadError {
    pub(super) fn new(path: &Path, cause: impl Display) -> Self {
        Self(Kind::File(path.to_owned(), cause.to_string(), None))
    }

    pub(super) fn of_format(path: &Path, error: &formats::Error) -> Self {
        Self(Kind::File(path.to_owned(), error.to_string(), error.stop().cloned()))
    }

    pub(super) fn of_model(path: &Path, error: &semantics::Error) -> Self {
        match error.diagnostics() {
            Some(errors) => errors.clone().into(),
            None => Self(Kind::File(path.to_owned(), error.to_string(), error.stop().cloned())),
        }
    }

    /// Whether a limit was hit or the input was bad.
    pub fn kind(&self) -> ErrorKind {
        self.stop().map_or(ErrorKind::Input, Stop::kind)
    }

    /// The limit that was hit. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        if let Kind::File(.., stop) = &self.0 { stop.as_ref() } else { None }
    }

    /// The messages with their places, if the fault lies in a model's text.
    pub fn diagnostics(&self) -> Option<&Diagnostics> {
        if let Kind::Model(errors) = &self.0 { Some(errors) } else { None }
    }

    #[doc(hidden)]
    pub fn faults(&self) -> Vec<Fault> {
        match &self.0 {
            Kind::File(path, cause, _) => vec![Fault::new(Some(&path.to_string_lossy()), cause)],
            Kind::Model(errors) => errors.iter().map(Fault::from).collect(),
        }
    }
}

impl From<Diagnostics> for LoadError {
    fn from(errors: Diagnostics) -> Self {
        Self(Kind::Model(errors))
    }
}

impl Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::File(path, cause, _) => write!(f, "{}: {cause}", path.display()),
            Kind::Model(errors) => Display::fmt(errors, f),
        }
    }
}

impl std::error::Error for LoadError {}
