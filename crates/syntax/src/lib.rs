#![doc = include_str!("../README.md")]

mod caal;
mod diagnostic;
pub mod formula;
mod formula_parser;
mod lexer;
mod parser;
mod source;
pub mod spelling;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use caal::Dialect;
pub use diagnostic::{Diagnostic, Diagnostics, Reporter, did_you_mean};
pub use formula_parser::parse_formula;
pub use parser::{MAX_NESTING, parse, parse_as};
pub use source::{SourceFile, Span};
