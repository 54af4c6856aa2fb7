//! Everything that can stand around a process without adding moves: restrictions, relabellings and
//! `| 0`. Any stack of them merges into one [`Context`], of which a model has finitely many.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::label::Label;

/// A partial function on actions that respects co-actions: a restriction and a relabelling in one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Mapping(Arc<[(Label, Option<Label>)]>);

impl Mapping {
    /// From what becomes of plain actions. Those not listed stay as they are.
    pub fn new(mut changes: Vec<(Label, Option<Label>)>) -> Self {
        changes.retain(|&(old, new)| new != Some(old));
        changes.sort_unstable();
        changes.dedup();
        Self(changes.into())
    }

    /// The merge of `stack`, whose first is innermost. Halving keeps a long stack cheap.
    pub fn stacked(stack: &[Self]) -> Self {
        match stack {
            [] => Self::default(),
            [only] => only.clone(),
            _ => {
                let (inner, outer) = stack.split_at(stack.len() / 2);
                Self::stacked(outer).after(&Self::stacked(inner))
            }
        }
    }

    pub fn changes(&self) -> &[(Label, Option<Label>)] {
        &self.0
    }

    /// What `label` becomes, or `None` if it is restricted.
    pub fn apply(&self, label: Label) -> Option<Label> {
        match self.0.binary_search_by_key(&label.plain(), |change| change.0) {
            Ok(at) => self.0[at].1.map(|new| new.complement_if(label.is_co_action())),
            Err(_) => Some(label),
        }
    }

    fn after(&self, inner: &Self) -> Self {
        let touched = inner.0.iter().chain(self.0.iter()).map(|change| change.0);
        Self::new(
            touched.map(|old| (old, inner.apply(old).and_then(|mid| self.apply(mid)))).collect(),
        )
    }
}

/// The number of a mapping, and in the lowest bit whether the process stands beside `0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context(u32);

impl Context {
    pub const EMPTY: Self = Self(0);

    /// Whether there is a `| 0`, so that a `tau` move stops time.
    pub fn is_urgent(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether a move that comes out of this context as `label` keeps the clock from ticking.
    pub fn stops_time(self, label: Label) -> bool {
        label == Label::URGENT_TAU || (label == Label::TAU && self.is_urgent())
    }

    pub fn with_urgency(self, urgent: bool) -> Self {
        Self(self.0 & !1 | u32::from(urgent))
    }
}

/// The contexts met so far.
#[derive(Clone, Debug)]
pub(super) struct Contexts {
    mappings: Vec<Mapping>,
    numbers: FxHashMap<Mapping, Context>,
    merges: FxHashMap<(Context, Context), Context>,
    size: usize,
}

impl Contexts {
    pub fn new() -> Self {
        let numbers = [(Mapping::default(), Context::EMPTY)].into_iter().collect();
        Self { mappings: vec![Mapping::default()], numbers, merges: FxHashMap::default(), size: 0 }
    }

    pub fn intern(&mut self, mapping: Mapping) -> Context {
        *self.numbers.entry(mapping).or_insert_with_key(|mapping| {
            self.size += mapping.changes().len();
            self.mappings.push(mapping.clone());
            Context(2 * (self.mappings.len() as u32 - 1))
        })
    }

    pub fn mapping(&self, context: Context) -> &Mapping {
        &self.mappings[context.0 as usize / 2]
    }

    pub fn mappings(&self) -> &[Mapping] {
        &self.mappings
    }

    /// How many changes all the mappings hold.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The one context that does what `outer` does around `inner`.
    pub fn merge(&mut self, outer: Context, inner: Context) -> Context {
        if inner == Context::EMPTY {
            return outer;
        }
        if let Some(&merged) = self.merges.get(&(outer, inner)) {
            return merged;
        }
        let mapping = self.mapping(outer).after(self.mapping(inner));
        let merged = self.intern(mapping).with_urgency(outer.is_urgent() || inner.is_urgent());
        self.merges.insert((outer, inner), merged);
        merged
    }
}
