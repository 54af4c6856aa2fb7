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
    "const",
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
    /// This and the next nine are [folded](crate::fold) from other tokens.
    Expression(usize),
    Arguments(usize),
    Claim(usize),
    If(usize),
    ElseIf(usize),
    Else,
    SumOver(usize),
    ParOver(usize),
    For(usize),
    /// Where an `if`, a `sum` or a `par` ends.
    End,
    /// A sign that only expressions and ranges have.
    #[regex(r"[-%&<>]|<<|>>|[<>=!]=|\.\.")]
    Operator,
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

/// The most tokens in a file, which bounds the memory of its tree. Lexing ends just past this.
pub(crate) const MAX_TOKENS: usize = 4_000_000;

pub(crate) fn tokenize(text: &str) -> Vec<Lexeme<'_>> {
    let classify = |token| match token {
        Ok(Token::Word(word)) if KEYWORDS.contains(&word) => Token::Keyword(word),
        Ok(token) => token,
        Err(()) => Token::Stray,
    };
    let (mut lexer, mut tokens) = (Token::lexer(text), Vec::new());
    // With no `}` ahead there is no formula, and looking for one each time would be quadratic.
    let mut may_close = true;
    while let Some(token) = lexer.next().filter(|_| tokens.len() <= MAX_TOKENS) {
        let range = lexer.span();
        tokens.push((range.start, classify(token), range.end));
        if may_close && opens_formula(&tokens, lexer.remainder()) {
            let length = formula_parser::length(lexer.remainder());
            may_close = length.is_some();
            tokens.extend(length.map(|length| (range.end, Token::Formula, range.end + length)));
            lexer.bump(length.unwrap_or(0));
        }
    }
    tokens
}

/// `satisfies` may also be the name of a problem, or an action with a count.
fn opens_formula(tokens: &[Lexeme<'_>], rest: &str) -> bool {
    matches!(tokens, [.., (_, before, _), (_, Token::Keyword("satisfies"), _), (_, Token::OpenBrace, _)]
        if *before != Token::Keyword("problem"))
        && !matches!(Token::lexer(rest).next(), Some(Ok(Token::Number(_) | Token::Zero)))
}

/// How many tokens the parentheses at the start of `tokens` span: all, if they are not closed.
pub(crate) fn group_length(tokens: &[Lexeme<'_>]) -> usize {
    let mut depth = 0;
    let closes = |lexeme: &Lexeme<'_>| {
        depth += i64::from(lexeme.1 == Token::OpenParen) - i64::from(lexeme.1 == Token::CloseParen);
        depth <= 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |last| last + 1)
}

/// If `tokens` end in a set of actions and `within`, puts [`Token::Subject`] before the set.
pub(crate) fn mark_subject(tokens: &mut Vec<Lexeme<'_>>) {
    use Token::*;
    let [before @ .., _] = &tokens[..] else { return };
    let Some(mut start) = before.len().checked_sub(1) else { return };
    let is_class = before[start].1 == CloseBracket;
    start = start.saturating_sub(is_class.into());
    while start >= 2 {
        match (before[start - 1].1, before[start].1) {
            (_, Arguments(_)) => start -= 1,
            (Comma | Dot, _) => start -= 2,
            _ => break,
        }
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
