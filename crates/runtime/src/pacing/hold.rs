//! One request, from its start to its replies. This is the core of both gates, and never sleeps.
//!
//! A reply's time is booked once, when it becomes ready. So a thread that oversleeps a moment still
//! sends the reply, while work that ends just after a moment does not get to use it.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::schedule::{Fate, Position, Schedule, Slot};
use crate::{Breach, Departure, HoldError, Label, LatePolicy, Overrun, Pacer, Step};

/// One request at a [`Pacer`]. It never sleeps, but says when to ask again.
///
/// All times count from the start of the request. Some methods take a function that reads the
/// clock: they read it again after recording or a callback, whose time would otherwise show.
///
/// ```
/// use std::time::Duration;
/// use timeveil_runtime::{Pacer, Step, Supervisor};
///
/// # let file = include_bytes!("../doc/login.json");
/// // This supervisor holds `reply` until 10 ms after `submit`.
/// let supervisor = Supervisor::from_bytes(file)?;
/// let pacer = Pacer::builder().input("submit").reply("reply").build(&supervisor)?;
/// let ms = Duration::from_millis;
///
/// let mut hold = pacer.begin();
/// hold.ready("reply", || ms(3));
/// assert_eq!(hold.poll(ms(3)), Step::AskAgainAt(ms(10)));
/// assert!(matches!(hold.poll(ms(10)), Step::Go(_)));
///
/// let mut late = pacer.begin();
/// late.ready("reply", || ms(11));
/// assert_eq!(late.poll(ms(11)), Step::AskAgainAt(ms(20)));
/// assert_eq!(pacer.overruns(), 1);
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct Hold {
    pacer: Pacer,
    /// `None` while the pacer has no supervisor.
    course: Option<Course>,
    /// Whether any work of this request has ended, or been given up.
    has_worked: bool,
}

/// A request's way through a supervisor.
#[derive(Debug)]
struct Course {
    schedule: Arc<Schedule>,
    position: Position,
    /// When tick 0 was: the start, or the time for which the last reply was booked.
    origin: Duration,
    breach: Option<Breach>,
    booked: Option<Slot>,
    /// Whether the reply under way has been counted as an overrun.
    is_reported: bool,
}

impl Hold {
    pub(super) fn new(pacer: Pacer, schedule: Option<Arc<Schedule>>) -> Self {
        let course = schedule.map(|schedule| Course {
            position: schedule.start(),
            schedule,
            origin: Duration::ZERO,
            breach: None,
            booked: None,
            is_reported: false,
        });
        Self { pacer, course, has_worked: false }
    }

    /// Tells the supervisor of a symbol that it sees between the input and a reply, and cancels a
    /// reply that was ready. If the model does not allow the symbol, every later reply fails with
    /// [`HoldError::Closed`]. Nothing fails here, since an early failure would show.
    pub fn observe(&mut self, symbol: &str, elapsed: Duration) {
        let Some(course) = self.course.as_mut().filter(|it| it.breach.is_none()) else { return };
        course.booked = None;
        match course.schedule.observe(&course.position, symbol, course.tick_at(elapsed)) {
            Ok(position) => course.position = position,
            Err(breach) => course.breach = Some(breach),
        }
    }

    /// Says that a reply is ready now, and books its time in place of any earlier booking.
    /// [`poll`](Self::poll) then says when that is.
    pub fn ready(&mut self, label: impl Into<Label>, elapsed: impl Fn() -> Duration) {
        let (label, settings) = (label.into(), self.pacer.settings());
        if let Some(recorder) = settings.recorder.as_ref().filter(|_| !self.has_worked) {
            recorder.record(label.class, elapsed());
        }
        let reply = match label.reply {
            Some(name) => settings.replies.iter().position(|reply| reply.action == name),
            None => Some(0),
        };
        self.book(elapsed, |course, tick| match reply.filter(|_| course.breach.is_none()) {
            Some(reply) => course.schedule.slot(&course.position, reply, tick),
            None => course.schedule.refusal(&course.position, tick),
        });
    }

