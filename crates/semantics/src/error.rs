//! Why a part of a sound model could not be compiled.

use timeveil_automata::Stop;

/// An unknown name, or a limit that was hit.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Clone, Debug, thiserror::Error)]
enum Kind {
    #[error("{0}")]
    UnknownName(String),
    #[error(transparent)]
    Stopped(Stop),
}

impl Error {
    pub(crate) fn unknown_name(message: impl ToString) -> Self {
        Self(Kind::UnknownName(message.to_string()))
    }

    /// The limit that was hit. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.0 {
            Kind::Stopped(stop) => Some(stop),
            Kind::UnknownName(_) => None,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self(Kind::Stopped(stop))
    }
}
