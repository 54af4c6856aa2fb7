//! The tokens of libFAUDES, which cover the XML that it writes too.

use std::collections::BTreeMap;

use crate::Error;
use crate::error::shown;
use crate::read::lines::{LONGEST_LINE, Lines};
use crate::text::count_lines;

pub(super) enum Token {
    /// A tag that closes itself is followed by its `End`.
    Begin(Tag),
    End(String),
    Name(String),
    Number(u64),
    /// `+Co+`, without the signs.
    Letters(String),
    /// `0x3`.
    Bits(u64),
}

impl Token {
    pub(super) fn describe(&self) -> String {
        shown(&match self {
            Self::Begin(tag) => format!("<{}>", tag.name),
            Self::End(name) => format!("</{name}>"),
            Self::Name(name) => name.clone(),
            Self::Number(number) => number.to_string(),
            Self::Letters(letters) => format!("+{letters}+"),
            Self::Bits(bits) => format!("{bits:#x}"),
        })
    }

    fn from_bare(word: &str) -> Self {
        match (number(word), word.starts_with("0x")) {
            (Some(bits), true) => Self::Bits(bits),
            (Some(number), false) => Self::Number(number),
            (None, _) => Self::Name(unescape(word)),
        }
    }
}

/// A decimal number, or a hexadecimal one after `0x`.
fn number(word: &str) -> Option<u64> {
    let (digits, radix) = word.strip_prefix("0x").map_or((word, 10), |digits| (digits, 16));
    u64::from_str_radix(digits, radix).ok()
}

#[derive(Clone)]
pub(super) struct Tag {
    pub(super) name: String,
    pub(super) line: usize,
    /// Whether it closes itself.
    pub(super) is_closed: bool,
    attributes: BTreeMap<String, String>,
}

impl Tag {
    pub(super) fn describe(&self) -> String {
        shown(&format!("<{}>", self.name))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.attributes.keys().map(String::as_str)
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.attributes.get(key).map(String::as_str)
    }

    pub(super) fn require(&self, key: &str) -> Result<&str, Error> {
        let missing = || Error::new(self.line, format!("{} has no `{key}`", self.describe()));
        self.get(key).ok_or_else(missing)
    }

    pub(super) fn number(&self, key: &str) -> Result<u64, Error> {
        let value = self.require(key)?;
        let wrong = || Error::new(self.line, format!("`{key}` is {}, not a number", shown(value)));
        number(value).ok_or_else(wrong)
    }

    /// An index, or else a name.
    pub(super) fn state(&self, key: &str) -> Result<Token, Error> {
        let value = self.require(key)?;
        Ok(number(value).map_or_else(|| Token::Name(value.to_owned()), Token::Number))
    }

    /// Its `value`, which is true if it has none. libFAUDES would take a word that it does not
    /// know, such as `FALSE` or `no`, for true.
    pub(super) fn truth(&self) -> Result<bool, Error> {
        match self.get("value") {
            None | Some("true" | "True") => Ok(true),
            Some("false" | "False") => Ok(false),
            Some(other) => number(other).map(|number| number != 0).ok_or_else(|| {
                Error::new(self.line, format!("{} should be `true` or `false`", shown(other)))
            }),
        }
    }
}

pub(super) struct Tokens<'a, 'b> {
    lines: &'a mut Lines<'b>,
    pending_end: Option<String>,
    last_word: String,
    /// Where the last token started.
    pub(super) line: usize,
}

