//! Errors and warnings that point into a model's text.

mod excerpt;

use std::fmt;

use miette::{LabeledSpan, Severity};

use self::excerpt::Excerpt;
use crate::{SourceFile, Span};

/// Past this many, more messages help nobody, and looking for near names would take quadratic time.
const MAX_MESSAGES: usize = 50;

/// One error or warning.
///
/// It displays as `file:line:column: message`. The alternate form, `{:#}`, adds the source line.
///
/// ```
/// use timeveil_syntax::{SourceFile, parse};
///
/// let errors = parse(&SourceFile::new("lamp.tpa", "Lamp = τ.Lamp;")).unwrap_err();
/// let error = errors.iter().next().unwrap();
/// assert_eq!(error.to_string(), "lamp.tpa:1:8: unexpected character `τ`; write `tau`");
/// assert!(format!("{error:#}").contains("1 │ Lamp = τ.Lamp;"));
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic {
    source: SourceFile,
    span: Span,
    severity: Severity,
    message: String,
}

impl Diagnostic {
    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that it points into.
    pub fn file(&self) -> &str {
        self.source.name()
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.source.line(self.span)
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.source.split_line(self.span).0.chars().count() + 1
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.source.name(), self.line(), self.column(), self.message)?;
        if f.alternate() { Excerpt::new(&self.source, self.span).draw(f) } else { Ok(()) }
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.source.code())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.span.start()..self.span.end()))))
    }
}

/// The errors of one model, in file order: at least one, and at most 50.
///
/// It displays each with its source line.
#[derive(Clone, Debug)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Just one error.
    #[doc(hidden)]
    pub fn single(source: &SourceFile, span: Span, message: impl fmt::Display) -> Self {
        let mut reporter = Reporter::new(source);
        reporter.error(span, message);
        Self(reporter.errors)
    }

    /// The errors, in file order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Diagnostic> {
        self.0.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors: Vec<String> = self.iter().map(|error| format!("{error:#}")).collect();
        f.write_str(&errors.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}

impl miette::Diagnostic for Diagnostics {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.iter().map(|error| error as &dyn miette::Diagnostic)))
    }
}

/// Collects the errors and warnings of a pass over one file.
///
/// A message is only formatted if it is kept, so costly ones can be built with [`fmt::from_fn`].
#[derive(Debug)]
pub struct Reporter {
    source: SourceFile,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Reporter {
    /// A reporter with nothing to report yet.
    pub fn new(source: &SourceFile) -> Self {
        Self { source: source.clone(), errors: Vec::new(), warnings: Vec::new() }
    }

    /// The file that is reported on.
    pub fn source(&self) -> &SourceFile {
        &self.source
    }

    /// Records an error.
    pub fn error(&mut self, span: Span, message: impl fmt::Display) {
        self.record(Severity::Error, span, &message);
    }

    /// Records a warning.
    pub fn warning(&mut self, span: Span, message: impl fmt::Display) {
        self.record(Severity::Warning, span, &message);
    }

    /// Whether an error has been recorded.
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether a further error would be dropped.
    pub fn is_full(&self) -> bool {
        self.errors.len() == MAX_MESSAGES
    }

    /// The errors if there are any, and otherwise the warnings, in file order.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Diagnostics> {
        self.errors.sort_by_key(|error| error.span);
        self.warnings.sort_by_key(|warning| warning.span);
        // The instances of one definition often share a fault.
        for list in [&mut self.errors, &mut self.warnings] {
            list.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        }
        if self.errors.is_empty() { Ok(self.warnings) } else { Err(Diagnostics(self.errors)) }
    }

    fn record(&mut self, severity: Severity, span: Span, message: &dyn fmt::Display) {
        let list = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        if list.len() < MAX_MESSAGES {
            let (source, message) = (self.source.clone(), message.to_string());
            list.push(Diagnostic { source, span, severity, message });
        }
    }
}

/// The end of a message about the unknown `name`: "; did you mean `X`?", or nothing if no candidate
/// is near. The search runs when the result is displayed.
pub fn did_you_mean<'a>(
    name: &'a str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> impl fmt::Display {
    fmt::from_fn(move |f| match nearest(name, candidates.clone()) {
        Some(near) => write!(f, "; did you mean `{near}`?"),
        None => Ok(()),
    })
}

fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic in the length.
    const MAX_LENGTH: usize = 100;
    let tolerance = (name.len() + 1) / 3;
    let lower = name.to_lowercase();
    candidates
        .filter(|near| name.len() <= MAX_LENGTH && near.len().abs_diff(name.len()) <= tolerance)
        .map(|near| (strsim::osa_distance(&lower, &near.to_lowercase()), near))
        .filter(|&(distance, near)| distance <= tolerance && near != name)
        .min()
        .map(|(_, near)| near)
}
