//! What can go wrong, and what is only doubtful.

use std::{fmt, io};

use timeveil_automata::Stop;

/// Why an automaton cannot be read, composed or written.
///
/// ```
/// use timeveil_automata::Budget;
/// use timeveil_formats::{ReadOptions, read};
///
/// let broken = read(&b"des (0, 1, 2)\n(0, a, 7)"[..], &ReadOptions::new()).unwrap_err();
/// assert_eq!((broken.line(), broken.stop()), (Some(2), None));
///
/// let tight = ReadOptions::new().with_budget(Budget::new().with_max_states(1));
/// let stopped = read(&b"des (0, 1, 2)\n(0, a, 1)"[..], &tight).unwrap_err();
/// assert!(stopped.stop().is_some());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Kind>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Invalid(Warning),
    Io(io::ErrorKind, String),
    Stopped(Stop),
}

impl Error {
    pub(crate) fn new(line: usize, cause: impl Into<String>) -> Self {
        Self(Box::new(Kind::Invalid(Warning::new(line, cause))))
    }

    pub(crate) fn general(cause: impl Into<String>) -> Self {
        Self(Box::new(Kind::Invalid(Warning::general(cause))))
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        if let Kind::Invalid(fault) = &*self.0 { fault.line } else { None }
    }

    /// Set if the budget ran out, in which case the input may well be sound.
    pub fn stop(&self) -> Option<&Stop> {
        if let Kind::Stopped(stop) = &*self.0 { Some(stop) } else { None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Kind::Invalid(fault) => fault.fmt(f),
            Kind::Io(_, message) => message.fmt(f),
            Kind::Stopped(stop) => stop.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self(Box::new(Kind::Stopped(stop)))
    }
}

impl From<io::Error> for Error {
    /// One that was made from an [`Error`] turns back into it.
    fn from(error: io::Error) -> Self {
        let other = |error: io::Error| Self(Box::new(Kind::Io(error.kind(), error.to_string())));
        error.downcast().unwrap_or_else(other)
    }
}

impl From<Error> for io::Error {
    /// A failure of the reader or the writer keeps its kind. Any other is invalid input.
    fn from(error: Error) -> Self {
        let kind =
            if let Kind::Io(kind, _) = *error.0 { kind } else { io::ErrorKind::InvalidInput };
        Self::new(kind, error)
    }
}

/// Something that was read in a way its author may not have meant, or was lost in writing.
///
/// ```
/// use timeveil_formats::{ReadOptions, read};
///
/// let automaton = read(&b"1\nidle 1 1\nwait idle c 0"[..], &ReadOptions::new())?;
/// let warning = &automaton.warnings()[0];
/// assert_eq!(warning.to_string(), "line 3: the digit `0` is read as `o`, observable");
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    line: Option<usize>,
    cause: String,
}

impl Warning {
    pub(crate) fn new(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub(crate) fn general(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    /// The line concerned, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => self.cause.fmt(f),
        }
    }
}

/// A piece of input as a message shows it: in backticks, on one line, and not too long.
pub(crate) fn shown(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut shown = String::from('`');
    for (position, character) in text.chars().enumerate().take(LONGEST + 1) {
        match character {
            _ if position == LONGEST => shown += "...",
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}
