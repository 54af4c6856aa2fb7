//! `--report`: all that a run says, as one page that needs nothing else.
//!
//! The sentences are those of the terminal, and the figures go between them. Every name passes
//! through maud, which escapes it. Only the style sheet does not.

mod folding;
mod graph;
mod layout;
mod leak;
mod timeline;

use std::fmt;
use std::path::{Path, PathBuf};

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub use graph::supervisor;
pub use leak::leak;

use crate::failure::Failure;
use crate::output::{Output, Outputs};
use crate::paths::extension;
use crate::report::{Report, Status, printable};

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

#[derive(clap::Args)]
pub struct ReportFlag {
    /// Also write the result, with pictures, as one self-contained .html page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl ReportFlag {
    /// An empty page about the file `subject`, if one is asked for.
    pub fn claim(&self, subject: &Path, outputs: &mut Outputs) -> Result<Option<Page>, Failure> {
        let Some(path) = &self.report else { return Ok(None) };
        let output = outputs.claim(path)?;
        if !matches!(extension(path).as_str(), "html" | "htm") {
            let path = path.display();
            return Err(Failure::new(format!("cannot write {path}: a report is an .html file")));
        }
        let title = printable(&subject.display().to_string());
        Ok(Some(Page { output, title, sections: Vec::new(), has_verdict: false }))
    }
}

pub struct Page {
    output: Output,
    title: String,
    sections: Vec<Section>,
    has_verdict: bool,
}

struct Section {
    name: String,
    verdict: &'static str,
    status: Status,
    parts: Vec<Markup>,
    /// Where a figure goes among the parts.
    gap: usize,
}

impl Page {
    pub fn add<R: Report>(&mut self, problem: &str, report: &R) {
        let text = format!("{:#}", fmt::from_fn(|f| report.describe(f)));
        let parts = text.split("\n\n").map(paragraph).collect();
        let (name, verdict, status) = (printable(problem), R::VERDICT, R::STATUS);
        self.sections.push(Section { name, verdict, status, parts, gap: 1 });
        self.has_verdict = true;
    }

    /// Puts a figure into the last report, after its first paragraph.
    pub fn illustrate(&mut self, figure: Markup) {
        if let Some(Section { parts, gap, .. }) = self.sections.last_mut() {
            parts.insert(*gap, figure);
            *gap += 1;
        }
    }

    /// Adds a warning or an error, so that the page does not look better than the run.
    pub fn complain(&mut self, status: Status, message: &str) {
        let verdict = if status == Status::Error { "error" } else { "warning" };
        let parts = vec![html! { pre { @for line in message.lines() { (printable(line)) "\n" } } }];
        self.sections.push(Section { name: String::new(), verdict, status, parts, gap: 1 });
    }

    /// A run that came to no verdict at all leaves the file as it was.
    pub fn write(self) -> Result<(), Failure> {
        if !self.has_verdict {
            return Ok(());
        }
        let text = self.render().into_string() + "\n";
        self.output.stage(|out| out.write_all(text.as_bytes()))?.commit()
    }

    fn render(&self) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    title { (self.title) " · timeveil" }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header { h1 { (self.title) } span.note { "timeveil report" } }
                    @if self.sections.len() > 2 {
                        nav { @for (number, section) in self.sections.iter().enumerate() {
                            a href={ "#s" (number) } { (section.heading()) }
                        } }
                    }
                    @for (number, section) in self.sections.iter().enumerate() {
                        section id={ "s" (number) } {
                            h2 { (section.heading()) }
                            @for part in &section.parts { (part) }
                        }
                    }
                }
            }
        }
    }
}

impl Section {
    fn heading(&self) -> Markup {
        let tone = match self.status {
            Status::Good => "good",
            Status::Unknown => "open",
            _ => "bad",
        };
        html! { (self.name) " " span class={ "badge " (tone) } { (self.verdict) } }
    }
}

fn paragraph(text: &str) -> Markup {
    html! {
        div.text { @for line in text.lines().map(str::trim) {
            @if let Some(item) = line.strip_prefix("- ") { p.item { (sentence(item)) } }
            @else { p { (sentence(line)) } }
        } }
    }
}

/// Sets what is between backquotes as code. A name that has one of its own upsets the pairs.
fn sentence(text: &str) -> Markup {
    if text.matches('`').count() % 2 == 1 {
        return html! { (text) };
    }
    html! { @for (number, piece) in text.split('`').enumerate() {
        @if number % 2 == 1 { code { (piece) } } @else { (piece) }
    } }
}

/// The text in at most `most` characters.
fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        return text;
    }
    text.chars().take(most - 1).chain(['…']).collect()
}
