use std::{fmt, io};

/// Why samples cannot be read or analysed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Warning>);

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Warning::new(cause)))
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self(Box::new(Warning::at(line, cause)))
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The message, with each option that it hints at spelt by a front end.
    #[doc(hidden)]
    pub fn spelt(&self, option: impl Fn(&str) -> String) -> String {
        self.0.spelt(option)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// A guess that was made in reading, or a reason to trust a result less.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    line: Option<usize>,
    cause: String,
}

impl Warning {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    /// The line concerned, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// As [`Error::spelt`].
    #[doc(hidden)]
    pub fn spelt(&self, option: impl Fn(&str) -> String) -> String {
        let mut message = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        for (index, piece) in self.cause.split(HINT_MARK).enumerate() {
            message += &if index % 2 == 1 { option(piece) } else { piece.to_owned() };
        }
        message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelt(|option| format!("`with_{option}`")))
    }
}

/// Stands around the name of an option in a message. [`quoted`] keeps it out of all else.
const HINT_MARK: char = '\u{1}';

/// An option that a message points to, by the name of its builder without the `with_`.
#[derive(Clone, Copy)]
pub(crate) struct Hint(&'static str);

pub(crate) const UNIT: Hint = Hint("unit");
pub(crate) const CLASS_COLUMN: Hint = Hint("class_column");
pub(crate) const TIME_COLUMN: Hint = Hint("time_column");
pub(crate) const WIDE: Hint = Hint("wide");
pub(crate) const DECIMAL_MARK: Hint = Hint("decimal_mark");
pub(crate) const TICK_LENGTH: Hint = Hint("tick_length");

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{HINT_MARK}{}{HINT_MARK}", self.0)
    }
}

/// Input as a message quotes it: in backticks, on one line, and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    let rest = if start.len() < text.len() { "..." } else { "" };
    let escape =
        |it: char| if it.is_control() { it.escape_default().to_string() } else { it.to_string() };
    format!("`{}{rest}`", start.chars().map(escape).collect::<String>())
}

/// The first few of `items`, as a sentence lists them.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 6;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(MOST).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}
