//! What commands found, as plain data. The fields of a report are its JSON.

mod check;
mod claim;
mod detect;
mod enforce;
mod explore;
mod impossible;
mod observer;
mod property;
mod simulate;
mod synth;
mod timeline;
mod unknown;
mod verify;
mod workbench;

use std::fmt::{self, Display};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use timeveil::automata::Alphabet;

pub use check::{LeakReport, OpaqueReport};
pub use claim::{Claim, ProvedReport, RefutedReport};
pub use detect::{DetectableReport, Detection, UndetectableReport};
pub use enforce::{CutCause, CutReport, EnforcedReport, Step};
pub use explore::ExploreReport;
pub use impossible::{NoSupervisorReport, Wording};
pub use observer::ObserverReport;
pub use property::{FailsReport, HoldsReport, Property};
pub use simulate::{Conclusion, Moment, Offer, SimulatedReport};
pub use synth::{Awareness, SupervisorReport};
pub use timeline::power;
pub use unknown::UnknownReport;
pub use verify::{InvalidReport, ValidReport};
pub use workbench::{ConvertedReport, DeterminizedReport, DistinctReport, Plain};

/// One answer. Its fields follow `problem` and `verdict` in the JSON object.
pub trait Report: Serialize {
    const VERDICT: &'static str;
    const STATUS: Status;

    /// Writes the lines below the heading. They may have colours. The alternate form is for a
    /// page: it has no colours, longer lists, and a blank line in place of a timeline.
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
    let verdict = paint(style::<R>(), R::VERDICT);
    format!("{}: {verdict}\n{}", printable(problem), fmt::from_fn(|f| report.describe(f)))
}

/// A row of a table, as in "holds    pin". Only a verdict that is not the good one has more lines.
pub fn to_row<R: Report>(problem: &str, report: &R) -> String {
    const WIDTH: usize = "unknown  ".len();
    let verdict = paint(style::<R>(), format!("{:WIDTH$}", R::VERDICT));
    let mut row = format!("{verdict}{}\n", printable(problem));
    if R::STATUS != Status::Good {
        let details = fmt::from_fn(|f| report.describe(f)).to_string();
        row.extend(details.lines().map(|line| format!("{:WIDTH$} {line}\n", "")));
    }
    row
}

fn style<R: Report>() -> Style {
    let colour = match R::STATUS {
        Status::Good => AnsiColor::Green,
        Status::Unknown => AnsiColor::Yellow,
        _ => AnsiColor::Red,
    };
    colour.on_default().bold()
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

/// The first `most` of some lines, and how many of that `noun` are left out.
fn some_lines(
    f: &mut fmt::Formatter<'_>,
    lines: impl ExactSizeIterator<Item = impl Display>,
    most: usize,
    noun: &str,
) -> fmt::Result {
    let most = if f.alternate() { 10 * most } else { most };
    let more = lines.len().saturating_sub(most);
    lines.take(most).try_for_each(|text| line(f, text))?;
    if more == 0 {
        return Ok(());
    }
    line(f, format!("--json lists {}.", counted(more, &format!("more {noun}"))))
}

/// As in "1 state" and "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// As in "`a`, `b`".
fn listed(names: impl IntoIterator<Item = impl Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// A word on one line, as in `a.t^3.b`. Runs of `tick` are folded.
fn word(actions: &[impl AsRef<str>], tick: Option<&str>) -> String {
    let runs = actions.chunk_by(|a, b| a.as_ref() == b.as_ref() && Some(a.as_ref()) == tick);
    let parts: Vec<_> = runs.map(|run| timeline::power(run[0].as_ref(), run.len())).collect();
    if parts.is_empty() { "the empty trace".to_owned() } else { format!("`{}`", parts.join(".")) }
}

/// The name of the tick, if there is time.
pub fn tick_of(alphabet: &Alphabet) -> Option<&str> {
    alphabet.tick().map(|tick| alphabet.name(tick))
}

pub fn paint(style: Style, text: impl Display) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{style}{text}{style:#}"))
}

/// Names come from files, and must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
