use std::sync::Arc;
use std::time::Duration;

use super::late::Overruns;
use super::schedule::Schedule;
use crate::{Error, LatePolicy, Overrun, Pacer, Recorder, Supervisor, TickLength};

/// Longer than a sleeping thread usually takes to wake, on Linux.
const DEFAULT_SPIN: Duration = Duration::from_micros(250);

/// What stays the same when a pacer's supervisor is replaced.
#[derive(Debug)]
pub(super) struct Settings {
    pub(super) input: Option<String>,
    pub(super) replies: Vec<ReplyName>,
    pub(super) default_tick_length: Option<TickLength>,
    pub(super) late: LatePolicy,
    pub(super) spin: Duration,
    pub(super) recorder: Option<Recorder>,
    pub(super) overruns: Overruns,
}

#[derive(Debug)]
pub(super) struct ReplyName {
    pub(super) action: String,
    /// What it is seen as, if it has no name of its own.
    pub(super) symbol: Option<String>,
}

/// Sets up a [`Pacer`].
///
/// ```
/// use timeveil_runtime::{LatePolicy, Pacer, Supervisor};
///
/// # let file = include_bytes!("../doc/pin.json");
/// let pacer = Pacer::builder()
///     .input("request")
///     .reply("no")
///     .default_tick_length("10 ms".parse()?)
///     .late_policy(LatePolicy::Fail)
///     .on_overrun(|overrun| assert!(overrun.elapsed() >= overrun.moment()))
///     .build(&Supervisor::from_bytes(file)?)?;
/// assert_eq!(pacer.last_moment(), Some(std::time::Duration::from_millis(30)));
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct PacerBuilder(Settings);

impl PacerBuilder {
    pub(super) fn new() -> Self {
        Self(Settings {
            input: None,
            replies: Vec::new(),
            default_tick_length: None,
            late: LatePolicy::default(),
            spin: DEFAULT_SPIN,
            recorder: None,
            overruns: Overruns::default(),
        })
    }

    /// Names the action with which a request starts, or the symbol that it is seen as. Without
    /// one, a request starts in the supervisor's initial state.
    pub fn input(mut self, name: impl Into<String>) -> Self {
        self.0.input = Some(name.into());
        self
    }

    /// Adds an action that answers a request. The first also stands for a result with no
    /// [`Label`](crate::Label), and for a panic.
    pub fn reply(mut self, action: impl Into<String>) -> Self {
        self.0.replies.push(ReplyName { action: action.into(), symbol: None });
        self
    }

    /// Adds a reply that has no name of its own, and that the supervisor sees as `symbol`.
    pub fn reply_seen_as(mut self, action: impl Into<String>, symbol: impl Into<String>) -> Self {
        self.0.replies.push(ReplyName { action: action.into(), symbol: Some(symbol.into()) });
        self
    }

    /// The length of a tick for a supervisor that [records](Supervisor::tick_length) none.
    pub fn default_tick_length(mut self, length: TickLength) -> Self {
        self.0.default_tick_length = Some(length);
        self
    }

    /// What becomes of late work. The default is [`LatePolicy::Double`].
    pub fn late_policy(mut self, policy: LatePolicy) -> Self {
        self.0.late = policy;
        self
    }

    /// Calls `callback` once for each overrun, on the request's thread and before its wait ends.
    /// Keep it short. If it panics, the reply is held all the same.
    pub fn on_overrun(mut self, callback: impl Fn(Overrun) + Send + Sync + 'static) -> Self {
        self.0.overruns.callback = Some(Box::new(callback));
        self
    }

    /// Records how long the work of each request takes, whether or not its reply is then held.
    pub fn recorder(mut self, recorder: Recorder) -> Self {
        self.0.recorder = Some(recorder);
        self
    }

    /// Stays awake for the last `spin` of each wait, 250 µs by default. How late a thread wakes
    /// depends on how long it slept, and so on the work. This costs up to that much processor time
    /// for each request.
    pub fn spin(mut self, spin: Duration) -> Self {
        self.0.spin = spin;
        self
    }

    /// A pacer that runs `supervisor`.
    ///
    /// # Errors
    /// If no reply is named, or the supervisor does not fit: it does not see ticks, their length is
    /// unknown, it does not accept the input at the start, it does not see a reply, or it never
    /// allows any.
    pub fn build(self, supervisor: &Supervisor) -> Result<Pacer, Error> {
        let schedule = Schedule::new(supervisor, &self.0)?;
        Ok(Pacer::new(self.0, Some(Arc::new(schedule))))
    }

    /// A pacer that **holds nothing** until it is [given a supervisor](Pacer::replace). Use it to
    /// record the timings from which that supervisor is planned.
    pub fn build_open(self) -> Pacer {
        Pacer::new(self.0, None)
    }
}
