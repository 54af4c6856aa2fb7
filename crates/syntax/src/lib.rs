#![doc = include_str!("../README.md")]

mod diagnostic;
mod lexer;
mod parser;
mod source;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use diagnostic::{Diagnostic, Diagnostics, Reporter, did_you_mean};
pub use parser::{MAX_NESTING, parse};
pub use source::{SourceFile, Span};
