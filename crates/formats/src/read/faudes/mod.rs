//! The `.gen` files of libFAUDES. The token form and the XML form share their sections, and a file
//! may mix them, so one reader takes both.

mod events;
mod states;
mod tokens;

use rustc_hash::FxHashSet;

use self::states::{Indices, Role};
use self::tokens::{Tag, Token, Tokens};
use super::draft::Draft;
use super::lines::Lines;
use crate::error::shown;
use crate::{Automaton, Error, Warning};

pub(super) fn read(lines: &mut Lines, draft: Draft) -> Result<Automaton, Error> {
    let (indices, ignored, has_alphabet, has_states, has_transitions) = Default::default();
    let tokens = Tokens::new(lines);
    let mut reader =
        Reader { tokens, draft, indices, ignored, has_alphabet, has_states, has_transitions };
    let root = match reader.tokens.next()? {
        Some(Token::Begin(tag)) if is_generator(&tag) => tag,
        Some(other) => return Err(reader.tokens.expected("`<Generator>`", &other)),
        None => return Err(Error::new(1, "the file has no `<Generator>`")),
    };
    reader.generator(&root, true)?;
    if !reader.has_transitions {
        return Err(Error::new(root.line, "the generator has no `<TransRel>`"));
    }
    if let Some(extra) = reader.tokens.next()? {
        return Err(reader.tokens.expected("nothing after the generator", &extra));
    }
    let mut automaton = reader.draft.finish();
    if automaton.nfa.initial().is_empty() {
        let cause = "the generator has no initial state, so it has no traces";
        automaton.warnings.push(Warning::new(root.line, cause));
    }
    Ok(automaton)
}

fn is_generator(tag: &Tag) -> bool {
    tag.name.ends_with("Generator") || tag.name == "System"
}

struct Reader<'a, 'b, 'c> {
    tokens: Tokens<'a, 'b>,
    draft: Draft<'c>,
    indices: Indices,
    /// What has had its warning.
    ignored: FxHashSet<String>,
    /// Without its section, events or states are declared by their use.
    has_alphabet: bool,
    has_states: bool,
    has_transitions: bool,
}

impl Reader<'_, '_, '_> {
    /// Old files wrap the generator in another section, with the events' flags beside it.
    fn generator(&mut self, generator: &Tag, mut may_wrap: bool) -> Result<(), Error> {
        let mut may_be_name = true;
        while let Some(token) = self.tokens.next_in(generator)? {
            match token {
                Token::Begin(tag) if is_generator(&tag) && may_wrap => {
                    self.generator(&tag, false)?
                }
                Token::Begin(tag) if !is_generator(&tag) => self.section(tag)?,
                Token::Name(_) | Token::Number(_) if may_be_name => {}
                other => {
                    return Err(self.tokens.expected("a section such as `<TransRel>`", &other));
                }
            }
            may_be_name = false;
            may_wrap &= !self.has_transitions;
        }
        Ok(())
    }

    fn section(&mut self, section: Tag) -> Result<(), Error> {
        match section.name.as_str() {
            "Alphabet" | "A" => self.alphabet(&section),
            "States" | "S" | "StateSet" => self.states(&section, Role::Declared),
            "TransRel" | "T" | "TransitionRelation" => self.transitions(&section),
            "InitStates" | "I" => self.states(&section, Role::Initial),
            "MarkedStates" | "M" => self.states(&section, Role::Marked),
            "EventAttributes" => self.event_attributes(&section),
            _ => self.ignore_section(section),
        }
    }

    fn transitions(&mut self, section: &Tag) -> Result<(), Error> {
        self.has_transitions = true;
        while let Some(token) = self.tokens.next_in(section)? {
            match token {
                Token::Begin(tag) if tag.name == "Transition" => {
                    let source = self.state(&Token::Number(tag.number("x1")?))?;
                    let event = self.event(tag.require("event")?)?;
                    let target = self.state(&Token::Number(tag.number("x2")?))?;
                    self.draft.add_transition(source, event, target)?;
                    while let Some(extra) = self.tokens.next_in(&tag)? {
                        self.ignore(extra)?;
                    }
                }
                Token::Name(_) | Token::Number(_) => {
                    let source = self.state(&token)?;
                    let event = match self.rest_of_transition(section)? {
                        Token::Name(name) => self.event(&name)?,
                        other => return Err(self.tokens.expected("an event", &other)),
                    };
                    let target = self.rest_of_transition(section)?;
                    let target = self.state(&target)?;
                    self.draft.add_transition(source, event, target)?;
                }
                extra => self.ignore(extra)?,
            }
        }
        Ok(())
    }

    fn rest_of_transition(&mut self, section: &Tag) -> Result<Token, Error> {
        let token = self.tokens.next_in(section)?;
        token.ok_or_else(|| self.tokens.error("the last transition is not `source event target`"))
    }

    /// Passes over what a plug-in has attached to an event, a state or a transition.
    fn ignore(&mut self, token: Token) -> Result<(), Error> {
        match token {
            Token::Begin(tag) => self.ignore_section(tag),
            Token::Letters(_) | Token::Bits(_) => {
                self.warn_ignored(format!("the flag {}", token.describe()));
                Ok(())
            }
            other => Err(self.tokens.expected("a tag or a flag", &other)),
        }
    }

    fn ignore_section(&mut self, section: Tag) -> Result<(), Error> {
        self.warn_ignored(format!("the section {}", shown(&format!("<{}>", section.name))));
        self.tokens.skip(section)
    }

    fn warn_ignored(&mut self, what: String) {
        let warning = Warning::new(self.tokens.line, format!("{what} is ignored"));
        if self.ignored.insert(what) {
            self.draft.warn(warning);
        }
    }
}
