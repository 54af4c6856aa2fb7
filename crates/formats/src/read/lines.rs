//! The text of a file, a few whole lines at a time.

use std::io::Read;

use crate::error::shown;
use crate::text::Decoder;
use crate::{Error, Warning};

/// The most bytes in a line, or in a token that spans lines.
pub(super) const LONGEST_LINE: usize = 256 << 20;

pub(super) struct Lines<'a> {
    decoder: Decoder<'a>,
    text: String,
    /// The whole lines that are left are `text[start..end]`.
    start: usize,
    end: usize,
    number: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: &'a mut dyn Read) -> Result<Self, Error> {
        Ok(Self { decoder: Decoder::new(input)?, text: String::new(), start: 0, end: 0, number: 1 })
    }

    /// The number of the line in which [`Lines::rest`] starts.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// Some of what is left, up to and including a line end. It is empty at the end of the file.
    pub(super) fn rest(&mut self) -> Result<&str, Error> {
        if self.start == self.end {
            self.refill()?;
        }
        Ok(&self.text[self.start..self.end])
    }

    /// Passes over the start of [`Lines::rest`].
    pub(super) fn skip(&mut self, bytes: usize, line_ends: usize) {
        self.start += bytes;
        self.number += line_ends;
    }

    /// The next line that is not blank, without the blanks around it.
    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>, Error> {
        while let Some(length) = self.rest()?.find('\n') {
            let (range, number) = (self.start..self.start + length, self.number);
            self.skip(length + 1, 1);
            if !self.text[range.clone()].trim_start().is_empty() {
                return Ok(Some(Line { text: self.text[range].trim(), number }));
            }
        }
        Ok(None)
    }

    /// Set if the encoding had to be guessed.
    pub(super) fn into_warning(self) -> Option<Warning> {
        self.decoder.warning
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.text.drain(..self.end);
        (self.start, self.end) = (0, 0);
        while self.end == 0 {
            let searched = self.text.len();
            if searched > LONGEST_LINE {
                return Err(Error::new(self.number, "the line is over the limit of 256 MiB"));
            }
            if !self.decoder.append_to(&mut self.text)? {
                if self.text.is_empty() {
                    break;
                }
                self.text.push('\n');
            }
            self.end = self.text[searched..].rfind('\n').map_or(0, |last| searched + last + 1);
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) number: usize,
}

impl Line<'_> {
    pub(super) fn error(self, cause: impl Into<String>) -> Error {
        Error::new(self.number, cause)
    }

    pub(super) fn expected(self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", shown(&self.text.replace('\t', " "))))
    }
}
