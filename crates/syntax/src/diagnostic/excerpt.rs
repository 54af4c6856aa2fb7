//! The source line under a message, which miette draws.
//!
//! It is handed a piece of one line, not the file. A generated model can be a single line of many
//! megabytes, and may hold characters that would steer a terminal.

use std::fmt;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents,
    SourceCode, SourceSpan, SpanContents,
};

use crate::lexer::ends_line;
use crate::{SourceFile, Span};

/// How many characters of a long line are shown on either side of the place.
const REACH: usize = 80;

#[derive(Debug)]
pub(super) struct Excerpt {
    text: String,
    /// The number of the line, from 1.
    line: usize,
    /// The place, within `text`.
    marked: SourceSpan,
}

impl Excerpt {
    pub fn new(source: &SourceFile, span: Span) -> Self {
        let (before, after) = source.split_line(span);
        let start = before.char_indices().nth_back(REACH - 1).map_or(0, |it| it.0);
        let end = after.char_indices().nth(REACH).map_or(after.len(), |it| it.0);
        let (marked, after) = after[..end].split_at(end.min(span.end() - span.start()));
        let [before, marked, after] = [&before[start..], marked, after]
            .map(|part| part.replace(|it: char| it.is_control() || ends_line(it), " "));
        // The space gives a place at the end of the line something to point at.
        let text = format!("{before}{marked}{after}{}", if end == 0 { " " } else { "" });
        Self { text, line: source.line(span), marked: (before.len(), marked.len()).into() }
    }

    pub fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let theme = GraphicalTheme::unicode_nocolor();
        let corner = theme.characters.ltop;
        let mut drawn = String::new();
        GraphicalReportHandler::new_themed(theme).render_report(&mut drawn, self)?;
        // The message has been written with its place, so miette's heading is left out.
        let mut frame = drawn.lines().skip_while(|line| !line.contains(corner));
        frame.try_for_each(|line| write!(f, "\n{}", line.trim_end()))
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Excerpt {}

impl miette::Diagnostic for Excerpt {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.marked))))
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0, self.text.len()).into();
        Ok(Box::new(MietteSpanContents::new(self.text.as_bytes(), whole, self.line - 1, 0, 1)))
    }
}
