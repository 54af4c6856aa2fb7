//! The quick way through the lines that make up nearly all of a large file: three short names that
//! have been seen before, with one blank between them. A name is loaded and looked up as one number.

use rustc_hash::FxHashMap;
use timeveil_automata::{StateId, Symbol};

use super::tokens::Token;
use crate::Error;
use crate::read::draft::Draft;

/// A name of up to seven bytes, padded with zeros.
type Key = u64;

pub(super) struct PlainLines {
    states: FxHashMap<Key, StateId>,
    events: FxHashMap<Key, Symbol>,
}

impl PlainLines {
    pub(super) fn new() -> Self {
        Self { states: FxHashMap::default(), events: FxHashMap::default() }
    }

    /// Remembers the names of a transition.
    pub(super) fn learn(&mut self, states: [(&Token, StateId); 2], event: (&Token, Symbol)) {
        self.states.extend(states.iter().filter_map(|&(name, state)| Some((key(name)?, state))));
        self.events.extend(key(event.0).map(|key| (key, event.1)));
    }

    /// Adds the plain lines at the start of `text`, and returns their size and number.
    pub(super) fn read(&self, text: &str, draft: &mut Draft) -> Result<(usize, usize), Error> {
        let (mut rest, mut count) = (text.as_bytes(), 0);
        while let Some((source, event, target, after)) = self.transition(rest) {
            draft.add_transition(source, event, target)?;
            (rest, count) = (after, count + 1);
        }
        Ok((text.len() - rest.len(), count))
    }

    #[inline]
    fn transition<'a>(&self, line: &'a [u8]) -> Option<(StateId, Symbol, StateId, &'a [u8])> {
        let (source, rest) = word(line, b' ')?;
        let (event, rest) = word(rest, b' ')?;
        let (target, rest) = word(rest, b'\n')?;
        Some((
            *self.states.get(&source)?,
            *self.events.get(&event)?,
            *self.states.get(&target)?,
            rest,
        ))
    }
}

/// The name that `bytes` starts with, if `end` closes it, and what follows.
#[inline]
fn word(bytes: &[u8], end: u8) -> Option<(Key, &[u8])> {
    const ONES: u64 = u64::MAX / 255;
    let eight = u64::from_le_bytes(*bytes.first_chunk()?);
    // The lowest bit that is set is the top one of the first byte that is a blank or less.
    let blanks = eight.wrapping_sub(ONES * 0x21) & !eight & (ONES * 0x80);
    let length = blanks.trailing_zeros() as usize / 8;
    let is_closed = length < 8 && bytes[length] == end;
    is_closed.then(|| (eight & ((1 << (8 * length)) - 1), &bytes[length + 1..]))
}

/// The key of a short name that means the same wherever it stands in a line.
fn key(token: &Token) -> Option<Key> {
    let name = token.text.as_bytes();
    if token.is_quoted
        || name.len() > 7
        || !token.text.chars().all(|it| it.is_alphanumeric() || it == '_')
    {
        return None;
    }
    Some(name.iter().rfold(0, |key, &byte| key << 8 | Key::from(byte)))
}
