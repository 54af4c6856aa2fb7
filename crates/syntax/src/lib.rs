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
pub use diagnostic::{Diagnostic, Diagnostics, Reporter, did_you_mean};
pub use formula_parser::parse_formula;
pub use parameters::{Parameters, Setting};
pub use parser::{MAX_NESTING, parse, parse_as, parse_with};
pub use source::{SourceFile, Span};
