//! The alphabet, and the four ways to give an event flags: letters, bits, elements, and the lists
//! that old files have after the generator.

use rustc_hash::FxHashSet;
use timeveil_automata::Symbol;

use super::Reader;
use super::tokens::{Tag, Token};
use crate::Error;
use crate::automaton::Flags;
use crate::error::shown;

/// Whether a section of this name lists the events that have some flag.
pub(super) fn is_event_list(name: &str) -> bool {
    matches!(name, "Controllable" | "Observable" | "Unobservable" | "Uncontrollable")
}

impl Reader<'_, '_, '_> {
    pub(super) fn event(&mut self, name: &str) -> Result<Symbol, Error> {
        if !self.has_alphabet {
            return Ok(self.draft.alphabet.intern(name));
        }
        let event = self.draft.alphabet.symbol(name);
        event.ok_or_else(|| self.tokens.error(format!("event {} is not declared", shown(name))))
    }

    /// An event has no index, so a bare number is its name.
    pub(super) fn event_name(&self, token: Token) -> Result<String, Error> {
        match token {
            Token::Name(name) => Ok(name),
            Token::Number(_) => Ok(self.tokens.last_word().to_owned()),
            other => Err(self.tokens.expected("an event", &other)),
        }
    }

    pub(super) fn alphabet(&mut self, section: &Tag) -> Result<(), Error> {
        let mut last = None;
        while let Some(token) = self.tokens.next_in(section)? {
            match (token, last) {
                (Token::Begin(tag), _) if tag.name == "Event" => {
                    self.confirm_attributes(&tag, &["name"])?;
                    let event = self.declare_event(tag.require("name")?)?;
                    while let Some(attribute) = self.tokens.next_in(&tag)? {
                        self.attribute(event, attribute)?;
                    }
                    last = None;
                }
                (token @ (Token::Name(_) | Token::Number(_)), _) | (token, None) => {
                    let name = self.event_name(token)?;
                    last = Some(self.declare_event(&name)?);
                }
                (attribute, Some(event)) => self.attribute(event, attribute)?,
            }
        }
        Ok(())
    }

    /// libFAUDES forgets the flags of an event that is listed again, which few authors would mean.
    fn declare_event(&mut self, name: &str) -> Result<Symbol, Error> {
        self.has_alphabet = true;
        let event = self.draft.alphabet.intern(name);
        if self.draft.flags_of(event) != Flags::PLAIN {
            let cause = format!("event {} is already declared, with flags", shown(name));
            return Err(self.tokens.error(cause));
        }
        Ok(event)
    }

    /// Lists of events, or events that are each followed by an attribute.
    pub(super) fn event_attributes(&mut self, section: &Tag) -> Result<(), Error> {
        let mut last = None;
        while let Some(token) = self.tokens.next_in(section)? {
            match (token, last) {
                (Token::Begin(list), _)
                    if is_event_list(&list.name) && (last.is_none() || !list.is_closed) =>
                {
                    self.event_list(&list)?;
                }
                (Token::Begin(tag), None) => self.outer_section(tag)?,
                (Token::Name(name), _) => last = Some(self.event(&name)?),
                (Token::Number(_), Some(_)) => {
                    let what = format!("a plain number in {}", section.describe());
                    // Only where events have flags could the number stand for them.
                    if self.is_system {
                        self.cannot_read(self.tokens.line, what)?;
                    } else {
                        self.ignore(what);
                    }
                }
                (attribute, Some(event)) => self.attribute(event, attribute)?,
                (other, None) => return Err(self.tokens.expected("an event", &other)),
            }
        }
        Ok(())
    }

    /// `<Observable>` lists all the observable events. The other lists add to what is known.
    pub(super) fn event_list(&mut self, list: &Tag) -> Result<(), Error> {
        if list.name == "Uncontrollable" {
            // It does not say whether the others are controllable.
            return self.inner_section(list.clone());
        }
        self.is_system = true;
        let mut listed = FxHashSet::default();
        while let Some(token) = self.tokens.next_in(list)? {
            let name = self.event_name(token)?;
            if let Some(event) = self.draft.alphabet.symbol(&name) {
                listed.insert(event);
            } else {
                let what = format!("the undeclared event {} in {}", shown(&name), list.describe());
                self.cannot_read(self.tokens.line, what)?;
            }
        }
        if list.name == "Observable" && listed.is_empty() {
            self.warn_once(list.line, "`<Observable>` is empty, so no event is seen".to_owned());
        }
        self.draft.meter.work(self.draft.alphabet.len())?;
        for event in self.draft.alphabet.symbols() {
            match (list.name.as_str(), listed.contains(&event)) {
                ("Controllable", true) => self.draft.flags_mut(event).controllable = true,
                ("Observable", false) | ("Unobservable", true) => {
                    self.draft.flags_mut(event).observable = false;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn attribute(&mut self, event: Symbol, attribute: Token) -> Result<(), Error> {
        match attribute {
            Token::Letters(letters) => self.set_letters(event, &letters)?,
            Token::Bits(bits) => self.set_bits(event, bits),
            Token::Begin(tag) if tag.name == "Flags" => {
                self.set_bits(event, tag.number("value")?);
                self.tokens.close(&tag)?;
            }
            Token::Begin(tag) if is_event_list(&tag.name) => {
                let holds = self.truth(&tag)? != tag.name.starts_with("Un");
                let flags = self.draft.flags_mut(event);
                if tag.name.ends_with("ontrollable") {
                    flags.controllable = holds;
                } else {
                    flags.observable = holds;
                }
            }
            other => self.attachment(other)?,
        }
        Ok(())
    }

    fn set_bits(&mut self, event: Symbol, bits: u64) {
        let flags = Flags { controllable: bits & 1 != 0, observable: bits & 2 != 0 };
        *self.draft.flags_mut(event) = flags;
        if bits > 3 {
            self.ignore(format!("the flag `{:#x}`", bits & !3));
        }
    }

    /// Where both cases of a letter stand, the small one wins, as in libFAUDES.
    fn set_letters(&mut self, event: Symbol, letters: &str) -> Result<(), Error> {
        for letter in letters.chars().filter(|letter| !letter.is_whitespace()) {
            let what = || format!("the flag {}", shown(&format!("+{letter}+")));
            match letter {
                'C' | 'c' => self.draft.flags_mut(event).controllable = !letters.contains('c'),
                'O' | 'o' => self.draft.flags_mut(event).observable = !letters.contains('o'),
                // A supervisor here forces nothing, and there are no levels of abstraction.
                'F' | 'f' | 'A' | 'a' => self.ignore(what()),
                _ => self.cannot_read(self.tokens.line, what())?,
            }
        }
        Ok(())
    }
}
