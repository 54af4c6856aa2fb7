//! What ends a command, or one problem of it, without a verdict.

use std::fmt::Display;
use std::path::Path;

use crate::automata::Stop;
use crate::syntax::Diagnostics;

#[derive(Debug)]
pub enum Failure {
    /// Bad input, or output that cannot be written: one message for each fault.
    Errors(Vec<String>),
    /// A limit was hit while the named file was being read.
    Stopped(String, Stop),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Errors(vec![message.to_string()])
    }

    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()))
    }

    pub fn stopped(path: &Path, stop: &Stop) -> Self {
        Self::Stopped(path.display().to_string(), stop.clone())
    }

    pub fn within(mut self, kind: &str, name: &str) -> Self {
        if let Self::Errors(messages) = &mut self {
            messages.iter_mut().for_each(|text| *text = format!("{kind} `{name}`: {text}"));
        }
        self
    }
}

impl From<Diagnostics> for Failure {
    fn from(errors: Diagnostics) -> Self {
        Self::Errors(errors.iter().map(|error| format!("{error:#}")).collect())
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::new(format!("{error:#}"))
    }
}