    /// When to [give up](Self::give_up) work that is not ready, if the policy is
    /// [`LatePolicy::Fail`].
    pub fn deadline(&self) -> Option<Duration> {
        let course =
            self.course.as_ref().filter(|_| self.pacer.settings().late == LatePolicy::Fail);
        course.map(Course::last_moment)
    }

    /// Gives up work that is not ready at the [deadline](Self::deadline), and books a failure.
    /// `worked_until` reads when the work last had the thread: the failure goes at the deadline if
    /// that was no later, and otherwise at the next doubling.
    pub fn give_up(&mut self, worked_until: impl Fn() -> Duration) {
        self.book(worked_until, |course, tick| course.schedule.surrender(&course.position, tick));
    }

    /// Says that the request ends with no reply, as when its client has gone. If its work was still
    /// running after the last moment, that is an overrun.
    pub fn abandon(&mut self, elapsed: Duration) {
        let is_late = self.course.as_ref().is_some_and(|course| elapsed > course.last_moment());
        if is_late && !self.has_worked {
            self.give_up(|| elapsed);
        }
    }

    /// What to do about the reply that is [ready](Self::ready). If none is, this fails with
    /// [`HoldError::Refused`]. After `Go`, ticks count anew from the time that was booked.
    pub fn poll(&mut self, elapsed: Duration) -> Step {
        let Some(course) = &mut self.course else {
            return Step::Go(Departure { due: elapsed, is_late: false });
        };
        let Some(slot) = course.booked else { return Step::Fail(HoldError::Refused) };
        let due = course.time_of(slot.tick);
        if elapsed < due {
            return Step::AskAgainAt(due);
        }
        course.booked = None;
        match (slot.fate, &course.breach) {
            (Fate::Goes { next_state }, _) => {
                course.position = Position::at_rest(next_state);
                course.origin = due;
                course.is_reported = false;
                Step::Go(Departure { due, is_late: slot.missed.is_some() })
            }
            (Fate::TooLate, _) => Step::Fail(HoldError::Late),
            (Fate::Refused, None) => Step::Fail(HoldError::Refused),
            (Fate::Refused, Some(breach)) => Step::Fail(HoldError::Closed(breach.clone())),
        }
    }

    /// Books the end of work that may have panicked, and returns what is to be handed on after the
    /// wait. What will not be is freed now, so that the time of freeing it does not show.
    pub(super) fn finish<T>(
        &mut self,
        outcome: thread::Result<(Label, T)>,
        elapsed: impl Fn() -> Duration,
    ) -> Option<thread::Result<T>> {
        let (label, result) = match outcome {
            Ok((label, value)) => (label, Ok(value)),
            Err(panic) => (Label::new(), Err(panic)),
        };
        self.ready(label, elapsed);
        match self.course.as_ref().and_then(|course| course.booked) {
            Some(Slot { fate: Fate::TooLate | Fate::Refused, .. }) => None,
            Some(Slot { fate: Fate::Goes { .. }, .. }) | None => Some(result),
        }
    }

    #[cfg(feature = "tokio")]
    pub(super) fn spin(&self) -> Duration {
        self.pacer.settings().spin
    }

    fn book(&mut self, elapsed: impl Fn() -> Duration, slot_at: impl Fn(&Course, u64) -> Slot) {
        self.has_worked = true;
        let Some(course) = &mut self.course else { return };
        let now = elapsed();
        let mut slot = slot_at(course, course.tick_at(now));
        if let Some(missed) = slot.missed.filter(|_| !course.is_reported) {
            course.is_reported = true;
            let overrun = Overrun { moment: course.time_of(missed), elapsed: now };
            self.pacer.settings().overruns.report(overrun);
            slot = slot_at(course, course.tick_at(elapsed()));
        }
        course.booked = Some(slot);
    }
}

impl Course {
    fn tick_at(&self, elapsed: Duration) -> u64 {
        self.schedule.ready_tick(elapsed.saturating_sub(self.origin))
    }

    fn time_of(&self, tick: u64) -> Duration {
        self.origin.saturating_add(self.schedule.tick_length().times(tick))
    }

    fn last_moment(&self) -> Duration {
        self.time_of(self.schedule.last_moment(&self.position))
    }
}
