use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use super::builder::Settings;
use super::schedule::Schedule;
use crate::{Error, Hold, PacerBuilder, Supervisor};

/// Holds the replies of a service until the moments that a [`Supervisor`] fixes.
///
/// Make one for each guarded operation, and clone it freely: clones share everything. Each request
/// gets a hold of its own, and counts ticks from its own start.
///
/// | to wait | use |
/// |---|---|
/// | by blocking the thread | [`begin_blocking`](Self::begin_blocking) |
/// | in tokio | `begin_async`, with the feature `tokio` |
/// | before an HTTP service | `layer`, with the feature `tower` |
/// | in some other way | [`begin`](Self::begin) |
///
/// ```
/// use std::time::{Duration, Instant};
/// use timeveil_runtime::{Pacer, Supervisor};
///
/// # let file = include_bytes!("../doc/login.json");
/// // This supervisor holds `reply` until 10 ms after `submit`.
/// let supervisor = Supervisor::from_bytes(file)?;
/// let pacer = Pacer::builder().input("submit").reply("reply").build(&supervisor)?;
///
/// let start = Instant::now();
/// let is_right = pacer.begin_blocking().run(|| "guess" == "password")?;
/// assert!(!is_right && start.elapsed() >= Duration::from_millis(10));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pacer(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    settings: Settings,
    schedule: RwLock<Option<Arc<Schedule>>>,
}

impl Pacer {
    /// Starts to set one up.
    pub fn builder() -> PacerBuilder {
        PacerBuilder::new()
    }

    pub(super) fn new(settings: Settings, schedule: Option<Arc<Schedule>>) -> Self {
        Self(Arc::new(Shared { settings, schedule: RwLock::new(schedule) }))
    }

    /// Starts a request, for which the caller keeps the time and does the waiting.
    pub fn begin(&self) -> Hold {
        Hold::new(self.clone(), self.schedule())
    }

    /// Runs `supervisor` for the requests that start from now on. Those under way keep theirs.
    ///
    /// This takes time linear in the supervisor's size, during which no request is kept waiting.
    ///
    /// # Errors
    /// As [`PacerBuilder::build`]. The old supervisor then stays.
    pub fn replace(&self, supervisor: &Supervisor) -> Result<(), Error> {
        let schedule = Arc::new(Schedule::new(supervisor, self.settings())?);
        // The old one is freed after the lock is.
        let _old =
            self.0.schedule.write().unwrap_or_else(PoisonError::into_inner).replace(schedule);
        Ok(())
    }

    /// How many replies have missed their last moment, under any supervisor.
    pub fn overruns(&self) -> u64 {
        self.settings().overruns.count()
    }

    /// How long work may take without being late, or `None` if there is no supervisor yet.
    pub fn last_moment(&self) -> Option<Duration> {
        let schedule = self.schedule()?;
        Some(schedule.tick_length().times(schedule.last_moment(&schedule.start())))
    }

    /// The most that the time of a request's first reply can tell, in bits, if no work takes longer
    /// than `slowest` and nothing is observed before the reply. It is `None` if there is no
    /// supervisor yet.
    ///
    /// This is log2 of the number of times at which a reply can go, where a failure counts apart.
    /// For [`LatePolicy::Fail`](crate::LatePolicy::Fail) it supposes work that can be interrupted.
    pub fn bits(&self, slowest: Duration) -> Option<f64> {
        Some((self.schedule()?.outcomes(slowest).max(1) as f64).log2())
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.0.settings
    }

    fn schedule(&self) -> Option<Arc<Schedule>> {
        self.0.schedule.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
