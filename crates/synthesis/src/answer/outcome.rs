//! What synthesis concludes.

use timeveil_automata::Stop;
use timeveil_runtime::Supervisor;

use super::impossible::Impossible;
use super::rule::SupervisorRule;
use super::violation::{Delays, Violation};

/// The answer of [`Problem::synthesize`](crate::Problem::synthesize).
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A supervisor, which has been verified.
    Supervisor(Box<Solution>),
    /// No supervisor is valid.
    None(Box<Impossible>),
    /// A limit was hit.
    Unknown(Stop),
}

/// The answer of [`Problem::maximality`](crate::Problem::maximality).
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

/// What is certain about a supervisor's place among the valid ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Valid,
    Maximal,
    Greatest,
}

/// A valid supervisor, and what is known about it.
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

    /// What it does, in words. Empty if it never withholds anything.
    pub fn rules(&self) -> &[SupervisorRule] {
        &self.rules
    }
}
