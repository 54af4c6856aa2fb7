//! The error of one phrase, before it becomes a [`Diagnostic`](crate::Diagnostic).

use crate::tree::Word;
use crate::{MAX_NESTING, Span};

/// What is wrong, and where.
#[derive(Debug)]
pub struct Mistake {
    pub span: Span,
    pub message: String,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    pub fn too_deep(span: Span) -> Self {
        let advice = "give an inner part a name of its own";
        Self::new(span, format!("parentheses nest over {MAX_NESTING} deep; {advice}"))
    }

    pub fn too_large(span: Span, limit: i64) -> Self {
        Self::new(span, format!("this number is too large: the limit is {limit}"))
    }

    pub fn repeated(kind: &str, name: &Word) -> Self {
        Self::new(name.span, format!("the {kind} `{}` is already defined", name.text))
    }

    pub fn empty_range<T: std::fmt::Display>(span: Span, least: T, most: T) -> Self {
        Self::new(span, format!("this range is empty: {least} is more than {most}"))
    }
}
