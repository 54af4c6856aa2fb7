use std::time::{Duration, Instant};

/// The time that a [`TimedGate`](crate::TimedGate) or a [`BlockingHold`](crate::BlockingHold) goes
/// by. With a clock like this one, tests need not sleep:
///
/// ```
/// use std::cell::Cell;
/// use std::time::Duration;
///
/// struct Dial(Cell<Duration>);
///
/// impl timeveil_runtime::Clock for Dial {
///     fn now(&self) -> Duration {
///         self.0.get()
///     }
///
///     fn sleep_until(&self, deadline: Duration) {
///         self.0.set(self.now().max(deadline));
///     }
/// }
/// ```
pub trait Clock {
    /// The time since some fixed moment. It never goes back.
    fn now(&self) -> Duration;

    /// Returns once [`now`](Self::now) is at least `deadline`.
    fn sleep_until(&self, deadline: Duration);
}

impl<C: Clock + ?Sized> Clock for &C {
    fn now(&self) -> Duration {
        (**self).now()
    }

    fn sleep_until(&self, deadline: Duration) {
        (**self).sleep_until(deadline);
    }
}

/// The operating system's monotonic clock.
///
/// ```
/// use std::time::Duration;
/// use timeveil_runtime::{Clock, SystemClock};
///
/// let clock = SystemClock::new().with_spin(Duration::from_micros(250));
/// clock.sleep_until(Duration::from_millis(1));
/// assert!(clock.now() >= Duration::from_millis(1));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SystemClock {
    origin: Instant,
    spin: Duration,
}

impl SystemClock {
    /// A clock that waits by putting the thread to sleep.
    pub fn new() -> Self {
        Self { origin: Instant::now(), spin: Duration::ZERO }
    }

    /// Spends the last `spin` of each wait in a busy loop. How late a sleeping thread wakes
    /// depends on how long it slept, which may depend on the secret.
    #[must_use]
    pub fn with_spin(self, spin: Duration) -> Self {
        Self { spin, ..self }
    }
}

impl Default for SystemClock {
    fn default() -> Self {
        Self::new()
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.origin.elapsed()
    }

    fn sleep_until(&self, deadline: Duration) {
        std::thread::sleep(deadline.saturating_sub(self.spin).saturating_sub(self.now()));
        while self.now() < deadline {
            std::hint::spin_loop();
        }
    }
}
