use crate::automata::Stop;
use crate::semantics;

/// Why a model's problem could not be posed.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Clone, Debug, thiserror::Error)]
enum Kind {
    #[error(transparent)]
    Model(semantics::Error),
    #[error("supervisors protect the current state only; another `notion` is not supported")]
    Notion,
}

impl Error {
    pub(crate) fn notion() -> Self {
        Self(Kind::Notion)
    }

    /// The limit that was hit. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.0 {
            Kind::Model(error) => error.stop(),
            Kind::Notion => None,
        }
    }
}

impl From<semantics::Error> for Error {
    fn from(error: semantics::Error) -> Self {
        Self(Kind::Model(error))
    }
}
