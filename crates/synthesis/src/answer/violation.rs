//! What verification concludes.

use std::fmt;

use timeveil_automata::Stop;

use super::words::{Ticks, When, Word};

/// The answer of [`Problem::verify`](crate::Problem::verify).
///
/// ```
#[doc = include_str!("../example.txt")]
/// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// // One state, which withholds nothing and expects `t` and `reply`.
/// let mut open = runtime::SupervisorBuilder::new(vec!["t".to_owned(), "reply".to_owned()]);
/// open.add_state([], [(0, 0), (1, 0)]);
/// let open = open.build(0).unwrap();
///
/// let Validity::Invalid(violation) = problem.verify(&open, &budget)? else { panic!() };
/// assert_eq!(violation.condition(), "safety");
/// assert_eq!(violation.trace(), ["hit", "reply"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Validity {
    /// The supervisor is well formed, safe, and releases what it delays.
    Valid(Delays),
    /// It is not.
    Invalid(Violation),
    /// A limit was hit.
    Unknown(Stop),
}

impl fmt::Display for Validity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Validity::Valid(delays) if delays.worst() == 0 => f.write_str("valid"),
            Validity::Valid(delays) => {
                write!(f, "valid, with a worst delay of {}", Ticks(delays.worst()))
            }
            Validity::Invalid(violation) => write!(f, "invalid: {violation}"),
            Validity::Unknown(stop) => write!(f, "unknown: the search {stop}"),
        }
    }
}

/// How long a valid supervisor makes actions wait.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Delays(pub(crate) Vec<(String, u32)>);

impl Delays {
    /// The longest wait of any action, in ticks.
    pub fn worst(&self) -> u32 {
        self.iter().map(|(_, ticks)| ticks).max().unwrap_or(0)
    }

    /// Each action that ever waits, with its longest wait, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u32)> {
        self.0.iter().map(|(action, ticks)| (action.as_str(), *ticks))
    }
}

/// The way in which a supervisor fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It withholds an action that it has no power over. The trace is empty.
    Overreach {
        /// The supervisor's state.
        state: usize,
        /// The action.
        action: String,
    },
    /// It records an own name for an action to which its observer gives another, or none, so a gate
    /// would misread it. The trace is empty.
    Misnames {
        /// The action.
        action: String,
        /// The recorded name.
        symbol: String,
    },
    /// It has no next state for what it sees of the trace's last action.
    Unexpected {
        /// The supervisor's state.
        state: usize,
        /// What it sees.
        symbol: String,
    },
    /// It permits the trace, which gives a secret away.
    Leak {
        /// The secret's name.
        secret: String,
        /// What the attacker sees.
        observation: Vec<String>,
    },
    /// The problem is persistent, and the trace can lead to a state that is not opaque.
    Exposed {
        /// The state, as a term or a name.
        state: String,
    },
    /// No permitted continuation of the trace satisfies the goal.
    Blocks,
    /// After the trace an action is on offer, and is not released in time.
    Stall {
        /// The action.
        action: String,
        /// The ticks until it is released, or `None` if it never is.
        ticks: Option<u32>,
    },
}

/// A fault, with a trace of the closed loop that shows it.
///
/// [`Validity`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    fault: Fault,
    trace: Vec<String>,
}

impl Violation {
    pub(crate) fn new(fault: Fault, trace: Vec<String>) -> Violation {
        Violation { fault, trace }
    }

    /// What is wrong.
    pub fn fault(&self) -> &Fault {
        &self.fault
    }

    /// The counterexample.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// The condition that fails, as one word: `form`, `safety`, `release` or `goal`.
    pub fn condition(&self) -> &'static str {
        match self.fault {
            Fault::Overreach { .. } | Fault::Misnames { .. } | Fault::Unexpected { .. } => "form",
            Fault::Leak { .. } | Fault::Exposed { .. } => "safety",
            Fault::Blocks => "goal",
            Fault::Stall { .. } => "release",
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = When(&self.trace);
        match &self.fault {
            Fault::Overreach { state, action } => {
                write!(
                    f,
                    "state {state} withholds `{action}`, which is neither controllable nor delayable"
                )
            }
            Fault::Unexpected { state, symbol } => {
                write!(
                    f,
                    "state {state} has no next state for `{symbol}`, which it sees at the end of `{}`",
                    Word(&self.trace)
                )
            }
            Fault::Leak { secret, .. } => write!(f, "`{secret}` is given away {when}"),
            Fault::Misnames { action, symbol } => write!(
                f,
                "it records that `{action}` is seen as `{symbol}`, but its observer does not give it that name of its own"
            ),
            Fault::Exposed { state } => {
                write!(f, "the plant can be in `{state}` {when}, and that state is not opaque")
            }
            Fault::Blocks => write!(f, "the goal can no longer be reached {when}"),
            Fault::Stall { action, ticks: None } => {
                write!(f, "`{action}` is on offer {when}, and is never released")
            }
            Fault::Stall { action, ticks: Some(ticks) } => {
                write!(
                    f,
                    "`{action}` is on offer {when}, and waits {}, which is more than `max_delay`",
                    Ticks(*ticks)
                )
            }
        }
    }
}
