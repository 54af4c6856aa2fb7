//! Limits on long work, and what is returned when one is hit.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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
#[derive(Clone, Default)]
pub struct Budget {
    max_states: Option<usize>,
    max_memory: Option<usize>,
    timeout: Option<(Instant, Duration)>,
    cancel: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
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
        self
    }

    /// A meter for one piece of work. `stage` completes "while …", as in "minimizing".
    pub fn meter(&self, stage: &'static str) -> Meter<'_> {
        let max_states = self.max_states.unwrap_or(MOST_STATES);
        Meter { budget: self, stage, max_states, states: 0, work: 0, polled: Instant::now() }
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
    polled: Instant,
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
        let now = Instant::now();
        if let Some((start, timeout)) = budget.timeout
            && now - start >= timeout
        {
            return Err(self.stop(Limit::Time(timeout)));
        }
        if now - self.polled < POLL_TIME {
            return Ok(());
        }
        self.polled = now;
        let memory = resident_bytes();
        if let Some(listener) = &budget.listener {
            listener(Progress { stage: self.stage, states: self.states, memory });
        }
        match budget.max_memory {
            Some(most) if memory > most => Err(self.stop(Limit::Memory(most))),
            _ => Ok(()),
        }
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

/// A limit, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The states of one automaton.
    States(usize),
    /// Resident memory, in bytes.
    Memory(usize),
    /// Wall-clock time.
    Time(Duration),
    /// The cancel flag was set.
    Cancelled,
    /// The length of the observations that were searched.
    Horizon(usize),
    /// The depth of a term.
    Nesting(usize),
    /// The size of one state and its successors, in parts of terms.
    Parts(usize),
    /// The rounds of a search that need not end.
    Rounds(usize),
    /// A search that is not complete tried all that it knows.
    Incomplete,
    /// A formula has a cycle through both a least and a greatest fixpoint.
    Alternation,
    /// An observer has no run on some word of the plant's actions.
    PartialObserver,
    /// The problem has no answer as it is posed. The stop's cause says why.
    IllPosed,
    /// A result did not pass the check that is run on it before it is returned. This is a bug.
    SelfCheck,
    /// The steps of work that can grow far beyond the size of its input.
    Steps(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::States(states) => write!(f, "reached the limit of {states} states"),
            Limit::Memory(bytes) => write!(f, "reached the memory limit of {} MiB", bytes >> 20),
            Limit::Time(time) => write!(f, "reached the time limit of {time:?}"),
            Limit::Cancelled => write!(f, "was interrupted"),
            Limit::Horizon(length) => write!(f, "reached the horizon of {length} observed symbols"),
            Limit::Nesting(depth) => write!(f, "reached the nesting limit of {depth}"),
            Limit::Parts(parts) => write!(f, "reached the limit of {parts} parts for one state"),
            Limit::Alternation => write!(f, "met a cycle through both `min=` and `max=`"),
            Limit::PartialObserver => write!(f, "met a word that the observer cannot read"),
            Limit::IllPosed => write!(f, "met a problem that has no answer"),
            Limit::Rounds(1) => write!(f, "reached the limit of 1 round"),
            Limit::Rounds(rounds) => write!(f, "reached the limit of {rounds} rounds"),
            Limit::Steps(steps) => write!(f, "reached the limit of {steps} steps"),
            Limit::Incomplete => write!(f, "gave up"),
            Limit::SelfCheck => write!(f, "rejected its own result, which is a bug in timeveil,"),
        }
    }
}

/// Why work stopped before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    limit: Limit,
    stage: &'static str,
    cause: Option<String>,
}

impl Stop {
    /// A stop at `limit`. `stage` completes "while …".
    pub fn new(limit: Limit, stage: &'static str) -> Stop {
        Stop { limit, stage, cause: None }
    }

    /// Adds the likely cause, as in "`C` keeps growing".
    #[must_use]
    pub fn with_cause(mut self, cause: impl Into<String>) -> Stop {
        self.cause = Some(cause.into());
        self
    }

    /// The limit that was hit.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// The likely cause, if one is known.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} while {}", self.limit, self.stage)?;
        self.cause.iter().try_for_each(|cause| write!(f, ": {cause}"))
    }
}

impl std::error::Error for Stop {}
