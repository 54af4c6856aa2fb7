//! The tokens of a formula. It has CAAL's words, in which `-`, `?` and `'` are letters.

use std::ops::Range;

use logos::Logos;

use super::{Lexeme, Token, Tokens, model, skip_block, skip_line};
use crate::Span;
use crate::mistake::Mistake;
use crate::pace::Pace;
use crate::spelling::close_quote;

/// The longest formula, which bounds the memory of its tree.
const MAX_BYTES: usize = 8 << 20;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\n\x0b\f\u{85}\u{a0}\u{2028}\u{2029}]+")]
enum Piece {
    #[regex(r"[A-Z][A-Za-z0-9?!_'#^-]*")]
    Name,
    #[regex(r"'?[a-z][A-Za-z0-9?!_'#^-]*", take_indices)]
    Word,
    #[token("\"", close_quote)]
    Quoted,
    /// Whether it has a unit.
    #[regex("[0-9]+", |lexer| Some(model::take_unit(lexer)))]
    Number(bool),
    #[regex(r"[<>\[\]();,=-]")]
    Sign,
    #[token("}")]
    CloseBrace,
    #[token("//", skip_line)]
    #[token("*", skip_line)]
    #[token("/*", skip_block)]
    UnclosedComment,
}

/// Extends an action over the parentheses that touch it, in which `*` starts no comment.
fn take_indices(lexer: &mut logos::Lexer<'_, Piece>) {
    if !lexer.remainder().starts_with('(') || matches!(lexer.slice(), "and" | "or") {
        return;
    }
    let mut depth = 0;
    let last = lexer.remainder().bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0 || b"};\n".contains(&byte)
    });
    lexer.bump(last.map_or(lexer.remainder().len(), |at| at + usize::from(depth == 0)));
}

/// How long the formula at the start of `text` is, if a `}` ends it.
pub(super) fn length(text: &str) -> Option<usize> {
    let mut pieces = Piece::lexer(text).spanned();
    pieces.find(|(piece, _)| *piece == Ok(Piece::CloseBrace)).map(|(_, range)| range.start)
}

/// The tokens of a formula that stands alone. It gets the `}` that would end it in a model. With no
/// constants there is nothing to compute, so indices stay a part of their word.
pub fn tokenize_formula(text: &str, pace: &mut Pace<'_>) -> Result<Vec<Lexeme>, Mistake> {
    let mut tokens = Tokens { list: Vec::new(), counted: 0, pace };
    for lexeme in lexemes(text, 0..text.len())? {
        tokens.push_uncounted(lexeme)?;
    }
    tokens.push_uncounted((text.len(), Token::Fixed("}"), text.len()))?;
    Ok(tokens.list)
}

/// Adds the tokens of the formula at `part`. Its indices are expressions, with a model's tokens.
pub(super) fn tokenize_in_model(
    text: &str,
    part: Range<usize>,
    tokens: &mut Tokens<'_, '_>,
) -> Result<(), Mistake> {
    for (start, token, end) in lexemes(text, part)? {
        match text[start..end].find('(').filter(|_| token == Token::Word) {
            None => tokens.push_uncounted((start, token, end))?,
            Some(length) => {
                let open = start + length;
                tokens.push_uncounted((start, token, open))?;
                tokens.push_uncounted((open, Token::Indices, open + 1))?;
                model::lexemes(text, open + 1..end).try_for_each(|it| tokens.push_uncounted(it))?;
            }
        }
    }
    Ok(())
}

fn lexemes(text: &str, part: Range<usize>) -> Result<impl Iterator<Item = Lexeme>, Mistake> {
    let offset = part.start;
    if part.len() > MAX_BYTES {
        let start = Span::new(offset, offset);
        return Err(Mistake::new(start, "the formula is over the limit of 8 MiB"));
    }
    let mut previous = Token::Formula;
    let rest = Piece::lexer(&text[part]).spanned().map(move |(piece, range)| {
        let (start, end) = (offset + range.start, offset + range.end);
        previous = classify(piece, &text[start..end], previous);
        (start, previous, end)
    });
    Ok(std::iter::once((offset, Token::Formula, offset)).chain(rest))
}

fn classify(piece: Result<Piece, ()>, spelling: &str, previous: Token) -> Token {
    let is_fixpoint = || ["min", "max"].iter().any(|it| it.eq_ignore_ascii_case(spelling));
    match piece {
        Ok(Piece::Name | Piece::Word) if previous == Token::Name && is_fixpoint() => {
            Token::Fixpoint
        }
        Ok(Piece::Name) => Token::Name,
        Ok(Piece::Word) if !matches!(spelling, "and" | "or" | "tt" | "ff") => Token::Word,
        Ok(Piece::Word | Piece::Sign) => Token::fixed_or(spelling, Token::Stray),
        Ok(Piece::Quoted) => Token::Quoted,
        Ok(Piece::Number(true)) => Token::Duration,
        Ok(Piece::Number(false)) => Token::Number,
        Ok(Piece::CloseBrace | Piece::UnclosedComment) | Err(()) => Token::Stray,
    }
}
