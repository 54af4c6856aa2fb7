//! The words of a line.

use std::borrow::Cow;

use crate::Error;
use crate::read::lines::Line;

pub(super) struct Token<'a> {
    pub(super) text: Cow<'a, str>,
    is_quoted: bool,
}

impl Token<'_> {
    /// Whether this is the sign or keyword, and not a name that looks like it.
    pub(super) fn is(&self, sign: &str) -> bool {
        !self.is_quoted && self.text == sign
    }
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
