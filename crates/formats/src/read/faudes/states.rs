//! States, each of which has an index and may have a name.

use rustc_hash::FxHashMap;
use timeveil_automata::StateId;

use super::Reader;
use super::tokens::{Tag, Token};
use crate::Error;
use crate::error::shown;

/// How many states all the ranges of one role may list. A range costs memory but no bytes.
const MOST_IN_RANGES: u64 = 5_000_000;

/// What a section says of the states that it lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Declared,
    Initial,
    Marked,
}

#[derive(Default)]
pub(super) struct Indices {
    states: FxHashMap<u64, StateId>,
    greatest: u64,
    /// Old files give only the number of states. Those states are added as they are used.
    count: u64,
    in_ranges: [u64; 3],
}

impl Reader<'_, '_, '_> {
    /// A use of a state, by its name or its index.
    pub(super) fn state(&mut self, token: &Token) -> Result<StateId, Error> {
        let (known, index, name) = match token {
            Token::Number(index) => (self.indices.states.get(index).copied(), *index, None),
            Token::Name(name) => {
                let next = self.indices.greatest.saturating_add(1);
                (self.draft.find_state(name), next, Some(name.as_str()))
            }
            other => return Err(self.tokens.expected("a state", other)),
        };
        match known {
            Some(state) => Ok(state),
            None if name.is_none() && (1..=self.indices.count).contains(&index) => {
                self.declare(index, None)
            }
            None if self.has_states => {
                Err(self.tokens.error(format!("state {} is not declared", token.describe())))
            }
            None => self.declare(index, name),
        }
    }

    pub(super) fn states(&mut self, section: &Tag, role: Role) -> Result<(), Error> {
        let known = self.draft.state_count();
        let mut last_index = None;
        while let Some(token) = self.tokens.next_in(section)? {
            match token {
                Token::Begin(tag) if tag.name == "Consecutive" => self.range(&tag, role)?,
                Token::Begin(tag) if tag.name == "State" => self.element(&tag, role)?,
                Token::Name(_) => drop(self.list(&token, role)?),
                Token::Number(index) => {
                    self.list(&token, role)?;
                    last_index = Some(index);
                }
                extra => self.attachment(extra)?,
            }
        }
        if role == Role::Declared {
            let listed = self.draft.state_count() - known;
            self.has_states = listed > 0;
            // The number is also the index of a state, so a new file with one state reads right too.
            self.indices.count = last_index.filter(|_| listed == 1).unwrap_or(0);
        }
        Ok(())
    }

    fn list(&mut self, token: &Token, role: Role) -> Result<StateId, Error> {
        let state = match (role, token) {
            (Role::Declared, Token::Number(index)) => self.declare(*index, None)?,
            (Role::Declared, Token::Name(name)) => {
                let suffix =
                    name.rsplit_once('#').and_then(|(name, it)| Some((name, it.parse().ok()?)));
                let (name, index) = suffix.unwrap_or((name, self.draft.state_count() as u64 + 1));
                self.declare(index, Some(name))?
            }
            _ => self.state(token)?,
        };
        self.give(role, state);
        Ok(state)
    }

    fn give(&mut self, role: Role, state: StateId) {
        match role {
            Role::Declared => return,
            Role::Initial => self.draft.nfa.add_initial(state),
            Role::Marked => self.draft.nfa.add_accepting(state),
        };
    }

    /// `<State id="1" name="idle"> <Initial/> </State>`.
    fn element(&mut self, tag: &Tag, role: Role) -> Result<(), Error> {
        self.confirm_attributes(tag, &["id", "name"])?;
        let state = match (tag.get("id"), tag.get("name").filter(|name| !name.is_empty())) {
            (None, Some(name)) => self.list(&Token::Name(name.to_owned()), role)?,
            (_, name) if role == Role::Declared => self.declare(tag.number("id")?, name)?,
            _ => self.list(&Token::Number(tag.number("id")?), role)?,
        };
        while let Some(token) = self.tokens.next_in(tag)? {
            match token {
                Token::Begin(inner) if matches!(&*inner.name, "Initial" | "Marked") => {
                    if self.truth(&inner)? {
                        let role =
                            if inner.name == "Initial" { Role::Initial } else { Role::Marked };
                        self.give(role, state);
                    }
                }
                extra => self.attachment(extra)?,
            }
        }
        Ok(())
    }

    fn range(&mut self, tag: &Tag, role: Role) -> Result<(), Error> {
        let mut bounds = Vec::new();
        if tag.get("from").is_some() {
            bounds = vec![tag.number("from")?, tag.number("to")?];
        }
        while let Some(token) = self.tokens.next_in(tag)? {
            match token {
                Token::Number(bound) if bounds.len() < 2 => bounds.push(bound),
                other => return Err(self.tokens.expected("a range of two indices", &other)),
            }
        }
        let (first, last) = match bounds[..] {
            [first, last] if first <= last => (first, last),
            _ => return Err(self.tokens.error("a range needs two indices, the smaller first")),
        };
        let listed = &mut self.indices.in_ranges[role as usize];
        *listed = listed.saturating_add(last - first).saturating_add(1);
        if *listed > MOST_IN_RANGES {
            let cause = format!(
                "the range {first} to {last} passes the limit of {MOST_IN_RANGES} states in ranges"
            );
            return Err(Error::new(tag.line, cause));
        }
        (first..=last).try_for_each(|index| self.list(&Token::Number(index), role).map(drop))
    }

    fn declare(&mut self, index: u64, name: Option<&str>) -> Result<StateId, Error> {
        if let Some(name) = name.filter(|name| self.draft.find_state(name).is_some()) {
            return Err(self.tokens.error(format!("state {} is already declared", shown(name))));
        }
        if self.indices.states.contains_key(&index) {
            return Err(self.tokens.error(format!("two states have the index {index}")));
        }
        let state = match name {
            Some(name) => self.draft.state(name, self.tokens.line)?,
            None => self.draft.add_unlisted_state(index.to_string(), self.tokens.line)?,
        };
        self.indices.states.insert(index, state);
        self.indices.greatest = self.indices.greatest.max(index);
        Ok(state)
    }
}
