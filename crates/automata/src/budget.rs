//! Limits on long work, and the meter that holds it to them.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::{Limit, Stop};

/// States are numbered with 32 bits, and the subset construction borrows one of them.
const MOST_STATES: usize = i32::MAX as usize;
/// The cap on a generated plant when the caller sets none.
const DEFAULT_PLANT_STATES: usize = 5_000_000;
/// Units of work between two looks at the clock.
const POLL_WORK: usize = 4096;
/// Time between two looks at the process's memory, which cost a system call.
const POLL_TIME: Duration = Duration::from_millis(4);

type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

/// How much a computation may use. Clones share the deadline and the cancel flag.
///
/// The default stops a generated plant at five million states, and limits nothing else.
///
/// ```
/// use timeveil_automata::{Budget, Limit, Plant, determinize};
///
/// let fork = [("0", "a", "1"), ("0", "a", "2"), ("1", "b", "3"), ("2", "c", "4")];
/// let plant = Plant::builder("0").with_transitions(fork).build();
/// let stop = determinize(plant.nfa(), &Budget::new().with_max_states(2)).unwrap_err();
/// assert_eq!(stop.limit(), Limit::States(2));
/// ```
#[derive(Clone, Default)]
pub struct Budget {
    max_states: Option<usize>,
    max_memory: Option<usize>,
    timeout: Option<(Instant, Duration)>,
    cancel: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
    /// There is one if anything wants to know the memory.
    gauge: Option<Arc<MemoryGauge>>,
}

/// Paces the looks at the process's memory. All the meters of a budget share it, since each of
/// them may be gone before the next look is due.
struct MemoryGauge {
    origin: Instant,
    /// When the next look is due, in nanoseconds from the origin.
    due: AtomicU64,
}

impl MemoryGauge {
    fn new() -> Arc<MemoryGauge> {
        Arc::new(MemoryGauge { origin: Instant::now(), due: AtomicU64::new(0) })
    }

    fn is_due(&self, now: Instant) -> bool {
        self.nanoseconds(now) >= self.due.load(Ordering::Relaxed)
    }

    fn rest_from(&self, now: Instant) {
        self.due.store(self.nanoseconds(now + POLL_TIME), Ordering::Relaxed);
    }

    fn nanoseconds(&self, moment: Instant) -> u64 {
        (moment - self.origin).as_nanos() as u64
    }
}

impl Budget {
    /// The default budget.
    pub fn new() -> Budget {
        Budget::default()
    }

    /// Limits the states of each automaton that is built: the plant, products and estimates.
    #[must_use]
    pub fn with_max_states(mut self, states: usize) -> Budget {
        self.max_states = Some(states.min(MOST_STATES));
        self
    }

    /// Limits the resident memory of the whole process, in bytes. It is polled, so leave slack.
    #[must_use]
    pub fn with_max_memory(mut self, bytes: usize) -> Budget {
        self.max_memory = Some(bytes);
        self.gauge = Some(MemoryGauge::new());
        self
    }

    /// Limits the time, counted from this call.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Budget {
        self.timeout = Some((Instant::now(), timeout));
        self
    }

    /// Stops the work soon after the flag is set.
    #[must_use]
    pub fn with_cancel(mut self, flag: Arc<AtomicBool>) -> Budget {
        self.cancel = Some(flag);
        self
    }

    /// Calls `listener` every few milliseconds during long work.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Budget {
        self.listener = Some(Arc::new(listener));
        self.gauge = Some(MemoryGauge::new());
        self
    }

    /// A meter for one piece of work. `stage` completes "while …", as in "minimizing".
    pub fn meter(&self, stage: &'static str) -> Meter<'_> {
        let max_states = self.max_states.unwrap_or(MOST_STATES);
        // The first unit of work polls, or a run of many small jobs would never be stopped.
        Meter { budget: self, stage, max_states, states: 0, work: POLL_WORK }
    }

    /// A meter for a source that makes many states at once, and must keep to the limit of a plant.
    /// It does not poll at once, since the plant's own meter does.
    pub(crate) fn plant_meter(&self, stage: &'static str) -> Meter<'_> {
        Meter { max_states: self.max_plant_states(), work: 0, ..self.meter(stage) }
    }

    /// Tries a shortcut that may turn out to be the long way round. It gives `None` if one of its
    /// automata has more than `most_states` states. This budget's own limit on states ends it
    /// likewise, since the plain way may yet keep to that.
    #[doc(hidden)]
    pub fn attempt<T>(
        &self,
        most_states: usize,
        work: impl FnOnce(&Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let most = most_states.min(self.max_states.unwrap_or(MOST_STATES));
        match work(&self.clone().with_max_states(most)) {
            Err(stop) if matches!(stop.limit(), Limit::States(_)) => Ok(None),
            result => result.map(Some),
        }
    }

    /// The most states that a generated plant may have.
    pub fn max_plant_states(&self) -> usize {
        self.max_states.unwrap_or(DEFAULT_PLANT_STATES)
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("max_states", &self.max_states)
            .field("max_memory", &self.max_memory)
            .field("timeout", &self.timeout.map(|(_, timeout)| timeout))
            .finish_non_exhaustive()
    }
}

/// Holds one piece of work to a [`Budget`]. It is cheap enough to call for every state.
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget,
    stage: &'static str,
    max_states: usize,
    states: usize,
    work: usize,
}

impl Meter<'_> {
    /// Reports how many states the work has built so far, which counts as one unit of work.
    #[inline]
    pub fn states(&mut self, states: usize) -> Result<(), Stop> {
        if states > self.max_states {
            return Err(self.stop(Limit::States(self.max_states)));
        }
        self.states = states;
        self.work(1)
    }

    /// Reports more work. A unit is about one transition.
    #[inline]
    pub fn work(&mut self, units: usize) -> Result<(), Stop> {
        self.work = self.work.saturating_add(units);
        if self.work < POLL_WORK { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.work = 0;
        let budget = self.budget;
        if budget.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(self.stop(Limit::Cancelled));
        }
        if budget.timeout.is_none() && budget.gauge.is_none() {
            return Ok(());
        }
        let now = Instant::now();
        if let Some((start, timeout)) = budget.timeout
            && now - start >= timeout
        {
            return Err(self.stop(Limit::Time(timeout)));
        }
        let Some(gauge) = budget.gauge.as_ref().filter(|gauge| gauge.is_due(now)) else {
            return Ok(());
        };
        let memory = resident_bytes();
        if let Some(listener) = &budget.listener {
            listener(Progress { stage: self.stage, states: self.states, memory });
        }
        if let Some(most) = budget.max_memory.filter(|&most| memory > most) {
            // A look stays due, so the next meter stops too unless memory has been freed.
            return Err(self.stop(Limit::Memory(most)));
        }
        gauge.rest_from(now);
        Ok(())
    }

    fn stop(&self, limit: Limit) -> Stop {
        Stop::new(limit, self.stage)
    }
}

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// How far long work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, as in "minimizing".
    pub stage: &'static str,
    /// The states that this stage has built.
    pub states: usize,
    /// The resident memory of the process, in bytes.
    pub memory: usize,
}
