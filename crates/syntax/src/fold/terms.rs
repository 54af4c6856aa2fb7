//! Folds a process term. `if`, `sum` and `par` get a token that ends them, as far right as it can be.

use super::{Folder, store};
use crate::MAX_NESTING;
use crate::lexer::Token;
use crate::parser::Mistake;

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Parenthesis,
    /// An `if` that can still take an `else`.
    Then,
    Else,
    /// A `sum` or a `par`, with the number of variables that are in scope outside it.
    Binder(usize),
}

impl Folder<'_> {
    pub(super) fn term(&mut self) -> Result<(), Mistake> {
        let mut open = Vec::new();
        while !self.is_done() {
            if open.len() > MAX_NESTING {
                let what =
                    format!("`if`, `sum`, `par` and parentheses nest over {MAX_NESTING} deep");
                return Err(Mistake(self.cursor.span(), what));
            }
            match self.cursor.spelling(0) {
                "if" if self.is_condition() => {
                    self.condition(Token::If)?;
                    open.push(Open::Then);
                }
                "else" if self.follows_process() => self.alternative(&mut open)?,
                "sum" | "par" if self.cursor.is_binder(1) => {
                    open.push(Open::Binder(self.cursor.variables.len()));
                    self.binder()?;
                }
                "t" if self.cursor.token(1) == Token::Caret => self.number_after(2)?,
                "(" => {
                    open.push(Open::Parenthesis);
                    self.copy(1);
                }
                ")" | ";" => {
                    self.close(&mut open, |_| true);
                    open.pop();
                    self.copy(1);
                }
                _ => self.mention()?,
            }
        }
        self.close(&mut open, |_| true);
        Ok(())
    }

    /// Tells `if (i) then` from the action `if(i)`.
    fn is_condition(&self) -> bool {
        use Token::*;
        self.cursor.starts_expression(1)
            && !(self.is_applied()
                && matches!(self.group().1, Dot | Comma | CloseBrace | CloseBracket)
                || self.is_applied() && self.group().1 == Slash && self.starts_item())
    }

    fn starts_item(&self) -> bool {
        matches!(self.previous(), Token::OpenBracket | Token::Comma)
    }

    fn follows_process(&self) -> bool {
        use Token::*;
        let is_end =
            |it| matches!(it, CloseParen | CloseBracket | CloseBrace | Zero | Nil | Quoted);
        is_end(self.previous())
            || matches!(self.previous(), Name(_) | Word(_) | Keyword(_) | Arguments(_))
    }

    fn condition(&mut self, token: fn(usize) -> Token<'static>) -> Result<(), Mistake> {
        let span = self.cursor.span();
        self.cursor.at += 1;
        let index = store(&mut self.folded.expressions, self.cursor.expression()?);
        self.emit(token(index), span);
        self.cursor.expect("then")
    }

    /// An `else` belongs to the nearest `if` that has none. A chain of `else if` does not nest.
    fn alternative(&mut self, open: &mut Vec<Open>) -> Result<(), Mistake> {
        self.close(open, |it| it != Open::Then);
        let span = self.cursor.span();
        let Some(branch @ Open::Then) = open.last_mut() else {
            return Err(Mistake(span, "this `else` has no `if`".to_owned()));
        };
        self.cursor.at += 1;
        if self.cursor.spelling(0) == "if" && self.is_condition() {
            return self.condition(Token::ElseIf);
        }
        *branch = Open::Else;
        self.emit(Token::Else, span);
        Ok(())
    }

    fn binder(&mut self) -> Result<(), Mistake> {
        let token = if self.cursor.spelling(0) == "sum" { Token::SumOver } else { Token::ParOver };
        let span = self.cursor.span();
        self.cursor.at += 1;
        let index = store(&mut self.folded.binders, self.cursor.binders()?);
        self.emit(token(index), span);
        self.cursor.expect(":")
    }

    /// Ends what is open inside the innermost parentheses, for as long as `ends` agrees.
    fn close(&mut self, open: &mut Vec<Open>, ends: fn(Open) -> bool) {
        while let Some(last) = open.pop_if(|it| *it != Open::Parenthesis && ends(*it)) {
            if let Open::Binder(outside) = last {
                self.cursor.variables.truncate(outside);
            }
            self.emit(Token::End, self.cursor.span());
        }
    }
}
