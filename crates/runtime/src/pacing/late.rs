//! Work that misses its last moment: what becomes of it, and who is told.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// What becomes of work that is not ready by the last moment.
///
/// To reply at once would show exactly how late it was. [`Pacer::bits`](crate::Pacer::bits) says
/// how much each policy shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LatePolicy {
    /// The reply goes at twice the last moment, or else at four times, and so on.
    #[default]
    Double,
    /// The work is given up at the last moment, with [`HoldError::Late`](crate::HoldError::Late).
    /// Work that blocks its thread cannot be interrupted, and fails at the next doubling.
    Fail,
}

/// A reply that was not ready by its last moment. Whoever waits for the reply can see that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overrun {
    pub(super) moment: Duration,
    pub(super) elapsed: Duration,
}

impl Overrun {
    /// The moment that was missed, counted from the start of the request.
    pub fn moment(&self) -> Duration {
        self.moment
    }

    /// How long the request had run when its work ended, or was given up.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

type Callback = Box<dyn Fn(Overrun) + Send + Sync>;

/// Counts overruns, and passes them on.
#[derive(Default)]
pub(super) struct Overruns {
    count: AtomicU64,
    pub(super) callback: Option<Callback>,
}

impl Overruns {
    pub(super) fn count(&self) -> u64 {
        self.count.load(Ordering::Relaxed)
    }

    pub(super) fn report(&self, overrun: Overrun) {
        self.count.fetch_add(1, Ordering::Relaxed);
        // A panic here would end the request before its time. The panic hook has reported it.
        _ = catch_unwind(AssertUnwindSafe(|| {
            #[cfg(feature = "tracing")]
            tracing::warn!(
                target: "timeveil",
                moment = ?overrun.moment,
                elapsed = ?overrun.elapsed,
                "a reply missed its last moment"
            );
            if let Some(callback) = &self.callback {
                callback(overrun);
            }
        }));
    }
}

impl fmt::Debug for Overruns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Overruns").field("count", &self.count()).finish_non_exhaustive()
    }
}
