//! Work that is counted and not timed, so that an attempt gives up at the same point on every run.

use crate::{Budget, Limit, Meter, Stop};

const STAGE: &str = "checking the components";

/// An allowance of steps, within a budget. A step is about one transition.
#[derive(Debug)]
pub struct Effort<'a> {
    budget: &'a Budget,
    meter: Meter<'a>,
    allowance: usize,
    spent: usize,
}

impl<'a> Effort<'a> {
    /// So many steps are allowed for each state that the budget allows a plant.
    const STEPS_PER_STATE: usize = 32;

    /// All that a budget allows.
    pub fn new(budget: &'a Budget) -> Effort<'a> {
        let allowance = budget.max_plant_states().saturating_mul(Effort::STEPS_PER_STATE);
        Effort { budget, meter: budget.meter(STAGE), allowance, spent: 0 }
    }

    /// A separate allowance of at most `steps` of those that are left. See [`Effort::charge`].
    pub fn share(&self, steps: usize) -> Effort<'a> {
        Effort { allowance: steps.min(self.left()), ..Effort::new(self.budget) }
    }

    /// Counts what a share has spent.
    pub fn charge(&mut self, share: &Effort<'_>) {
        self.spent = self.spent.saturating_add(share.spent.min(share.allowance));
    }

    /// Does some work on a share of at most `steps`.
    pub fn within<T>(&mut self, steps: usize, work: impl FnOnce(&mut Effort<'a>) -> T) -> T {
        let mut share = self.share(steps);
        let result = work(&mut share);
        self.charge(&share);
        result
    }

    /// The budget.
    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    /// The steps that may still be taken.
    pub fn left(&self) -> usize {
        self.allowance.saturating_sub(self.spent)
    }

    /// Reports so many steps.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.allowance {
            return Err(self.exhausted());
        }
        self.meter.work(steps)
    }

    /// The stop for an allowance that is used up, which names the limit that it comes from.
    #[cold]
    pub fn exhausted(&self) -> Stop {
        Stop::new(Limit::States(self.budget.max_plant_states()), STAGE)
    }

    /// `None` for an attempt that grew too large. Time, memory and a cancellation end all attempts.
    pub fn attempted<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
        match outcome {
            Ok(result) => Ok(Some(result)),
            Err(stop) if matches!(stop.limit(), Limit::States(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }
}
