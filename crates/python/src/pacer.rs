//! The core of the gate, which decides when a reply goes. Python does the sleeping, so that signals,
//! event loops and green threads keep working. All times are in seconds.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use timeveil::runtime::{self, HoldError, Label, LatePolicy, Overrun, Step, TickLength};

use crate::failure::{ERRORS, Failure};
use crate::options::Keywords;
use crate::recorder::{Recorder, constant};
use crate::supervisor::Supervisor;

#[pyclass(frozen, module = "timeveil._native")]
pub struct Pacer {
    pacer: runtime::Pacer,
    is_recording: bool,
}

#[pymethods]
impl Pacer {
    /// Each reply has its action, and what it is seen as if it has no name of its own.
    #[new]
    fn new(
        supervisor: Option<&Supervisor>,
        replies: Vec<(String, Option<String>)>,
        recorder: Option<&Recorder>,
        on_overrun: Py<PyAny>,
        keywords: Keywords<'_>,
    ) -> PyResult<Self> {
        let policies = [("double", LatePolicy::Double), ("fail", LatePolicy::Fail)];
        let mut builder = runtime::Pacer::builder()
            .late_policy(keywords.choice("late", &policies)?.unwrap_or_default())
            .on_overrun(move |overrun| report(&on_overrun, overrun));
        if let Some(input) = keywords.get::<String>("input")? {
            builder = builder.input(input);
        }
        for (action, seen) in replies {
            builder = match seen {
                Some(symbol) => builder.reply_seen_as(action, symbol),
                None => builder.reply(action),
            };
        }
        if let Some(length) = keywords.parsed("default_tick_length", str::parse::<TickLength>)? {
            builder = builder.default_tick_length(length);
        }
        if let Some(recorder) = recorder {
            builder = builder.recorder(recorder.0.clone());
        }
        let pacer = match supervisor {
            Some(supervisor) => builder.build(&supervisor.table).map_err(Failure::input)?,
            None => builder.build_open(),
        };
        Ok(Self { pacer, is_recording: recorder.is_some() })
    }

    fn begin(&self) -> Hold {
        let request = Request { hold: self.pacer.begin(), label: Label::new() };
        Hold { request: request.into(), start: Instant::now(), is_recording: self.is_recording }
    }

    fn replace(&self, py: Python<'_>, supervisor: &Supervisor) -> PyResult<()> {
        Ok(py.detach(|| self.pacer.replace(&supervisor.table)).map_err(Failure::input)?)
    }

    #[getter]
    fn overruns(&self) -> u64 {
        self.pacer.overruns()
    }

    #[getter]
    fn last_moment(&self) -> Option<f64> {
        self.pacer.last_moment().map(|it| it.as_secs_f64())
    }

    fn bits(&self, slowest: f64) -> PyResult<Option<f64>> {
        Ok(self.pacer.bits(Duration::try_from_secs_f64(slowest).map_err(Failure::input)?))
    }
}

/// An exception here must not end the request before its time.
fn report(callback: &Py<PyAny>, overrun: Overrun) {
    Python::attach(|py| {
        let times = (overrun.moment().as_secs_f64(), overrun.elapsed().as_secs_f64());
        if let Err(error) = callback.call1(py, times) {
            error.write_unraisable(py, Some(callback.bind(py)));
        }
    });
}

/// One request, whose clock runs from [`Pacer::begin`].
#[pyclass(frozen, module = "timeveil._native")]
pub struct Hold {
    /// Work that was given up may still label its request from another thread.
    request: Mutex<Request>,
    start: Instant,
    is_recording: bool,
}

struct Request {
    hold: runtime::Hold,
    label: Label,
}

impl Hold {
    /// The lock is held during the callback for an overrun, which may hand the GIL to a thread that
    /// then wants the lock.
    fn lock(&self, py: Python<'_>) -> MutexGuard<'_, Request> {
        pyo3::sync::MutexExt::lock_py_attached(&self.request, py)
            .unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Hold {
    fn label(
        &self,
        py: Python<'_>,
        reply: Option<String>,
        class_name: Option<&str>,
    ) -> PyResult<()> {
        let class = class_name.filter(|_| self.is_recording).map(constant).transpose()?;
        let label = &mut self.lock(py).label;
        *label = reply.into_iter().fold(std::mem::take(label), Label::with_reply);
        *label = class.into_iter().fold(std::mem::take(label), Label::with_class);
        Ok(())
    }

    fn observe(&self, py: Python<'_>, symbol: &str) {
        self.lock(py).hold.observe(symbol, self.start.elapsed());
    }

    fn ready(&self, py: Python<'_>) {
        let Request { hold, label } = &mut *self.lock(py);
        hold.ready(std::mem::take(label), || self.start.elapsed());
    }

    /// The time until work is to be given up, which is negative once that has passed.
    fn time_left(&self, py: Python<'_>) -> Option<f64> {
        let deadline = self.lock(py).hold.deadline()?;
        Some(deadline.as_secs_f64() - self.start.elapsed().as_secs_f64())
    }

    /// Work that kept its thread past the deadline fails at the next doubling, and not at once.
    fn give_up(&self, py: Python<'_>, has_blocked: bool) {
        let hold = &mut self.lock(py).hold;
        let deadline = hold.deadline().filter(|_| !has_blocked);
        hold.give_up(|| deadline.unwrap_or_else(|| self.start.elapsed()));
    }

    fn abandon(&self, py: Python<'_>) {
        self.lock(py).hold.abandon(self.start.elapsed());
    }

    /// How long the reply has yet to wait, or `None` if it goes now. A failure is raised.
    fn poll(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        let now = self.start.elapsed();
        let step = self.lock(py).hold.poll(now);
        match step {
            Step::AskAgainAt(due) => Ok(Some(due.saturating_sub(now).as_secs_f64())),
            Step::Go(_) => Ok(None),
            Step::Fail(error) => {
                let class = if error == HoldError::Late { "LateError" } else { "HoldError" };
                Err(PyErr::from_value(
                    py.import(ERRORS)?.call_method1(class, (error.to_string(),))?,
                ))
            }
        }
    }

    /// Stays awake for the last of a wait, and lets other threads have the GIL meanwhile.
    #[staticmethod]
    fn spin(py: Python<'_>, seconds: f64) {
        let clock = runtime::SystemClock::new().with_spin(Duration::MAX);
        let length = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        py.detach(|| runtime::Clock::sleep_until(&clock, length));
    }
}
