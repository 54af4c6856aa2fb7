//! Standard output and standard error, each of which may or may not be a terminal.
//!
//! Names come from files. A terminal must not obey the escape codes in them, and a program at the
//! other end of a pipe must get them as they are.

use std::borrow::Cow;
use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::report::Style;
use anstream::{AutoStream, ColorChoice};

use crate::program::failure::Failure;
use crate::program::{interrupt, progress};

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    /// The style of the text for this stream.
    pub fn style(self) -> Style {
        let colour = match self {
            Self::Output => AutoStream::choice(&io::stdout()),
            Self::Error => AutoStream::choice(&io::stderr()),
        };
        match colour {
            ColorChoice::Never if self.is_terminal() => Style::Plain,
            ColorChoice::Never => Style::Verbatim,
            _ => Style::Ansi,
        }
    }

    /// Writes text whose escape codes are all our own. They are dropped unless colour is wanted.
    pub fn send_coloured(self, text: &str) -> Result<(), Failure> {
        match self {
            Self::Output => send(anstream::stdout().lock(), text.as_bytes()),
            Self::Error => send(anstream::stderr().lock(), text.as_bytes()),
        }
    }

    /// Writes text that is in this stream's [style](Self::style).
    pub fn send_styled(self, text: &str) -> Result<(), Failure> {
        if self.style() == Style::Ansi {
            self.send_coloured(text)
        } else {
            self.send_raw(text.as_bytes())
        }
    }

    /// Writes data. A terminal gets a mark in place of each control character but tabs and line ends.
    pub fn send_data(self, bytes: &[u8]) -> Result<(), Failure> {
        if !self.is_terminal() {
            return self.send_raw(bytes);
        }
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
        self.send_raw(text.replace(steers, "\u{fffd}").as_bytes())
    }

    /// Writes JSON. It may hold the control characters above ASCII's, which a terminal gets escaped.
    pub fn send_json(self, text: &str) -> Result<(), Failure> {
        let mut text = Cow::from(text);
        if self.is_terminal() {
            let escaped =
                |it| if steers(it) { format!("\\u{:04x}", it as u32) } else { it.to_string() };
            text = text.chars().map(escaped).collect();
        }
        self.send_raw(text.as_bytes())
    }

    fn send_raw(self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Self::Output => send(io::stdout().lock(), bytes),
            Self::Error => send(io::stderr().lock(), bytes),
        }
    }

    fn is_terminal(self) -> bool {
        match self {
            Self::Output => io::stdout().is_terminal(),
            Self::Error => io::stderr().is_terminal(),
        }
    }
}

fn steers(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

fn send(mut out: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    progress::clear();
    let sent = interrupt::fatal_during(|| out.write_all(bytes).and_then(|()| out.flush()));
    sent.map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format!("cannot write the output: {error}")),
    })
}
