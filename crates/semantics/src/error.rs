//! Why a model could not be read, or a part of one compiled.

use timeveil_automata::Stop;
use timeveil_syntax::Diagnostics;

/// An unknown name, a fault in a model's text, or a limit that was hit.
///
/// ```
/// use timeveil_automata::{Budget, Limit};
///
/// let model = timeveil_semantics::Model::parse("m.tpa", "P = a.P; secret S = at least 99 of a;")?;
/// let error = model.secret("S", &Budget::new().with_max_states(10)).unwrap_err();
/// assert_eq!(error.stop().map(|it| it.limit()), Some(Limit::States(10)));
/// assert!(model.plant("Q").unwrap_err().stop().is_none());
/// # Ok::<(), timeveil_semantics::Diagnostics>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Clone, Debug, thiserror::Error)]
enum Kind {
    #[error("{0}")]
    UnknownName(String),
    #[error(transparent)]
    Text(Diagnostics),
    #[error(transparent)]
    Stopped(Stop),
}

impl Error {
    pub(crate) fn unknown_name(message: impl ToString) -> Self {
        Self(Kind::UnknownName(message.to_string()))
    }

    /// The errors of work that had no budget to stop it.
    pub(crate) fn into_diagnostics(self) -> Diagnostics {
        self.diagnostics().expect("only the text can be at fault").clone()
    }

    /// The limit that was hit. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.0 {
            Kind::Stopped(stop) => Some(stop),
            Kind::UnknownName(_) | Kind::Text(_) => None,
        }
    }

    /// The message with its place, if the fault lies in the model's text.
    pub fn diagnostics(&self) -> Option<&Diagnostics> {
        match &self.0 {
            Kind::Text(diagnostics) => Some(diagnostics),
            Kind::UnknownName(_) | Kind::Stopped(_) => None,
        }
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self(Kind::Text(diagnostics))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self(Kind::Stopped(stop))
    }
}
