//! The fields of a line, whether a tool, a person or a spreadsheet wrote it.

use std::borrow::Cow;

use crate::Error;
use crate::error::shown;
use crate::read::lines::Line;

/// What may stand between the cells of a row. In a file with tabs, blanks may do so too.
pub(super) const SEPARATORS: [char; 3] = ['\t', ',', ';'];

pub(super) type Field<'a> = Cow<'a, str>;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: Line<'a>,
    pub(super) separator: char,
}

/// Whether this is how a spreadsheet saves an empty row.
pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(is_filler)
}

fn is_filler(character: char) -> bool {
    character.is_whitespace() || character == '"' || SEPARATORS.contains(&character)
}

/// The one or two numbers of a first line.
pub(crate) fn heading(text: &str) -> Option<(u64, Option<u64>)> {
    let mut numbers = text.split(is_filler).filter(|it| !it.is_empty()).map(str::parse);
    let heading = (numbers.next()?.ok()?, numbers.next().transpose().ok()?);
    numbers.next().is_none().then_some(heading)
}

impl<'a> Row<'a> {
    pub(super) fn heading(self) -> Option<(u64, Option<u64>)> {
        heading(self.line.text)
    }

    /// The cells that are not empty, since people align columns with further tabs. Names may hold
    /// blanks, so those separate only where tabs give too few fields.
    pub(super) fn fields(self, at_least: usize) -> Vec<Field<'a>> {
        let mut fields = self.cells();
        fields.retain(|field| !field.is_empty());
        if fields.len() >= at_least || self.separator != '\t' { fields } else { self.words() }
    }

    fn cells(self) -> Vec<Field<'a>> {
        split(self.line.text, |it| it == self.separator)
    }

    fn words(self) -> Vec<Field<'a>> {
        let mut words = split(self.line.text, char::is_whitespace);
        words.retain(|word| !word.is_empty());
        words
    }

    /// What is missing, if this is a transition of four cells of which one is empty. Without that
    /// cell it could pass for a transition of VEiP's.
    pub(super) fn empty_cell(self) -> Option<&'static str> {
        let mut pieces = self.line.text.split(self.separator);
        if !pieces.any(|piece| matches!(piece.trim(), "" | "\"\"")) {
            return None;
        }
        let mut cells = self.cells();
        while cells.last().is_some_and(|last| last.is_empty()) {
            cells.pop();
        }
        let is_control = |cell| self.flag(cell, "c", "uc").is_ok();
        let is_observation = |cell| self.flag(cell, "o", "uo").is_ok();
        match cells.iter().map(Cow::as_ref).collect::<Vec<_>>()[..] {
            ["", _, control, seen] if is_control(control) && is_observation(seen) => Some("event"),
            [_, "", control, seen] if is_control(control) && is_observation(seen) => Some("target"),
            [_, target, "", seen] if !target.is_empty() && is_observation(seen) => Some("`c|uc`"),
            _ => None,
        }
    }

    /// Whether `c|uc` comes before a last word, even if tabs and blanks are mixed.
    pub(super) fn ends_in_two_flags(self) -> bool {
        let words = if self.separator == '\t' { self.words() } else { self.fields(0) };
        matches!(&words[..], [_, _, .., control, _] if self.flag(control, "c", "uc").is_ok())
    }

    /// Whether the third field is a count. In a transition it is a flag.
    pub(super) fn has_count(self) -> bool {
        self.fields(3).get(2).is_some_and(|count| count.bytes().all(|it| it.is_ascii_digit()))
    }

    pub(super) fn is_state(self) -> bool {
        self.has_count() && matches!(&*self.fields(3)[1], "0" | "1")
    }

    pub(super) fn is_dead_end(self) -> bool {
        self.fields(3).get(2).is_some_and(|count| count == "0")
    }

    pub(super) fn flag(self, field: &str, yes: &str, no: &str) -> Result<bool, Error> {
        if field.eq_ignore_ascii_case(yes) || field.eq_ignore_ascii_case(no) {
            Ok(field.eq_ignore_ascii_case(yes))
        } else {
            Err(self.line.error(format!("{} should be `{yes}` or `{no}`", shown(field))))
        }
    }
}

/// The trimmed cells. One that is wholly in quotes loses them, and may hold the separator.
fn split(mut text: &str, is_separator: impl Fn(char) -> bool) -> Vec<Field<'_>> {
    let mut cells = Vec::new();
    let is_padding = |it: char| it.is_whitespace() && !is_separator(it);
    loop {
        text = text.trim_start_matches(is_padding);
        let quoted = unquote(text).map(|(cell, rest)| (cell, rest.trim_start_matches(is_padding)));
        let (cell, rest) = match quoted {
            Some((cell, rest)) if rest.is_empty() || rest.starts_with(&is_separator) => {
                (cell, rest)
            }
            _ => {
                let (cell, rest) = text.split_at(text.find(&is_separator).unwrap_or(text.len()));
                (cell.trim_end().into(), rest)
            }
        };
        cells.push(cell);
        match rest.strip_prefix(&is_separator) {
            Some(rest) => text = rest,
            None => return cells,
        }
    }
}

/// What is in the quotes that `text` starts with, where `""` stands for one, and what follows.
fn unquote(text: &str) -> Option<(Field<'_>, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += inside[end..].find(['"', '\t'])?;
        match inside.as_bytes()[end..] {
            [b'\t', ..] => return None,
            [_, b'"', ..] => end += 2,
            _ => {
                return Some((
                    inside[..end].trim().replace("\"\"", "\"").into(),
                    &inside[end + 1..],
                ));
            }
        }
    }
}
