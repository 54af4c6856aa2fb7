//! CAAL's dialects as the tokens of a model, so that one grammar and one set of messages serve all.

use logos::Logos;

use super::{Lexeme, Token, Tokens, skip_line};
use crate::mistake::Mistake;
use crate::spelling;

/// The language that a model is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// `.tpa`, the full language.
    #[default]
    Tpa,
    /// CAAL's `.ccs`: processes and sets, with no time.
    Ccs,
    /// CAAL's `.tccs`: a delay is `3.P`, and any possible `tau` stops the clock.
    Tccs,
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\n\x0b\f\u{85}\u{a0}\u{2028}\u{2029}]+")]
enum Piece {
    #[regex(r"[A-Z][A-Za-z0-9?!_'#^-]*")]
    Name,
    #[regex(r"'?[a-z][A-Za-z0-9?!_'#^-]*")]
    Label,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[=;,.+|\\/()\[\]{}]")]
    #[token("*", skip_line)]
    Sign,
}

pub(super) fn tokenize(text: &str, tokens: &mut Tokens<'_, '_>) -> Result<(), Mistake> {
    for (piece, range) in Piece::lexer(text).spanned() {
        let written = &text[range.clone()];
        let token = match piece {
            Ok(Piece::Name) => Token::Name,
            Ok(Piece::Label) => label(written),
            Ok(Piece::Number) => Token::fixed_or(written, Token::Number),
            Ok(Piece::Sign) => Token::fixed_or(written, Token::Stray),
            Err(()) => Token::Stray,
        };
        tokens.push((range.start, token, range.end))?;
        reread(text, &mut tokens.list);
        tokens.counted = tokens.list.len();
    }
    Ok(())
}

fn label(written: &str) -> Token {
    match written {
        "tau" => Token::Fixed("tau"),
        "'tau" => Token::CoAction,
        _ if spelling::action(written) != written => Token::Quoted,
        _ if written.starts_with('\'') => Token::CoAction,
        _ => Token::Word,
    }
}

/// What `agent`, `set` and a number mean shows only in the tokens after them.
fn reread(text: &str, tokens: &mut Vec<Lexeme>) {
    use Token::*;
    match &mut tokens[..] {
        [.., (start, word @ Word, end), (_, Name, _), (_, Fixed("="), _)] => {
            match &text[*start..*end] {
                "agent" => _ = tokens.remove(tokens.len() - 3),
                "set" => *word = Fixed("set"),
                _ => {}
            }
        }
        [.., (_, number @ (Number | Fixed("0")), _), (_, Fixed("."), _)] => *number = Pause,
        // The grammar would read parameters or indices, which CAAL does not have.
        [.., (_, Name | Word | CoAction | Quoted | Fixed("tau"), _), (_, open @ Fixed("("), _)] => {
            *open = Stray;
        }
        _ => {}
    }
}
