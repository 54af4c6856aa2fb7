//! Long work: off the GIL, within its limits, and stopped by Ctrl-C.
//!
//! Each call has a pool of threads of its own. So calls from several threads do not queue, and a
//! process that has forked does not wait for threads that stayed with its parent. The calling
//! thread only waits, and gives Python's signal handlers their turn.

use std::any::Any;
use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use timeveil::Budget;
use timeveil::host::export::Surroundings;
use timeveil::host::machine::{default_memory, thread_count};
use timeveil::host::quantity::{parse_size, parse_time};

use crate::failure::{ERRORS, Failure};
use crate::options::Keywords;

const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
/// How long cancelled work has to free its memory. Work that waits for a pipe never ends.
const GRACE: Duration = Duration::from_secs(1);
/// That of a main thread, on which the program works.
const STACK: usize = 8 << 20;

/// What work has at hand.
pub struct Job {
    pub budget: Budget,
    warnings: RefCell<Vec<String>>,
}

impl Job {
    /// Adds warnings, which Python gives once the work has ended.
    pub fn warn(&self, messages: impl IntoIterator<Item = impl ToString>) {
        self.warnings.borrow_mut().extend(messages.into_iter().map(|it| it.to_string()));
    }

    pub fn writing<T>(&self, write: impl FnOnce(Surroundings<'_>) -> T) -> T {
        write(Surroundings { budget: &self.budget, warn: &|it| self.warn([it]) })
    }
}

/// Runs `work` within the limits that are among the `keywords`.
pub fn run<T: Send + 'static>(
    keywords: &Keywords<'_>,
    work: impl FnOnce(&Job) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (py, cancel) = (keywords.py(), Arc::new(AtomicBool::new(false)));
    let budget = budget(keywords)?.with_cancel(cancel.clone());
    let pool = pool(keywords.get("threads")?)?;
    let (sender, receiver) = mpsc::channel();
    pool.spawn(move || {
        let job = Job { budget, warnings: RefCell::default() };
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&job)));
        _ = sender.send((outcome.unwrap_or_else(|it| Err(bug(&*it))), job.warnings.take()));
    });
    let (outcome, warnings) = py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_SIGNALS) {
                Err(RecvTimeoutError::Timeout) => {}
                ended => return ended.map_err(|it| PyRuntimeError::new_err(it.to_string())),
            }
            if let Some(Err(interrupt)) = Python::try_attach(|py| py.check_signals()) {
                cancel.store(true, Ordering::SeqCst);
                _ = receiver.recv_timeout(GRACE);
                return Err(interrupt);
            }
        }
    })?;
    py.import(ERRORS)?.call_method1("warn", (warnings,))?;
    Ok(outcome?)
}

fn budget(keywords: &Keywords<'_>) -> PyResult<Budget> {
    static DEFAULT_MEMORY: OnceLock<u64> = OnceLock::new();
    let memory = keywords.parsed("max_memory", parse_size)?;
    let memory = memory.unwrap_or_else(|| *DEFAULT_MEMORY.get_or_init(default_memory));
    // A budget looks at the whole process, and what the interpreter holds already is not ours.
    let taken = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
    let most = taken.saturating_add(memory.try_into().unwrap_or(usize::MAX));
    let budget = Budget::new().with_max_memory(most);
    let budget = keywords.get("max_states")?.into_iter().fold(budget, Budget::with_max_states);
    Ok(keywords.parsed("timeout", parse_time)?.into_iter().fold(budget, Budget::with_timeout))
}

/// Results do not depend on the number of threads, so fewer will do if the system refuses some.
fn pool(wanted: Option<NonZeroUsize>) -> PyResult<ThreadPool> {
    let mut count = thread_count(wanted.map(NonZeroUsize::get)).max(1);
    loop {
        match ThreadPoolBuilder::new().num_threads(count).stack_size(STACK).build() {
            Err(_) if count > 1 => count /= 2,
            built => return built.map_err(|it| PyRuntimeError::new_err(it.to_string())),
        }
    }
}

fn bug(panic: &(dyn Any + Send)) -> Failure {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    Failure::Bug(text.or(panic.downcast_ref().copied()).unwrap_or("a panic").to_owned())
}
