//! The tokens of a `.tpa` model.

use std::ops::Range;

use logos::Logos;

use super::{Lexeme, Token, Tokens, formula, skip_block, skip_line};
use crate::duration;
use crate::mistake::Mistake;
use crate::spelling::close_quote;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\n\x0b\f\u{85}\u{a0}\u{2028}\u{2029}]+")]
enum Piece {
    #[regex("[A-Z][A-Za-z0-9_]*")]
    Name,
    #[regex("[a-z][A-Za-z0-9_]*")]
    Word,
    #[regex("'[a-z][A-Za-z0-9_]*")]
    CoAction,
    /// Whether it has a unit.
    #[regex("[0-9]+", |lexer| Some(take_unit(lexer)))]
    Number(bool),
    #[regex("'?\"", close_quote)]
    Quoted,
    #[regex(r"[-+*/%&|^\\?_=<>.,:;()\[\]{}]|<<|>>|[<>=!]=|\.\.")]
    Sign,
    #[token("//", skip_line)]
    #[token("/*", skip_block)]
    UnclosedComment,
}

/// Extends a number over its decimals and its unit, if it has a unit.
pub(super) fn take_unit<'a, T: Logos<'a, Source = str>>(lexer: &mut logos::Lexer<'a, T>) -> bool {
    let length = duration::suffix_length(lexer.remainder());
    lexer.bump(length.unwrap_or(0));
    length.is_some()
}

fn classify(piece: Result<Piece, ()>, spelling: &str) -> Token {
    match piece {
        Ok(Piece::Name) => Token::fixed_or(spelling, Token::Name),
        Ok(Piece::Word) => Token::fixed_or(spelling, Token::Word),
        Ok(Piece::CoAction) => Token::CoAction,
        Ok(Piece::Number(true)) => Token::Duration,
        Ok(Piece::Number(false)) => Token::fixed_or(spelling, Token::Number),
        Ok(Piece::Quoted) => Token::Quoted,
        Ok(Piece::Sign) => Token::fixed_or(spelling, Token::Stray),
        Ok(Piece::UnclosedComment) | Err(()) => Token::Stray,
    }
}

pub(super) fn tokenize(text: &str, tokens: &mut Tokens<'_, '_>) -> Result<(), Mistake> {
    let mut lexer = Piece::lexer(text);
    // With no `}` ahead there is no formula, and looking for one each time would be quadratic.
    let mut may_close = true;
    while let Some(piece) = lexer.next() {
        let Range { start, end } = lexer.span();
        tokens.push((start, classify(piece, lexer.slice()), end))?;
        if may_close && opens_formula(&tokens.list, lexer.remainder()) {
            match formula::length(lexer.remainder()) {
                Some(length) => {
                    formula::tokenize_in_model(text, end..end + length, tokens)?;
                    lexer.bump(length);
                }
                None => may_close = false,
            }
        }
    }
    Ok(())
}

/// The tokens of a part of `text` that holds no formula.
pub(super) fn lexemes(text: &str, part: Range<usize>) -> impl Iterator<Item = Lexeme> {
    let offset = part.start;
    Piece::lexer(&text[part]).spanned().map(move |(piece, range)| {
        let (start, end) = (offset + range.start, offset + range.end);
        (start, classify(piece, &text[start..end]), end)
    })
}

/// `satisfies` may also be the name of a problem, or an action with a count.
fn opens_formula(tokens: &[Lexeme], rest: &str) -> bool {
    use Token::Fixed;
    matches!(tokens, [.., (_, before, _), (_, Fixed("satisfies"), _), (_, Fixed("{"), _)]
        if *before != Fixed("problem"))
        && !matches!(Piece::lexer(rest).next(), Some(Ok(Piece::Number(_))))
}
