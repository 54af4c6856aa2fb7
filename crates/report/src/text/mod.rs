//! Answers in words. A report writes its sentences once, for a terminal and for a page.

pub mod table;
mod timeline;
pub mod words;

use std::fmt::Display;

use anstyle::AnsiColor;

use self::words::{counted, printable};
use crate::{Status, Vocabulary};

/// How text is dressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// No control character but the ends of lines.
    #[default]
    Plain,
    /// With the escape codes of ANSI terminals, for colour and weight, and no others.
    Ansi,
    /// Plain, but names keep their control characters, except for line breaks. This is for another
    /// program to read, and not safe on a terminal.
    Verbatim,
}

impl Style {
    /// Text from a file, made fit to stand on one line in this style.
    #[doc(hidden)]
    pub fn admit(self, text: &str) -> String {
        match self {
            Self::Plain | Self::Ansi => printable(text),
            Self::Verbatim => text.replace(['\n', '\r'], "\u{fffd}"),
        }
    }

    #[doc(hidden)]
    pub fn paint(self, look: anstyle::Style, text: &str) -> String {
        match self {
            Self::Plain | Self::Verbatim => self.admit(text),
            Self::Ansi => format!("{look}{}{look:#}", self.admit(text)),
        }
    }

    pub(crate) fn verdict(self, status: Status, text: &str) -> String {
        let colour = match status {
            Status::Good => AnsiColor::Green,
            Status::Unknown => AnsiColor::Yellow,
            Status::Bad => AnsiColor::Red,
        };
        self.paint(colour.on_default().bold(), text)
    }
}

/// Where the sentences go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Text(Style),
    /// A page has longer lists, and a blank line in place of a timeline.
    #[cfg_attr(not(feature = "html"), allow(dead_code))]
    Page,
}

/// The lines below a heading, as they are written.
pub(crate) struct Text {
    lines: String,
    medium: Medium,
    pub vocabulary: &'static Vocabulary,
}

impl Text {
    pub fn new(medium: Medium, vocabulary: &'static Vocabulary) -> Self {
        Self { lines: String::new(), medium, vocabulary }
    }

    /// One indented line.
    pub fn line(&mut self, text: impl Display) {
        let style = if let Medium::Text(style) = self.medium { style } else { Style::Plain };
        self.lines += &format!("  {}\n", style.admit(&text.to_string()));
    }

    /// Ends a paragraph.
    pub fn blank(&mut self) {
        self.lines.push('\n');
    }

    /// The first `most` of some lines, and how many of that `noun` are left out.
    pub fn some_lines(
        &mut self,
        lines: impl ExactSizeIterator<Item = impl Display>,
        most: usize,
        noun: &str,
    ) {
        let most = if self.medium == Medium::Page { 10 * most } else { most };
        let more = lines.len().saturating_sub(most);
        lines.take(most).for_each(|line| self.line(line));
        if more > 0 {
            let more = counted(more, &format!("more {noun}"));
            self.line(format!("{} lists {more}.", self.vocabulary.json));
        }
    }

    pub fn finish(self) -> String {
        self.lines
    }
}
