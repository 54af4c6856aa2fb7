//! Answers as one page that needs nothing else.
//!
//! The sentences are those of the text, and the figures go between them. Every name passes
//! through maud, which escapes it. Only the style sheet does not.

mod folding;
mod graph;
mod knowledge;
mod layout;
mod leak;
mod measure;
mod moments;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::text::Medium;
use crate::{Answer, Report, Status, printable};

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// Answers, with pictures, as one HTML document that needs no other file and runs no script.
///
/// ```
/// use timeveil_automata::{Limit, Stop};
/// use timeveil_report::{Answer, Page};
///
/// let mut page = Page::new("login.tpa");
/// page.add(&Answer::unknown("<login>", &Stop::new(Limit::Cancelled, "exploring")));
/// assert!(page.to_html().contains("<h2>&lt;login&gt; "));
/// ```
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    sections: Vec<Section>,
}

#[derive(Clone, Debug)]
struct Section {
    name: String,
    verdict: &'static str,
    status: Status,
    parts: Vec<Markup>,
}

impl Page {
    /// A page with nothing but its title.
    pub fn new(title: &str) -> Self {
        Self { title: printable(title), sections: Vec::new() }
    }

    /// Adds an answer, after its warnings.
    pub fn add(&mut self, answer: &Answer) {
        answer.warnings().iter().for_each(|warning| self.add_warning(warning));
        let mut parts: Vec<_> = answer.body(Medium::Page).split("\n\n").map(paragraph).collect();
        let charts = charts(answer.report());
        if let Some(figure) = figure(answer) {
            // A leak under exact time has a paragraph on its moments before the one on its trace.
            let is_second = charts.is_some() && matches!(answer.report(), Report::Leak(_));
            parts.insert(1 + usize::from(is_second), figure);
        }
        if let Some(charts) = charts {
            parts.insert(1, charts);
        }
        if let Report::Measure(report) = answer.report() {
            parts = measure::illustrated(report, parts);
        }
        let (verdict, status) = (answer.verdict(), answer.status());
        self.sections.push(Section { name: printable(answer.problem()), verdict, status, parts });
    }

    /// Adds a warning, so that the page does not look better than the run.
    pub fn add_warning(&mut self, message: &str) {
        self.complain("warning", Status::Unknown, message);
    }

    /// Adds an error, for the same reason.
    pub fn add_error(&mut self, message: &str) {
        self.complain("error", Status::Bad, message);
    }

    /// The whole document.
    pub fn to_html(&self) -> String {
        self.render().into_string() + "\n"
    }

    /// The sections alone, to go inside another page, such as a notebook's. Their style keeps to
    /// them, and that of the other page is kept out.
    pub fn to_fragment(&self) -> String {
        // The selector has the weight of an id, so that it wins over the host's rules for tables.
        let style = format!(
            ":is(.timeveil, #timeveil) {{ :where(:not(svg, svg *)) {{ all: revert; }}\n{} }}",
            STYLE.replace(":root", "&").replace("\nbody {", "\n& {")
        );
        let fragment = html! {
            div.timeveil style="margin: 0; padding: 0; background: none" {
                style { (PreEscaped(style)) }
                @for section in &self.sections { section { (section.content()) } }
            }
        };
        fragment.into_string()
    }

    fn complain(&mut self, verdict: &'static str, status: Status, message: &str) {
        let parts = vec![html! { pre { @for line in message.lines() { (printable(line)) "\n" } } }];
        self.sections.push(Section { name: String::new(), verdict, status, parts });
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
                        section id={ "s" (number) } { (section.content()) }
                    }
                }
            }
        }
    }
}

impl Section {
    fn content(&self) -> Markup {
        html! { h2 { (self.heading()) } @for part in &self.parts { (part) } }
    }

    fn heading(&self) -> Markup {
        let tone = match self.status {
            Status::Good => "good",
            Status::Unknown => "open",
            Status::Bad => "bad",
        };
        html! { (self.name) " " span class={ "badge " (tone) } { (self.verdict) } }
    }
}

/// The picture that goes after the first paragraph of an answer.
fn figure(answer: &Answer) -> Option<Markup> {
    match answer.report() {
        Report::Leak(report) => report.figure.clone(),
        Report::Supervisor(report) => {
            Some(graph::supervisor(report.solution(), answer.vocabulary()))
        }
        _ => None,
    }
}

/// The moments of the outputs, which go straight after the first paragraph.
fn charts(report: &Report) -> Option<Markup> {
    let (timing, before) = match report {
        Report::Opaque(report) => (report.timing.as_ref()?, None),
        Report::Leak(report) => (report.timing.as_ref()?, None),
        Report::Valid(report) => (report.timing.as_ref()?, None),
        Report::Supervisor(report) => (report.timing.as_ref()?, report.timing_before.as_ref()),
        _ => return None,
    };
    timing.telling().next().map(|_| moments::charts(timing, before))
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
