//! The alphabet, and the four ways to give an event flags.

use timeveil_automata::Symbol;

use super::Reader;
use super::tokens::{Tag, Token};
use crate::Error;
use crate::automaton::Flags;
use crate::error::shown;

impl Reader<'_, '_, '_> {
    pub(super) fn event(&mut self, name: &str) -> Result<Symbol, Error> {
        if !self.has_alphabet {
            return Ok(self.draft.alphabet.intern(name));
        }
        let event = self.draft.alphabet.symbol(name);
        event.ok_or_else(|| self.tokens.error(format!("event {} is not declared", shown(name))))
    }

    pub(super) fn alphabet(&mut self, section: &Tag) -> Result<(), Error> {
        self.has_alphabet = true;
        let mut last = None;
        while let Some(token) = self.tokens.next_in(section)? {
            match (token, last) {
                (Token::Name(name), _) => last = Some(self.draft.alphabet.intern(&name)),
                (Token::Begin(tag), _) if tag.name == "Event" => {
                    let event = self.draft.alphabet.intern(tag.require("name")?);
                    while let Some(attribute) = self.tokens.next_in(&tag)? {
                        self.attribute(event, attribute)?;
                    }
                }
                (token @ Token::Number(_), _) | (token, None) => {
                    return Err(self.tokens.expected("an event", &token));
                }
                (attribute, Some(event)) => self.attribute(event, attribute)?,
            }
        }
        Ok(())
    }

    /// The lists of events that old files have after the generator.
    pub(super) fn event_attributes(&mut self, section: &Tag) -> Result<(), Error> {
        while let Some(token) = self.tokens.next_in(section)? {
            match token {
                Token::Begin(list) if matches!(&*list.name, "Controllable" | "Unobservable") => {
                    while let Some(token) = self.tokens.next_in(&list)? {
                        let Token::Name(name) = token else {
                            return Err(self.tokens.expected("an event", &token));
                        };
                        let event = self.event(&name)?;
                        self.set_letter(event, if list.name == "Controllable" { 'C' } else { 'o' });
                    }
                }
                other => self.ignore(other)?,
            }
        }
        Ok(())
    }

    fn attribute(&mut self, event: Symbol, attribute: Token) -> Result<(), Error> {
        match attribute {
            Token::Letters(letters) => letters.chars().for_each(|it| self.set_letter(event, it)),
            Token::Bits(bits) => {
                let flags = Flags { controllable: bits & 1 != 0, observable: bits & 2 != 0 };
                *self.draft.flags_mut(event) = flags;
                if bits > 3 {
                    self.warn_ignored(format!("the flag `{:#x}`", bits & !3));
                }
            }
            Token::Begin(tag) => {
                let (yes, no) = match tag.name.as_str() {
                    "Controllable" => ('C', 'c'),
                    "Uncontrollable" => ('c', 'C'),
                    "Observable" => ('O', 'o'),
                    "Unobservable" => ('o', 'O'),
                    _ => return self.ignore_section(tag),
                };
                let letter = match tag.get("value") {
                    None | Some("true" | "1") => yes,
                    Some("false" | "0") => no,
                    Some(other) => {
                        let cause = format!("{} should be `true` or `false`", shown(other));
                        return Err(self.tokens.error(cause));
                    }
                };
                self.set_letter(event, letter);
                self.tokens.skip(tag)?;
            }
            other => self.ignore(other)?,
        }
        Ok(())
    }

    fn set_letter(&mut self, event: Symbol, letter: char) {
        match letter {
            'C' | 'c' => self.draft.flags_mut(event).controllable = letter == 'C',
            'O' | 'o' => self.draft.flags_mut(event).observable = letter == 'O',
            _ => self.warn_ignored(format!("the flag {}", shown(&format!("+{letter}+")))),
        }
    }
}
