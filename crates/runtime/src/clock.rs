use std::time::{Duration, Instant};

/// The time that a [`TimedGate`](crate::TimedGate) goes by.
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
