//! Bytes to lines, a block at a time.
//!
//! Only UTF-16 is transcoded on the way in. Digits and separators are the same bytes in UTF-8 and in
//! Latin-1, so most lines of a large file never need decoding.

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{Error, Warning};

const BLOCK: usize = 1 << 18;
const LONGEST_LINE: usize = 16 << 20;

pub(super) struct Lines<'a> {
    input: Box<dyn Read + 'a>,
    /// Whole lines lie at `start..end`, and the beginning of another may follow.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    is_finished: bool,
    /// The encoding, if the first bytes tell it.
    declared: Option<&'static Encoding>,
    /// The number of the last line that was taken.
    pub line: usize,
    /// Set if the encoding had to be guessed.
    pub warning: Option<Warning>,
}

impl<'a> Lines<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Self, Error> {
        let mut first = Vec::new();
        input.take(4).read_to_end(&mut first)?;
        let (declared, mark_length) = match first[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
                return Err(Error::at(1, "the file is in UTF-32; save it as UTF-8"));
            }
            [b'P', b'K', 3, 4] | [0x1f, 0x8b, ..] => {
                return Err(Error::new("this is a workbook or an archive; save the table as CSV"));
            }
            // UTF-16 pads the first characters with zero bytes.
            [1..=127, 0, 1..=255, 0] => (Some(UTF_16LE), 0),
            [0, 1..=127, 0, 1..=255] => (Some(UTF_16BE), 0),
            _ => Encoding::for_bom(&first).map_or((None, 0), |(it, length)| (Some(it), length)),
        };
        let bytes = Cursor::new(first.split_off(mark_length)).chain(input);
        let input: Box<dyn Read> = if declared == Some(UTF_16LE) || declared == Some(UTF_16BE) {
            Box::new(DecodeReaderBytesBuilder::new().encoding(declared).build(bytes))
        } else {
            Box::new(bytes)
        };
        let mut lines = Self { input, is_finished: false, ..Self::of(Vec::new(), declared) };
        lines.refill()?;
        Ok(lines)
    }

    fn of(buffer: Vec<u8>, declared: Option<&'static Encoding>) -> Self {
        let (input, end) = (Box::new(std::io::empty()), buffer.len());
        Self { input, buffer, start: 0, end, is_finished: true, declared, line: 0, warning: None }
    }

    /// The lines at hand, to be looked at without taking them.
    pub fn preview(&self) -> Lines<'static> {
        Lines { line: self.line, ..Lines::of(self.at_hand().to_vec(), self.declared) }
    }

    /// Whether the lines at hand are the last.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Whole lines that have not been taken, each with its end.
    pub fn at_hand(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Takes the first `lines` lines at hand, which are `bytes` long.
    pub fn advance(&mut self, bytes: usize, lines: usize) {
        self.start += bytes;
        self.line += lines;
    }

    /// Takes a line, without its end.
    pub fn next(&mut self) -> Result<Option<String>, Error> {
        if self.start == self.end {
            self.refill()?;
        }
        let Some(length) = memchr::memchr2(b'\n', b'\r', self.at_hand()) else { return Ok(None) };
        let bytes = self.at_hand()[..length].to_vec();
        self.advance(length + 1 + usize::from(self.at_hand()[length..].starts_with(b"\r\n")), 1);
        self.decode(bytes).map(Some)
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.buffer.drain(..self.end);
        (self.start, self.end) = (0, 0);
        while self.end == 0 && !self.is_finished {
            if self.buffer.len() > LONGEST_LINE {
                return Err(Error::at(self.line + 1, "the line is over 16 MiB long"));
            }
            let searched = self.buffer.len().saturating_sub(1);
            self.buffer.reserve(BLOCK);
            let count = self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.buffer)?;
            self.is_finished = count < BLOCK;
            if self.is_finished && !self.buffer.ends_with(b"\n") {
                self.buffer.push(b'\n');
            }
            // A last `\r` may be half of a line end.
            let sure = self.buffer.strip_suffix(b"\r").unwrap_or(&self.buffer);
            let last = memchr::memrchr2(b'\n', b'\r', &sure[searched..]);
            self.end = last.map_or(0, |last| searched + last + 1);
        }
        Ok(())
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<String, Error> {
        if bytes.contains(&0) {
            return Err(Error::at(self.line, "a NUL byte: this is not text"));
        }
        let damaged = |encoding: &'static Encoding| {
            let cause = format!("the file starts as {}, but is damaged here", encoding.name());
            Error::at(self.line, cause)
        };
        match (String::from_utf8(bytes), self.declared) {
            // The transcoder marks damage with the replacement character.
            (Ok(text), Some(it)) if !it.is_ascii_compatible() && text.contains('\u{fffd}') => {
                Err(damaged(it))
            }
            (Ok(text), _) => Ok(text),
            (Err(_), Some(encoding)) => Err(damaged(encoding)),
            (Err(mixed), None) => Ok(self.decode_as_latin(mixed.as_bytes())),
        }
    }

    /// What is valid as UTF-8 stays so, for a file may have been edited on two systems.
    fn decode_as_latin(&mut self, bytes: &[u8]) -> String {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            let latin = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
            if self.warning.is_none() {
                let cause =
                    format!("the file is not UTF-8; read as Latin-1, it has `{latin}` here");
                self.warning = Some(Warning::at(self.line, cause));
            }
            text.extend([chunk.valid(), &latin]);
        }
        text
    }
}
