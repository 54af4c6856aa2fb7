//! The gate for tokio.

use std::future::{pending, poll_fn};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::{Pin, pin};
use std::task::Poll;
use std::thread;
use std::time::Duration;

use tokio::time::Instant;

use super::alarm;
use crate::{Departure, Hold, HoldError, Label, Pacer, Step};

/// One request at a [`Pacer`], which waits without blocking its worker.
///
/// Any of its futures may be dropped at any time: that sends nothing, and leaves nothing behind.
/// It follows tokio's clock when a test has paused that.
///
/// ```
/// use std::time::Duration;
/// use timeveil_runtime::{Pacer, Supervisor};
/// use tokio::time::{Instant, sleep};
///
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let file = include_bytes!("../doc/login.json");
/// // This supervisor holds `reply` until 10 ms after `submit`.
/// let supervisor = Supervisor::from_bytes(file)?;
/// let pacer = Pacer::builder().input("submit").reply("reply").build(&supervisor)?;
///
/// let start = Instant::now();
/// pacer.begin_async().run(sleep(Duration::from_millis(3))).await?;
/// assert_eq!(start.elapsed(), Duration::from_millis(10));
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct AsyncHold {
    hold: Hold,
    start: Instant,
}

impl Pacer {
    /// Starts a request now, whose waits are futures. The first call in a program starts one thread,
    /// which times the waits of all pacers.
    pub fn begin_async(&self) -> AsyncHold {
        alarm::prepare();
        AsyncHold { hold: self.begin(), start: Instant::now() }
    }
}

/// How work ended.
enum Ending<T> {
    Finished(thread::Result<T>),
    /// It was not ready at the deadline.
    Interrupted,
    /// It kept the thread until after the deadline, and still was not ready.
    Blocked,
}

impl AsyncHold {
    /// Awaits `work`, and holds its result as the pacer's first reply. Under
    /// [`LatePolicy::Fail`](crate::LatePolicy::Fail), work that is late is dropped.
    ///
    /// # Errors
    /// As [`wait`](Self::wait). The result is then dropped.
    ///
    /// # Panics
    /// If `work` does. The panic is held like a result, and then goes on.
    pub fn run<F: Future>(self, work: F) -> impl Future<Output = Result<F::Output, HoldError>> {
        self.run_labelled(work, |_| Label::new())
    }

    /// [`run`](Self::run), where the result decides which reply it is, and its class.
    ///
    /// # Errors
    /// As there.
    pub fn run_labelled<F: Future, L: FnOnce(&F::Output) -> Label>(
        self,
        work: F,
        label: L,
    ) -> impl Future<Output = Result<F::Output, HoldError>> {
        self.run_to_label(async move {
            let result = work.await;
            (label(&result), result)
        })
    }

    pub(super) fn run_to_label<T>(
        mut self,
        work: impl Future<Output = (Label, T)>,
    ) -> impl Future<Output = Result<T, HoldError>> {
        // In a box, the work's memory is freed before the wait, and its destructors run before it.
        let work = Box::pin(work);
        async move {
            let kept = self.work(work).await;
            self.sleep().await?;
            kept.ok_or(HoldError::Refused)?.map_err(|panic| resume_unwind(panic))
        }
    }

    /// Says that a reply is ready, and waits until it may go. Call it once for each of several
    /// replies in a row. For a single one prefer [`run`](Self::run), which no early return escapes.
    ///
    /// # Errors
    /// If the reply must not be sent. That too is said at a fixed time.
    pub async fn wait(&mut self, label: impl Into<Label>) -> Result<Departure, HoldError> {
        self.hold.ready(label, || self.start.elapsed());
        self.sleep().await
    }

    /// As [`Hold::observe`].
    pub fn observe(&mut self, symbol: &str) {
        self.hold.observe(symbol, self.start.elapsed());
    }

    /// Runs the work, and books a reply or a failure.
    async fn work<T>(
        &mut self,
        work: Pin<Box<impl Future<Output = (Label, T)>>>,
    ) -> Option<thread::Result<T>> {
        let (start, deadline) = (self.start, self.hold.deadline().unwrap_or(Duration::MAX));
        match self.race(work, deadline).await {
            Ending::Finished(outcome) => return self.hold.finish(outcome, || start.elapsed()),
            Ending::Interrupted => self.hold.give_up(|| deadline),
            Ending::Blocked => self.hold.give_up(|| start.elapsed()),
        }
        None
    }

    async fn race<F: Future>(
        &self,
        mut work: Pin<Box<F>>,
        deadline: Duration,
    ) -> Ending<F::Output> {
        let mut timer = pin!(self.sleep_until(deadline));
        let ending = poll_fn(|context| {
            let is_due = timer.as_mut().poll(context).is_ready();
            if self.start.elapsed() > deadline {
                return Poll::Ready(Ending::Interrupted);
            }
            Poll::Ready(match catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(context))) {
                Ok(Poll::Ready(result)) => Ending::Finished(Ok(result)),
                Err(panic) => Ending::Finished(Err(panic)),
                Ok(Poll::Pending) if is_due => Ending::Interrupted,
                Ok(Poll::Pending) if self.start.elapsed() > deadline => Ending::Blocked,
                Ok(Poll::Pending) => return Poll::Pending,
            })
        })
        .await;
        // Unfinished work fails whether or not its destructors panic.
        _ = catch_unwind(AssertUnwindSafe(|| drop(work)));
        ending
    }

    async fn sleep(&mut self) -> Result<Departure, HoldError> {
        loop {
            match self.hold.poll(self.start.elapsed()) {
                Step::AskAgainAt(due) => self.sleep_until(due).await,
                Step::Go(departure) => return Ok(departure),
                Step::Fail(error) => return Err(error),
            }
        }
    }

    async fn sleep_until(&self, elapsed: Duration) {
        match self.start.checked_add(elapsed) {
            Some(deadline) => alarm::sleep_until(deadline, self.hold.spin()).await,
            None => pending().await,
        }
    }
}

impl Drop for AsyncHold {
    fn drop(&mut self) {
        self.hold.abandon(self.start.elapsed());
    }
}
