//! Numbers, ranges and names under the current values of the variables.

use super::Expander;
use crate::expression::Expression;
use crate::parser::Mistake;
use crate::template::{Argument, Binder, Count, Mention, Range, Word};
use crate::{Span, spelling, tree};

const MAX_RANGE: i128 = 1 << 20;
/// The most parts that parameters may add to a model. This bounds both time and memory.
/// A fuzzer often writes an endless recursion, and would take the way to the real limit for a hang.
const MAX_PARTS: usize = if cfg!(fuzzing) { 1 << 14 } else { 1 << 23 };
/// So many characters of a name, or steps of an expression, count as one more part.
const PART_LENGTH: usize = 32;

impl<'a> Expander<'a> {
    /// Counts work that parameters cause. What is written out costs nothing.
    pub(super) fn charge(&mut self, parts: usize) {
        self.parts += if self.values.is_empty() { 0 } else { parts };
    }

    pub(super) fn check_size(&mut self, span: Span) -> Result<(), Mistake> {
        if self.parts <= MAX_PARTS {
            return Ok(());
        }
        self.is_stopped = true;
        Err(self.mistake(span, format!("the model expands to over {MAX_PARTS} parts")))
    }

    /// An error, with the values of the variables.
    pub(super) fn mistake(&self, span: Span, message: String) -> Mistake {
        let pairs = self.variables.iter().zip(&self.values);
        let values: Vec<_> = pairs.map(|(name, value)| format!("{name} = {value}")).collect();
        match values.is_empty() {
            true => Mistake(span, message),
            false => Mistake(span, format!("{message} (with {})", values.join(", "))),
        }
    }

    pub(super) fn value(&mut self, expression: &Expression) -> Result<i64, Mistake> {
        self.charge(expression.code.len() / PART_LENGTH);
        let value = expression.evaluate(&self.constants, &self.values);
        value.map_err(|Mistake(span, message)| self.mistake(span, message))
    }

    /// A value that counts something: `what`, for messages.
    pub(super) fn number(&mut self, expression: &Expression, what: &str) -> Result<u32, Mistake> {
        let value = self.value(expression)?;
        value.try_into().map_err(|_| {
            let bound =
                if value < 0 { "negative".to_owned() } else { format!("over {}", u32::MAX) };
            self.mistake(expression.span, format!("{what} cannot be {bound}, and this is {value}"))
        })
    }

    pub(super) fn count(&mut self, count: &Count) -> Result<tree::Count, Mistake> {
        let mut bound =
            |it: &Option<_>| it.as_ref().map(|it| self.number(it, "a count")).transpose();
        let (least, most) = (bound(&count.least)?.unwrap_or(0), bound(&count.most)?);
        if let (Some(first), Some(last)) = (&count.least, &count.most) {
            self.ends(first, last)?;
        }
        Ok(tree::Count { least, most })
    }

    fn ends(&mut self, first: &Expression, last: &Expression) -> Result<(i64, i64), Mistake> {
        let (least, most) = (self.value(first)?, self.value(last)?);
        if least > most {
            let Mistake(span, message) =
                Mistake::empty_range(first.span.to(last.span), least, most);
            return Err(self.mistake(span, message));
        }
        Ok((least, most))
    }

    fn range(&mut self, Range { first, last }: &Range) -> Result<(i64, i64), Mistake> {
        let (least, most) = self.ends(first, last)?;
        if i128::from(most) - i128::from(least) >= MAX_RANGE {
            let message = format!("the range {least}..{most} has over {MAX_RANGE} values");
            return Err(self.mistake(first.span.to(last.span), message));
        }
        Ok((least, most))
    }

    /// What `make` gives for each choice of values, of which the last changes fastest.
    pub(super) fn for_each<T>(
        &mut self,
        binders: &'a [Binder],
        mut make: impl FnMut(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        let (mut results, mut lasts) = (Vec::new(), Vec::new());
        loop {
            for binder in &binders[lasts.len()..] {
                let (first, last) = self.range(&binder.range)?;
                self.variables.push(&binder.variable);
                self.values.push(first);
                lasts.push(last);
            }
            if let Some(Binder { range, .. }) = binders.last() {
                self.charge(1 + binders.len() / 4);
                self.check_size(range.first.span.to(range.last.span))?;
            }
            results.push(make(self)?);
            while lasts.pop_if(|last| self.values.last() == Some(last)).is_some() {
                self.variables.pop();
                self.values.pop();
            }
            match self.values.last_mut().filter(|_| !lasts.is_empty()) {
                Some(value) => *value += 1,
                None => return Ok(results),
            }
        }
    }

    pub(super) fn each<T, U>(
        &mut self,
        items: &'a [T],
        mut make: impl FnMut(&mut Self, &'a T) -> Result<U, Mistake>,
    ) -> Result<Vec<U>, Mistake> {
        self.charge(items.len() / 4);
        let mut results = Vec::with_capacity(items.len());
        for item in items {
            results.push(make(self, item)?);
        }
        Ok(results)
    }

    /// The words that a mention stands for: one for each value of its ranges. A `_` stays.
    pub(super) fn words(&mut self, mention: &Mention) -> Result<Vec<Word>, Mistake> {
        let Mention { word: Word { text, span }, arguments } = mention;
        self.charge(1 + text.len() / PART_LENGTH + arguments.len() / 4);
        if arguments.is_empty() {
            return Ok(vec![mention.word.clone()]);
        }
        let (mut ranges, mut total) = (Vec::new(), 1usize);
        for argument in arguments {
            let range = match argument {
                Argument::One(index) => self.value(index).map(|it| Some((it, it)))?,
                Argument::Range(range) => Some(self.range(range)?),
                Argument::Any => None,
            };
            total = total.saturating_mul(range.map_or(1, |it| (it.1 - it.0) as usize + 1));
            ranges.push(range);
        }
        let weight = 1 + text.len() / PART_LENGTH + arguments.len() / 4;
        self.parts += (total - 1).saturating_mul(weight).min(MAX_PARTS + 1);
        self.check_size(*span)?;
        let word =
            |number| Word { text: spelling::indexed(text, &nth(&ranges, number)), span: *span };
        Ok((0..total).map(word).collect())
    }

    /// Refuses `_`, and ranges too unless `allows_ranges`.
    pub(super) fn require_definite(mention: &Mention, allows_ranges: bool) -> Result<(), Mistake> {
        let is_fit = |it: &Argument| match it {
            Argument::One(_) => true,
            Argument::Range(_) => allows_ranges,
            Argument::Any => false,
        };
        let message = match allows_ranges {
            _ if mention.arguments.iter().all(is_fit) => return Ok(()),
            true => "`_` cannot stand here; give a range, as in `0..3`",
            false => "this names a family, but only one member can stand here",
        };
        Err(Mistake(mention.word.span, message.to_owned()))
    }
}

/// The tuple with this number, where the last place changes fastest.
fn nth(ranges: &[Option<(i64, i64)>], mut number: usize) -> Vec<Option<i64>> {
    let digit = |range: &Option<(i64, i64)>| {
        let (first, last) = (*range)?;
        let size = (last - first) as usize + 1;
        let offset = number % size;
        number /= size;
        Some(first + offset as i64)
    };
    let mut tuple: Vec<_> = ranges.iter().rev().map(digit).collect();
    tuple.reverse();
    tuple
}
