#![doc = include_str!("../README.md")]

mod actions;
mod caal;
mod counting;
mod declarations;
mod emitter;
mod error;
mod families;
mod graph;
mod import;
mod logic;
mod model;
mod names;
mod observer;
mod outline;
mod problem;
mod process;
mod reader;
mod regex;
mod secret;
mod sets;
mod timing;

pub use caal::{CaalProject, CaalProperty, CaalQuestion, CaalRelation};
pub use error::Error;
pub use import::{ImportRequest, Imported, ImportedAutomaton};
pub use logic::{compile_formula, formula_warnings};
pub use model::Model;
pub use problem::Problem;
pub use timeveil_syntax::tree::Expectation;
pub use timeveil_syntax::{Diagnostic, Diagnostics, Dialect, Parameters, Setting, SettingError};
#[doc(hidden)]
pub use timing::PreemptedDelay;
