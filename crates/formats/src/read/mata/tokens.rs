//! The words of a line.

use std::borrow::Cow;

use crate::Error;
use crate::read::lines::{LONGEST_LINE, Line, Lines};

/// The signs of formulae.
pub(super) const SIGNS: &[u8] = b"!&|()";

pub(super) struct Token<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_quoted: bool,
}

impl Token<'_> {
    /// Whether this is the sign or keyword, and not a name that looks like it.
    pub(super) fn is(&self, sign: &str) -> bool {
        !self.is_quoted && self.text == sign
    }

    pub(super) fn is_sign(&self) -> bool {
        !self.is_quoted && matches!(self.text.as_bytes(), [only] if SIGNS.contains(only))
    }

    pub(super) fn constant(&self) -> Option<bool> {
        match &*self.text {
            _ if self.is_quoted => None,
            "true" | "\\true" => Some(true),
            "false" | "\\false" => Some(false),
            _ => None,
        }
    }
}

/// A line that ends in a backslash and those that continue it, as one line without comments.
pub(super) fn join_continued(
    start: &str,
    number: usize,
    lines: &mut Lines,
) -> Result<String, Error> {
    let (mut joined, mut line) = (String::new(), Line { text: start, number });
    loop {
        let before_backslash = line.text.strip_suffix('\\');
        joined += without_comment(before_backslash.unwrap_or(line.text), line)?;
        joined.push(' ');
        if joined.len() > LONGEST_LINE {
            return Err(Error::new(number, "the line is over the limit of 256 MiB"));
        }
        if before_backslash.is_none() && !line.text.starts_with('#') {
            return Ok(joined.trim().to_owned());
        }
        let cut = || Error::new(number, "the line is continued, but the file ends; is it cut off?");
        line = lines.next()?.ok_or_else(cut)?;
        if line.text.starts_with(['%', '@']) {
            return Err(
                line.error(format!("line {number} is continued, but a new key starts here"))
            );
        }
    }
}

fn without_comment<'a>(text: &'a str, line: Line) -> Result<&'a str, Error> {
    let mut rest = text;
    while let Some(at) = rest.find(['#', '"']) {
        if rest[at..].starts_with('#') {
            return Ok(&text[..text.len() - rest.len() + at]);
        }
        rest = quoted(&rest[at + 1..]).ok_or_else(|| line.error("a quote is never closed"))?.1;
    }
    Ok(text)
}

/// The tokens of `text` up to a comment. Each of `signs` is a token of its own.
pub(super) fn tokens<'a>(
    mut text: &'a str,
    signs: &'static [u8],
    line: Line<'a>,
) -> impl Iterator<Item = Result<Token<'a>, Error>> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let length = match text.bytes().next()? {
            b'#' => return None,
            b'"' => {
                let Some((name, rest)) = quoted(&text[1..]) else {
                    text = "";
                    return Some(Err(line.error("a quote is never closed")));
                };
                text = rest;
                return Some(Ok(Token { text: name, is_quoted: true }));
            }
            first if signs.contains(&first) => 1,
            _ => {
                let ends =
                    |byte: u8| byte.is_ascii_whitespace() || byte == b'#' || signs.contains(&byte);
                text.bytes().position(ends).unwrap_or(text.len())
            }
        };
        let word;
        (word, text) = text.split_at(length);
        Some(Ok(Token { text: word.into(), is_quoted: false }))
    })
}

/// Splits at the closing quote. A backslash before anything but a quote stands for itself.
fn quoted(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut is_escaped = false;
    let end = text.bytes().position(|byte| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    })?;
    let name = &text[..end];
    let name = if name.contains('"') { name.replace("\\\"", "\"").into() } else { name.into() };
    Some((name, &text[end + 1..]))
}
