//! Puts the grammar's refusals into words.

use lalrpop_util::ParseError;

use super::expected::Expected;
use super::hints;
use super::reader::Failure;
use crate::lexer::Token::Fixed;
use crate::lexer::{Lexeme, Token};
use crate::mistake::Mistake;
use crate::{Dialect, Span, did_you_mean};

/// A phrase that the grammar refused.
#[derive(Clone, Copy)]
pub(super) struct Failed<'a> {
    pub tokens: &'a [Lexeme],
    pub text: &'a str,
    pub dialect: Dialect,
}

/// The token that the grammar could not take.
struct Found<'a> {
    token: Token,
    spelling: &'a str,
    /// The text from the token on.
    rest: &'a str,
    /// The token before it, and whether the two touch.
    previous: Token,
    is_touching: bool,
}

impl<'a> Failed<'a> {
    pub fn explain(self, failure: Failure) -> Mistake {
        match failure {
            ParseError::User { error } => error,
            ParseError::UnrecognizedEof { location, expected } => {
                self.cut_short(location, &expected)
            }
            ParseError::UnrecognizedToken { token, expected } => self.unexpected(token, &expected),
            ParseError::ExtraToken { token } => self.unexpected(token, &[]),
            ParseError::InvalidToken { location } => {
                Mistake::new(Span::new(location, location), "unexpected character")
            }
        }
    }

    fn cut_short(self, end: usize, expected: &[String]) -> Mistake {
        let (start, last, _) = self.tokens.last().copied().unwrap_or((end, Token::Stray, end));
        let expected = Expected::new(expected, self.dialect, last.is_word());
        let hint = if is_after_prefix(&expected) { UNENDED } else { "" };
        let message = match last {
            Fixed("{") if expected.has("FORMULA") => UNCLOSED_FORMULA.to_owned(),
            _ => format!("expected {} after `{}`{hint}", expected.closer(), &self.text[start..end]),
        };
        Mistake::new(Span::new(start, end), message)
    }

    fn unexpected(self, lexeme: Lexeme, expected: &[String]) -> Mistake {
        let (start, token, end) = lexeme;
        let before = &self.tokens[..self.tokens.iter().position(|&it| it == lexeme).unwrap_or(0)];
        let (_, previous, previous_end) = before.last().copied().unwrap_or((0, Token::Stray, 0));
        let (spelling, rest) = (&self.text[start..end], &self.text[start..]);
        let found = Found { token, spelling, rest, previous, is_touching: previous_end == start };
        let follows_word =
            previous.is_word() || matches!(previous, Token::CoAction | Token::Quoted);
        let expected = Expected::new(expected, self.dialect, follows_word);
        let opened = before.iter().rfind(|it| matches!(it.1, Token::Formula | Fixed("}")));
        let message = match token {
            _ if previous == Fixed("{") && expected.has("FORMULA") => UNCLOSED_FORMULA.to_owned(),
            _ if opened.is_some_and(|it| it.1 == Token::Formula) => in_formula(&found, expected),
            Token::Stray => hints::stray(self.text, start..end, self.dialect),
            Fixed("else")
                if self.tokens[0].1 == Token::Name
                    && !expected.has(".")
                    && !expected.has("then") =>
            {
                "this `else` has no `if`".to_owned()
            }
            Fixed("==" | "!=" | "<" | "<=" | ">" | ">=") if expected.has("&") => {
                "comparisons do not chain; join them with `and`".to_owned()
            }
            Fixed("%") => hints::stray(self.text, start..end, self.dialect),
            _ => {
                let hint = self.hint(&found, &expected);
                format!("expected {}, found `{spelling}`{hint}", expected.list())
            }
        };
        Mistake::new(Span::new(start, end), message)
    }

    /// Whether the prefix that `found` stands in has a `^`.
    fn follows_caret(self, found: &Found<'_>) -> bool {
        let before = &self.text[..self.text.len() - found.rest.len()];
        before.rsplit(['.', '=']).next().is_some_and(|prefix| prefix.contains('^'))
    }

    /// What the writer may have meant.
    fn hint(self, found: &Found<'_>, expected: &Expected) -> String {
        let near = did_you_mean(found.spelling, expected.keywords()).to_string();
        let follows_number = matches!(found.previous, Token::Number | Fixed("0"));
        let has_decimals =
            found.rest[found.spelling.len()..].starts_with(|it: char| it.is_ascii_digit());
        let is_caal = self.dialect != Dialect::Tpa;
        let hint = match found.token {
            Token::Word | Token::Name if !near.is_empty() => &near,
            Token::Word if follows_number && found.is_touching && !is_caal => {
                "; the units of time are `ns`, `us`, `ms`, `s` and `min`"
            }
            Token::Word if expected.has("NAME") => "; a name starts with a capital letter",
            Token::Name if expected.has("WORD") => "; an action starts with a small letter",
            Fixed(".") if found.previous == Token::Name => "; only an action can stand before `.`",
            Fixed(".") if follows_number && has_decimals => WHOLE,
            Token::Number if found.previous == Fixed(".") && found.is_touching && !is_caal => WHOLE,
            Fixed("..") if expected.has(".") && self.follows_caret(found) => {
                "; a range of delays stands in parentheses, as in `t^(1..3)`"
            }
            Fixed("/") if found.rest.starts_with("//") || found.rest.starts_with("/*") => {
                "; a comment starts with `*`"
            }
            Fixed("=") if expected.has("==") => "; equality is `==`",
            Fixed(";" | "+" | "|" | ")" | "\\" | "[" | "else") if is_after_prefix(expected) => {
                UNENDED
            }
            _ => "",
        };
        hint.to_owned()
    }
}

const UNCLOSED_FORMULA: &str = "this formula has no closing `}`";
const UNENDED: &str = "; a process ends in `0` or a name, as in `a.0`";
const WHOLE: &str = "; a number with decimals needs a unit, as in `1.5ms`";

/// Whether a prefix has been read, and its `.` is missing.
fn is_after_prefix(expected: &Expected) -> bool {
    expected.speaks_of(".") && ![";", ",", ")", "}"].iter().any(|it| expected.has(it))
}

fn in_formula(found: &Found<'_>, expected: Expected) -> String {
    let wanted = match found.token {
        Fixed("=") if expected.has("FIXPOINT") => "`min=` or `max=`".to_owned(),
        _ if found.previous == Fixed(";") && expected.has("}") => {
            "nothing after the top formula".to_owned()
        }
        _ if expected.has("tt") && !expected.has("WORD") => {
            "a formula: `tt`, `ff`, a variable, `<`, `[` or `(`".to_owned()
        }
        _ if expected.has("QUOTED") => "an action".to_owned(),
        _ => expected.without("}").list(),
    };
    let found = match found.token {
        Fixed("}") => "the end of the formula".to_owned(),
        Token::Stray if found.spelling.starts_with('"') => "an unclosed quote".to_owned(),
        Token::Stray if found.spelling.starts_with("/*") => "an unclosed comment".to_owned(),
        Token::Stray => {
            let hint = hints::for_character(found.spelling);
            format!("`{}`{hint}", found.spelling.escape_debug())
        }
        _ => format!("`{}`", found.spelling),
    };
    format!("expected {wanted}, found {found}")
}
