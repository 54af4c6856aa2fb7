//! What a hold answers.

use std::time::Duration;

use crate::Breach;

/// What [`Hold::poll`](crate::Hold::poll) says to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "the reply may go only on `Go`"]
pub enum Step {
    /// Do nothing until the request has run this long, and then poll again.
    AskAgainAt(Duration),
    /// Send the reply now.
    Go(Departure),
    /// Send a failure now, and not the reply.
    Fail(HoldError),
}

/// When a reply was let through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Departure {
    pub(super) due: Duration,
    pub(super) is_late: bool,
}

impl Departure {
    /// The time for which it was held, counted from the start of the request. The wait ended then,
    /// or as soon after as the thread ran.
    pub fn due(&self) -> Duration {
        self.due
    }

    /// Whether it missed its last moment, and went at a doubling.
    pub fn is_late(&self) -> bool {
        self.is_late
    }
}

/// Why a reply must not be sent. This too is said at a fixed time: the last moment, or a doubling.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HoldError {
    /// The work was late, and the policy is to fail, or the supervisor allows no later reply.
    #[error("the work missed its last moment")]
    Late,
    /// The supervisor does not allow this reply here, or the pacer has no reply of this name.
    #[error("the supervisor refuses the reply")]
    Refused,
    /// Something was observed that the model does not allow.
    #[error(transparent)]
    Closed(Breach),
}
