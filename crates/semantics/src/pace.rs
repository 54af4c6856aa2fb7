//! Holds the reading of a model to a budget.
//!
//! The passes over a model report errors and go on, so they have no way to return early. They ask
//! here whether to go on, and skip their work once the answer is no. What they made is then dropped.

use std::cell::{Cell, OnceCell, RefCell};

use timeveil_automata::{Budget, Meter, Stop};

/// The work that is done whatever the budget says: some thousands of tokens. A small model is thus
/// always read, and its errors and the names of its problems are reported.
const FREE_WORK: usize = 1 << 19;
/// The work of making one word or one piece of code, which allocates.
const PART_WORK: usize = 16;

pub(crate) struct Pace<'a> {
    pub budget: &'a Budget,
    meter: RefCell<Meter<'a>>,
    free: Cell<usize>,
    stop: OnceCell<Stop>,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let meter = RefCell::new(budget.meter("reading the model"));
        Self { budget, meter, free: Cell::new(FREE_WORK), stop: OnceCell::new() }
    }

    /// Reports work on so many parts of the model, and says whether to go on.
    pub fn allows(&self, parts: usize) -> bool {
        let work = parts.saturating_mul(PART_WORK);
        match self.free.get().checked_sub(work) {
            Some(left) => self.free.set(left),
            None => {
                self.free.set(0);
                if let Err(stop) = self.meter.borrow_mut().work(work) {
                    self.halt(stop);
                }
            }
        }
        self.stop.get().is_none()
    }

    /// [`Pace::allows`], for a caller that can return early.
    pub fn spend(&self, parts: usize) -> Result<(), Stop> {
        self.allows(parts);
        self.check()
    }

    /// Notes a limit that was hit elsewhere.
    pub fn halt(&self, stop: Stop) {
        self.stop.get_or_init(|| stop);
    }

    /// Fails if any work has been refused.
    pub fn check(&self) -> Result<(), Stop> {
        self.stop.get().cloned().map_or(Ok(()), Err)
    }
}
