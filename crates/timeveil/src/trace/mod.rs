//! Reading a trace as it arrives, in constant memory.

mod decoder;
mod words;

use std::collections::BTreeSet;
use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

use self::decoder::Decoder;
pub use self::words::spelling;
use self::words::{has_open_quote, is_separator, parse};
use crate::automata::{Alphabet, Symbol};
use crate::report::Position;

const CHUNK: usize = 1 << 14;
/// How much longer than any action's name a word may get before it is given up on.
const SLACK: usize = 64;

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Action(Symbol),
    Ticks(Symbol, u64),
    LineEnd,
    /// All that has arrived is used up, and asking again may block.
    Pause,
    End,
}

/// Actions, separated by white space or dots.
#[doc(hidden)]
pub struct TraceReader<R> {
    source: R,
    alphabet: Arc<Alphabet>,
    /// The names that have a separator in them.
    spaced_names: BTreeSet<String>,
    longest_word: usize,
    decoder: Decoder,
    /// Decoded and not yet read, last character first.
    pending: Vec<char>,
    is_paused: bool,
    is_exhausted: bool,
    follows_return: bool,
    next: Position,
    word: String,
    start: Position,
}

impl<R: Read> TraceReader<R> {
    pub fn new(source: R, alphabet: Arc<Alphabet>) -> Self {
        let names = || alphabet.symbols().map(|symbol| alphabet.name(symbol));
        let spaced_names =
            names().filter(|it| it.contains(is_separator)).map(str::to_owned).collect();
        // In quotes, each character may have a backslash before it.
        let longest_word = 2 * names().map(str::len).max().unwrap_or(0) + SLACK;
        let start = Position { line: 1, column: 1 };
        Self {
            source,
            alphabet,
            spaced_names,
            longest_word,
            decoder: Decoder::default(),
            pending: Vec::new(),
            is_paused: true,
            is_exhausted: false,
            follows_return: false,
            next: start,
            word: String::new(),
            start,
        }
    }

    /// Where the last word started.
    pub fn position(&self) -> Position {
        self.start
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// An error is about the word at [`Self::position`].
    pub fn next_item(&mut self) -> Result<Item, String> {
        loop {
            match self.pending.last() {
                Some(&it) if self.ends_word(it) => return self.finish_word(),
                Some(&character) => {
                    self.pending.pop();
                    if let Some(item) = self.take(character)? {
                        return Ok(item);
                    }
                }
                None if self.is_exhausted && self.word.is_empty() => return Ok(Item::End),
                None if self.is_exhausted => return self.finish_word(),
                None if self.is_paused => self.refill().map_err(|error| error.to_string())?,
                None => {
                    self.is_paused = true;
                    return Ok(Item::Pause);
                }
            }
        }
    }

    /// A separator belongs to a word that is no action yet, if it is in quotes or a name goes on so.
    fn ends_word(&self, character: char) -> bool {
        if self.word.is_empty() || !is_separator(character) {
            return false;
        }
        if matches!(character, '\n' | '\r') || self.alphabet.symbol(&self.word).is_some() {
            return true;
        }
        let longer = format!("{}{character}", self.word);
        let next_name = self.spaced_names.range(longer.clone()..).next();
        !has_open_quote(&self.word) && !next_name.is_some_and(|name| name.starts_with(&longer))
    }

    fn take(&mut self, character: char) -> Result<Option<Item>, String> {
        let follows_return = std::mem::replace(&mut self.follows_return, character == '\r');
        match character {
            '\n' if follows_return => return Ok(None),
            '\n' | '\r' => {
                self.next = Position { line: self.next.line + 1, column: 1 };
                return Ok(Some(Item::LineEnd));
            }
            // A byte-order mark. Files that were joined have several.
            '\u{feff}' if self.word.is_empty() => return Ok(None),
            _ if is_separator(character) && self.word.is_empty() => {}
            _ if self.word.len() >= self.longest_word => {
                return Err(format!("no action has a name as long as `{}...`", self.word));
            }
            _ => {
                if self.word.is_empty() {
                    self.start = self.next;
                }
                self.word.push(character);
            }
        }
        self.next.column += 1;
        Ok(None)
    }

    fn refill(&mut self) -> io::Result<()> {
        let mut bytes = [0; CHUNK];
        let length = match self.source.read(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            other => other?,
        };
        (self.is_paused, self.is_exhausted) = (false, length == 0);
        self.pending.extend(self.decoder.decode(&bytes[..length]).chars().rev());
        Ok(())
    }

    fn finish_word(&mut self) -> Result<Item, String> {
        let item = parse(&self.word, &self.alphabet);
        self.word.clear();
        item
    }
}
