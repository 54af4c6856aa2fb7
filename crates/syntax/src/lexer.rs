//! Text to tokens.

use logos::Logos;

/// The words that mean something in some places, and are action names everywhere else.
pub(crate) const KEYWORDS: &[&str] = &[
    "option",
    "urgent_tau",
    "observer",
    "hide",
    "show",
    "as",
    "when",
    "and",
    "past",
    "future",
    "trace",
    "secret",
    "or",
    "not",
    "contains",
    "matches",
    "problem",
    "plant",
    "attacker",
    "supervisor",
    "control",
    "delay",
    "max_delay",
    "aware",
    "persistent",
    "goal",
    "expect",
    "opaque",
    "leak",
    "unknown",
    "timing_attack",
    "no_timing_attack",
    "none",
    "worst_delay",
    "notion",
    "current_state",
    "initial_state",
    "k_step",
    "infinite_step",
    "strong",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\u{a0}]+")]
#[logos(skip r"//[^\n]*")]
pub enum Token<'a> {
    #[regex("[A-Z][A-Za-z0-9_]*")]
    Name(&'a str),
    #[regex("[a-z][A-Za-z0-9_]*")]
    Word(&'a str),
    #[regex("'[a-z][A-Za-z0-9_]*")]
    CoAction(&'a str),
    #[regex("[0-9]+")]
    Number(&'a str),
    /// A word of [`KEYWORDS`].
    Keyword(&'a str),
    /// A character that starts no token.
    Stray,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("+")]
    Plus,
    #[token("|")]
    Bar,
    #[token("^")]
    Caret,
    #[token("\\")]
    Backslash,
    #[token("/")]
    Slash,
    #[token("*")]
    Star,
    #[token("?")]
    Question,
    #[token("_")]
    Any,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("t", priority = 10)]
    Tick,
    #[token("tau")]
    Tau,
    #[token("mu")]
    Mu,
    #[token("Nil")]
    Nil,
    #[token("0", priority = 10)]
    Zero,
}

/// A token between its start and end offsets.
pub(crate) type Lexeme<'a> = (usize, Token<'a>, usize);

pub(crate) fn tokenize(text: &str) -> Vec<Lexeme<'_>> {
    let classify = |token| match token {
        Ok(Token::Word(word)) if KEYWORDS.contains(&word) => Token::Keyword(word),
        Ok(token) => token,
        Err(()) => Token::Stray,
    };
    let tokens = Token::lexer(text).spanned();
    tokens.map(|(token, range)| (range.start, classify(token), range.end)).collect()
}
