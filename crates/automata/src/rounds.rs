//! Exploring a plant only as far as a question needs.
//!
//! The rounds grow geometrically, so all the earlier ones cost a fraction of the last.

use crate::{Budget, Plant, Stop};

const FIRST_ROUND: usize = 256;
const GROWTH: usize = 8;

/// One round of [`Plant::explore_in_rounds`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// How many states it was to expand.
    pub states: usize,
    /// What ended it early, if anything did.
    pub stop: Option<Stop>,
}

impl Round {
    /// A plant that keeps growing is explored no further than this just to refine an answer.
    pub const PATIENCE: usize = 100_000;

    /// Whether the plant is large by now, and looks infinite.
    pub fn is_futile(&self, plant: &Plant) -> bool {
        self.states >= Round::PATIENCE && plant.is_growing()
    }
}

impl Plant {
    /// Explores more and more, until `attempt` has an answer. It must give one once the plant is
    /// complete or a round was stopped.
    #[doc(hidden)]
    pub fn explore_in_rounds<T>(
        &mut self,
        budget: &Budget,
        attempt: impl FnMut(&mut Plant, Round) -> Option<T>,
    ) -> T {
        self.explore_in_rounds_from(FIRST_ROUND, budget, attempt)
    }

    /// The same, with a first round of so many states.
    pub(crate) fn explore_in_rounds_from<T>(
        &mut self,
        mut states: usize,
        budget: &Budget,
        mut attempt: impl FnMut(&mut Plant, Round) -> Option<T>,
    ) -> T {
        loop {
            let stop = self.explore_up_to(states, budget).err();
            if let Some(answer) = attempt(self, Round { states, stop }) {
                return answer;
            }
            states = states.saturating_mul(GROWTH);
        }
    }
}
