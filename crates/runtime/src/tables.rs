//! A supervisor laid out for a gate: all that clones of the gate share.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use crate::Supervisor;
use crate::timeline::{Targets, Timeline};

/// Every wait is stored if that takes no more than this many cells, plus a few for each entry of
/// the supervisor.
const FREE_CELLS: usize = 1 << 20;
const CELLS_PER_ENTRY: usize = 8;

/// The wait of an action that time alone never releases.
pub(crate) const NEVER: u32 = u32::MAX;

/// Sorted, distinct names.
#[derive(Debug)]
pub(crate) struct Names(Vec<Arc<str>>);

impl Names {
    fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut names: Vec<&str> = names.collect();
        names.sort_unstable();
        names.dedup();
        Self(names.into_iter().map(Arc::from).collect())
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.0.binary_search_by(|it| (**it).cmp(name)).ok().map(|index| index as u32)
    }

    pub(crate) fn get(&self, index: u32) -> &Arc<str> {
        &self.0[index as usize]
    }
}

/// Actions and symbols are both indices into `names`.
#[derive(Debug)]
pub(crate) struct Tables {
    /// Tells this supervisor's handles from another's.
    pub(crate) id: u64,
    pub(crate) names: Names,
    pub(crate) tick: Option<u32>,
    pub(crate) timeline: Timeline,
    /// For each name, what the action of that name is seen as, if it has a name of its own.
    pub(crate) seen_as: Vec<Option<u32>>,
    pub(crate) is_action: Vec<bool>,
    pub(crate) is_symbol: Vec<bool>,
    /// The actions whose own name cannot be true. They never go.
    pub(crate) is_misnamed: Vec<bool>,
    next: FxHashMap<(u32, u32), u32>,
    /// The wait of each action in each state that withholds it.
    withheld: FxHashMap<(u32, u32), u32>,
    /// For each action, states that let it go, among them all in which a wait can end.
    releases: Vec<Targets>,
    /// The wait for each state and name, or nothing if there are too many.
    waits: Vec<u32>,
}

impl Tables {
    pub(crate) fn new(supervisor: &Supervisor) -> Self {
        let mut tables = Self::without_waits(supervisor);
        tables.releases = tables.find_releases();
        let waits = tables.withheld.keys().map(|&key| (key, tables.search(key.0, key.1)));
        tables.withheld = waits.collect();

        let (states, names) = (supervisor.state_count(), tables.names.0.len());
        let entries = states + tables.next.len() + tables.withheld.len();
        if states.saturating_mul(names) <= FREE_CELLS + CELLS_PER_ENTRY.saturating_mul(entries) {
            let cells = (0..states as u32).flat_map(|s| (0..names as u32).map(move |a| (s, a)));
            tables.waits = cells.map(|(state, action)| tables.sparse_wait(state, action)).collect();
        }
        tables
    }

    fn without_waits(supervisor: &Supervisor) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let own = supervisor.own_names().flat_map(|(action, seen)| [action, seen]);
        let listed = supervisor.names.iter().map(String::as_str);
        let names = Names::new(listed.chain(own).chain(supervisor.tick()));
        let index = |name: &str| names.find(name).expect("every name was listed");
        let rank: Vec<u32> = supervisor.names.iter().map(|name| index(name)).collect();

        let (mut next, mut withheld) = (FxHashMap::default(), FxHashMap::default());
        let states = 0..supervisor.state_count() as u32;
        for state in states.clone() {
            let key = |name: u32| (state, rank[name as usize]);
            next.extend(supervisor.next.row(state as usize).iter().map(|&(s, to)| (key(s), to)));
            withheld.extend(supervisor.withhold.row(state as usize).iter().map(|&a| (key(a), 0)));
        }

        let is_recorded = supervisor.own_names.is_some();
        let itself = |name| (!is_recorded).then_some(name);
        let mut seen_as: Vec<_> = (0..names.0.len() as u32).map(itself).collect();
        for (action, seen) in supervisor.own_names() {
            seen_as[index(action) as usize] = Some(index(seen));
        }
        let tick = names_tick(supervisor).and_then(|tick| names.find(tick));
        let mut is_action: Vec<bool> = seen_as.iter().map(Option::is_some).collect();
        withheld.keys().for_each(|&(_, action)| is_action[action as usize] = true);
        let mut is_symbol = vec![false; is_action.len()];
        let symbols = next.keys().map(|key| key.1).chain(seen_as.iter().flatten().copied());
        symbols.chain(tick).for_each(|symbol| is_symbol[symbol as usize] = true);

