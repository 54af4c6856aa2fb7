use std::collections::BTreeMap;

use crate::TickLength;

/// A deterministic automaton over observations, whose states withhold actions.
///
/// States are numbered from 0. Make one with a [`SupervisorBuilder`](crate::SupervisorBuilder).
/// A state that does not exist withholds nothing and has no transitions.
///
/// Names are stored once, sorted, and every row is sorted by name, so two supervisors with the
/// same states and transitions are equal however they were built.
///
/// ```
/// use timeveil_runtime::Supervisor;
///
/// let supervisor = Supervisor::from_json(
///     r#"{"format": "timeveil-supervisor", "version": 1, "initial": 0, "states": [
///         {"withhold": ["reply"], "next": {"t": 1}},
///         {"withhold": [], "next": {"reply": 1, "t": 1}}]}"#,
/// )?;
/// assert!(supervisor.withheld(0).eq(["reply"]));
/// assert_eq!(supervisor.next(0, "t"), Some(1));
///
/// let timed = supervisor.with_tick_length("1 ms".parse()?);
/// assert_eq!(Supervisor::from_bytes(timed.to_json().as_bytes())?, timed);
/// # Ok::<(), timeveil_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Supervisor {
    pub(crate) names: Vec<String>,
    pub(crate) initial: usize,
    pub(crate) withhold: Rows<u32>,
    pub(crate) next: Rows<(u32, u32)>,
    pub(crate) tick: Option<String>,
    pub(crate) tick_length: Option<TickLength>,
    /// `None` if they are not recorded, which differs from there being none.
    pub(crate) own_names: Option<BTreeMap<String, String>>,
}

impl Supervisor {
    /// The state before anything is seen.
    pub fn initial(&self) -> usize {
        self.initial
    }

    /// The number of states, which is at least 1.
    pub fn state_count(&self) -> usize {
        self.next.len()
    }

    /// The plant's actions that `state` withholds, sorted by name.
    pub fn withheld(&self, state: usize) -> impl Iterator<Item = &str> {
        self.withhold.row(state).iter().map(|&action| self.name(action))
    }

    /// What can be seen in `state`, with the state that follows, sorted by name.
    pub fn transitions(&self, state: usize) -> impl Iterator<Item = (&str, usize)> {
        self.next.row(state).iter().map(|&(seen, target)| (self.name(seen), target as usize))
    }

    /// The state after seeing `symbol` in `state`, if it can be seen there.
    pub fn next(&self, state: usize, symbol: &str) -> Option<usize> {
        let row = self.next.row(state);
        let found = row.binary_search_by(|&(seen, _)| self.name(seen).cmp(symbol)).ok()?;
        Some(row[found].1 as usize)
    }

    /// Records the symbol that the supervisor sees a tick as.
    #[must_use]
    pub fn with_tick(mut self, symbol: impl Into<String>) -> Self {
        self.tick = Some(symbol.into());
        self
    }

    /// The symbol that the supervisor sees a tick as, if that is recorded.
    pub fn tick(&self) -> Option<&str> {
        self.tick.as_deref()
    }

    /// Records how long a tick lasts.
    #[must_use]
    pub fn with_tick_length(mut self, length: TickLength) -> Self {
        self.tick_length = Some(length);
        self
    }

    /// How long a tick lasts, if that is recorded.
    pub fn tick_length(&self) -> Option<TickLength> {
        self.tick_length
    }

    /// Records, as pairs of an action and a symbol, the actions that are always seen as one
    /// symbol which nothing else is seen as. An empty list records that there are none.
    #[must_use]
    pub fn with_own_names(
        mut self,
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        self.own_names =
            Some(pairs.into_iter().map(|(action, seen)| (action.into(), seen.into())).collect());
        self
    }

    /// The pairs given to [`with_own_names`](Self::with_own_names), sorted by action.
    pub fn own_names(&self) -> impl Iterator<Item = (&str, &str)> {
        self.own_names.iter().flatten().map(|(action, seen)| (action.as_str(), seen.as_str()))
    }

    fn name(&self, index: u32) -> &str {
        &self.names[index as usize]
    }
}

/// One list per state, all in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Rows<T> {
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.ends.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn row(&self, index: usize) -> &[T] {
        let Some(&end) = self.ends.get(index) else { return &[] };
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start..end]
    }
}
