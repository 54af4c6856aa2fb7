//! Variables that run over ranges: those of `sum`, `par` and `for`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Expander, Expression, Mention, NameId, Template};
use crate::Span;
use crate::mistake::Mistake;
use crate::tree::{SecretItem, Word};

/// How many parameters and variables may be in scope at once.
pub const MAX_VARIABLES: usize = 200;
const MAX_RANGE: i128 = 1 << 20;

/// `first..last`. Both ends are included.
pub struct Interval {
    pub first: Expression,
    pub last: Expression,
}

impl Interval {
    /// Refuses at once what is empty whatever the variables are.
    pub fn of_counts(first: Expression, last: Expression) -> Result<Self, Mistake> {
        let interval = Self { first, last };
        match (interval.first.as_literal(), interval.last.as_literal()) {
            (Some(least), Some(most)) if least > most => {
                Err(Mistake::empty_range(interval.span(), least, most))
            }
            _ => Ok(interval),
        }
    }

    pub fn span(&self) -> Span {
        self.first.span.to(self.last.span)
    }
}

/// `i in 0..3`
pub struct Binder {
    pub variable: NameId,
    pub range: Interval,
    pub span: Span,
}

impl Binder {
    pub fn append(mut binders: Vec<Self>, last: Self) -> Result<Vec<Self>, Mistake> {
        if binders.len() == MAX_VARIABLES {
            return Err(Self::too_many(last.span));
        }
        binders.push(last);
        Ok(binders)
    }

    pub fn too_many(span: Span) -> Mistake {
        Mistake::new(span, format!("at most {MAX_VARIABLES} variables can be in scope at once"))
    }
}

impl<T: 'static> Template<T> {
    pub fn for_each(self, binders: Vec<Binder>) -> Template<Vec<T>> {
        Template::new(move |it| it.for_each(&binders, &|it| self.expand(it)))
    }
}

impl Expander<'_> {
    /// The ends of a range whose values are each expanded.
    pub(super) fn range(&mut self, range: &Interval) -> Result<(i64, i64), Mistake> {
        let (least, most) = (self.value(&range.first)?, self.value(&range.last)?);
        if least > most {
            return Err(self.in_scope(Mistake::empty_range(range.span(), least, most)));
        }
        if i128::from(most) - i128::from(least) >= MAX_RANGE {
            let message = format!("the range {least}..{most} has over {MAX_RANGE} values");
            return Err(self.in_scope(Mistake::new(range.span(), message)));
        }
        Ok((least, most))
    }

    /// What `make` gives for each choice of values, of which the last changes fastest.
    fn for_each<T>(
        &mut self,
        binders: &[Binder],
        make: &dyn Fn(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        let (mut results, mut lasts) = (Vec::new(), Vec::new());
        loop {
            for binder in &binders[lasts.len()..] {
                if self.variables.len() == MAX_VARIABLES {
                    return Err(Binder::too_many(binder.span));
                }
                let (first, last) = self.range(&binder.range)?;
                self.variables.push((binder.variable, first));
                lasts.push(last);
            }
            if let Some(innermost) = binders.last() {
                self.charge(1 + binders.len() / 4);
                self.check_size(innermost.range.span())?;
            }
            results.push(make(self)?);
            while lasts
                .pop_if(|last| self.variables.last().is_some_and(|it| it.1 == *last))
                .is_some()
            {
                self.variables.pop();
            }
            match self.variables.last_mut() {
                Some((_, value)) if !lasts.is_empty() => *value += 1,
                _ => return Ok(results),
            }
        }
    }
}

/// A secret of a problem, and the one that it stands against.
type Item = (Mention, Option<Mention>);

/// A list of secrets in a problem, cut after each `for`.
pub struct Listing(Vec<Group>);

struct Group {
    start: usize,
    items: Vec<Item>,
    binders: Vec<Binder>,
}

impl Listing {
    pub fn new(start: usize, item: Item) -> Self {
        Self(Vec::new()).with_item(start, item)
    }

    pub fn with_item(mut self, start: usize, item: Item) -> Self {
        match self.0.last_mut() {
            Some(group) if group.binders.is_empty() => group.items.push(item),
            _ => self.0.push(Group { start, items: vec![item], binders: Vec::new() }),
        }
        self
    }

    pub fn with_binder(mut self, binder: Binder) -> Result<Self, Mistake> {
        if let Some(group) = self.0.last_mut() {
            group.binders = Binder::append(std::mem::take(&mut group.binders), binder)?;
        }
        Ok(self)
    }

    /// The binders of each `for`, and the text that they cover.
    pub fn scopes(&self) -> impl Iterator<Item = (&[Binder], Range<usize>)> {
        self.0
            .iter()
            .filter_map(|it| Some((&it.binders[..], it.start..it.binders.last()?.span.end())))
    }

    /// A `for` lists each secret once, even one that does not depend on all its variables.
    pub fn items(self) -> Template<Vec<SecretItem>> {
        Template::new(move |expander| {
            let mut listed = Vec::new();
            for Group { items, binders, .. } in &self.0 {
                for item in items {
                    let mut seen = BTreeSet::new();
                    let members = expander.for_each(binders, &|it| it.secret_items(item))?;
                    listed.extend(members.into_iter().flatten().filter(|it| {
                        let against = it.against.as_ref().map(|it| it.text.clone());
                        seen.insert((it.secret.text.clone(), against))
                    }));
                }
            }
            Ok(listed)
        })
    }

    /// The list after `keyword`, in which no secret stands against another.
    pub fn names(self, keyword: &str) -> Result<Template<Vec<Word>>, Mistake> {
        if let Some(cover) = self.0.iter().flat_map(|it| &it.items).find_map(|it| it.1.as_ref()) {
            let advice = "`alike A, B` protects each against the other";
            let message = format!("`against` cannot be combined with `{keyword}`; {advice}");
            return Err(Mistake::new(cover.word.span, message));
        }
        Ok(self.items().map(|items| items.into_iter().map(|it| it.secret).collect()))
    }
}

impl Expander<'_> {
    /// Each member of a family stands against each member of the other.
    fn secret_items(&mut self, (secrets, covers): &Item) -> Result<Vec<SecretItem>, Mistake> {
        let secrets = self.secret_names(secrets)?;
        let Some(covers) = covers else {
            return Ok(secrets
                .into_iter()
                .map(|secret| SecretItem { secret, against: None })
                .collect());
        };
        let (covers, mut items) = (self.secret_names(covers)?, Vec::new());
        for secret in &secrets {
            self.parts += covers.len();
            self.check_size(secret.span)?;
            let item = |it: &Word| SecretItem { secret: secret.clone(), against: Some(it.clone()) };
            items.extend(covers.iter().map(item));
        }
        Ok(items)
    }
}
