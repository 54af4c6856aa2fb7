use std::fmt::Display;

use crate::automata::{Limit, Stop};
use crate::{ErrorKind, System, formats, semantics, synthesis};

/// Why a question could not be posed, or answered.
///
/// ```
/// use timeveil::{Budget, ErrorKind, Model, System};
///
/// let model = Model::parse("m.tpa", "C = up.(C | down.0);")?;
/// let budget = Budget::new().with_max_states(10);
/// let kind = |formula| {
///     let system = System::from(model.plant("C").unwrap());
///     system.holds("formula", formula, &budget).unwrap_err().kind()
/// };
/// assert_eq!(kind("<up>"), ErrorKind::Input);
/// assert_eq!(kind("X max= <->tt and [-]X; X"), ErrorKind::Limit);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Clone, Debug, thiserror::Error)]
enum Kind {
    #[error(transparent)]
    Model(semantics::Error),
    #[error(transparent)]
    Synthesis(synthesis::Error),
    #[error("supervisors protect the current state only; another `notion` is not supported")]
    Notion,
    #[error("the label `{}` is reserved to stand for acceptance", System::ACCEPT)]
    ReservedLabel,
    #[error("{0}")]
    Input(String),
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    #[cfg(feature = "cli")]
    #[error("cannot write {file}: {cause}")]
    Output { file: String, cause: String },
}

impl Error {
    pub(crate) fn notion() -> Self {
        Self(Kind::Notion)
    }

    pub(crate) fn reserved_label() -> Self {
        Self(Kind::ReservedLabel)
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self(Kind::Input(message.to_string()))
    }

    pub(crate) fn in_file(file: &str, cause: impl Display) -> Self {
        Self(Kind::File { file: file.to_owned(), cause: cause.to_string() })
    }

    #[cfg(feature = "cli")]
    pub(crate) fn output(path: &std::path::Path, cause: impl Display) -> Self {
        Self(Kind::Output { file: path.display().to_string(), cause: cause.to_string() })
    }

    /// Whether a limit was hit, the input was bad, or timeveil has a bug.
    pub fn kind(&self) -> ErrorKind {
        self.stop().map_or(ErrorKind::Input, Stop::kind)
    }

    /// What stopped the work. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.0 {
            Kind::Model(error) => error.stop(),
            Kind::Synthesis(error) => error.stop(),
            _ => None,
        }
    }

    /// The messages with their places, if the fault lies in the text of a model or a formula.
    pub fn diagnostics(&self) -> Option<&semantics::Diagnostics> {
        if let Kind::Model(error) = &self.0 { error.diagnostics() } else { None }
    }

    /// Whether the query does not fit the file, so that it would fail on any other problem there.
    #[doc(hidden)]
    pub fn is_about_whole_file(&self) -> bool {
        matches!(self.0, Kind::File { .. })
    }

    #[cfg(feature = "cli")]
    #[doc(hidden)]
    pub fn is_about_output(&self) -> bool {
        matches!(self.0, Kind::Output { .. })
    }

    #[doc(hidden)]
    pub fn faults(&self) -> Vec<Fault> {
        match (&self.0, self.diagnostics()) {
            (_, Some(errors)) => errors.iter().map(Fault::from).collect(),
            (Kind::File { file, cause }, _) => vec![Fault::new(Some(file), cause)],
            #[cfg(feature = "cli")]
            (Kind::Output { file, cause }, _) => vec![Fault::new(Some(file), cause)],
            _ => vec![Fault::new(None, &self.to_string())],
        }
    }
}

/// One message of an error in its parts, for a front end that hands them on as data.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Fault {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub cause: String,
}

impl Fault {
    /// Every reader but that of models starts its message with `line N: `, if it knows the line.
    pub(crate) fn new(file: Option<&str>, message: &str) -> Self {
        let parts = message.strip_prefix("line ").and_then(|rest| rest.split_once(": "));
        let placed = parts.and_then(|(line, cause)| Some((line.parse().ok()?, cause)));
        let (line, cause) = placed.map_or((None, message), |(line, cause)| (Some(line), cause));
        Self { file: file.map(str::to_owned), line, column: None, cause: cause.to_owned() }
    }
}

impl From<&semantics::Diagnostic> for Fault {
    fn from(error: &semantics::Diagnostic) -> Self {
        let (file, cause) = (Some(error.file().to_owned()), error.message().to_owned());
        Self { file, line: Some(error.line()), column: Some(error.column()), cause }
    }
}

impl From<semantics::Error> for Error {
    fn from(error: semantics::Error) -> Self {
        Self(Kind::Model(error))
    }
}

impl From<synthesis::Error> for Error {
    fn from(error: synthesis::Error) -> Self {
        match error {
            synthesis::Error::Stopped(stop) => stop.into(),
            other => Self(Kind::Synthesis(other)),
        }
    }
}

impl From<formats::Error> for Error {
    fn from(error: formats::Error) -> Self {
        error.stop().map_or_else(|| Self::input(&error), |stop| stop.clone().into())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop.cause().filter(|_| stop.limit() == Limit::IllPosed) {
            Some(cause) => Self::input(cause),
            None => semantics::Error::from(stop).into(),
        }
    }
}

impl From<semantics::Diagnostics> for Error {
    fn from(errors: semantics::Diagnostics) -> Self {
        semantics::Error::from(errors).into()
    }
}
