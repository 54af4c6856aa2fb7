//! Settles the three things that one token of look-ahead cannot, as any keyword may be an action.
//!
//! | the doubt | what settles it | what the grammar gets |
//! |---|---|---|
//! | `if (i) then` or the action `if(i)` | a `.` after the parentheses | a plain word |
//! | `not a` or the action of `not within 2 ticks of a` | the `within` ahead | [`Token::Subject`] |
//! | in a regular expression, `a(b)` or `a` and then `b` | what `a` and `b` name | [`Token::Indices`] |

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Reader;
use crate::Span;
use crate::lexer::Token::{CoAction, Fixed, Name, Quoted, Word};
use crate::lexer::{Lexeme, Token};
use crate::tree::Ambiguity;

pub(super) struct Lookahead<'a> {
    /// The actions that have indices in a process or a set.
    families: BTreeSet<&'a str>,
    sets: BTreeSet<&'a str>,
    pub ambiguities: Vec<Ambiguity>,
}

impl<'a> Lookahead<'a> {
    pub fn new<'t>(text: &'a str, declarations: impl Iterator<Item = &'t [Lexeme]>) -> Self {
        let (mut families, mut sets) = (BTreeSet::new(), BTreeSet::new());
        for tokens in declarations {
            if let [(_, Fixed("set"), _), (start, Name, end), ..] = *tokens {
                sets.insert(&text[start..end]);
            }
            if matches!(tokens[0].1, Name | Fixed("set")) {
                let indexed = tokens.windows(2).filter(|pair| pair[1].1 == Fixed("("));
                families.extend(indexed.map(|pair| channel(&text[pair[0].0..pair[0].2])));
            }
        }
        Self { families, sets, ambiguities: Vec::new() }
    }

    /// The tokens of a declaration, as the grammar needs them.
    pub fn settle<'t>(
        &mut self,
        tokens: &'t [Lexeme],
        reader: &mut Reader<'a>,
    ) -> Cow<'t, [Lexeme]> {
        let mut declaration = Declaration { text: reader.text, tokens: Cow::Borrowed(tokens) };
        match tokens[0].1 {
            Name => declaration.demote_ifs(),
            Fixed("secret") => self.secret(&mut declaration, reader),
            Fixed("observer") => self.observer(&mut declaration, reader),
            _ => {}
        }
        declaration.tokens
    }

    fn secret(&mut self, secret: &mut Declaration<'a, '_>, reader: &mut Reader<'a>) {
        let mut at = secret.after_group(2);
        let parameters = (2..at).map(|it| secret.spelling(it)).collect();
        let mut subjects = Vec::new();
        while at < secret.tokens.len() {
            at += 1;
            if !matches!(secret.token(at - 1), Fixed("=" | "(" | "and" | "or" | "not")) {
                continue;
            }
            if let Some(within) = secret.within_after(at) {
                subjects.push(at);
                at = within;
            } else if secret.token(at) == Fixed("matches") {
                at = self.regex(secret, at + 1, &parameters, reader);
            }
        }
        secret.mark_subjects(&subjects);
    }

    fn observer(&mut self, observer: &mut Declaration<'a, '_>, reader: &mut Reader<'a>) {
        let (mut at, mut variables) = (1, BTreeSet::new());
        while at < observer.tokens.len() {
            match (observer.token(at - 1), observer.token(at)) {
                (Fixed("{" | ";"), _) => variables = observer.bound_in_rule(at),
                (Fixed("when" | "and"), Fixed("past" | "future" | "trace")) => {
                    at = self.regex(observer, at + 1, &variables, reader) - 1;
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// Marks the indices in the regular expression that opens at `open`. Returns where it ends.
    fn regex(
        &mut self,
        declaration: &mut Declaration<'a, '_>,
        open: usize,
        variables: &BTreeSet<&str>,
        reader: &mut Reader<'a>,
    ) -> usize {
        let (end, mut at, mut is_enclosed) = (declaration.after_group(open), open + 1, false);
        while at < end {
            match declaration.token(at) {
                Fixed("[" | "{") => is_enclosed = true,
                Fixed("]" | "}") => is_enclosed = false,
                Fixed("(")
                    if !is_enclosed && self.has_indices(declaration, at, variables, reader) =>
                {
                    self.note_ambiguity(declaration, at);
                    declaration.tokens.to_mut()[at].1 = Token::Indices;
                    at = declaration.after_group(at) - 1;
                }
                _ => {}
            }
            at += 1;
        }
        end
    }

    /// Whether the `(` at `open` holds indices. It never does in a model without parameters.
    fn has_indices(
        &self,
        declaration: &Declaration<'a, '_>,
        open: usize,
        variables: &BTreeSet<&str>,
        reader: &mut Reader<'a>,
    ) -> bool {
        let (start, action, end) = declaration.tokens[open - 1];
        if end != declaration.tokens[open].0 || !takes_indices(action) {
            return false;
        }
        let group = &declaration.tokens[open..declaration.after_group(open)];
        if self.families.contains(channel(&declaration.text[start..end])) {
            return group.iter().all(|it| it.1 != Fixed("|"));
        }
        !matches!(group, [_, (_, Fixed("_"), _), _]) && reader.are_indices(group, variables)
    }

    /// Notes indices that could be read as a regular expression too.
    fn note_ambiguity(&mut self, declaration: &Declaration<'a, '_>, open: usize) {
        let (end, mut others) = (declaration.after_group(open), Vec::new());
        for at in open..end {
            match declaration.token(at) {
                Fixed("(" | ")" | "*" | "+" | "_") => {}
                Name if self.sets.contains(declaration.spelling(at)) => {}
                token if token.is_word() => others.push(declaration.spelling(at).to_owned()),
                _ => return,
            }
        }
        let span = Span::new(declaration.tokens[open - 1].0, declaration.tokens[end - 1].2);
        let action = declaration.spelling(open - 1).to_owned();
        self.ambiguities.push(Ambiguity { span, action, others });
    }
}

fn channel(action: &str) -> &str {
    action.trim_start_matches('\'')
}

fn takes_indices(token: Token) -> bool {
    let is_reserved = matches!(token, Name | Fixed("t" | "tau" | "mu" | "Nil"));
    matches!(token, CoAction | Quoted) || (token.is_word() && !is_reserved)
}

/// The tokens of one declaration. Its parentheses nest to a limit, so no scan here is quadratic.
struct Declaration<'a, 't> {
    text: &'a str,
    /// They are copied only if one must change, as a declaration can have millions.
    tokens: Cow<'t, [Lexeme]>,
}

impl<'a> Declaration<'a, '_> {
    fn token(&self, at: usize) -> Token {
        self.tokens.get(at).map_or(Token::Stray, |it| it.1)
    }

    fn spelling(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].0..self.tokens[at].2]
    }

    /// The place after the parentheses that open at `open`, or `open` itself if none do.
    fn after_group(&self, open: usize) -> usize {
        if !self.token(open).opens_parenthesis() {
            return open.min(self.tokens.len());
        }
        let mut depth = 0;
        let last = self.tokens[open..].iter().position(|&(_, token, _)| {
            depth += i64::from(token.opens_parenthesis()) - i64::from(token == Fixed(")"));
            depth == 0
        });
        last.map_or(self.tokens.len(), |last| open + last + 1)
    }

    fn demote_ifs(&mut self) {
        for at in 0..self.tokens.len() {
            if self.token(at) == Fixed("if") && self.token(self.after_group(at + 1)) == Fixed(".") {
                self.tokens.to_mut()[at].1 = Word;
            }
        }
    }

    /// The variables of the `for` of the rule that starts at `start`. They are used before it.
    fn bound_in_rule(&self, start: usize) -> BTreeSet<&'a str> {
        let (mut at, mut variables, mut is_bound) = (start, BTreeSet::new(), false);
        while at < self.tokens.len() && !matches!(self.token(at), Fixed(";" | "{")) {
            is_bound |= self.token(at) == Fixed("for");
            if is_bound
                && matches!(self.token(at), Fixed("for" | ","))
                && self.token(at + 2) == Fixed("in")
            {
                variables.insert(self.spelling(at + 1));
            }
            at = self.after_group(at).max(at + 1);
        }
        variables
    }

    /// The place of the `within` after the set of actions at `start`, if a number follows that.
    fn within_after(&self, start: usize) -> Option<usize> {
        let within = self.after_actions(start).filter(|&it| self.token(it) == Fixed("within"))?;
        let has_number = match self.token(within + 1) {
            Fixed("within" | "then" | "else" | "and" | "or") => false,
            Fixed("(") => match self.token(self.after_group(within + 1)) {
                Fixed("ticks" | "of") => true,
                Fixed("," | "within") => false,
                _ => self.token(within - 1) != Fixed("contains") || within > start + 1,
            },
            Fixed("0" | "-") | Token::Number | Token::Duration => true,
            other => other.is_word(),
        };
        has_number.then_some(within)
    }

    /// The place after the set of actions that starts at `at`, if one does.
    fn after_actions(&self, mut at: usize) -> Option<usize> {
        if self.token(at) == Fixed("_") {
            return Some(at + 1);
        }
        let is_class = self.token(at) == Fixed("[");
        if is_class {
            at += if self.token(at + 1) == Fixed("^") { 2 } else { 1 };
        }
        while self.token(at).is_word() || matches!(self.token(at), CoAction | Quoted) {
            at = self.after_group(at + 1);
            match self.token(at) {
                Fixed("," | ".") => at += 1,
                Fixed("]") if is_class => return Some(at + 1),
                _ => return Some(at),
            }
        }
        None
    }

    /// Puts a [`Token::Subject`] before each of `places`, which are in order.
    fn mark_subjects(&mut self, places: &[usize]) {
        if places.is_empty() {
            return;
        }
        let mut marked = Vec::with_capacity(self.tokens.len() + places.len());
        for (at, &(start, token, end)) in self.tokens.iter().enumerate() {
            if places.binary_search(&at).is_ok() {
                marked.push((start, Token::Subject, end));
            }
            marked.push((start, token, end));
        }
        self.tokens = Cow::Owned(marked);
    }
}