impl<'a, 'b> Tokens<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Self {
        Self { lines, pending_end: None, last_word: String::new(), line: 1 }
    }

    /// The last bare token as it was spelt, with any leading zeros.
    pub(super) fn last_word(&self) -> &str {
        &self.last_word
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        Error::new(self.line, cause)
    }

    pub(super) fn expected(&self, what: &str, found: &Token) -> Error {
        self.error(format!("expected {what}, found {}", found.describe()))
    }

    /// The next token inside `section`, or none at its end.
    pub(super) fn next_in(&mut self, section: &Tag) -> Result<Option<Token>, Error> {
        let open = || format!("{} of line {}", section.describe(), section.line);
        match self.next()? {
            Some(Token::End(name)) if name == section.name => Ok(None),
            Some(end @ Token::End(_)) => {
                Err(self.expected(&format!("the end of {}", open()), &end))
            }
            None => Err(self.error(format!("the file ends inside {}; is it cut off?", open()))),
            token => Ok(token),
        }
    }

    /// Takes the end of an element that must be empty.
    pub(super) fn close(&mut self, element: &Tag) -> Result<(), Error> {
        match self.next_in(element)? {
            Some(token) => {
                Err(self.expected(&format!("the end of {}", element.describe()), &token))
            }
            None => Ok(()),
        }
    }

    /// Passes over the rest of a section, however deep, and shows each token in it to `see`.
    pub(super) fn skip(&mut self, section: Tag, mut see: impl FnMut(&Token)) -> Result<(), Error> {
        let mut open = vec![section];
        while let Some(innermost) = open.last() {
            match self.next_in(innermost)?.inspect(&mut see) {
                Some(Token::Begin(_)) if open.len() == 1000 => {
                    return Err(self.error("sections are nested deeper than the limit of 1000"));
                }
                Some(Token::Begin(tag)) => open.push(tag),
                Some(_) => {}
                None => drop(open.pop()),
            }
        }
        Ok(())
    }

    pub(super) fn next(&mut self) -> Result<Option<Token>, Error> {
        if let Some(name) = self.pending_end.take() {
            return Ok(Some(Token::End(name)));
        }
        const ASIDES: [(&str, &str); 4] = [("%", "\n"), ("<!--", "-->"), ("<?", "?>"), ("<!", ">")];
        while let Some(first) = self.skip_blanks()? {
            self.line = self.lines.number();
            let rest = self.lines.rest()?;
            if rest.starts_with("<![CDATA[") {
                return Ok(Some(Token::Name(self.enclosed("<![CDATA[", "]]>")?)));
            }
            if let Some((start, end)) = ASIDES.iter().find(|(start, _)| rest.starts_with(start)) {
                self.enclosed(start, end)?;
                continue;
            }
            return Ok(Some(match first {
                b'<' if rest.starts_with("</") => {
                    Token::End(self.enclosed("</", ">")?.trim().into())
                }
                b'<' => Token::Begin(self.tag()?),
                b'"' | b'\'' => Token::Name(self.quoted(first)?),
                b'+' => self.letters()?,
                _ => {
                    self.last_word = self.word(b"<")?;
                    Token::from_bare(&self.last_word)
                }
            }));
        }
        Ok(None)
    }

    /// A flag ends at its second sign, whatever follows. A word with only one is a name.
    fn letters(&mut self) -> Result<Token, Error> {
        let rest = &self.lines.rest()?[1..];
        let length = rest.find(|it: char| !it.is_ascii_alphanumeric() && it != ' ').unwrap_or(0);
        if !rest[length..].starts_with('+') {
            return Ok(Token::Name(unescape(&self.word(b"<")?)));
        }
        let letters = rest[..length].to_owned();
        self.lines.skip(length + 2, 0);
        Ok(Token::Letters(letters))
    }

    fn tag(&mut self) -> Result<Tag, Error> {
        self.lines.skip(1, 0);
        let name = self.word(b"/>")?;
        let mut tag = Tag { name, line: self.line, is_closed: false, attributes: BTreeMap::new() };
        loop {
            match self.skip_blanks()? {
                Some(b'>') => break self.lines.skip(1, 0),
                Some(b'/') if self.lines.rest()?.starts_with("/>") => {
                    self.pending_end = Some(tag.name.clone());
                    tag.is_closed = true;
                    break self.lines.skip(2, 0);
                }
                _ => {}
            }
            let key = self.word(b"=/>")?;
            if self.skip_blanks()? != Some(b'=') {
                let start = shown(&format!("<{}", tag.name));
                return Err(self.error(format!("the tag {start} is malformed or cut off")));
            }
            self.lines.skip(1, 0);
            let value = match self.skip_blanks()? {
                Some(quote @ (b'"' | b'\'')) => self.quoted(quote)?,
                _ => self.word(b"/>")?,
            };
            if tag.get(&key).is_some() {
                return Err(self.error(format!("{} has {} twice", tag.describe(), shown(&key))));
            }
            tag.attributes.insert(key, value);
        }
        Ok(tag)
    }

    /// Returns the first byte after them.
    fn skip_blanks(&mut self) -> Result<Option<u8>, Error> {
        loop {
            let rest = self.lines.rest()?;
            let after = rest.trim_start_matches(|it: char| it <= ' ');
            let (blanks, first) = (rest.len() - after.len(), after.bytes().next());
            let line_ends = count_lines(&rest[..blanks]);
            self.lines.skip(blanks, line_ends);
            if first.is_some() || blanks == 0 {
                return Ok(first);
            }
        }
    }

    /// Takes what comes before a blank or one of `ends`.
    fn word(&mut self, ends: &[u8]) -> Result<String, Error> {
        let rest = self.lines.rest()?;
        let length = rest.bytes().position(|it| it <= b' ' || ends.contains(&it));
        let word = rest[..length.unwrap_or(0)].to_owned();
        self.lines.skip(word.len(), 0);
        Ok(word)
    }

    fn quoted(&mut self, quote: u8) -> Result<String, Error> {
        let quote = if quote == b'"' { "\"" } else { "'" };
        Ok(unescape(&self.enclosed(quote, quote)?))
    }

    /// Takes `start`, which comes next, and all up to `end`. Returns what lies between.
    fn enclosed(&mut self, start: &str, end: &str) -> Result<String, Error> {
        self.lines.skip(start.len(), 0);
        let mut inside = String::new();
        loop {
            let rest = self.lines.rest()?;
            if rest.is_empty() || inside.len() > LONGEST_LINE {
                return Err(self.error(format!("`{start}` is never closed; is the file cut off?")));
            }
            // A search for one character is much quicker to set up.
            let found = end.parse::<char>().map_or_else(|_| rest.find(end), |end| rest.find(end));
            inside += &rest[..found.unwrap_or(rest.len())];
            let taken = found.map_or(rest.len(), |at| at + end.len());
            let line_ends = count_lines(&rest[..taken]);
            self.lines.skip(taken, line_ends);
            if found.is_some() {
                return Ok(inside);
            }
        }
    }
}

/// Replaces entities. An `&` that starts none stands for itself.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let entity = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = entity.unwrap_or(('&', piece));
        plain.push(character);
        plain += rest;
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    }
}
