#![doc = include_str!("../README.md")]

mod diagnostic;
mod duration;
mod expand;
pub mod formula;
mod lexer;
mod mistake;
mod pace;
mod parameters;
mod parser;
mod source;
pub mod spelling;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use diagnostic::{Diagnostic, Diagnostics};
pub use lexer::Dialect;
pub use parameters::{Parameters, Setting, SettingError};
pub use parser::{MAX_NESTING, instantiate, parse, parse_as, parse_formula};
pub use source::{SourceFile, Span};

// What is hidden serves the other crates of timeveil, which depend on one exact version of this.
#[doc(hidden)]
pub use {
    diagnostic::{Reporter, did_you_mean},
    duration::spell_duration,
    parser::instantiate_while,
};
