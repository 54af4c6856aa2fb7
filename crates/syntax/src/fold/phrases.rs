//! Folds secrets, observers and problems.

use std::rc::Rc;

use super::cursor::Cursor;
use super::{Folder, channel, store};
use crate::formula_parser;
use crate::lexer::{Token, mark_subject, tokenize};
use crate::parser::Mistake;
use crate::template::{Claim, Mention, Word};

/// What an action may follow in a list.
const BEFORE_ACTION: [&str; 13] = [
    ",", "[", "^", "contains", "with", "of", "hide", "show", "as", "emits", "control", "delay",
    "snni",
];

impl Folder<'_> {
    pub(super) fn predicate(&mut self) -> Result<(), Mistake> {
        while !self.is_done() {
            match (self.cursor.spelling(0), self.cursor.spelling(1)) {
                _ if self.cursor.token(0) == Token::Formula => self.claim()?,
                ("at", "least" | "most") => self.number_after(2)?,
                ("exactly", _) if self.takes_number() => self.number_after(1)?,
                ("within", _) if self.takes_number() => {
                    self.copy(1);
                    mark_subject(&mut self.output);
                    self.number_after(0)?;
                }
                _ => self.phrase()?,
            }
        }
        Ok(())
    }

    /// The body of an observer or a problem.
    pub(super) fn statements(&mut self) -> Result<(), Mistake> {
        let mut keyword = "";
        while !self.is_done() {
            let is_first = matches!(self.previous(), Token::OpenBrace | Token::Semicolon);
            if is_first {
                keyword = self.cursor.spelling(0);
                self.bind_ahead()?;
            }
            match (keyword, self.cursor.spelling(0)) {
                ("clock" | "max_delay", _) if is_first => self.number_after(1)?,
                ("notion", "k_step") | ("expect", "worst_delay") => self.number_after(1)?,
                (_, "for") if self.cursor.is_binder(1) => self.family()?,
                _ => self.phrase()?,
            }
        }
        Ok(())
    }

    /// Brings the variables of the statement's next `for` into scope, as they are used before it.
    fn bind_ahead(&mut self) -> Result<(), Mistake> {
        let (start, mut depth) = (self.cursor.at, 0);
        self.cursor.variables.clear();
        while !self.is_done() && !matches!(self.cursor.spelling(0), ";" | "{" if depth == 0) {
            depth += i32::from(self.cursor.token(0) == Token::OpenParen);
            depth -= i32::from(self.cursor.token(0) == Token::CloseParen);
            self.cursor.at += 1;
            let passed = self.cursor.tokens[self.cursor.at - 1].1;
            if depth == 0 && passed == Token::Word("for") && self.cursor.is_binder(0) {
                self.cursor.binders()?;
                break;
            }
        }
        self.cursor.at = start;
        Ok(())
    }

    fn family(&mut self) -> Result<(), Mistake> {
        let span = self.cursor.span();
        self.cursor.at += 1;
        self.cursor.variables.clear();
        let index = store(&mut self.folded.binders, self.cursor.binders()?);
        self.emit(Token::For(index), span);
        self.bind_ahead()
    }

    fn follows(&self, spellings: &[&str]) -> bool {
        self.output.last().is_some_and(|it| spellings.contains(&&self.cursor.text[it.0..it.2]))
    }

    /// Tells `within (N) ticks` and `exactly (N) of` from actions with those names.
    fn takes_number(&self) -> bool {
        let is_action = self.is_applied() && self.is_listed();
        self.cursor.starts_expression(1) && !is_action && self.cursor.spelling(1) != "within"
    }

    /// Whether the keyword before a `(` stands where an action can.
    fn is_listed(&self) -> bool {
        self.follows(&BEFORE_ACTION)
            || matches!(self.group().1, Token::Comma | Token::Keyword("within"))
    }

    /// One token, with the arguments or the regular expression that belong to it.
    fn phrase(&mut self) -> Result<(), Mistake> {
        let (Token::Keyword(keyword), true) = (self.cursor.token(0), self.is_applied()) else {
            return self.mention();
        };
        let takes_regex = ["matches", "past", "future", "trace"].contains(&keyword);
        let is_doubtful = takes_regex || ["not", "and", "or"].contains(&keyword);
        if self.is_listed() && (!is_doubtful || self.has_indices()) {
            return self.mention();
        }
        let end = self.cursor.at + 1 + if takes_regex { self.group().0.len() } else { 0 };
        self.copy(1);
        self.regex(end)
    }

    fn regex(&mut self, end: usize) -> Result<(), Mistake> {
        let mut closer = None;
        while self.cursor.at < end {
            match (self.cursor.token(0), closer) {
                (Token::OpenBrace, _) => {
                    closer = Some(Token::CloseBrace);
                    self.number_after(1)?;
                }
                (Token::Comma, Some(Token::CloseBrace)) => self.number_after(1)?,
                (Token::OpenBracket, _) => {
                    closer = Some(Token::CloseBracket);
                    self.copy(1);
                }
                (token, _) if Some(token) == closer => {
                    closer = None;
                    self.copy(1);
                }
                _ if self.is_applied() && (closer.is_some() || self.has_indices()) => {
                    self.mention()?
                }
                _ => self.copy(1),
            }
        }
        Ok(())
    }

    /// Whether the `(` after the next token holds indices, where it could also start a sequence.
    /// It never does in a model without parameters.
    fn has_indices(&mut self) -> bool {
        let Cursor { tokens, at, globals, .. } = self.cursor;
        if tokens[at].2 != tokens[at + 1].0 || matches!(tokens[at].1, Token::Name(_)) {
            return false;
        }
        let group = self.group().0;
        if globals.families.contains(channel(self.cursor.spelling(0))) {
            return group.iter().all(|it| it.1 != Token::Bar);
        }
        self.cursor.at += 1;
        let is_valid = self.cursor.arguments().is_ok();
        self.cursor.at = at;
        is_valid && !matches!(group, [_, (_, Token::Any, _), _])
    }

    fn claim(&mut self) -> Result<(), Mistake> {
        let Cursor { text, globals, .. } = self.cursor;
        let (span, mut indexed) = (self.cursor.span(), Vec::new());
        let property = formula_parser::read(text, span, &mut |label: &mut Word| {
            let start = label.span.start();
            let shift = |(from, token, to)| (start + from, token, start + to);
            let tokens: Vec<_> =
                tokenize(&text[start..label.span.end()]).into_iter().map(shift).collect();
            let variables = self.cursor.variables.clone();
            let mut cursor = Cursor { text, tokens: &tokens, at: 1, globals, variables };
            let arguments = cursor.arguments()?;
            label.text.truncate(tokens[0].2 - start);
            indexed.push(Mention { word: label.clone(), arguments });
            Ok(())
        })?;
        let index = store(&mut self.folded.claims, Rc::new(Claim { property, indexed }));
        self.emit(Token::Claim(index), span);
        self.cursor.at += 1;
        Ok(())
    }
}
