//! Record mode.
//!
//! A request only adds a row to a buffer that was allocated beforehand. The program takes the rows
//! and writes them when it likes, so no request waits for a disk.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const NO_CLASS: &str = "unclassed";

/// Collects how long handlers took, for `timeveil measure`. Clones share one buffer.
///
/// It keeps a class and a duration for each request whose work ended, and nothing else.
///
/// ```
/// use timeveil_runtime::{Label, Pacer, Recorder};
///
/// let recorder = Recorder::new(100_000);
/// let pacer = Pacer::builder().reply("reply").recorder(recorder.clone()).build_open();
/// pacer.begin_blocking().run_labelled(|| "no", |_| Label::new().with_class("known"))?;
///
/// let mut file = Vec::new();
/// recorder.take().write_csv(&mut file)?;
/// assert!(file.starts_with(b"class,time_ns\nknown,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recorder {
    capacity: usize,
    buffer: Arc<Mutex<Recording>>,
}

impl Recorder {
    /// A recorder with room for this many samples, at 32 bytes each. Further ones are
    /// [left out](Recording::left_out) until the next [`take`](Self::take).
    ///
    /// # Panics
    /// As [`Vec::with_capacity`].
    pub fn new(capacity: usize) -> Self {
        Self { capacity, buffer: Arc::new(Mutex::new(Recording::with_capacity(capacity))) }
    }

    /// Takes what has been recorded, and leaves the recorder empty.
    pub fn take(&self) -> Recording {
        let empty = Recording::with_capacity(self.capacity);
        std::mem::replace(&mut self.lock(), empty)
    }

    pub(super) fn record(&self, class: Option<&'static str>, duration: Duration) {
        let mut buffer = self.lock();
        if buffer.samples.len() < self.capacity {
            buffer.samples.push((class.unwrap_or(NO_CLASS), duration));
        } else {
            buffer.left_out += 1;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.buffer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The samples that were taken from a [`Recorder`].
#[derive(Clone, Debug, Default)]
pub struct Recording {
    samples: Vec<(&'static str, Duration)>,
    left_out: u64,
}

impl Recording {
    fn with_capacity(capacity: usize) -> Self {
        Self { samples: Vec::with_capacity(capacity), left_out: 0 }
    }

    /// Each class and duration, in the order in which the work ended. A request that was given no
    /// class has the class `unclassed`.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = (&'static str, Duration)> {
        self.samples.iter().copied()
    }

    /// How many samples found the recorder full.
    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    /// Adds a later recording to this one.
    pub fn append(&mut self, later: Recording) {
        self.samples.extend(later.samples);
        self.left_out += later.left_out;
    }

    /// Writes a file for `timeveil measure`: the heading `class,time_ns`, and a row for each sample.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut writer = BufWriter::new(writer);
        writeln!(writer, "class,time_ns")?;
        for (class, duration) in self.samples() {
            writeln!(writer, "{},{}", cell(class), duration.as_nanos())?;
        }
        writer.flush()
    }
}

fn cell(text: &str) -> Cow<'_, str> {
    if text.contains([',', ';', '\t', '"', '\r', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text.into()
    }
}
