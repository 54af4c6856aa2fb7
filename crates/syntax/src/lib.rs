#![doc = include_str!("../README.md")]

mod diagnostic;
pub mod formula;
mod formula_parser;
mod lexer;
mod parser;
mod source;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use diagnostic::{Diagnostic, Diagnostics, Reporter, did_you_mean};
pub use formula_parser::parse_formula;
pub use parser::{MAX_NESTING, parse};
pub use source::{SourceFile, Span};
