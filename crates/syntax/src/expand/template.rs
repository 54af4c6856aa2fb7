//! A phrase as it is written: a function from the values in scope to a node of the tree.

use super::Expander;
use crate::mistake::Mistake;

type Expand<T> = dyn Fn(&mut Expander<'_>) -> Result<T, Mistake>;

/// Gives a `T` each time that it is expanded. Templates nest only as far as the text may.
pub struct Template<T>(Box<Expand<T>>);

impl<T: 'static> Template<T> {
    pub fn new(expand: impl Fn(&mut Expander<'_>) -> Result<T, Mistake> + 'static) -> Self {
        Self(Box::new(expand))
    }

    /// A phrase with nothing to expand.
    pub fn fixed(value: T) -> Self
    where
        T: Clone,
    {
        Self::new(move |_| Ok(value.clone()))
    }

    pub fn expand(&self, expander: &mut Expander<'_>) -> Result<T, Mistake> {
        (self.0)(expander)
    }

    pub fn map<U: 'static>(self, make: impl Fn(T) -> U + 'static) -> Template<U> {
        Template::new(move |it| self.expand(it).map(&make))
    }

    /// A node made of this phrase and the one after it.
    pub fn with<U: 'static, V: 'static>(
        self,
        second: Template<U>,
        make: impl Fn(T, U) -> V + 'static,
    ) -> Template<V> {
        Template::new(move |it| Ok(make(self.expand(it)?, second.expand(it)?)))
    }

    /// Counts each expansion against the limit on a model's size.
    pub fn charged(self, parts: usize) -> Self {
        Self::new(move |it| {
            it.charge(parts);
            self.expand(it)
        })
    }

    pub fn all(items: Vec<Self>) -> Template<Vec<T>> {
        Template::new(move |it| it.each(&items))
    }

    /// [`Template::all`], where the items pay for the list too.
    pub fn all_free(items: Vec<Self>) -> Template<Vec<T>> {
        Template::new(move |it| Self::expand_all(&items, it))
    }

    /// The only item, or else the node that `join` makes of all of them.
    pub fn joined(items: Vec<Self>, join: fn(Vec<T>) -> T) -> Self {
        list_or_single(items, |items| {
            Self::new(move |it| {
                it.charge(1);
                Self::expand_all(&items, it).map(join)
            })
        })
    }

    /// A plain loop: nested lists recurse through here, and iterators would take far more stack.
    pub(super) fn expand_all(
        items: &[Self],
        expander: &mut Expander<'_>,
    ) -> Result<Vec<T>, Mistake> {
        let mut results = Vec::with_capacity(items.len());
        for item in items {
            results.push(item.expand(expander)?);
        }
        Ok(results)
    }
}

impl<T: 'static> Template<Vec<T>> {
    pub fn concat(lists: Vec<Self>) -> Self {
        list_or_single(lists, |lists| {
            Template::all(lists).map(|lists| lists.into_iter().flatten().collect())
        })
    }
}

pub fn list_or_single<T>(items: Vec<T>, list: impl FnOnce(Vec<T>) -> T) -> T {
    <[T; 1]>::try_from(items).map_or_else(list, |[single]| single)
}

pub fn pushed<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}
