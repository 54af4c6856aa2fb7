//! What synthesis concludes.

use std::fmt;

use timeveil_automata::Stop;
use timeveil_runtime::Supervisor;

use super::impossible::Impossible;
use super::rule::SupervisorRule;
use super::violation::{Delays, Violation};
use super::words::Word;

/// The answer of [`Problem::synthesize`](crate::Problem::synthesize).
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// let outcome = problem.synthesize(&budget)?;
/// assert_eq!(outcome.to_string(), "a supervisor that holds `reply` until 1 tick after the start");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A supervisor, which has been verified.
    Supervisor(Box<Solution>),
    /// No supervisor is valid.
    None(Box<Impossible>),
    /// A limit was hit.
    Unknown(Stop),
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Supervisor(solution) if solution.rules.is_empty() => {
                f.write_str("a supervisor that withholds nothing")
            }
            Outcome::Supervisor(solution) => {
                let rules: Vec<String> = solution.rules.iter().map(ToString::to_string).collect();
                write!(f, "a supervisor that {}", rules.join("; "))
            }
            Outcome::None(impossible) => write!(f, "no supervisor\n{impossible}"),
            Outcome::Unknown(stop) => write!(f, "unknown: the search {stop}"),
        }
    }
}

/// The answer of [`Problem::maximality`](crate::Problem::maximality).
///
/// ```
#[doc = include_str!("../example.txt")]
/// # let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// # let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
/// // This supervisor makes `reply` wait, though it could have refused `hit` instead.
/// let mut problem = problem.with_control(Actions::Only(vec![hit]));
/// assert_eq!(problem.maximality(solution.supervisor(), &budget)?.to_string(), "maximal");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub enum Maximality {
    /// The supervisor is valid, and no valid one permits all that it does and more.
    Maximal,
    /// It is valid, but not maximal.
    Below {
        /// A shortest trace that only the better one permits.
        trace: Vec<String>,
        /// A valid supervisor that permits strictly more.
        better: Box<Solution>,
    },
    /// It is not valid.
    Invalid(Violation),
    /// A limit was hit.
    Unknown(Stop),
}

impl fmt::Display for Maximality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Maximality::Maximal => f.write_str("maximal"),
            Maximality::Below { trace, .. } => {
                write!(f, "not maximal: a valid supervisor also permits `{}`", Word(trace))
            }
            Maximality::Invalid(violation) => write!(f, "invalid: {violation}"),
            Maximality::Unknown(stop) => write!(f, "unknown: the search {stop}"),
        }
    }
}

/// What is certain about a supervisor's place among the valid ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Valid,
    /// Under exact time, where there is no order by permissiveness to speak of.
    LeastDelay,
    Maximal,
    Greatest,
}

/// A valid supervisor, and what is known about it.
///
/// ```
#[doc = include_str!("../example.txt")]
/// let mut problem = cache.with_delay(Actions::Only(vec![reply]));
/// let Outcome::Supervisor(solution) = problem.synthesize(&budget)? else { panic!() };
/// assert_eq!(solution.delays().iter().collect::<Vec<_>>(), [("reply", 1)]);
///
/// let gate = runtime::Gate::new(solution.supervisor());
/// assert_eq!(gate.ask(gate.action("reply").unwrap()), runtime::Decision::Wait(1));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) supervisor: Supervisor,
    pub(crate) delays: Delays,
    pub(crate) rank: Rank,
    pub(crate) rules: Vec<SupervisorRule>,
}

impl Solution {
    /// The supervisor, minimized.
    pub fn supervisor(&self) -> &Supervisor {
        &self.supervisor
    }

    /// The longest that any action waits, in ticks.
    pub fn worst_delay(&self) -> u32 {
        self.delays.worst()
    }

    /// The longest wait of each action.
    pub fn delays(&self) -> &Delays {
        &self.delays
    }

    /// Whether it is certain to permit all that any valid supervisor does.
    pub fn is_greatest(&self) -> bool {
        self.rank == Rank::Greatest
    }

    /// Whether it is certain that no valid supervisor permits all that it does and more.
    pub fn is_maximal(&self) -> bool {
        self.rank >= Rank::Maximal
    }

    /// Under exact time, whether it is certain to have the least worst delay of the supervisors
    /// that refuse nothing, and decide by what the attacker sees.
    pub fn has_least_delay(&self) -> bool {
        self.rank == Rank::LeastDelay
    }

    /// What it does, in words. Empty if it never withholds anything.
    pub fn rules(&self) -> &[SupervisorRule] {
        &self.rules
    }
}
