#![doc = include_str!("../README.md")]

mod check;
mod error;
mod import;
mod language;
mod logic;
mod model;
mod naming;
mod observer;
mod pace;
mod process;
mod secret;

pub use error::Error;
pub use import::{ImportRequest, Imported, ImportedAutomaton};
pub use logic::{compile_formula, formula_warnings};
#[doc(hidden)]
pub use model::PreemptedDelay;
pub use model::{CaalProject, CaalProperty, CaalQuestion, CaalRelation, Model, Problem};
pub use timeveil_syntax::tree::Expectation;
pub use timeveil_syntax::{Diagnostic, Diagnostics, Dialect, Parameters, Setting, SettingError};
