#![doc = include_str!("../README.md")]

mod comparison;
mod enforcer;
mod error;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod host;
mod load;
mod measurement;
mod names;
mod problem;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod program;
mod query;
mod system;
mod trace;

pub use comparison::Distinction;
pub use enforcer::{Cut, Enforcer};
pub use error::Error;
pub use load::{Document, FileFormat, LoadError, Loader};
pub use measurement::Measurement;
pub use problem::Problem;
pub use query::{Candidate, Query};
pub use system::System;
pub use timeveil_automata::{Budget, ErrorKind};
pub use timeveil_opacity::Verdict;
pub use timeveil_report::{Answer, Report};
pub use timeveil_runtime::Supervisor;
pub use timeveil_semantics::Model;
pub use timeveil_synthesis::{Outcome, Validity};
pub use {
    timeveil_automata as automata, timeveil_formats as formats, timeveil_measure as measure,
    timeveil_opacity as opacity, timeveil_report as report, timeveil_runtime as runtime,
    timeveil_semantics as semantics, timeveil_syntax as syntax, timeveil_synthesis as synthesis,
};

/// The stages of a [`Query`], for our own front ends, which write files and talk between them.
#[doc(hidden)]
pub mod frontend {
    pub use crate::error::Fault;
    pub use crate::load::{named_after, split_component};
    pub use crate::query::{
        Determinized, Filter, Given, Obstacle, Passage, SUPERVISOR_PROCESS, Supervision, Synthesis,
        Walk,
    };
    pub use crate::trace::{Item, TraceReader, spelling};
}
