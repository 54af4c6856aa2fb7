//! The values of expressions, and the ones that count something.

use super::{Expander, Expression, Interval, NameId, PART_LENGTH, Template};
use crate::Span;
use crate::mistake::Mistake;
use crate::tree::Count;

impl Expression {
    /// A number of ticks: `what`, for messages.
    pub fn ticks(self, what: &'static str) -> Template<u32> {
        Template::new(move |it| it.ticks(&self, what))
    }

    /// A number of something other than ticks: `what`, for messages.
    pub fn number(self, what: &'static str) -> Template<u32> {
        Template::new(move |it| it.number(&self, what))
    }

    pub fn buckets(self) -> Template<u32> {
        Template::new(move |it| match it.number(&self, "a number of buckets")? {
            0 => Err(it.in_scope(Mistake::new(self.span, "a number of buckets is at least 1"))),
            buckets => Ok(buckets),
        })
    }
}

/// How often something may happen.
pub struct Bounds {
    least: Option<Expression>,
    most: Option<Expression>,
}

impl Bounds {
    pub fn at_least(least: Expression) -> Self {
        Self { least: Some(least), most: None }
    }

    pub fn at_most(most: Expression) -> Self {
        Self { least: None, most: Some(most) }
    }

    pub fn exactly(count: Expression) -> Self {
        Self { least: Some(count.clone()), most: Some(count) }
    }

    pub fn between(least: Expression, most: Expression) -> Result<Self, Mistake> {
        let Interval { first, last } = Interval::of_counts(least, most)?;
        Ok(Self { least: Some(first), most: Some(last) })
    }

    /// The node that `make` gives for so many of `counted`. Ticks may be counted by a duration.
    pub fn of<T: 'static, U: 'static>(
        self,
        counted: Template<T>,
        is_tick: fn(&T) -> bool,
        make: fn(Count, T) -> U,
    ) -> Template<U> {
        Template::new(move |it| {
            let counted = counted.expand(it)?;
            let value = if is_tick(&counted) { Expander::ticks } else { Expander::number };
            let mut bound =
                |end: &Option<_>| end.as_ref().map(|end| value(it, end, "a count")).transpose();
            let (least, most) = (bound(&self.least)?.unwrap_or(0), bound(&self.most)?);
            match (&self.least, &self.most, most) {
                (Some(first), Some(last), Some(most)) if least > most => {
                    Err(it.in_scope(Mistake::empty_range(first.span.to(last.span), least, most)))
                }
                _ => Ok(make(Count { least, most }, counted)),
            }
        })
    }
}

impl Expander<'_> {
    /// A variable hides a constant of the same name.
    pub(super) fn value_of(&self, name: NameId) -> i64 {
        self.variables.iter().rfind(|it| it.0 == name).map_or(self.constants[name.0], |it| it.1)
    }

    pub(super) fn value(&mut self, expression: &Expression) -> Result<i64, Mistake> {
        self.charge(expression.size() / PART_LENGTH);
        expression.evaluate(self).map_err(|it| self.in_scope(it))
    }

    pub(super) fn ticks(&mut self, expression: &Expression, what: &str) -> Result<u32, Mistake> {
        let value = self.value(expression)?;
        self.as_count(value, expression.span, what)
    }

    fn number(&mut self, expression: &Expression, what: &str) -> Result<u32, Mistake> {
        if expression.has_duration() {
            let message = format!("{what} has no unit: a length of time stands only for ticks");
            return Err(Mistake::new(expression.span, message));
        }
        self.ticks(expression, what)
    }

    pub(super) fn as_count(&self, value: i64, span: Span, what: &str) -> Result<u32, Mistake> {
        value.try_into().map_err(|_| {
            let bound =
                if value < 0 { "negative".to_owned() } else { format!("over {}", u32::MAX) };
            self.in_scope(Mistake::new(
                span,
                format!("{what} cannot be {bound}, and this is {value}"),
            ))
        })
    }
}
