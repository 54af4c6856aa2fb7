//! Text to tokens.
//!
//! Models, CAAL's dialects and formulae spell their words differently, so each has a lexer of its
//! own. All three give the same tokens to the one grammar.

mod caal;
mod formula;
mod model;

pub use caal::Dialect;
pub use formula::tokenize_formula;

use crate::Span;
use crate::mistake::Mistake;
use crate::pace::Pace;

/// The keywords and signs of the grammar, sorted. `build.rs` takes them from its rules.
const TERMINALS: &[&str] = include!(concat!(env!("OUT_DIR"), "/terminals.rs"));

/// The most tokens in a file, which bounds the memory of its tree.
const MAX_TOKENS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A keyword or a sign.
    Fixed(&'static str),
    /// It starts with a capital.
    Name,
    /// It starts with a small letter, and is no keyword.
    Word,
    CoAction,
    /// An ordinary name, whatever it looks like.
    Quoted,
    Number,
    /// A number with a unit of time.
    Duration,
    /// The number of CAAL's delay `3.P`.
    Pause,
    /// The `min` or `max` of an equation.
    Fixpoint,
    /// An empty token where a formula starts.
    Formula,
    /// A `(` that holds indices, where another could mean something else.
    Indices,
    /// An extra token before `b within n ticks of a`.
    Subject,
    /// What starts no token.
    Stray,
}

/// A token between its start and end offsets.
pub type Lexeme = (usize, Token, usize);

impl Token {
    /// The keyword or sign with this spelling, if the grammar has one.
    fn fixed_or(spelling: &str, otherwise: Self) -> Self {
        TERMINALS.binary_search(&spelling).map_or(otherwise, |at| Self::Fixed(TERMINALS[at]))
    }

    /// Whether it is spelled as a name, an action or a keyword is.
    pub fn is_word(self) -> bool {
        match self {
            Self::Fixed(spelling) => spelling.starts_with(char::is_alphabetic),
            _ => matches!(self, Self::Name | Self::Word),
        }
    }

    pub fn opens_parenthesis(self) -> bool {
        matches!(self, Self::Fixed("(") | Self::Indices)
    }
}

/// Whether a character ends a line, and so a comment. An editor may break the line at any of them.
pub fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn skip_line<'a, T: logos::Logos<'a, Source = str>>(
    lexer: &mut logos::Lexer<'a, T>,
) -> logos::Skip {
    lexer.bump(lexer.remainder().find(ends_line).unwrap_or(lexer.remainder().len()));
    logos::Skip
}

/// Skips to the end of a `/* … */`. One that has no end is a token, with the rest of the text.
fn skip_block<'a, T: logos::Logos<'a, Source = str>>(
    lexer: &mut logos::Lexer<'a, T>,
) -> logos::Filter<()> {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |at| at + 2));
    if end.is_some() { logos::Filter::Skip } else { logos::Filter::Emit(()) }
}

/// The tokens of a file.
pub fn tokenize(dialect: Dialect, text: &str, pace: &mut Pace<'_>) -> Result<Vec<Lexeme>, Mistake> {
    let mut tokens = Tokens { list: Vec::new(), counted: 0, pace };
    match dialect {
        Dialect::Tpa => model::tokenize(text, &mut tokens)?,
        Dialect::Ccs | Dialect::Tccs => caal::tokenize(text, &mut tokens)?,
    }
    Ok(tokens.list)
}

/// The tokens so far, held to the limits.
struct Tokens<'p, 'a> {
    list: Vec<Lexeme>,
    counted: usize,
    pace: &'p mut Pace<'a>,
}

impl Tokens<'_, '_> {
    fn push(&mut self, lexeme: Lexeme) -> Result<(), Mistake> {
        self.counted += 1;
        if self.counted > MAX_TOKENS {
            let advice = "import a large plant as an automaton";
            let message = format!("the model is over the limit of {MAX_TOKENS} tokens; {advice}");
            return Err(Mistake::new(Span::new(lexeme.0, lexeme.2), message));
        }
        self.push_uncounted(lexeme)
    }

    /// For the tokens of a formula, which has a limit of its own.
    fn push_uncounted(&mut self, lexeme: Lexeme) -> Result<(), Mistake> {
        self.list.push(lexeme);
        self.pace.step(Span::new(lexeme.0, lexeme.2))
    }
}
