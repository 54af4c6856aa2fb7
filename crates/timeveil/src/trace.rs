//! Reading a trace as it arrives, in constant memory.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

use encoding_rs::{Decoder, UTF_8};

use crate::automata::{Alphabet, Symbol};
use crate::names::unknown;
use crate::report::Position;

const CHUNK: usize = 1 << 14;
/// How much longer than any action's name a word may get before it is given up on.
const SLACK: usize = 64;

#[doc(hidden)]
pub enum Item {
    Action(Symbol),
    Ticks(Symbol, u64),
    LineEnd,
    /// All that has arrived is used up, and asking again may block.
    Pause,
    End,
}

/// Actions, separated by white space or dots. UTF-16 is known by its byte-order mark.
#[doc(hidden)]
pub struct TraceReader<R> {
    source: R,
    alphabet: Arc<Alphabet>,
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
        let lengths = alphabet.symbols().map(|symbol| alphabet.name(symbol).len());
        let longest_word = lengths.max().unwrap_or(0) + SLACK;
        let start = Position { line: 1, column: 1 };
        Self {
            source,
            alphabet,
            longest_word,
            decoder: UTF_8.new_decoder(),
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
                Some(&it) if is_separator(it) && !self.word.is_empty() => {
                    return self.finish_word();
                }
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

    fn take(&mut self, character: char) -> Result<Option<Item>, String> {
        let follows_return = std::mem::replace(&mut self.follows_return, character == '\r');
        match character {
            '\n' if follows_return => return Ok(None),
            '\n' | '\r' => {
                self.next = Position { line: self.next.line + 1, column: 1 };
                return Ok(Some(Item::LineEnd));
            }
            _ if is_separator(character) => {}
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
        let room = self.decoder.max_utf8_buffer_length(length).expect("a chunk is small");
        let mut text = String::with_capacity(room);
        // There is room for all of it, and a damaged character makes a word that is no action.
        let _ = self.decoder.decode_to_string(&bytes[..length], &mut text, self.is_exhausted);
        self.pending.extend(text.chars().rev());
        Ok(())
    }

    fn finish_word(&mut self) -> Result<Item, String> {
        let item = parse(&self.word, &self.alphabet);
        self.word.clear();
        item
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == '.'
}

fn parse(word: &str, alphabet: &Alphabet) -> Result<Item, String> {
    let (name, count) = word.split_once('^').map_or((word, None), |(name, n)| (name, Some(n)));
    match (alphabet.symbol(name), count) {
        (Some(tick), _) if Some(tick) == alphabet.tick() => match count.unwrap_or("1").parse() {
            Ok(count) => Ok(Item::Ticks(tick, count)),
            Err(_) => Err(format!("`{word}` needs a whole number from 0 to {}", u64::MAX)),
        },
        (_, Some(_)) => Err(format!("`{word}`: only ticks take a count, as in `t^3`")),
        (Some(action), None) => Ok(Item::Action(action)),
        (None, _) if name == "tau" => Err("`tau` is silent: leave it out of the trace".into()),
        (None, _) => Err(unknown("action", name, alphabet.symbols().map(|it| alphabet.name(it)))),
    }
}
