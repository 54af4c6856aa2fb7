//! What commands found, as plain data. The fields of a report are its JSON.

mod check;
mod explore;
mod synth;
mod timeline;
mod unknown;
mod verify;

use std::fmt::{self, Display};

use anstyle::{AnsiColor, Style};
use serde::Serialize;

pub use check::{LeakReport, OpaqueReport};
pub use explore::ExploreReport;
pub use synth::{NoSupervisorReport, SupervisorReport};
pub use unknown::UnknownReport;
pub use verify::{InvalidReport, ValidReport};

/// One answer. Its fields follow `problem` and `verdict` in the JSON object.
pub trait Report: Serialize {
    const VERDICT: &'static str;
    const STATUS: Status;

    /// Writes the lines below the heading. They may have colours.
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

pub fn to_json<R: Report>(problem: &str, report: &R) -> serde_json::Result<String> {
    #[derive(Serialize)]
    struct Object<'a, R> {
        problem: &'a str,
        verdict: &'a str,
        #[serde(flatten)]
        report: &'a R,
    }
    serde_json::to_string(&Object { problem, verdict: R::VERDICT, report })
}

/// A heading, as in "pin: leak", and the report's own lines.
pub fn to_text<R: Report>(problem: &str, report: &R) -> String {
    let colour = match R::STATUS {
        Status::Good => AnsiColor::Green,
        Status::Unknown => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    let verdict = paint(colour.on_default().bold(), R::VERDICT);
    format!("{}: {verdict}\n{}", printable(problem), fmt::from_fn(|f| report.describe(f)))
}

/// How a run went, from the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Good,
    Unknown,
    Bad,
    ClosedPipe,
    Error,
}

/// One indented line below a heading.
fn line(f: &mut fmt::Formatter<'_>, text: impl Display) -> fmt::Result {
    writeln!(f, "  {}", printable(&text.to_string()))
}

/// As in "1 state" and "2 states".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn paint(style: Style, text: impl Display) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{style}{text}{style:#}"))
}

/// Names come from files, and must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
