//! A place in the tokens of a declaration, with the names that are in scope there.

use super::Globals;
use crate::Span;
use crate::lexer::{Lexeme, Token};
use crate::parser::Mistake;
use crate::template::{Argument, Binder, Range};

/// How many parameters and variables may be in scope at once.
const MAX_VARIABLES: usize = 200;

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub tokens: &'a [Lexeme<'a>],
    pub at: usize,
    pub globals: &'a Globals<'a>,
    /// Outermost first.
    pub variables: Vec<&'a str>,
}

impl<'a> Cursor<'a> {
    pub fn token(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.at + ahead).map_or(Token::Stray, |it| it.1)
    }

    pub fn spelling(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |it| &self.text[it.0..it.2])
    }

    /// Of the next token, or at the end, of the last.
    pub fn span(&self) -> Span {
        let (start, _, end) = self.tokens[self.at.min(self.tokens.len() - 1)];
        Span::new(start, end)
    }

    /// From the token with the index `first` to the last that was read.
    pub fn span_from(&self, first: usize) -> Span {
        Span::new(self.tokens[first].0, self.tokens[self.at - 1].2)
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.spelling(0) == spelling;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, spelling: &str) -> Result<(), Mistake> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    pub fn expected(&self, wanted: &str) -> Mistake {
        let message = match self.spelling(0) {
            "" => format!("expected {wanted} after this"),
            "=" => format!("expected {wanted}, found `=`; equality is `==`"),
            found => format!("expected {wanted}, found `{}`", found.escape_debug()),
        };
        Mistake(self.span(), message)
    }

    /// Whether a token could be the name of a variable or a constant.
    pub fn is_identifier(&self, ahead: usize) -> bool {
        self.token(ahead) != Token::Formula
            && self.spelling(ahead).starts_with(|first: char| first.is_ascii_alphabetic())
            && !["if", "then", "else", "and", "or", "not"].contains(&self.spelling(ahead))
    }

    /// Whether `i in` stands there.
    pub fn is_binder(&self, ahead: usize) -> bool {
        self.is_identifier(ahead) && self.spelling(ahead + 1) == "in"
    }

    pub fn bind(&mut self, variable: &'a str) -> Result<(), Mistake> {
        if self.variables.len() == MAX_VARIABLES {
            let message = format!("at most {MAX_VARIABLES} variables can be in scope at once");
            return Err(Mistake(self.span(), message));
        }
        self.variables.push(variable);
        Ok(())
    }

    /// `(i, j)`, which come into scope.
    pub fn parameters(&mut self) -> Result<Vec<String>, Mistake> {
        self.parenthesized(|cursor| {
            let name = cursor.spelling(0);
            if !cursor.is_identifier(0) {
                return Err(cursor.expected("the name of a parameter"));
            }
            if cursor.variables.contains(&name) {
                return Err(Mistake(cursor.span(), format!("`{name}` is a parameter already")));
            }
            cursor.bind(name)?;
            cursor.at += 1;
            Ok(name.to_owned())
        })
    }

    /// `(i + 1, 0..3, _)`
    pub fn arguments(&mut self) -> Result<Vec<Argument>, Mistake> {
        self.parenthesized(|cursor| {
            if cursor.eat("_") {
                return Ok(Argument::Any);
            }
            let first = cursor.expression()?;
            Ok(match cursor.eat("..") {
                true => Argument::Range(Range { first, last: cursor.expression()? }),
                false => Argument::One(first),
            })
        })
    }

    /// `i in 0..3, j in 0..i`, which come into scope. A second `for` may stand for the comma.
    pub fn binders(&mut self) -> Result<Vec<Binder>, Mistake> {
        let mut binders = Vec::new();
        loop {
            let variable = self.spelling(0);
            self.at += 2;
            let first = self.expression()?;
            self.expect("..")?;
            let range = Range { first, last: self.expression()? };
            self.bind(variable)?;
            binders.push(Binder { variable: variable.to_owned(), range });
            if !(self.is_binder(1) && (self.eat(",") || self.eat("for"))) {
                return Ok(binders);
            }
        }
    }

    fn parenthesized<T>(
        &mut self,
        item: impl Fn(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        self.expect("(")?;
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        if self.eat(")") { Ok(items) } else { Err(self.expected("`,` or `)`")) }
    }
}
