use crate::automata::Stop;
use crate::{System, semantics};

/// Why a question could not be posed, or answered.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Clone, Debug, thiserror::Error)]
enum Kind {
    #[error(transparent)]
    Model(semantics::Error),
    #[error("supervisors protect the current state only; another `notion` is not supported")]
    Notion,
    #[error("the label `{}` is reserved to stand for acceptance", System::ACCEPT)]
    ReservedLabel,
}

impl Error {
    pub(crate) fn notion() -> Self {
        Self(Kind::Notion)
    }

    pub(crate) fn reserved_label() -> Self {
        Self(Kind::ReservedLabel)
    }

    /// The limit that was hit. With `None`, the input was bad.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.0 {
            Kind::Model(error) => error.stop(),
            Kind::Notion | Kind::ReservedLabel => None,
        }
    }

    /// The messages with their places, if the fault lies in the text of a model or a formula.
    pub fn diagnostics(&self) -> Option<&semantics::Diagnostics> {
        if let Kind::Model(error) = &self.0 { error.diagnostics() } else { None }
    }
}

impl From<semantics::Error> for Error {
    fn from(error: semantics::Error) -> Self {
        Self(Kind::Model(error))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        semantics::Error::from(stop).into()
    }
}

impl From<semantics::Diagnostics> for Error {
    fn from(errors: semantics::Diagnostics) -> Self {
        semantics::Error::from(errors).into()
    }
}
