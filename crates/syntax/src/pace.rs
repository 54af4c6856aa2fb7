//! How a caller's limits on time and memory reach this crate, which knows no budget.

use crate::Span;
use crate::mistake::Mistake;

/// Asks the caller at each step whether to go on, and remembers a refusal.
pub struct Pace<'a> {
    may_go_on: &'a dyn Fn() -> bool,
    is_stopped: bool,
}

impl<'a> Pace<'a> {
    pub fn new(may_go_on: &'a dyn Fn() -> bool) -> Self {
        Self { may_go_on, is_stopped: false }
    }

    /// Reports one token or one name, at `span`.
    pub fn step(&mut self, span: Span) -> Result<(), Mistake> {
        self.is_stopped = self.is_stopped || !(self.may_go_on)();
        if self.is_stopped { Err(Mistake::new(span, "reading was stopped here")) } else { Ok(()) }
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}
