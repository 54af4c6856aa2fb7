//! A report with the name of what it is about, and the ways to show it.

use std::fmt;

use serde::{Serialize, Serializer};
use timeveil_automata::Stop;
use timeveil_runtime::Supervisor;

use crate::text::{Medium, Text};
use crate::{Report, Style, UnknownReport, Vocabulary};

/// How an answer turned out, from the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The verdict that one hopes for, such as `opaque` or `valid`.
    Good,
    /// A limit came first.
    Unknown,
    /// The other verdict, such as `leak` or `invalid`.
    Bad,
}

/// The answer to one question about one problem.
///
/// It displays as the text that the program prints, and serializes as the program's JSON object.
/// The [crate's page](crate) has an example.
#[derive(Clone, Debug)]
pub struct Answer {
    problem: String,
    report: Box<Report>,
    warnings: Vec<String>,
    vocabulary: &'static Vocabulary,
}

impl Answer {
    #[doc(hidden)]
    pub fn new(problem: impl Into<String>, report: Report) -> Self {
        let (problem, report) = (problem.into(), Box::new(report));
        Self { problem, report, warnings: Vec::new(), vocabulary: &Vocabulary::RUST }
    }

    /// The answer about `problem` when a limit stopped the work.
    pub fn unknown(problem: impl Into<String>, stop: &Stop) -> Self {
        Self::new(problem, Report::Unknown(UnknownReport::new(stop)))
    }

    /// Has the answer name the options of a front end wherever it hints at one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_vocabulary(mut self, vocabulary: &'static Vocabulary) -> Self {
        if let Report::Unknown(report) = &mut *self.report {
            report.name_flag(vocabulary);
        }
        Self { vocabulary, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    #[doc(hidden)]
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// The name of the problem, process or file that was asked about.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// The verdict in one word, as in `leak`.
    pub fn verdict(&self) -> &'static str {
        self.report.content().verdict().0
    }

    /// Whether the verdict is the good one.
    pub fn status(&self) -> Status {
        self.report.content().verdict().1
    }

    /// The evidence and the figures that go with the verdict.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What was doubtful on the way, such as a secret that no trace satisfies. Warnings are in
    /// neither the text nor the JSON.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The longest wait in ticks, if a supervisor was found or is valid.
    pub fn worst_delay(&self) -> Option<u32> {
        match self.report() {
            Report::Supervisor(report) => Some(report.worst_delay),
            Report::Valid(report) => Some(report.worst_delay),
            _ => None,
        }
    }

    /// The supervisor, if one was synthesized.
    pub fn supervisor(&self) -> Option<&Supervisor> {
        match self.report() {
            Report::Supervisor(report) => Some(report.solution().supervisor()),
            _ => None,
        }
    }

    /// One JSON object on one line: `problem`, `verdict`, and the fields of the report.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key of a report is a string")
    }

    /// A heading, as in "pin: leak", and the report's own lines.
    pub fn to_text(&self, style: Style) -> String {
        let verdict = style.verdict(self.status(), self.verdict());
        format!("{}: {verdict}\n{}", style.admit(&self.problem), self.body(Medium::Text(style)))
    }

    /// A row of a table, as in "holds    pin". Only a verdict that is not the good one has more lines.
    #[doc(hidden)]
    pub fn to_row(&self, style: Style) -> String {
        const WIDTH: usize = "unknown  ".len();
        let verdict = style.verdict(self.status(), &format!("{:WIDTH$}", self.verdict()));
        let mut row = format!("{verdict}{}\n", style.admit(&self.problem));
        if self.status() != Status::Good {
            let details = self.body(Medium::Text(style));
            row.extend(details.lines().map(|line| format!("{:WIDTH$} {line}\n", "")));
        }
        row
    }

    /// A page with this answer alone, which needs no other file.
    #[cfg(feature = "html")]
    pub fn to_html(&self) -> String {
        let mut page = crate::Page::new(&self.problem);
        page.add(self);
        page.to_html()
    }

    /// The lines below the heading.
    pub(crate) fn body(&self, medium: Medium) -> String {
        let mut text = Text::new(medium, self.vocabulary);
        self.report.content().describe(&mut text);
        text.finish()
    }

    #[cfg(feature = "html")]
    pub(crate) fn vocabulary(&self) -> &'static Vocabulary {
        self.vocabulary
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(Style::Plain))
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Object<'a> {
            problem: &'a str,
            verdict: &'a str,
            #[serde(flatten)]
            report: &'a Report,
        }
        Object { problem: &self.problem, verdict: self.verdict(), report: &self.report }
            .serialize(serializer)
    }
}
