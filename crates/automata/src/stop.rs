//! What is returned when work ends before its answer.

use std::fmt;
use std::time::Duration;

/// What a failure calls for: more resources, another input, or a report to the authors.
///
/// ```
/// use timeveil_automata::{ErrorKind, Limit, Stop};
///
/// assert_eq!(Stop::new(Limit::States(100), "exploring").kind(), ErrorKind::Limit);
/// assert_eq!(Limit::Alternation.kind(), ErrorKind::Input);
/// assert_eq!(Limit::SelfCheck.kind(), ErrorKind::Bug);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The question is sound, but the work ran out of its budget, was cancelled, or met a bound of
    /// the method.
    Limit,
    /// The input is malformed, or asks what has no answer. No budget will help.
    Input,
    /// timeveil caught itself in a mistake.
    Bug,
}

/// A limit, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The states of one automaton.
    States(usize),
    /// Resident memory, in bytes.
    Memory(usize),
    /// Wall-clock time.
    Time(Duration),
    /// The cancel flag was set.
    Cancelled,
    /// The length of the observations that were searched.
    Horizon(usize),
    /// The depth of a term.
    Nesting(usize),
    /// The size of one state and its successors, in parts of terms.
    Parts(usize),
    /// The rounds of a search that need not end.
    Rounds(usize),
    /// A search that is not complete tried all that it knows.
    Incomplete,
    /// A formula has a cycle through both a least and a greatest fixpoint.
    Alternation,
    /// An observer has no run on some word of the plant's actions.
    PartialObserver,
    /// The problem has no answer as it is posed. The stop's cause says why.
    IllPosed,
    /// A result did not pass the check that is run on it before it is returned. This is a bug.
    SelfCheck,
    /// The steps of work that can grow far beyond the size of its input.
    Steps(usize),
}

impl Limit {
    /// Whether this is a limit proper, a fault of the input, or a bug.
    pub fn kind(self) -> ErrorKind {
        match self {
            Limit::States(_)
            | Limit::Memory(_)
            | Limit::Time(_)
            | Limit::Cancelled
            | Limit::Horizon(_)
            | Limit::Nesting(_)
            | Limit::Parts(_)
            | Limit::Rounds(_)
            | Limit::Steps(_)
            | Limit::Incomplete => ErrorKind::Limit,
            Limit::Alternation | Limit::PartialObserver | Limit::IllPosed => ErrorKind::Input,
            Limit::SelfCheck => ErrorKind::Bug,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::States(states) => write!(f, "reached the limit of {states} states"),
            Limit::Memory(bytes) => write!(f, "reached the memory limit of {} MiB", bytes >> 20),
            Limit::Time(time) => write!(f, "reached the time limit of {time:?}"),
            Limit::Cancelled => write!(f, "was interrupted"),
            Limit::Horizon(length) => write!(f, "reached the horizon of {length} observed symbols"),
            Limit::Nesting(depth) => write!(f, "reached the nesting limit of {depth}"),
            Limit::Parts(parts) => write!(f, "reached the limit of {parts} parts for one state"),
            Limit::Alternation => write!(f, "met a cycle through both `min=` and `max=`"),
            Limit::PartialObserver => write!(f, "met a word that the observer cannot read"),
            Limit::IllPosed => write!(f, "met a problem that has no answer"),
            Limit::Rounds(1) => write!(f, "reached the limit of 1 round"),
            Limit::Rounds(rounds) => write!(f, "reached the limit of {rounds} rounds"),
            Limit::Steps(steps) => write!(f, "reached the limit of {steps} steps"),
            Limit::Incomplete => write!(f, "gave up"),
            Limit::SelfCheck => write!(f, "rejected its own result, which is a bug in timeveil,"),
        }
    }
}

/// Why work stopped before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    limit: Limit,
    stage: &'static str,
    cause: Option<String>,
}

impl Stop {
    /// A stop at `limit`. `stage` completes "while …".
    pub fn new(limit: Limit, stage: &'static str) -> Stop {
        Stop { limit, stage, cause: None }
    }

    /// Adds the likely cause, as in "`C` keeps growing".
    #[must_use]
    pub fn with_cause(mut self, cause: impl Into<String>) -> Stop {
        self.cause = Some(cause.into());
        self
    }

    /// The limit that was hit.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// Whether that is a limit proper, a fault of the input, or a bug.
    pub fn kind(&self) -> ErrorKind {
        self.limit.kind()
    }

    /// The likely cause, if one is known.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} while {}", self.limit, self.stage)?;
        self.cause.iter().try_for_each(|cause| write!(f, ": {cause}"))
    }
}

impl std::error::Error for Stop {}
