#![doc = include_str!("../README.md")]

mod caal;
mod diagnostic;
mod expand;
mod expression;
mod fold;
pub mod formula;
mod formula_parser;
mod lexer;
mod parameters;
mod parser;
mod source;
pub mod spelling;
mod template;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use caal::Dialect;
pub use diagnostic::{Diagnostic, Diagnostics};
pub use formula_parser::parse_formula;
pub use parameters::{Parameters, Setting, SettingError};
pub use parser::{MAX_NESTING, instantiate, parse, parse_as};
pub use source::{SourceFile, Span};

// What is hidden serves the other crates of timeveil, which depend on one exact version of this.
#[doc(hidden)]
pub use diagnostic::{Reporter, did_you_mean};
