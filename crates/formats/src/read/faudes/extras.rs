//! What a `.gen` file holds besides a plain automaton.
//!
//! Plug-ins attach clocks, guards and stacks, and without those the graph has traces that the system
//! has not. So whatever is not known to be harmless is refused, unless the caller asked for the bare
//! graph.

use super::Reader;
use super::tokens::{Tag, Token};
use crate::error::shown;
use crate::{Error, Warning};

/// Sections on infinite runs, on further kinds of marks and on abstraction. The traces and the
/// marked states are the same without them.
const HARMLESS: [&str; 6] =
    ["FairnessConstraints", "RabinAcceptance", "Colors", "Forcible", "HighLevel", "LowLevel"];
/// How the names of the sections on time start.
const TIMING: [&str; 4] = ["Clock", "Timing", "Guard", "Invariant"];

impl Reader<'_, '_, '_> {
    /// Passes over what is attached to a state or a transition. A flag there only classifies it.
    pub(super) fn attachment(&mut self, token: Token) -> Result<(), Error> {
        match token {
            Token::Begin(tag) => self.inner_section(tag),
            Token::Letters(_) | Token::Bits(_) => {
                self.ignore(format!("the flag {}", token.describe()));
                Ok(())
            }
            other => Err(self.tokens.expected("a tag or a flag", &other)),
        }
    }

    /// Passes over an unknown section of the generator.
    pub(super) fn inner_section(&mut self, section: Tag) -> Result<(), Error> {
        let what = format!("the section {}", section.describe());
        let (line, name) = (section.line, section.name.clone());
        let mut is_empty = true;
        self.tokens.skip(section, |_| is_empty = false)?;
        if HARMLESS.contains(&name.as_str()) || (name == "Clocks" && is_empty) {
            self.warn_once(line, format!("{what} is ignored"));
            return Ok(());
        }
        self.cannot_read(line, what)
    }

    /// Passes over a section beside the generator. Applications keep data of their own there.
    pub(super) fn outer_section(&mut self, section: Tag) -> Result<(), Error> {
        let is_timing = |tag: &Tag| TIMING.iter().any(|start| tag.name.starts_with(start));
        let (line, what) = (section.line, format!("the section {}", section.describe()));
        let mut has_timing = is_timing(&section);
        self.tokens.skip(section, |token| {
            has_timing |= matches!(token, Token::Begin(tag) if is_timing(tag));
        })?;
        if has_timing {
            return self.cannot_read(line, what);
        }
        self.warn_once(line, format!("{what} is ignored"));
        Ok(())
    }

    /// Holds an element to the attributes that libFAUDES knows for it.
    pub(super) fn confirm_attributes(&mut self, tag: &Tag, known: &[&str]) -> Result<(), Error> {
        match tag.keys().find(|key| !known.contains(key)) {
            Some(key) => {
                let what = format!("the attribute {} of {}", shown(key), tag.describe());
                self.cannot_read(tag.line, what)
            }
            None => Ok(()),
        }
    }

    /// Reports something that cannot change an answer.
    pub(super) fn ignore(&mut self, what: String) {
        self.warn_once(self.tokens.line, format!("{what} is ignored"));
    }

    /// Refuses something that could change an answer, or reports it if only the graph is wanted.
    pub(super) fn cannot_read(&mut self, line: usize, what: String) -> Result<(), Error> {
        if !self.wants_bare_graph {
            let cause = format!("{what} is not supported, and an answer without it could be wrong");
            return Err(Error::new(line, cause));
        }
        self.warn_once(line, format!("{what} is left out, so a verdict may change"));
        Ok(())
    }

    pub(super) fn warn_once(&mut self, line: usize, cause: String) {
        if self.warned.insert(cause.clone()) {
            self.draft.warn(Warning::new(line, cause));
        }
    }
}
