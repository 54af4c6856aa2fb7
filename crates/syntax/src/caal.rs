//! CAAL's dialects as the tokens of a model, so that one grammar and one set of messages serve all.

use logos::Logos;

use crate::lexer::{Lexeme, MAX_TOKENS, Token};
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
#[logos(skip r"[ \t\n\f\u{a0}]+")]
#[logos(skip r"\*[^\n]*")]
enum Piece {
    #[regex(r"[A-Z][A-Za-z0-9?!_'#^-]*")]
    Name,
    #[regex(r"'?[a-z][A-Za-z0-9?!_'#^-]*")]
    Label,
    #[regex(r"[0-9]+|[=;,.+|\\/()\[\]{}]")]
    Shared,
}

pub(crate) fn tokenize(text: &str) -> Vec<Lexeme<'_>> {
    let mut tokens = Vec::new();
    for (piece, range) in Piece::lexer(text).spanned() {
        let written = &text[range.clone()];
        let token = match piece {
            Ok(Piece::Name) => Token::Name(written),
            Ok(Piece::Label) => label(written),
            Ok(Piece::Shared) => Token::lexer(written).flatten().next().unwrap_or(Token::Stray),
            Err(()) => Token::Stray,
        };
        tokens.push((range.start, token, range.end));
        reread(&mut tokens);
        if tokens.len() > MAX_TOKENS {
            break;
        }
    }
    tokens
}

fn label(written: &str) -> Token<'_> {
    match written {
        "tau" => Token::Tau,
        "'tau" => Token::CoAction(written),
        _ if spelling::action(written) != written => Token::Quoted,
        _ if written.starts_with('\'') => Token::CoAction(written),
        _ => Token::Word(written),
    }
}

/// What `agent`, `set` and a number mean shows only in the token after them.
fn reread(tokens: &mut Vec<Lexeme<'_>>) {
    use Token::*;
    match &mut tokens[..] {
        [.., (_, Word("agent"), _), (_, Name(_), _), (_, Equals, _)] => {
            tokens.remove(tokens.len() - 3);
        }
        [.., (_, word @ Word("set"), _), (_, Name(_), _), (_, Equals, _)] => *word = Keyword("set"),
        [.., (_, number @ (Number(_) | Zero), _), (_, Dot, _)] => *number = Pause,
        _ => {}
    }
}
