//! Text to tokens.

use logos::Logos;

use crate::formula_parser;
use crate::spelling::close_quote;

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
    "set",
    "process",
    "emits",
    "clock",
    "passes",
    "satisfies",
    "in",
    "starts",
    "ends",
    "with",
    "at",
    "least",
    "most",
    "exactly",
    "of",
    "within",
    "ticks",
    "snni",
    "both",
    "import",
    "tick",
    "silent",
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
    /// An ordinary name, whatever it looks like.
    #[regex("'?\"", close_quote)]
    Quoted,
    /// The number of CAAL's delay `3.P`.
    Pause,
    /// A word of [`KEYWORDS`].
    Keyword(&'a str),
    /// A character that starts no token.
    Stray,
    /// All that stands between the braces of `satisfies { … }`.
    Formula,
    /// An extra token before `b within n ticks of a`. As any keyword can be the action `b`, one
    /// token of look-ahead could not tell that phrase from the others.
    Subject,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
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
    let (mut lexer, mut tokens) = (Token::lexer(text), Vec::new());
    // With no `}` ahead there is no formula, and looking for one each time would be quadratic.
    let mut may_close = true;
    while let Some(token) = lexer.next() {
        let range = lexer.span();
        tokens.push((range.start, classify(token), range.end));
        if may_close && opens_formula(&tokens, lexer.remainder()) {
            let length = formula_parser::length(lexer.remainder());
            may_close = length.is_some();
            tokens.extend(length.map(|length| (range.end, Token::Formula, range.end + length)));
            lexer.bump(length.unwrap_or(0));
        }
        mark_subject(&mut tokens);
    }
    tokens
}

/// `satisfies` may also be the name of a problem, or an action with a count.
fn opens_formula(tokens: &[Lexeme<'_>], rest: &str) -> bool {
    matches!(tokens, [.., (_, before, _), (_, Token::Keyword("satisfies"), _), (_, Token::OpenBrace, _)]
        if *before != Token::Keyword("problem"))
        && !matches!(Token::lexer(rest).next(), Some(Ok(Token::Number(_) | Token::Zero)))
}

/// If `tokens` end in a set of actions, `within` and a number, puts [`Token::Subject`] before it.
fn mark_subject(tokens: &mut Vec<Lexeme<'_>>) {
    use Token::*;
    let [before @ .., (_, Keyword("within"), _), (_, Number(_) | Zero, _)] = &tokens[..] else {
        return;
    };
    let Some(mut start) = before.len().checked_sub(1) else { return };
    let is_class = before[start].1 == CloseBracket;
    start = start.saturating_sub(is_class.into());
    while start >= 2 && matches!(before[start - 1].1, Comma | Dot) {
        start -= 2;
    }
    while is_class && start > 0 && matches!(before[start - 1].1, Caret | OpenBracket) {
        start -= 1;
    }
    if start > 0
        && matches!(before[start - 1].1, Equals | OpenParen | Keyword("and" | "or" | "not"))
    {
        let (from, _, to) = before[start];
        tokens.insert(start, (from, Subject, to));
    }
}
