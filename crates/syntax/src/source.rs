//! The text of a model, and places in it.

use std::fmt;
use std::sync::Arc;

/// A range of bytes in a [`SourceFile`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The offset of the first byte.
    pub fn start(self) -> usize {
        self.start
    }

    /// The offset just past the last byte.
    pub fn end(self) -> usize {
        self.end
    }
}

/// A model's text and the name that messages call it by. Cheap to clone.
///
/// ```
/// let source = timeveil_syntax::SourceFile::new("lamp.tpa", "On = off.Off;\r\nOff = on.On;");
/// assert_eq!(source.line(source.span(14..17)), 2);
/// assert_eq!(&source.text()[14..17], "Off");
/// ```
#[derive(Clone)]
pub struct SourceFile(Arc<miette::NamedSource<String>>);

impl SourceFile {
    /// Copies `text`, without its byte-order mark. Any kind of line ending becomes `\n`.
    pub fn new(name: &str, text: &str) -> Self {
        let mut text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        if text.contains('\r') {
            text = text.replace('\r', "\n");
        }
        Self(Arc::new(miette::NamedSource::new(name, text)))
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        self.0.inner()
    }

    /// The span of some bytes of the text, cut down to its end and to whole characters.
    pub fn span(&self, bytes: std::ops::Range<usize>) -> Span {
        let [start, end] = [bytes.start, bytes.end].map(|at| self.text().floor_char_boundary(at));
        Span::new(start, end.max(start))
    }

    /// The line, from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.split(span).0.bytes().filter(|&byte| byte == b'\n').count() + 1
    }

    /// The line on which `span` starts, cut in two at that point.
    pub(crate) fn split_line(&self, span: Span) -> (&str, &str) {
        let (before, after) = self.split(span);
        (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""))
    }

    pub(crate) fn code(&self) -> &dyn miette::SourceCode {
        &*self.0
    }

    fn split(&self, span: Span) -> (&str, &str) {
        self.text().split_at_checked(span.start).unwrap_or((self.text(), ""))
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SourceFile").field(&self.name()).finish()
    }
}