        let mut is_misnamed = vec![false; is_action.len()];
        for action in misnamed_actions(supervisor) {
            is_misnamed[index(action) as usize] = true;
            seen_as[index(action) as usize] = None;
        }

        let later = |state| tick.map_or(Some(state), |tick| next.get(&(state, tick)).copied());
        Self {
            id: MADE.fetch_add(1, Ordering::Relaxed),
            timeline: Timeline::new(states.map(later).collect()),
            names,
            tick,
            seen_as,
            is_action,
            is_symbol,
            is_misnamed,
            next,
            withheld,
            releases: Vec::new(),
            waits: Vec::new(),
        }
    }

    /// A wait ends where the action's symbol is expected, or a tick after it was withheld.
    fn find_releases(&self) -> Vec<Targets> {
        let mut expecting = vec![Vec::new(); self.seen_as.len()];
        let mut after_holding = expecting.clone();
        self.next.keys().for_each(|&(state, symbol)| expecting[symbol as usize].push(state));
        for &(state, action) in self.withheld.keys() {
            after_holding[action as usize].extend(self.timeline.next(state));
        }
        let releases = |(action, seen): (u32, &Option<u32>)| {
            let ends = seen.map_or(&after_holding[action as usize], |it| &expecting[it as usize]);
            let goes = |&state: &u32| !self.withheld.contains_key(&(state, action));
            self.timeline.targets(ends.iter().copied().filter(goes))
        };
        (0..).zip(&self.seen_as).map(releases).collect()
    }

    /// For each name, the states that expect it as a symbol. The tick has none.
    pub(crate) fn expecting_events(&self) -> Vec<Targets> {
        let mut expecting = vec![Vec::new(); self.seen_as.len()];
        for &(state, symbol) in self.next.keys().filter(|key| Some(key.1) != self.tick) {
            expecting[symbol as usize].push(state);
        }
        expecting.into_iter().map(|states| self.timeline.targets(states.into_iter())).collect()
    }

    pub(crate) fn next(&self, state: u32, symbol: u32) -> Option<u32> {
        self.next.get(&(state, symbol)).copied()
    }

    /// Whether `state` does not withhold `action`, and expects the `symbol` that it is seen as.
    pub(crate) fn allows(&self, state: u32, action: u32, symbol: u32) -> bool {
        !self.withheld.contains_key(&(state, action)) && self.next(state, symbol).is_some()
    }

    /// The ticks until `action` may go: 0 if it may now, and [`NEVER`] if waiting does not help.
    pub(crate) fn wait(&self, state: u32, action: u32) -> u32 {
        if self.waits.is_empty() {
            self.sparse_wait(state, action)
        } else {
            self.waits[state as usize * self.seen_as.len() + action as usize]
        }
    }

    fn sparse_wait(&self, state: u32, action: u32) -> u32 {
        if self.is_misnamed[action as usize] {
            return NEVER;
        }
        match (self.withheld.get(&(state, action)), self.seen_as[action as usize]) {
            (Some(&wait), _) => wait,
            (None, Some(seen)) if self.next(state, seen).is_none() => self.search(state, action),
            (None, _) => 0,
        }
    }

    fn search(&self, state: u32, action: u32) -> u32 {
        self.timeline.distance(state, &self.releases[action as usize]).unwrap_or(NEVER)
    }
}

/// The actions whose own name also stands for another action, or for the tick. To observe it for
/// them would move the supervisor by a step that has not happened, and so could end a wait early.
fn misnamed_actions(supervisor: &Supervisor) -> impl Iterator<Item = &str> {
    let mut claims = FxHashMap::<&str, usize>::default();
    for (_, symbol) in supervisor.own_names() {
        *claims.entry(symbol).or_default() += 1;
    }
    let is_false = move |&(action, symbol): &(&str, &str)| {
        if supervisor.tick() == Some(symbol) {
            let is_the_tick = action == symbol || (action == "t" && claims[symbol] == 1);
            !is_the_tick
        } else {
            claims[symbol] > 1
        }
    };
    supervisor.own_names().filter(is_false).map(|(action, _)| action)
}

/// A supervisor that records its own names and no tick has no name for the tick.
fn names_tick(supervisor: &Supervisor) -> Option<&str> {
    supervisor.tick().or(supervisor.own_names.is_none().then_some("t"))
}
