//! Runs the grammar, and keeps what its actions share: the text, and the names of numbers.
//!
//! The grammar works from the inside out, so it meets a variable before it has the binder around it.
//! Each use is therefore noted, and ticked off by the binder. What is left must be a constant.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use lalrpop_util::ParseError;

use super::Phrase;
use super::messages::Failed;
use crate::expand::{Binder, Constant, Expression, Interval, Listing, MAX_VARIABLES, NameId};
use crate::grammar::PhraseParser;
use crate::lexer::{Lexeme, Token};
use crate::mistake::Mistake;
use crate::pace::Pace;
use crate::tree::Word;
use crate::{Dialect, MAX_NESTING, Span, did_you_mean};

pub(super) type Failure = ParseError<usize, Token, Mistake>;

pub struct Reader<'a> {
    pub(super) text: &'a str,
    dialect: Dialect,
    constants: BTreeSet<&'a str>,
    /// Each name of a constant or a variable, by its id.
    names: Vec<&'a str>,
    ids: BTreeMap<&'a str, NameId>,
    /// The names in the expressions of the current phrase, in file order.
    uses: Vec<Use>,
    /// The variables that the current phrase declares.
    variables: Vec<NameId>,
}

struct Use {
    name: NameId,
    span: Span,
    is_bound: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        let (constants, names, ids, uses, variables) = Default::default();
        Self { text, dialect, constants, names, ids, uses, variables }
    }

    /// A constant may be used before it is declared.
    pub(super) fn find_constants(&mut self, tokens: &[Lexeme]) {
        for window in tokens.windows(3) {
            if let [(_, Token::Fixed("const"), _), (start, _, end), (_, Token::Fixed("="), _)] =
                *window
            {
                self.constants.insert(&self.text[start..end]);
            }
        }
    }

    pub(super) fn into_names(self) -> Vec<String> {
        self.names.into_iter().map(str::to_owned).collect()
    }

    /// Refuses what must not reach the grammar: too many parentheses, and a delay in CCS.
    pub(super) fn check_tokens(&self, tokens: &[Lexeme]) -> Result<(), Mistake> {
        // A formula has as much room again, so this is the depth outside the one that is open.
        let (mut depth, mut outside) = (0usize, 0);
        for &(start, token, end) in tokens {
            match token {
                Token::Fixed("(") | Token::Indices => depth += 1,
                Token::Fixed(")") => depth = depth.saturating_sub(1),
                Token::Formula => outside = depth.min(MAX_NESTING),
                Token::Fixed("}") => outside = 0,
                Token::Pause if self.dialect == Dialect::Ccs => {
                    let message = "CCS has no time; a model with delays is TCCS, in a `.tccs` file";
                    return Err(Mistake::new(Span::new(start, end), message));
                }
                _ => {}
            }
            if depth > outside + MAX_NESTING {
                return Err(Mistake::too_deep(Span::new(start, end)));
            }
        }
        Ok(())
    }

    /// Reads one phrase, and checks that each of its names is in scope.
    pub(super) fn read(
        &mut self,
        tokens: &[Lexeme],
        pace: &mut Pace<'_>,
    ) -> Result<Phrase, Mistake> {
        let paced = tokens.iter().map(|&it| pace.step(Span::new(it.0, it.2)).map(|()| it));
        let failed = Failed { tokens, text: self.text, dialect: self.dialect };
        let phrase = self.attempt(paced).map_err(|failure| failed.explain(failure))?;
        match self.first_unknown(&BTreeSet::new()) {
            Some(unknown) => Err(self.unknown_name(unknown)),
            None => Ok(phrase),
        }
    }

    pub(super) fn attempt(
        &mut self,
        mut tokens: impl Iterator<Item = Result<Lexeme, Mistake>>,
    ) -> Result<Phrase, Failure> {
        self.uses.clear();
        self.variables.clear();
        // One type of iterator keeps the generated parser from being compiled several times.
        let tokens: &mut dyn Iterator<Item = Result<Lexeme, Mistake>> = &mut tokens;
        PhraseParser::new().parse(self, tokens)
    }

    /// Whether `group`, with its parentheses, lists indices that name only constants and `variables`.
    pub(super) fn are_indices(&mut self, group: &[Lexeme], variables: &BTreeSet<&str>) -> bool {
        let open = (group[0].0, Token::Indices, group[0].2);
        let tokens = std::iter::once(open).chain(group[1..].iter().copied());
        self.attempt(tokens.map(Ok)).is_ok() && self.first_unknown(variables).is_none()
    }

    fn first_unknown(&self, variables: &BTreeSet<&str>) -> Option<&Use> {
        let is_known = |name| self.constants.contains(name) || variables.contains(name);
        self.uses.iter().find(|it| !it.is_bound && !is_known(self.names[it.name.0]))
    }

    fn unknown_name(&self, unknown: &Use) -> Mistake {
        let name = self.names[unknown.name.0];
        let variables = self.variables.iter().map(|it| self.names[it.0]);
        // The search is slow among very many, and each declaration may ask for it.
        let near = variables.chain(self.constants.iter().copied()).take(1000);
        let mut hint = did_you_mean(name, near).to_string();
        let (before, after) =
            (&self.text[..unknown.span.start()], &self.text[unknown.span.end()..]);
        if hint.is_empty() && before.trim_end().ends_with('+') && after.starts_with('.') {
            hint = "; if this `+` is a choice, end the process before it with `.0`".to_owned();
        }
        Mistake::new(unknown.span, format!("no constant or variable is named `{name}`{hint}"))
    }

    fn intern(&mut self, span: Span) -> NameId {
        let name = &self.text[span.start()..span.end()];
        *self.ids.entry(name).or_insert_with(|| {
            self.names.push(name);
            NameId(self.names.len() - 1)
        })
    }

    fn declare(&mut self, variable: &Word) -> NameId {
        let name = self.intern(variable.span);
        self.variables.push(name);
        name
    }

    pub fn word(&self, start: usize, end: usize) -> Word {
        Word { text: self.text[start..end].to_owned(), span: Span::new(start, end) }
    }

    pub fn constant(&mut self, name: Word, value: Expression) -> Constant {
        Constant { id: self.intern(name.span), name, value }
    }

    /// The use of a variable or a constant.
    pub fn variable(&mut self, word: Word) -> Expression {
        let name = self.intern(word.span);
        self.uses.push(Use { name, span: word.span, is_bound: false });
        Expression::name(name, word.span)
    }

    /// Whether `expression` is just `keyword`, which then needs no definition.
    pub fn takes_as_keyword(&mut self, expression: &Expression, keyword: &str) -> bool {
        let is_keyword = &self.text[expression.span.start()..expression.span.end()] == keyword;
        if is_keyword {
            self.uses.pop();
        }
        is_keyword
    }

    /// Refuses digits that are too many for a count. What is computed is checked when it is known.
    pub fn count(&self, count: Expression) -> Result<Expression, Mistake> {
        let is_digits = !self.text[count.span.start()..].starts_with('(');
        match count.as_literal() {
            Some(value) if is_digits && value > u32::MAX.into() => {
                Err(Mistake::too_large(count.span, u32::MAX.into()))
            }
            _ => Ok(count),
        }
    }

    pub fn binder(&mut self, variable: Word, range: Interval) -> Binder {
        Binder { variable: self.declare(&variable), span: variable.span.to(range.span()), range }
    }

    /// Binds the uses within `scope`. A variable is not in scope in its own range, or an earlier one.
    pub fn bind(&mut self, binders: &[Binder], scope: Range<usize>) {
        let Some(first) = binders.first() else { return };
        let ends: BTreeMap<NameId, usize> =
            binders.iter().rev().map(|it| (it.variable, it.span.end())).collect();
        let from = self.uses.partition_point(|it| it.span.start() < scope.start);
        for used in self.uses[from..].iter_mut().take_while(|it| it.span.start() < scope.end) {
            if let Some(&end) = ends.get(&used.name) {
                used.is_bound |= !(first.span.start()..end).contains(&used.span.start());
            }
        }
    }

    /// Binds the uses in each part of a list that has a `for`.
    pub fn listed(&mut self, listing: Listing) -> Listing {
        for (binders, scope) in listing.scopes() {
            self.bind(binders, scope);
        }
        listing
    }

    /// Binds the uses of a declaration's parameters.
    pub fn parameters(&mut self, parameters: Vec<Word>) -> Result<Vec<NameId>, Mistake> {
        let mut names = Vec::new();
        for parameter in &parameters {
            let name = self.declare(parameter);
            if names.contains(&name) {
                let message = format!("`{}` is a parameter already", parameter.text);
                return Err(Mistake::new(parameter.span, message));
            }
            if names.len() == MAX_VARIABLES {
                return Err(Binder::too_many(parameter.span));
            }
            names.push(name);
        }
        self.uses.iter_mut().for_each(|it| it.is_bound |= names.contains(&it.name));
        Ok(names)
    }
}
