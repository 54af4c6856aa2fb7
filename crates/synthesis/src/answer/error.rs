//! Problems that cannot be posed, and work that was stopped.

use timeveil_automata::{Limit, Stop};

use super::violation::Violation;
use super::words::When;

/// Why a question has no answer.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let error = cache.with_delay(Actions::Only(vec![hit])).synthesize(&budget).unwrap_err();
/// assert_eq!(error, Error::HiddenDelay("hit".into()));
/// assert!(error.stop().is_none());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The supervisor's observer needs the future, or has no move for some action.
    #[error(
        "the supervisor's observer must decide every action from the past alone: a gate cannot look ahead"
    )]
    LooksAhead,
    /// The tick or the silent action was named as controllable or delayable.
    #[error("`{0}` can never be withheld")]
    NotWithholdable(String),
    /// An action is to be delayed, but the plant has no time.
    #[error("`{0}` cannot be delayed: the plant has no tick")]
    NoTick(String),
    /// An action is to be delayed, but the supervisor cannot count ticks.
    #[error(
        "`{action}` cannot be delayed: the supervisor does not always see `{tick}` under a name of its own"
    )]
    NoClock {
        /// The action.
        action: String,
        /// The tick.
        tick: String,
    },
    /// An action is to be delayed, but the supervisor cannot always tell that it happened.
    #[error(
        "`{0}` cannot be delayed: the supervisor does not always see it under a name of its own"
    )]
    HiddenDelay(String),
    /// Under exact time, an input was named as delayable.
    #[error("`{0}` cannot be delayed: it is an input, which the environment starts when it likes")]
    DelayedInput(String),
    /// This question or requirement has no meaning under exact time.
    #[error("{0} does not go with `exact_time`")]
    NotUnderExactTime(&'static str),
    /// This question has a meaning under exact time only.
    #[error("{0} needs `exact_time`")]
    NeedsExactTime(&'static str),
    /// The opacity problem has a notion about the past.
    #[error("a supervisor can enforce current-state and language opacity only")]
    Notion,
    /// A supervisor written as a process needs to see more than its observer shows.
    #[error(
        "the process permits `{action}` {} and withholds it {}, but the supervisor sees those two alike",
        When(permitted),
        When(withheld)
    )]
    SeesTooMuch {
        /// The action.
        action: String,
        /// A trace after which it is permitted.
        permitted: Vec<String>,
        /// A trace with the same observation after which it is withheld.
        withheld: Vec<String>,
    },
    /// The supervisor that was given cannot be run on the plant.
    #[error("the supervisor is malformed: {0}")]
    Malformed(Box<Violation>),
    /// A limit was hit, in a call whose answer has no `Unknown` case.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    /// The limit that was hit, if that is the reason. Every other error is one of input.
    pub fn stop(&self) -> Option<&Stop> {
        match self {
            Error::Stopped(stop) => Some(stop),
            _ => None,
        }
    }
}

/// Turns a stop into the `Unknown` case of an answer.
pub(crate) fn or_unknown<T>(answer: Result<T, Error>, unknown: fn(Stop) -> T) -> Result<T, Error> {
    match answer {
        Err(Error::Stopped(stop)) => Ok(unknown(stop)),
        other => other,
    }
}

/// The stop for a result that fails the check that is run on it, which is a bug.
pub(crate) fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "verifying a supervisor")
}
