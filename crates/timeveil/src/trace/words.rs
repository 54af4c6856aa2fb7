//! How actions are written in a trace: as they are, or in double quotes as in a model.

use std::borrow::Cow;

use super::Item;
use crate::automata::{Alphabet, Symbol};
use crate::names::unknown;

pub fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == '.'
}

/// A word that reads back as this action, or as one tick.
#[doc(hidden)]
pub fn spelling(action: Symbol, alphabet: &Alphabet) -> Cow<'_, str> {
    let name = alphabet.name(action);
    if name.is_empty() || name.contains(is_separator) || ticks(name, alphabet).is_some() {
        return format!("\"{}\"", name.replace('\\', r"\\").replace('"', "\\\"")).into();
    }
    name.into()
}

pub fn parse(word: &str, alphabet: &Alphabet) -> Result<Item, String> {
    if let Some((tick, count)) = ticks(word, alphabet) {
        return match count.parse() {
            Ok(count) => Ok(Item::Ticks(tick, count)),
            Err(_) => Err(format!("`{word}` needs a whole number from 0 to {}", u64::MAX)),
        };
    }
    match find(word, alphabet) {
        Some(tick) if Some(tick) == alphabet.tick() => Ok(Item::Ticks(tick, 1)),
        Some(action) => Ok(Item::Action(action)),
        None if has_open_quote(word) => Err(format!("`{word}` has no closing quote")),
        None if word == "tau" => Err("`tau` is silent: leave it out of the trace".into()),
        None if word.contains('\0') => {
            Err("a NUL byte: this is not UTF-8, UTF-16 or Latin-1".into())
        }
        None if word.contains('^') => {
            Err(format!("`{word}`: only ticks take a count, as in `t^3`"))
        }
        None => Err(unknown("action", word, alphabet.symbols().map(|it| alphabet.name(it)))),
    }
}

pub fn has_open_quote(word: &str) -> bool {
    word.starts_with('"') && unquoted(word).is_none()
}

/// A name that has quotes of its own comes first.
fn find(word: &str, alphabet: &Alphabet) -> Option<Symbol> {
    alphabet.symbol(word).or_else(|| match unquoted(word)? {
        (name, "") => alphabet.symbol(&name),
        _ => None,
    })
}

/// The tick and the count of a word such as `t^3`.
fn ticks<'a>(word: &'a str, alphabet: &Alphabet) -> Option<(Symbol, &'a str)> {
    let (name, count) = word.rsplit_once('^')?;
    find(name, alphabet).filter(|&it| Some(it) == alphabet.tick()).map(|tick| (tick, count))
}

/// What stands between the quotes that a word starts with, and what follows them.
fn unquoted(word: &str) -> Option<(String, &str)> {
    let (mut name, mut rest) = (String::new(), word.strip_prefix('"')?.chars());
    loop {
        match rest.next()? {
            '"' => return Some((name, rest.as_str())),
            '\\' => name.push(rest.next()?),
            character => name.push(character),
        }
    }
}
