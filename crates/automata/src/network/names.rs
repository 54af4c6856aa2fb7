//! A network whose parts and states have names, and the states that a name stands for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Cube, Decomposition, Network};
use crate::{StateId, StateSet};

/// What one part and its states are called.
#[derive(Clone, Debug)]
pub struct PartNames {
    part: String,
    states: Vec<String>,
}

impl PartNames {
    /// `states` has a name for each state of the part.
    pub fn new(part: impl Into<String>, states: Vec<String>) -> PartNames {
        PartNames { part: part.into(), states }
    }
}

#[derive(Debug)]
struct Directory {
    parts: Vec<PartNames>,
    /// The states of parts that `state` or `part:state` stands for.
    locals: FxHashMap<String, Vec<(usize, StateId)>>,
}

/// A network of automata that were given one by one. Clones share the parts and the names.
#[derive(Clone, Debug)]
pub struct NamedNetwork {
    network: Arc<Network>,
    directory: Arc<Directory>,
    groups: FxHashMap<String, Vec<Cube>>,
}

impl NamedNetwork {
    /// `parts` has the names of each part of the network.
    pub fn new(network: Network, parts: Vec<PartNames>) -> NamedNetwork {
        let mut locals: FxHashMap<String, Vec<_>> = FxHashMap::default();
        for (number, PartNames { part, states }) in parts.iter().enumerate() {
            for (at, state) in states.iter().enumerate() {
                for name in [format!("{part}:{state}"), state.clone()] {
                    locals.entry(name).or_default().push((number, StateId::new(at)));
                }
            }
        }
        let directory = Arc::new(Directory { parts, locals });
        NamedNetwork { network: Arc::new(network), directory, groups: FxHashMap::default() }
    }

    /// Gives a set of states a name, which comes before any other meaning of it.
    #[must_use]
    pub fn with_group(mut self, name: impl Into<String>, states: Vec<Cube>) -> NamedNetwork {
        self.groups.insert(name.into(), states);
        self
    }

    /// The same names for a network with the same states.
    #[must_use]
    pub fn map_network(self, change: impl FnOnce(Network) -> Network) -> NamedNetwork {
        NamedNetwork { network: Arc::new(change(Arc::unwrap_or_clone(self.network))), ..self }
    }

    /// Whether `name` has the form `(idle,busy)`. Only the product tells whether there is such a state.
    pub fn is_tuple(name: &str) -> bool {
        name.starts_with('(')
    }

    /// The states that a name stands for. `part:state` is a state of one part, `state` is one of
    /// any part that has it, `a&b` is both at once, and `(a,b)` has a state of each part.
    pub fn states_called(&self, name: &str) -> Option<Vec<Cube>> {
        if let Some(group) = self.groups.get(name) {
            return Some(group.clone());
        }
        if let Some(cube) = self.whole_state(name) {
            return Some(vec![cube]);
        }
        if let Some(locals) = self.directory.locals.get(name) {
            let cube = |&(part, state)| Cube::from_iter([(part, StateSet::from_iter([state]))]);
            return Some(locals.iter().map(cube).collect());
        }
        let condition = |name: &str| match self.directory.locals.get(name.trim())?[..] {
            [(part, state)] => Some((part, StateSet::from_iter([state]))),
            _ => None,
        };
        Some(vec![name.split('&').map(condition).collect::<Option<Cube>>()?])
    }

    /// Where commas in the parts' names leave a choice, each takes the longest of its own that fits.
    fn whole_state(&self, name: &str) -> Option<Cube> {
        let mut rest = name.strip_prefix('(')?.strip_suffix(')')?;
        let (last, mut conditions) = (self.directory.parts.len() - 1, Vec::new());
        for (part, names) in self.directory.parts.iter().enumerate() {
            let after = |state: &str| match rest.strip_prefix(state)? {
                "" if part == last => Some(""),
                after => after.strip_prefix(',').filter(|_| part < last),
            };
            let fitting =
                names.states.iter().enumerate().filter_map(|(at, it)| Some((at, after(it)?)));
            let (state, after) = fitting.min_by_key(|(_, after)| after.len())?;
            conditions.push((part, StateSet::from_iter([StateId::new(state)])));
            rest = after;
        }
        Some(conditions.into_iter().collect())
    }

    /// Each state of each part, as `part:state` and as `state`.
    pub fn local_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.directory.locals.keys().map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    /// The name of the state whose parts are in the states that `local` gives.
    pub(super) fn tuple(&self, local: impl Fn(usize) -> StateId) -> String {
        let parts = self.directory.parts.iter().enumerate();
        let names: Vec<&str> = parts.map(|(part, it)| &*it.states[local(part).index()]).collect();
        format!("({})", names.join(","))
    }

    /// The states that one of `names` stands for.
    pub(super) fn states_called_any(&self, names: &[String]) -> Vec<Cube> {
        names.iter().filter_map(|name| self.states_called(name)).flatten().collect()
    }
}

impl Decomposition for NamedNetwork {
    fn network(&self) -> &Network {
        &self.network
    }

    fn states_named(&mut self, names: &[String]) -> Option<Vec<Cube>> {
        Some(self.states_called_any(names))
    }

    fn describe(&mut self, states: &[StateId]) -> String {
        self.tuple(|part| states[part])
    }

    fn describe_part(&mut self, part: usize, state: StateId) -> String {
        let names = &self.directory.parts[part];
        format!("{}:{}", names.part, names.states[state.index()])
    }
}
