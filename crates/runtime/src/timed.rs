//! A gate on the wall clock.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::error::Cause;
use crate::{Action, Breach, Clock, Decision, Error, Gate, Observation, SystemClock};

/// A [`Gate`] whose ticks are stretches of real time. Threads may share it.
///
/// Actions are released only on the boundaries between ticks, so the moment within a tick at
/// which the code became ready does not show. It follows a whole session, blocks its thread, and
/// has no policy for late work. For a service, use a [`Pacer`](crate::Pacer).
///
/// ```
/// use std::time::Duration;
/// use timeveil_runtime::{Gate, Supervisor, TimedGate};
///
/// # let file = include_str!("doc/pin.json");
/// // This supervisor holds `no` until three ticks after `request`.
/// let gate = Gate::new(&Supervisor::from_json(file)?);
/// let request = gate.action("request").ok_or("no `request`")?;
/// let no = gate.action("no").ok_or("no `no`")?;
///
/// let session = TimedGate::new(gate, Duration::from_millis(1))?;
/// let start = session.release(request)?;
/// let end = session.release(no)?;
/// assert_eq!(end.tick(), start.tick() + 3 + end.overrun());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct TimedGate<C = SystemClock> {
    clock: C,
    origin: Duration,
    tick: Duration,
    session: Mutex<Session>,
}

#[derive(Debug)]
struct Session {
    run: Run,
    /// For each action, the tick at which its wait ends or ended. This outlives an observation,
    /// which would otherwise hide that the action is overdue.
    due: Vec<Option<u64>>,
}

/// The gate as it was after the last observation, and the tick of that. Every later state follows
/// from these, so ticks need no thread to deliver them.
#[derive(Debug)]
struct Run {
    gate: Gate,
    tick: u64,
}

/// When an action was let through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Release {
    tick: u64,
    overrun: u64,
}

impl Release {
    /// The ticks since the [`TimedGate`] was made.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// If the action had to wait: by how many ticks the release missed the end of that wait,
    /// whatever was observed meanwhile. An attacker can see this lateness.
    pub fn overrun(&self) -> u64 {
        self.overrun
    }
}

/// Why an action must not happen.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Denial {
    /// Waiting would not release it. The gate stays open for other actions.
    #[error("the supervisor refuses the action")]
    Refused,
    /// The gate is closed for good.
    #[error(transparent)]
    Closed(#[from] Breach),
}

impl TimedGate {
    /// Runs `gate` from now on, with a tick of this length.
    ///
    /// # Errors
    /// If the length is zero, or the supervisor does not [see ticks](Gate::sees_ticks).
    pub fn new(gate: Gate, tick: Duration) -> Result<Self, Error> {
        Self::with_clock(gate, tick, SystemClock::new())
    }
}

impl<C: Clock> TimedGate<C> {
    /// [`TimedGate::new`] with another clock.
    ///
    /// # Errors
    /// As there.
    pub fn with_clock(gate: Gate, tick: Duration, clock: C) -> Result<Self, Error> {
        if tick.is_zero() {
            return Err(Cause::EmptyTick.into());
        }
        if !gate.sees_ticks() {
            return Err(Cause::NoTick.into());
        }
        let session = Mutex::new(Session::new(gate));
        Ok(Self { origin: clock.now(), clock, tick, session })
    }

    /// Records something that has happened in the current tick, and was not the gate's to hold.
    ///
    /// # Errors
    /// As [`Gate::observe`], also for the ticks that have passed.
    pub fn observe(&self, seen: Observation) -> Result<(), Breach> {
        let mut session = self.lock();
        let now = session.run.at(self.elapsed())?;
        session.observe(now, seen)
    }

    /// What the gate says in the current tick. Use it to plan: only a release is aligned to a
    /// boundary, and safe from other threads.
    pub fn ask(&self, action: Action) -> Decision {
        self.lock().run.at(self.elapsed()).map_or(Decision::Refused, |now| now.gate.ask(action))
    }

    /// Sleeps until the first boundary ahead at which `action` may go. If it has a name of its
    /// own, it is observed in the same step, so no other thread comes between.
    ///
    /// # Errors
    /// If the action must not happen. That too is said on a boundary.
    pub fn release(&self, action: Action) -> Result<Release, Denial> {
        let seen = self.lock().run.gate.seen_as(action);
        self.release_seeing(action, seen)
    }

    /// [`TimedGate::release`] for an action with no name of its own, which is seen as `seen`.
    ///
    /// # Errors
    /// As there, or if the model does not allow `seen`.
    pub fn release_as(&self, action: Action, seen: Observation) -> Result<Release, Denial> {
        self.release_seeing(action, Some(seen))
    }

    /// Wakes on every boundary: another thread may have shortened the wait, and the last sleep is
    /// then as long whether the code was ready early or late.
    fn release_seeing(&self, action: Action, seen: Option<Observation>) -> Result<Release, Denial> {
        loop {
            self.clock.sleep_until(self.next_boundary());
            let mut session = self.lock();
            let now = session.run.at(self.elapsed())?;
            match now.gate.ask(action) {
                Decision::Go => {}
                Decision::Wait(_) => continue,
                Decision::Refused => return Err(Denial::Refused),
            }
            let due = session.due[action.index()].take().or(session.run.end_of_wait(action));
            let overrun = due.map_or(0, |due| now.tick.saturating_sub(due));
            let release = Release { tick: now.tick, overrun };
            if let Some(seen) = seen {
                session.observe(now, seen)?;
            }
            return Ok(release);
        }
    }

    fn elapsed(&self) -> u64 {
        let ticks = self.clock.now().saturating_sub(self.origin).as_nanos() / self.tick.as_nanos();
        ticks.try_into().unwrap_or(u64::MAX)
    }

    fn next_boundary(&self) -> Duration {
        let now = self.clock.now();
        let phase = now.saturating_sub(self.origin).as_nanos() % self.tick.as_nanos();
        now.saturating_add(self.tick - Duration::from_nanos_u128(phase))
    }

    /// The clock is read before anything changes, so one that panics leaves the session sound.
    fn lock(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Session {
    fn new(gate: Gate) -> Self {
        let run = Run { gate, tick: 0 };
        Self { due: run.gate.names().map(|action| run.end_of_wait(action)).collect(), run }
    }

    /// Goes on from `now`, with `seen` observed there.
    fn observe(&mut self, mut now: Run, seen: Observation) -> Result<(), Breach> {
        let result = now.gate.observe(seen);
        for (action, due) in now.gate.names().zip(&mut self.due) {
            let has_happened = now.gate.seen_as(action) == Some(seen);
            if has_happened || now.gate.ask(action) != Decision::Go {
                *due = now.end_of_wait(action);
            }
        }
        self.run = now;
        result
    }
}

impl Run {
    fn end_of_wait(&self, action: Action) -> Option<u64> {
        match self.gate.ask(action) {
            Decision::Wait(ticks) => Some(self.tick.saturating_add(ticks.into())),
            Decision::Go | Decision::Refused => None,
        }
    }

    fn at(&self, tick: u64) -> Result<Run, Breach> {
        let (mut gate, tick) = (self.gate.clone(), tick.max(self.tick));
        gate.ticks(tick - self.tick)?;
        Ok(Run { gate, tick })
    }
}
