//! The templates of process terms.

use super::template::list_or_single;
use super::{Binder, Expander, Expression, Mention, Template};
use crate::mistake::Mistake;
use crate::tree::{Postfix, Prefix, Process, Word};
use crate::{MAX_NESTING, Span};

/// `+` or `|`.
pub type Join = fn(Vec<Process>) -> Process;

/// A term that is still being read. The grammar's own stack has no limit, so this keeps the limit
/// that makes it safe to expand, and to drop, by recursion.
pub struct Term {
    /// The branches of a chain of `else if`, last first.
    branches: Vec<(Expression, Template<Process>)>,
    /// The term itself, or what stands after the last `else`.
    otherwise: Template<Process>,
    /// How deep its parentheses, `if`, `sum` and `par` nest.
    depth: usize,
}

impl Term {
    fn new(template: Template<Process>, depth: usize) -> Self {
        Self { branches: Vec::new(), otherwise: template, depth }
    }

    pub fn nil() -> Self {
        Self::new(Template::new(|_| Ok(Process::Nil)), 0)
    }

    pub fn name(name: Mention) -> Self {
        Self::new(Template::new(move |it| it.process_or_variable(&name).map(Process::Name)), 0)
    }

    pub fn parenthesized(self, open: Span) -> Result<Self, Mistake> {
        let depth = self.depth_within(open)?;
        Ok(Self::new(self.into(), depth))
    }

    pub fn prefixed(self, prefixes: Vec<Template<Prefix>>) -> Self {
        self.wrapped(|body| {
            Template::new(move |it| {
                let outside = it.shadowed.len();
                let term = Process::Prefixed(it.each(&prefixes)?, Box::new(body.expand(it)?));
                it.shadowed.truncate(outside);
                Ok(term)
            })
        })
    }

    pub fn postfixed(self, postfixes: Vec<Template<Postfix>>) -> Self {
        self.wrapped(|body| {
            Template::new(move |it| {
                let body = Box::new(body.expand(it)?);
                it.charge(2 * postfixes.len());
                Ok(Process::Postfixed(body, it.each(&postfixes)?))
            })
        })
    }

    /// The only one of `parts`, or else all of them with an operator between.
    pub fn joined(parts: Vec<Self>, join: Join) -> Self {
        list_or_single(parts, |parts| {
            let depth = parts.iter().map(|it| it.depth).max().unwrap_or(0);
            let parts: Vec<Template<Process>> = parts.into_iter().map(Into::into).collect();
            let template = Template::new(move |it| {
                it.charge(1 + parts.len() / 4);
                it.each(&parts).map(join)
            });
            Self::new(template, depth)
        })
    }

    /// `sum` or `par`.
    pub fn over(self, binders: Vec<Binder>, join: Join) -> Result<Self, Mistake> {
        let depth = self.depth_within(binders[0].span)?;
        let parts = Template::from(self).for_each(binders);
        Ok(Self::new(parts.map(move |parts| list_or_single(parts, join)), depth))
    }

    /// If `otherwise` is an `if` too, this joins its chain, which does not nest.
    pub fn conditional(
        condition: Expression,
        then: Self,
        mut otherwise: Self,
    ) -> Result<Self, Mistake> {
        if otherwise.branches.is_empty() {
            otherwise.depth = otherwise.depth_within(condition.span)?;
        }
        otherwise.depth = otherwise.depth.max(then.depth_within(condition.span)?);
        otherwise.branches.push((condition, then.into()));
        Ok(otherwise)
    }

    fn wrapped(self, wrap: impl FnOnce(Template<Process>) -> Template<Process>) -> Self {
        let depth = self.depth;
        Self::new(wrap(self.into()), depth)
    }

    /// The depth of a construct at `span` that holds this term.
    fn depth_within(&self, span: Span) -> Result<usize, Mistake> {
        if self.depth < MAX_NESTING {
            return Ok(self.depth + 1);
        }
        let message = format!("`if`, `sum`, `par` and parentheses nest over {MAX_NESTING} deep");
        Err(Mistake::new(span, message))
    }
}

impl From<Term> for Template<Process> {
    fn from(Term { branches, otherwise, .. }: Term) -> Self {
        /// A chain with no more branches than this is as good as free to run through.
        const SHORT_CHAIN: usize = 8;
        if branches.is_empty() {
            return otherwise;
        }
        Template::new(move |it| {
            for (condition, branch) in branches.iter().rev() {
                if it.value(condition)? != 0 {
                    return branch.expand(it);
                }
                it.charge(usize::from(branches.len() > SHORT_CHAIN));
            }
            otherwise.expand(it)
        })
    }
}

impl Expander<'_> {
    /// `mu X`
    pub fn recursion(&mut self, variable: &Word) -> Prefix {
        self.charge(3 + variable.text.len() / 8);
        if self.processes.has_parameters(&variable.text) {
            self.shadowed.push(variable.text.clone());
        }
        Prefix::Mu(variable.clone())
    }

    fn process_or_variable(&mut self, name: &Mention) -> Result<Word, Mistake> {
        let is_variable = name.arguments.is_empty() && self.shadowed.contains(&name.word.text);
        if is_variable { Ok(name.word.clone()) } else { self.process_name(name) }
    }
}
