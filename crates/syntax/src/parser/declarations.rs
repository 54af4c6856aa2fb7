//! Reads the declarations of a file one by one, and goes on after one that fails.
//!
//! A declaration ends at its `;` or `}`. Where that is missing, the next one has been swallowed. The
//! grammar is then asked, at each line and statement, whether a declaration starts there.

use lalrpop_util::ParseError;

use super::lookahead::Lookahead;
use super::{Phrase, Reader};
use crate::Reporter;
use crate::expand::Written;
use crate::lexer::Token::Fixed;
use crate::lexer::{Lexeme, Token, ends_line};
use crate::mistake::Mistake;
use crate::pace::Pace;
use crate::tree::Ambiguity;

/// The declarations must not be used if this reports an error.
pub(super) fn read(
    tokens: &[Lexeme],
    reader: &mut Reader<'_>,
    pace: &mut Pace<'_>,
    reporter: &mut Reporter,
) -> (Vec<Written>, Vec<Ambiguity>) {
    reader.find_constants(tokens);
    let mut lookahead = Lookahead::new(reader.text, split(tokens));
    let (mut declarations, mut rest) = (Vec::new(), tokens);
    let mut follows_failure = false;
    while !rest.is_empty() && !reporter.is_full() {
        let mut own = &rest[..length(rest)];
        match declaration(own, &mut lookahead, reader, pace) {
            Ok(declaration) => {
                declarations.push(declaration);
                follows_failure = false;
            }
            Err(mistake) if pace.is_stopped() => {
                reporter.error(mistake.span, mistake.message);
                break;
            }
            Err(mut mistake) => {
                if let Some(next) = swallowed(own, &mistake, reader) {
                    own = &own[..next];
                    let shorter = declaration(own, &mut lookahead, reader, pace);
                    mistake = shorter.err().unwrap_or(mistake);
                }
                if !(follows_failure && is_remnant(own)) {
                    reporter.error(mistake.span, mistake.message);
                }
                follows_failure = true;
            }
        }
        rest = &rest[own.len()..];
    }
    (declarations, lookahead.ambiguities)
}

fn declaration<'a>(
    tokens: &[Lexeme],
    lookahead: &mut Lookahead<'a>,
    reader: &mut Reader<'a>,
    pace: &mut Pace<'_>,
) -> Result<Written, Mistake> {
    reader.check_tokens(tokens)?;
    let settled = lookahead.settle(tokens, reader);
    match reader.read(&settled, pace)? {
        Phrase::Declaration(declaration) => Ok(declaration),
        Phrase::Formula(_) | Phrase::Indices => unreachable!("their first tokens follow a word"),
    }
}

fn split(mut tokens: &[Lexeme]) -> impl Iterator<Item = &[Lexeme]> {
    std::iter::from_fn(move || tokens.split_off(..length(tokens)).filter(|it| !it.is_empty()))
}

/// How many tokens the first declaration has.
fn length(tokens: &[Lexeme]) -> usize {
    let is_block = matches!(tokens, [_, _, (_, Fixed("{"), _), ..]);
    let mut depth = 0usize;
    for (at, lexeme) in tokens.iter().enumerate() {
        match lexeme.1 {
            Fixed(";") if depth == 0 => return at + 1,
            Fixed("}") if depth == 1 && is_block => return at + 1,
            Fixed("}") => depth = depth.saturating_sub(1),
            Fixed("{") => depth += 1,
            _ => {}
        }
    }
    tokens.len()
}

fn ends_head(token: Token) -> bool {
    matches!(token, Fixed("=" | "{" | ";"))
}

/// Whether `tokens` look like the rest of a broken declaration, such as a field after a missing `{`.
fn is_remnant(tokens: &[Lexeme]) -> bool {
    match tokens[0].1 {
        Token::Stray | Fixed("%" | "option" | "const" | "tick" | "import") => false,
        first => !first.is_word() || !tokens.iter().any(|it| matches!(it.1, Fixed("=" | "{"))),
    }
}

/// Where another declaration starts among the tokens of one that has failed.
fn swallowed(tokens: &[Lexeme], mistake: &Mistake, reader: &mut Reader<'_>) -> Option<usize> {
    let head = tokens.iter().position(|it| ends_head(it.1) || it.0 >= mistake.span.start())?;
    (head.max(1)..tokens.len()).find(|&at| {
        let (_, before, end) = tokens[at - 1];
        let is_first = matches!(before, Fixed(";" | "}"))
            || reader.text[end..tokens[at].0].contains(ends_line)
            || (at > head && tokens[at].0 == mistake.span.start());
        is_first && starts_declaration(&tokens[at..], reader)
    })
}

/// Whether the grammar takes `tokens` for a declaration, up to their first `=`, `{` or `;`.
fn starts_declaration(tokens: &[Lexeme], reader: &mut Reader<'_>) -> bool {
    let mut is_complete = false;
    let head = tokens.iter().map_while(|&lexeme| {
        if is_complete {
            return None;
        }
        is_complete = ends_head(lexeme.1);
        Some(Ok(lexeme))
    });
    let is_read = matches!(reader.attempt(head), Ok(_) | Err(ParseError::UnrecognizedEof { .. }));
    is_read && is_complete && tokens[0].1.is_word()
}
