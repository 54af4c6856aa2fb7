//! Traces and durations in sentences.

use std::fmt;

pub(crate) struct Ticks(pub(crate) u32);

impl fmt::Display for Ticks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} tick{}", self.0, if self.0 == 1 { "" } else { "s" })
    }
}

/// A trace, with long runs of one action folded as `t^9`.
pub(crate) struct Word<'a>(pub(crate) &'a [String]);

impl fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fold = |run: &[String]| {
            if run.len() > 2 { format!("{}^{}", run[0], run.len()) } else { run.join(".") }
        };
        f.write_str(&self.0.chunk_by(|a, b| a == b).map(fold).collect::<Vec<_>>().join("."))
    }
}

/// "at the start", or "after" a trace.
pub(crate) struct When<'a>(pub(crate) &'a [String]);

impl fmt::Display for When<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            f.write_str("at the start")
        } else {
            write!(f, "after `{}`", Word(self.0))
        }
    }
}
