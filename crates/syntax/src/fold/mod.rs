//! Folds each expression, list of arguments and binder of a declaration into one token.
//!
//! Any keyword may be an action, and `a(b)` is a sequence in a regular expression, so one token of
//! look-ahead cannot tell where these start. This pass can look further, and knows what is in scope.

mod arithmetic;
mod cursor;
mod phrases;
mod terms;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use self::cursor::Cursor;
use crate::Span;
use crate::expression::Expression;
use crate::lexer::{Lexeme, Token};
use crate::parser::Mistake;
use crate::template::{Argument, Binder, Claim};

/// What must be known of the whole file to read one declaration.
pub(crate) struct Globals<'a> {
    /// Numbered in file order.
    constants: BTreeMap<&'a str, usize>,
    /// The actions that have indices in a process or a set.
    families: BTreeSet<&'a str>,
}

impl<'a> Globals<'a> {
    pub fn new(text: &'a str, declarations: &[&[Lexeme<'a>]]) -> Self {
        let mut globals = Self { constants: BTreeMap::new(), families: BTreeSet::new() };
        let mut count = 0;
        for tokens in declarations {
            match tokens {
                [(_, Token::Keyword("const"), _), (start, _, end), ..] => {
                    globals.constants.entry(&text[*start..*end]).or_insert(count);
                    count += 1;
                }
                [(_, Token::Name(_) | Token::Keyword("set"), _), ..] => {
                    let indexed = tokens.windows(2).filter(|it| it[1].1 == Token::OpenParen);
                    globals.families.extend(indexed.map(|it| channel(&text[it[0].0..it[0].2])));
                }
                _ => {}
            }
        }
        globals
    }
}

fn channel(action: &str) -> &str {
    action.trim_start_matches('\'')
}

/// What the folded tokens stand for. Each holds an index into one of these lists.
#[derive(Default)]
pub struct Folded {
    pub expressions: Vec<Expression>,
    pub arguments: Vec<Vec<Argument>>,
    pub binders: Vec<Vec<Binder>>,
    pub claims: Vec<Rc<Claim>>,
    pub parameters: Vec<String>,
}

pub(crate) fn fold<'a>(
    text: &'a str,
    tokens: &'a [Lexeme<'a>],
    globals: &'a Globals<'a>,
) -> Result<(Vec<Lexeme<'a>>, Folded), Mistake> {
    let cursor = Cursor { text, tokens, at: 0, globals, variables: Vec::new() };
    let mut folder = Folder { cursor, output: Vec::new(), folded: Folded::default() };
    match tokens[0].1 {
        Token::Name(_) => folder.head(1).and_then(|()| folder.term())?,
        Token::Keyword("set") => folder.term()?,
        Token::Keyword("const") => folder.constant()?,
        Token::Keyword("secret") => folder.head(2).and_then(|()| folder.predicate())?,
        Token::Keyword("observer" | "problem") => folder.statements()?,
        _ => {}
    }
    folder.copy(tokens.len());
    Ok((folder.output, folder.folded))
}

struct Folder<'a> {
    cursor: Cursor<'a>,
    output: Vec<Lexeme<'a>>,
    folded: Folded,
}

/// Adds `item` to `list`, and returns its index.
fn store<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

impl<'a> Folder<'a> {
    fn is_done(&self) -> bool {
        self.cursor.at >= self.cursor.tokens.len()
    }

    fn previous(&self) -> Token<'a> {
        self.output.last().map_or(Token::Stray, |it| it.1)
    }

    /// Passes on the next tokens as they are.
    fn copy(&mut self, count: usize) {
        let end = self.cursor.tokens.len().min(self.cursor.at + count);
        self.output.extend(&self.cursor.tokens[self.cursor.at..end]);
        self.cursor.at = end;
    }

    fn emit(&mut self, token: Token<'a>, span: Span) {
        self.output.push((span.start(), token, span.end()));
    }

    /// The first `length` tokens, which end in the declared name, and its parameters.
    fn head(&mut self, length: usize) -> Result<(), Mistake> {
        self.copy(length);
        if self.cursor.token(0) == Token::OpenParen {
            self.folded.parameters = self.cursor.parameters()?;
        }
        Ok(())
    }

    fn constant(&mut self) -> Result<(), Mistake> {
        self.copy(1);
        if !self.cursor.is_identifier(0) {
            return Err(self.cursor.expected("the name of a constant"));
        }
        self.emit(Token::Name(self.cursor.spelling(0)), self.cursor.span());
        self.cursor.at += 1;
        if self.cursor.token(0) != Token::Equals {
            return Ok(());
        }
        self.copy(1);
        self.expression()
    }

    /// Passes on `length` tokens, and folds the number after them unless it is only digits.
    fn number_after(&mut self, length: usize) -> Result<(), Mistake> {
        self.copy(length);
        let is_computed = self.cursor.starts_expression(0) && !self.cursor.is_lone_number();
        if is_computed { self.expression() } else { Ok(()) }
    }

    fn expression(&mut self) -> Result<(), Mistake> {
        let expression = self.cursor.expression()?;
        let span = expression.span;
        let index = store(&mut self.folded.expressions, expression);
        self.emit(Token::Expression(index), span);
        Ok(())
    }

    /// Whether a name or an action comes next, and then `(`.
    fn is_applied(&self) -> bool {
        use Token::*;
        self.cursor.token(1) == OpenParen
            && matches!(self.cursor.token(0), Name(_) | Word(_) | Keyword(_) | CoAction(_) | Quoted)
    }

    /// Passes on one token, and folds its arguments if it has any.
    fn mention(&mut self) -> Result<(), Mistake> {
        let is_applied = self.is_applied();
        self.copy(1);
        if is_applied {
            let first = self.cursor.at;
            let index = store(&mut self.folded.arguments, self.cursor.arguments()?);
            self.emit(Token::Arguments(index), self.cursor.span_from(first));
        }
        Ok(())
    }

    /// The tokens from the `(` after the next token to its `)`, and the token after that.
    fn group(&self) -> (&'a [Lexeme<'a>], Token<'a>) {
        let rest = &self.cursor.tokens[self.cursor.at + 1..];
        let length = crate::lexer::group_length(rest);
        (&rest[..length], self.cursor.token(1 + length))
    }
}
