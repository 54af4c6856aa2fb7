//! `timeveil._native`: the library and the program, for the Python package beside this crate.
//!
//! This side converts values and keeps long work off the GIL. The signatures, docstrings and
//! classes that users see are written in Python, and `_native.pyi` declares what they call.

mod answer;
mod automaton;
mod failure;
mod measurement;
mod options;
mod pacer;
mod questions;
mod recorder;
mod subject;
mod supervisor;
mod vocabulary;
mod work;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::{Answer, write},
        automaton::{build, describe},
        measurement::Measurement,
        pacer::{Hold, Pacer},
        questions::{Determinized, ask, compare, determinize, holds, synth},
        recorder::{Recorder, Recording},
        subject::Subject,
        supervisor::Supervisor,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the program, and returns its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| timeveil::program::main(arguments))
    }
}
