//! Record mode.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use crate::failure::Failure;

/// More are the values of requests, which a recording must not hold.
const MOST_CLASSES: usize = 256;
/// At 32 bytes each. A failed allocation would end the interpreter.
const MOST_SAMPLES: usize = 1 << 26;

#[pyclass(frozen, module = "timeveil._native")]
pub struct Recorder(pub timeveil::runtime::Recorder);

#[pymethods]
impl Recorder {
    #[new]
    fn new(capacity: i64) -> PyResult<Self> {
        let capacity = usize::try_from(capacity).ok().filter(|it| (1..=MOST_SAMPLES).contains(it));
        let refuse = || Failure::input(format!("a recorder holds 1 to {MOST_SAMPLES} samples"));
        Ok(Self(timeveil::runtime::Recorder::new(capacity.ok_or_else(refuse)?)))
    }

    fn take(&self) -> Recording {
        Recording(self.0.take())
    }
}

#[pyclass(frozen, module = "timeveil._native")]
pub struct Recording(timeveil::runtime::Recording);

#[pymethods]
impl Recording {
    #[getter]
    fn left_out(&self) -> u64 {
        self.0.left_out()
    }

    /// Each class and duration, in nanoseconds.
    fn samples(&self) -> Vec<(&'static str, u128)> {
        self.0.samples().map(|(class, duration)| (class, duration.as_nanos())).collect()
    }

    fn csv(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut file = Vec::new();
        py.detach(|| self.0.write_csv(&mut file))?;
        Ok(file)
    }
}

/// The name of a class as the constant that a recorder takes.
pub fn constant(class: &str) -> Result<&'static str, Failure> {
    static CLASSES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
    let mut classes = CLASSES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = classes.iter().find(|it| **it == class) {
        return Ok(known);
    }
    if classes.len() == MOST_CLASSES {
        return Err(Failure::input(format!(
            "there are over {MOST_CLASSES} classes: name a kind of request, and nothing that is in one"
        )));
    }
    let new: &str = class.to_owned().leak();
    classes.push(new);
    Ok(new)
}
