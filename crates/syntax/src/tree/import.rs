//! A process that comes from other files.

use super::Word;
use crate::Span;

/// What follows the `=` of `import G = "plant.fsm" tick "tick";`. No text here has quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// The files, at least one.
    pub paths: Vec<String>,
    /// Where they stand.
    pub span: Span,
    /// The process after `:`.
    pub process: Option<Word>,
    /// The event after `tick`.
    pub tick: Option<Word>,
    /// The event after `silent`.
    pub silent: Option<Word>,
}
