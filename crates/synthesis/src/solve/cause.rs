//! Why an estimate is lost. The game records it, and a defeat is explained from it.

use std::collections::VecDeque;

use timeveil_automata::StateId;

use crate::pose::{LetterId, Obligation};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Unsafe,
    /// This letter leads to a lost estimate, and cannot be withheld.
    Forced(LetterId),
    /// Every moment to release this obligation leads to a lost estimate.
    Stalled(Obligation),
    /// This member, a state of the goal's automaton, cannot reach the goal.
    Blocked(StateId),
}

/// Estimates that are found to be lost, in that order.
pub(crate) type Losing = VecDeque<(StateId, Cause)>;
