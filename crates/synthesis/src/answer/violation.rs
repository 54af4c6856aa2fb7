//! What verification concludes.

use std::fmt;

use timeveil_automata::Stop;
use timeveil_opacity::OutputTiming;
use timeveil_runtime::TickLength;

use super::words::{When, Word, duration};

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
                write!(f, "valid, with a worst delay of {}", duration(delays.worst(), None))
            }
            Validity::Invalid(violation) => write!(f, "invalid: {violation}"),
            Validity::Unknown(stop) => write!(f, "unknown: the search {stop}"),
        }
    }
}

/// How long a valid supervisor makes actions wait.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Delays {
    waits: Vec<(String, u32)>,
    timing: Option<OutputTiming>,
}

impl Delays {
    /// `waits` are in the order of their names.
    pub(crate) fn new(waits: Vec<(String, u32)>) -> Delays {
        Delays { waits, timing: None }
    }

    pub(crate) fn with_timing(self, timing: Option<OutputTiming>) -> Delays {
        Delays { timing, ..self }
    }

    /// When the outputs of the closed loop come. It is there under exact time, for an attacker of
    /// whom buckets could be asked.
    pub fn timing(&self) -> Option<&OutputTiming> {
        self.timing.as_ref()
    }

    /// The longest wait of any action, in ticks.
    pub fn worst(&self) -> u32 {
        self.iter().map(|(_, ticks)| ticks).max().unwrap_or(0)
    }

    /// Each action that ever waits, with its longest wait, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u32)> {
        self.waits.iter().map(|(action, ticks)| (action.as_str(), *ticks))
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
    /// It permits the trace, of which a secret holds, and no run of the secret that this is against
    /// looks the same.
    #[non_exhaustive]
    ToldApart {
        /// The secret's name.
        secret: String,
        /// The name of the secret that it is against.
        against: String,
        /// What the attacker sees.
        observation: Vec<String>,
    },
    /// The trace ends with an output that can come at too many moments.
    #[non_exhaustive]
    Buckets {
        /// The output, as the attacker sees it.
        output: String,
        /// How many moments it has, or `None` if there is no last one.
        moments: Option<u32>,
        /// How many it may have.
        allowed: u32,
    },
    /// Under exact time, an action is on offer and withheld, and the trace's last step, which is no
    /// input, takes it off offer.
    #[non_exhaustive]
    Withdrawn {
        /// The action.
        action: String,
        /// The step, which may be `tau`.
        by: String,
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

impl Fault {
    /// The fault of giving away a secret, which may be against another.
    pub(crate) fn leak(secret: &str, against: Option<&str>, observation: Vec<String>) -> Fault {
        let secret = secret.to_owned();
        match against {
            Some(against) => Fault::ToldApart { secret, against: against.to_owned(), observation },
            None => Fault::Leak { secret, observation },
        }
    }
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

    /// The condition that fails, as one word: `form`, `safety`, `buckets`, `release` or `goal`.
    pub fn condition(&self) -> &'static str {
        match self.fault {
            Fault::Overreach { .. } | Fault::Misnames { .. } | Fault::Unexpected { .. } => "form",
            Fault::Leak { .. } | Fault::ToldApart { .. } | Fault::Exposed { .. } => "safety",
            Fault::Buckets { .. } => "buckets",
            Fault::Blocks => "goal",
            Fault::Stall { .. } | Fault::Withdrawn { .. } => "release",
        }
    }

    /// What is wrong in words, with times in units such as `ms` if the tick has a length.
    pub fn in_units(&self, tick_length: Option<TickLength>) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| self.write(f, tick_length))
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, unit: Option<TickLength>) -> fmt::Result {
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
            Fault::ToldApart { secret, against, .. } => {
                write!(f, "`{secret}` is told from `{against}` {when}")
            }
            Fault::Buckets { output, moments, allowed } => {
                let moments = moments.map_or("endlessly many".to_owned(), |it| it.to_string());
                write!(
                    f,
                    "`{output}` can come at {moments} moments, where `buckets` allows {allowed}; one is the end of `{}`",
                    Word(&self.trace)
                )
            }
            Fault::Withdrawn { action, by } => {
                let before =
                    &self.trace[..self.trace.len() - usize::from(self.trace.last() == Some(by))];
                write!(f, "`{action}` is withheld {}, and `{by}` takes it off offer", When(before))
            }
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
                    duration(*ticks, unit)
                )
            }
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, None)
    }
}
