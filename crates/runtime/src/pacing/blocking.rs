//! The gate that waits by blocking its thread.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use crate::{Clock, Departure, Hold, HoldError, Label, Pacer, Step, SystemClock};

/// One request at a [`Pacer`], which waits by putting its thread to sleep.
///
/// ```
/// use timeveil_runtime::{Label, Pacer, Supervisor};
///
/// # let file = include_bytes!("../doc/login.json");
/// # fn find_user(name: &str) -> Option<u32> { None }
/// let supervisor = Supervisor::from_bytes(file)?;
/// let pacer = Pacer::builder().input("submit").reply("reply").build(&supervisor)?;
///
/// let class = |user: &Option<u32>| if user.is_some() { "known" } else { "unknown" };
/// let user = pacer
///     .begin_blocking()
///     .run_labelled(|| find_user("ada"), |user| Label::new().with_class(class(user)))?;
/// assert_eq!(user, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct BlockingHold<C: Clock = SystemClock> {
    hold: Hold,
    clock: C,
    start: Duration,
}

impl Pacer {
    /// Starts a request now, whose waits block the thread.
    pub fn begin_blocking(&self) -> BlockingHold {
        self.begin_blocking_with_clock(SystemClock::new().with_spin(self.settings().spin))
    }

    /// [`begin_blocking`](Self::begin_blocking) with another clock, which does its own spinning.
    pub fn begin_blocking_with_clock<C: Clock>(&self, clock: C) -> BlockingHold<C> {
        BlockingHold { hold: self.begin(), start: clock.now(), clock }
    }
}

impl<C: Clock> BlockingHold<C> {
    /// Does `work`, and holds its result as the pacer's first reply.
    ///
    /// # Errors
    /// As [`wait`](Self::wait). The result is then dropped.
    ///
    /// # Panics
    /// If `work` does. The panic is held like a result, and then goes on.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Result<T, HoldError> {
        self.run_labelled(work, |_| Label::new())
    }

    /// [`run`](Self::run), where the result decides which reply it is, and its class.
    ///
    /// # Errors
    /// As there.
    pub fn run_labelled<T>(
        mut self,
        work: impl FnOnce() -> T,
        label: impl FnOnce(&T) -> Label,
    ) -> Result<T, HoldError> {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let result = work();
            (label(&result), result)
        }));
        let kept = self.hold.finish(outcome, || self.clock.now().saturating_sub(self.start));
        self.sleep()?;
        kept.ok_or(HoldError::Refused)?.map_err(|panic| resume_unwind(panic))
    }

    /// Says that a reply is ready, and sleeps until it may go. Call it once for each of several
    /// replies in a row. For a single one prefer [`run`](Self::run), which no early return escapes.
    ///
    /// # Errors
    /// If the reply must not be sent. That too is said at a fixed time.
    pub fn wait(&mut self, label: impl Into<Label>) -> Result<Departure, HoldError> {
        self.hold.ready(label, || self.clock.now().saturating_sub(self.start));
        self.sleep()
    }

    /// As [`Hold::observe`].
    pub fn observe(&mut self, symbol: &str) {
        self.hold.observe(symbol, self.elapsed());
    }

    fn sleep(&mut self) -> Result<Departure, HoldError> {
        loop {
            match self.hold.poll(self.elapsed()) {
                Step::AskAgainAt(due) => self.clock.sleep_until(self.start.saturating_add(due)),
                Step::Go(departure) => return Ok(departure),
                Step::Fail(error) => return Err(error),
            }
        }
    }

    fn elapsed(&self) -> Duration {
        self.clock.now().saturating_sub(self.start)
    }
}

impl<C: Clock> Drop for BlockingHold<C> {
    fn drop(&mut self) {
        self.hold.abandon(self.elapsed());
    }
}
